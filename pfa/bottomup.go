package pfa

import (
	"slices"

	"github.com/pfgrep/pfgrep/pfa/bdd"
)

// A BottomUp is a deterministic forest automaton whose Entry depends on the letter alone, so that
// each tree has one state wherever it stands. Unlike the pushdown kind it has a unique minimal
// form, which is the only one that this type takes. Reading the letter at Entry rather than at Exit
// lets a level follow only what its parent can use, which keeps a long path of names linear.
//
// Its alphabet is symbolic: a letter is a value for each of some Boolean variables, and Entry is a
// decision diagram over those. States are numbers. The top level has forest states of its own, and
// starts in zero. A BottomUp is immutable.
type BottomUp struct {
	store *bdd.Store
	entry bdd.Node  // a diagram in store, whose leaves are forest states
	exit  []int32   // by forest state; noExit for a state of the top level
	comb  [][]int32 // by forest state and tree state
	final []bool    // by forest state; only a state of the top level can be final

	// A state is live if it occurs in the run on some accepted forest.
	live      []bool // by forest state
	liveTrees []bool // by tree state
}

// noExit is the Exit of the states of the top level, which is not the content of any node.
const noExit = -1

// States returns the number of forest states.
func (b *BottomUp) States() int { return len(b.exit) }

// Trees returns the number of tree states.
func (b *BottomUp) Trees() int { return len(b.comb[0]) }

// Final reports whether a forest that ends in q is accepted.
func (b *BottomUp) Final(q int) bool { return b.final[q] }

// Comb returns the state after a tree in state p that follows q.
func (b *BottomUp) Comb(q, p int) int { return int(b.comb[q][p]) }

// A Letter lists the variables that hold at a node.
type Letter []bdd.Var

// Entry returns the state in which the content of a node begins.
func (b *BottomUp) Entry(a Letter) int {
	return b.store.Eval(b.entry, func(v bdd.Var) bool { return slices.Contains(a, v) })
}

// Exit returns the state of a tree whose content ends in q, or -1 if q is of the top level.
func (b *BottomUp) Exit(q int) int { return int(b.exit[q]) }

// Letters returns one letter for each state that Entry can give.
func (b *BottomUp) Letters() (letters []Letter) {
	seen := map[bdd.Node]bool{}
	var follow func(n bdd.Node, a Letter)
	follow = func(n bdd.Node, a Letter) {
		if seen[n] {
			return
		}
		seen[n] = true
		if n.IsLeaf() {
			letters = append(letters, slices.Clone(a))
			return
		}
		variable := b.store.Top(n)
		low, high := b.store.Split(n, variable)
		follow(low, a)
		follow(high, append(a, variable))
	}
	follow(b.entry, nil)
	return letters
}

// Empty reports whether b accepts no forest.
func (b *BottomUp) Empty() bool { return !b.live[0] }
