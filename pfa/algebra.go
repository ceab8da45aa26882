package pfa

// Union returns the automaton for the forests that a or b accepts.
func (g *Algebra) Union(a, b *BottomUp) *BottomUp {
	return must(g.product(a, b, func(inA, inB bool) bool { return inA || inB }))
}

// Intersection returns the automaton for the forests that both a and b accept.
func (g *Algebra) Intersection(a, b *BottomUp) *BottomUp {
	return must(g.product(a, b, func(inA, inB bool) bool { return inA && inB }))
}

// Complement returns the automaton for the forests that b does not accept.
func (g *Algebra) Complement(b *BottomUp) *BottomUp {
	// Swapping the final states keeps an automaton minimal, so the transitions can be shared.
	complement := &BottomUp{store: b.store, entry: b.entry, exit: b.exit, comb: b.comb}
	for q, final := range b.final {
		complement.final = append(complement.final, !final && b.exit[q] == noExit)
	}
	raise(g.findLive(complement))
	return complement
}

// Includes reports whether a accepts every forest that b does.
func (g *Algebra) Includes(a, b *BottomUp) bool { return g.Intersection(g.Complement(a), b).Empty() }

// product returns the automaton that runs a and b side by side. The function accepts must be
// monotone, because it is also asked whether a pair of states is still live.
func (g *Algebra) product(a, b *BottomUp, accepts func(inA, inB bool) bool) (*BottomUp, error) {
	type pair [2]int32
	// Once one side has failed for good, the other's state may no longer matter. Such pairs are all one.
	dead := pair{-1, -1}
	pairOf := func(x, y int32, liveA, liveB []bool) pair {
		if !accepts(liveA[x], liveB[y]) {
			return dead
		}
		return pair{x, y}
	}
	e := newExploration[pair, pair](g, pairOf(0, 0, a.live, b.live))
	pairEntries := e.store.Pairwise(a.store, b.store, func(x, y int) int {
		return e.entryState(pairOf(int32(x), int32(y), a.live, b.live))
	})
	return e.run(transitions[pair, pair]{
		entry: pairEntries(a.entry, b.entry),
		exit: func(q pair) pair {
			if q == dead {
				return dead
			}
			return pairOf(a.exit[q[0]], b.exit[q[1]], a.liveTrees, b.liveTrees)
		},
		comb: func(q, p pair) pair {
			if q == dead || p == dead {
				return dead
			}
			return pairOf(a.comb[q[0]][p[0]], b.comb[q[1]][p[1]], a.live, b.live)
		},
		final: func(q pair) bool { return q != dead && accepts(a.final[q[0]], b.final[q[1]]) },
	})
}
