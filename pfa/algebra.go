package pfa

import (
	"encoding/binary"
	"slices"

	"github.com/pfgrep/pfgrep/pfa/bdd"
)

// Union returns the automaton for the forests that a or b accepts.
func (g *Algebra) Union(a, b *BottomUp) *BottomUp {
	return g.product(a, b, func(x, y bool) bool { return x || y })
}

// Intersection returns the automaton for the forests that both accept.
func (g *Algebra) Intersection(a, b *BottomUp) *BottomUp {
	return g.product(a, b, func(x, y bool) bool { return x && y })
}

// Complement returns the automaton for the forests that b does not accept.
func (g *Algebra) Complement(b *BottomUp) *BottomUp {
	c := &BottomUp{store: b.store, entry: b.entry, exit: b.exit, comb: b.comb}
	for q, final := range b.final {
		c.final = append(c.final, !final && b.exit[q] == atTop)
	}
	g.findLive(c)
	return c
}

// Includes reports whether a accepts every forest that b does.
func (g *Algebra) Includes(a, b *BottomUp) bool { return g.Intersection(g.Complement(a), b).Empty() }

func (g *Algebra) product(a, b *BottomUp, accepts func(x, y bool) bool) *BottomUp {
	type pair [2]int32
	dead := pair{-1, -1}
	// Once one side has failed for good, the other's state may no longer matter.
	join := func(x, y int32, liveA, liveB []bool) pair {
		if !accepts(liveA[x], liveB[y]) {
			return dead
		}
		return pair{x, y}
	}
	e := newExploration[pair, pair](g, join(0, 0, a.live, b.live))
	entries := e.store.Pairwise(a.store, b.store, func(x, y int) int { return e.inner(join(int32(x), int32(y), a.live, b.live)) })
	return e.run(entries(a.entry, b.entry),
		func(q pair) pair {
			if q == dead {
				return dead
			}
			return join(a.exit[q[0]], b.exit[q[1]], a.liveTrees, b.liveTrees)
		},
		func(q, p pair) pair {
			if q == dead || p == dead {
				return dead
			}
			return join(a.comb[q[0]][p[0]], b.comb[q[1]][p[1]], a.live, b.live)
		},
		func(q pair) bool { return q != dead && accepts(a.final[q[0]], b.final[q[1]]) })
}

// Project returns the automaton for the forests that b accepts with some value of
// a variable at each node. Its states are sets of live states of b.
func (g *Algebra) Project(b *BottomUp, hidden bdd.Var) *BottomUp {
	var sets register[string]
	var members [][]int32
	set := func(states []int32, live []bool) int {
		states = slices.DeleteFunc(states, func(s int32) bool { return live != nil && !live[s] })
		slices.Sort(states)
		states = slices.Compact(states)
		n := sets.number(pack(states))
		if n == len(members) {
			members = append(members, slices.Clone(states))
		}
		return n
	}
	scratch := new(bdd.Store)
	union := scratch.Pairwise(scratch, scratch, func(x, y int) int {
		g.Spend(8 + len(members[x]) + len(members[y]))
		return set(slices.Concat(members[x], members[y]), nil)
	})
	hide := bdd.Fold(b.store,
		func(q int) bdd.Node { return bdd.Leaf(set([]int32{int32(q)}, b.live)) },
		func(v bdd.Var, low, high bdd.Node) bdd.Node {
			if v == hidden {
				return union(low, high)
			}
			return scratch.Branch(v, low, high)
		})
	e := newExploration[int, int](g, set([]int32{0}, b.live))
	number := bdd.Fold(scratch, func(states int) bdd.Node { return bdd.Leaf(e.inner(states)) }, e.store.Branch)
	var next []int32
	added := make([]bool, b.States())
	return e.run(number(hide(b.entry)),
		func(q int) int {
			next = next[:0]
			for _, state := range members[q] {
				next = append(next, b.exit[state])
			}
			return set(next, b.liveTrees)
		},
		func(q, p int) int {
			next = next[:0]
			for _, state := range members[q] {
				for _, tree := range members[p] {
					if to := b.comb[state][tree]; !added[to] {
						added[to], next = true, append(next, to)
					}
				}
			}
			for _, to := range next {
				added[to] = false
			}
			g.Spend(2 + len(next) + len(members[q])*len(members[p])/16)
			return set(next, b.live)
		},
		func(q int) bool { return slices.ContainsFunc(members[q], func(s int32) bool { return b.final[s] }) })
}

// minimize merges the states of b that no forest around them tells apart, by
// splitting blocks until none splits.
func (g *Algebra) minimize(b *BottomUp) *BottomUp {
	forests, trees := make([]int32, b.States()), make([]int32, b.Trees())
	for q, final := range b.final {
		if final {
			forests[q] = 1
		}
	}
	for blocks, before := 1, 0; blocks != before; {
		g.Spend(b.States()*b.Trees()/4 + 4*(b.States()+b.Trees()))
		before, blocks = blocks, Refine(trees, func(p int, row []int32) []int32 {
			for q := range b.comb {
				row = append(row, forests[b.comb[q][p]])
			}
			return row
		})
		blocks += Refine(forests, func(q int, row []int32) []int32 {
			for _, next := range b.comb[q] {
				row = append(row, forests[next])
			}
			return append(row, renumbered(b.exit[q], trees))
		})
	}
	m := &BottomUp{store: new(bdd.Store)}
	m.entry = bdd.Fold(b.store, func(q int) bdd.Node { return bdd.Leaf(int(forests[q])) }, m.store.Branch)(b.entry)
	for q, block := range forests {
		if int(block) == m.States() {
			row := make([]int32, slices.Max(trees)+1)
			for p, next := range b.comb[q] {
				row[trees[p]] = forests[next]
			}
			m.exit, m.comb, m.final = append(m.exit, renumbered(b.exit[q], trees)), append(m.comb, row), append(m.final, b.final[q])
		}
	}
	g.findLive(m)
	return m
}

func renumbered(exit int32, trees []int32) int32 {
	if exit == atTop {
		return atTop
	}
	return trees[exit]
}

// Refine splits the blocks of a partition by the numbers that describe appends for
// each member. It numbers them in order of appearance, and returns how many there are.
func Refine(blocks []int32, describe func(member int, row []int32) []int32) int {
	var rows register[string]
	var row []int32
	refined := make([]int32, len(blocks))
	for i, block := range blocks {
		row = describe(i, append(row[:0], block))
		refined[i] = int32(rows.number(pack(row)))
	}
	copy(blocks, refined)
	return len(rows.values)
}

func (g *Algebra) findLive(b *BottomUp) {
	b.live, b.liveTrees = slices.Clone(b.final), make([]bool, b.Trees())
	for grown := true; grown; {
		g.Spend(b.States() * (b.Trees() + 16) / 16)
		grown = false
		for q, row := range slices.Backward(b.comb) {
			if !b.live[q] && b.exit[q] != atTop && b.liveTrees[b.exit[q]] {
				b.live[q], grown = true, true
			}
			for p, next := range row {
				if b.live[next] && (!b.live[q] || !b.liveTrees[p]) {
					b.live[q], b.liveTrees[p], grown = true, true, true
				}
			}
		}
	}
}

type integer interface{ ~int | ~int32 | ~uint32 }

// pack makes a list of numbers comparable.
func pack[T integer](numbers []T) string {
	data := make([]byte, 0, 2*len(numbers))
	for _, n := range numbers {
		data = binary.AppendVarint(data, int64(n))
	}
	return string(data)
}

func unpack[T integer](packed string) (numbers []T) {
	for data := []byte(packed); len(data) > 0; {
		n, size := binary.Varint(data)
		numbers, data = append(numbers, T(n)), data[size:]
	}
	return numbers
}
