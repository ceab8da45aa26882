package pfa

import (
	"slices"

	"github.com/pfgrep/pfgrep/pfa/bdd"
)

// Project returns the automaton for the forests that b accepts with some value of the hidden
// variable at each node. It can have exponentially more states than b.
func (g *Algebra) Project(b *BottomUp, hidden bdd.Var) *BottomUp {
	s := &projection{algebra: g, from: b, inNext: make([]bool, b.States())}
	scratch := new(bdd.Store)
	entry := s.hide(scratch, hidden)

	e := newExploration[int32, int32](g, s.liveSet([]int32{0}, b.live))
	numberLeaves := bdd.Fold(scratch,
		func(set int) bdd.Node { return bdd.Leaf(e.entryState(int32(set))) },
		e.store.Branch)
	return must(e.run(transitions[int32, int32]{entry: numberLeaves(entry), exit: s.exit, comb: s.comb, final: s.final}))
}

// A projection is the subset construction. Each of its states is the number of a set of live
// states of the automaton from.
type projection struct {
	algebra *Algebra
	from    *BottomUp
	sets    setNumbering[int32]

	next   []int32 // scratch space for the result of a transition
	inNext []bool  // by forest state of from; all false between calls of comb
}

// liveSet returns the number of the set of those states that are live. It overwrites states.
func (s *projection) liveSet(states []int32, live []bool) int32 {
	return s.sets.number(slices.DeleteFunc(states, func(state int32) bool { return !live[state] }))
}

// hide builds in store the diagram that gives the set of Entry's results for both values of hidden.
func (s *projection) hide(store *bdd.Store, hidden bdd.Var) bdd.Node {
	union := store.Pairwise(store, store, func(x, y int) int {
		left, right := s.sets.set(int32(x)), s.sets.set(int32(y))
		if err := s.algebra.charge(8 + len(left) + len(right)); err != nil {
			return 0 // the exploration will find the budget overdrawn
		}
		return int(s.sets.number(slices.Concat(left, right)))
	})
	leaf := func(q int) bdd.Node { return bdd.Leaf(int(s.liveSet([]int32{int32(q)}, s.from.live))) }
	branch := func(v bdd.Var, low, high bdd.Node) bdd.Node {
		if v == hidden {
			return union(low, high)
		}
		return store.Branch(v, low, high)
	}
	return bdd.Fold(s.from.store, leaf, branch)(s.from.entry)
}

func (s *projection) exit(q int32) int32 {
	s.next = s.next[:0]
	for _, state := range s.sets.set(q) {
		s.next = append(s.next, s.from.exit[state])
	}
	return s.liveSet(s.next, s.from.liveTrees)
}

func (s *projection) comb(q, p int32) int32 {
	states, trees := s.sets.set(q), s.sets.set(p)
	next, inNext := s.next[:0], s.inNext
	for _, state := range states {
		row := s.from.comb[state]
		for _, tree := range trees {
			if to := row[tree]; !inNext[to] {
				inNext[to] = true
				next = append(next, to)
			}
		}
	}
	for _, to := range next {
		inNext[to] = false
	}
	s.next = next
	_ = s.algebra.charge(2 + len(next) + len(states)*len(trees)/16) // the exploration checks after each call
	return s.liveSet(next, s.from.live)
}

func (s *projection) final(q int32) bool {
	return slices.ContainsFunc(s.sets.set(q), func(state int32) bool { return s.from.final[state] })
}
