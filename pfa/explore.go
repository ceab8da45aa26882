package pfa

import (
	"slices"

	"github.com/pfgrep/pfgrep/pfa/bdd"
)

// A Definition describes a bottom-up automaton as the paper does: every level begins in Start, and
// Exit reads the letter. Its forest states are of type F, and its tree states of type T.
type Definition[F, T comparable] struct {
	// Vars are the few variables that Exit looks at. Bit i of its letter tells whether Vars[i] holds.
	Vars  []bdd.Var
	Start F
	Exit  func(q F, letter uint) T
	Comb  func(q F, p T) F
	Final func(q F) bool
}

// Build returns the minimal automaton that accepts what d does.
func (d Definition[F, T]) Build(g *Algebra) *BottomUp { return must(d.build(g)) }

func (d Definition[F, T]) build(g *Algebra) (*BottomUp, error) {
	// A BottomUp reads the letter at Entry, so its states carry the letter until Exit.
	type lettered struct {
		q      F
		letter uint
	}
	e := newExploration[lettered, T](g, lettered{q: d.Start})

	// entry returns the diagram over the variables from index i on, given the bits of those before.
	var entry func(letter uint, i int) bdd.Node
	entry = func(letter uint, i int) bdd.Node {
		if e.err != nil {
			return bdd.False
		}
		if i == len(d.Vars) {
			return bdd.Leaf(e.entryState(lettered{d.Start, letter}))
		}
		if first := slices.Index(d.Vars, d.Vars[i]); first < i {
			// A variable that is listed twice has the same bit in both places.
			bit := letter >> first & 1
			return entry(letter|bit<<i, i+1)
		}
		return e.store.If(e.store.Var(d.Vars[i]), entry(letter|1<<i, i+1), entry(letter, i+1))
	}
	return e.run(transitions[lettered, T]{
		entry: entry(0, 0),
		exit:  func(s lettered) T { return d.Exit(s.q, s.letter) },
		comb:  func(s lettered, p T) lettered { return lettered{d.Comb(s.q, p), s.letter} },
		final: func(s lettered) bool { return d.Final(s.q) },
	})
}

// An exploration finds and numbers the reachable states of a new automaton, whose forest states are
// values of F and whose tree states are values of T. Its user first builds the diagram for Entry in
// store, with leaves from entryState, and then calls run once.
type exploration[F, T comparable] struct {
	algebra *Algebra
	store   *bdd.Store
	forests numbering[leveled[F]]
	trees   numbering[T]
	// err is sticky, since the traversals of diagrams that call entryState cannot return an error.
	err error
}

// A leveled is a forest state together with the kind of level on which it occurs.
type leveled[F any] struct {
	state F
	atTop bool
}

// transitions defines the automaton that an exploration builds.
type transitions[F, T comparable] struct {
	entry bdd.Node
	exit  func(q F) T
	comb  func(q F, p T) F
	final func(q F) bool
}

func newExploration[F, T comparable](g *Algebra, start F) *exploration[F, T] {
	e := &exploration[F, T]{algebra: g, store: new(bdd.Store)}
	e.forests.number(leveled[F]{start, true})
	return e
}

// charge takes steps from the budget, and sets e.err if the steps or the states are too many.
func (e *exploration[F, T]) charge(steps int) {
	if e.err != nil {
		return
	}
	e.err = e.algebra.charge(steps)
	if len(e.forests.values) > e.algebra.MaxStates {
		e.err = ErrBudget
	}
}

// entryState numbers a state that Entry gives. After a failure it returns zero for all.
func (e *exploration[F, T]) entryState(q F) int {
	e.charge(8)
	if e.err != nil {
		return 0
	}
	return e.forests.number(leveled[F]{q, false})
}

// run returns the minimal automaton with the given transitions.
func (e *exploration[F, T]) run(t transitions[F, T]) (*BottomUp, error) {
	b := &BottomUp{store: e.store, entry: t.entry}
	e.charge(8 * e.store.Len())
	// Forest states lead to new tree states and the other way round. The first row is the first to
	// be extended in a round, so if it is complete after the round, then all rows are.
	for b.States() == 0 || b.Trees() < len(e.trees.values) {
		for q := 0; q < len(e.forests.values); q++ {
			if q == b.States() {
				e.addRow(b, t)
			}
			e.extendRow(b, t, q)
			if e.err != nil {
				return nil, e.err
			}
		}
	}
	return e.algebra.minimize(b)
}

// addRow adds the next forest state to b, with an empty row of Comb.
func (e *exploration[F, T]) addRow(b *BottomUp, t transitions[F, T]) {
	q := e.forests.values[b.States()]
	exit := int32(noExit)
	if !q.atTop {
		exit = int32(e.trees.number(t.exit(q.state)))
	}
	b.exit = append(b.exit, exit)
	b.final = append(b.final, q.atTop && t.final(q.state))
	b.comb = append(b.comb, nil)
}

// extendRow computes Comb of a forest state with the tree states that its row still lacks.
func (e *exploration[F, T]) extendRow(b *BottomUp, t transitions[F, T], row int) {
	q := e.forests.values[row]
	missing := e.trees.values[len(b.comb[row]):]
	e.charge(1 + 2*len(missing))
	if e.err != nil {
		return
	}
	for _, p := range missing {
		next := e.forests.number(leveled[F]{t.comb(q.state, p), q.atTop})
		b.comb[row] = append(b.comb[row], int32(next))
		if e.algebra.Steps < 0 {
			e.err = ErrBudget // comb has charged for its own work
			return
		}
	}
}
