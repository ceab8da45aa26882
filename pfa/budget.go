package pfa

import (
	"errors"

	"github.com/pfgrep/pfgrep/pfa/bdd"
)

// An Algebra makes bottom-up automata within a budget. It belongs to one goroutine.
//
// Its methods nest like the formulas that they compile, and so have no error among their results.
// Past the budget, a method panics with [ErrBudget], which [Algebra.Try] turns into an error.
type Algebra struct {
	// MaxStates bounds the forest states of each automaton before it is minimised.
	MaxStates int
	// Steps is the work that is left. One step takes some tens of nanoseconds.
	Steps int
}

// ErrBudget says that an automaton or a search has grown too large.
var ErrBudget = errors.New("the budget is used up")

// charge takes steps from the budget, and returns ErrBudget if it is overdrawn. Steps are never given
// back, so the failure is sticky: a callback may drop the error, and the next charge returns it again.
//
// Each caller weighs its loops by rough estimates of what one turn costs: several steps for a map
// lookup, a fraction of one for an array access. The weights decide which patterns are refused.
func (g *Algebra) charge(steps int) error {
	g.Steps -= steps
	if g.Steps < 0 {
		return ErrBudget
	}
	return nil
}

// The constructions return errors. The rest of this file adapts them to the exported methods.

// raise hands an error to the enclosing call of Try. Only exported methods call it, as their last step.
func raise(err error) {
	if err != nil {
		panic(err)
	}
}

// must returns the automaton that a construction made, or raises its error.
func must(b *BottomUp, err error) *BottomUp {
	raise(err)
	return b
}

// Spend takes steps from the budget for the caller's own work.
func (g *Algebra) Spend(steps int) { raise(g.charge(steps)) }

// Try calls f. If f passes the budget or fills a store of decision diagrams, f is abandoned at that
// point and Try returns [ErrBudget].
func (*Algebra) Try(f func()) (err error) {
	defer func() {
		caught := recover()
		cause, _ := caught.(error)
		if errors.Is(cause, ErrBudget) || errors.Is(cause, bdd.ErrFull) {
			err = ErrBudget
		} else if caught != nil {
			panic(caught)
		}
	}()
	f()
	return nil
}
