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
	c := &BottomUp{store: b.store, exit: b.exit, comb: b.comb}
	for _, final := range b.final {
		c.final = append(c.final, !final)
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
	join := func(x, y int, liveA, liveB []bool) pair {
		if !accepts(liveA[x], liveB[y]) {
			return dead
		}
		return pair{int32(x), int32(y)}
	}
	e := newExploration[pair, pair](g)
	exits := e.store.Pairwise(a.store, b.store, func(x, y int) int { return e.trees.number(join(x, y, a.liveTrees, b.liveTrees)) })
	return e.run(join(0, 0, a.live, b.live),
		func(q pair) bdd.Node {
			if q == dead {
				return bdd.Leaf(e.trees.number(dead))
			}
			return exits(a.exit[q[0]], b.exit[q[1]])
		},
		func(q, p pair) pair {
			if q == dead || p == dead {
				return dead
			}
			return join(int(a.comb[q[0]][p[0]]), int(b.comb[q[1]][p[1]]), a.live, b.live)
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
		func(p int) bdd.Node { return bdd.Leaf(set([]int32{int32(p)}, b.liveTrees)) },
		func(v bdd.Var, low, high bdd.Node) bdd.Node {
			if v == hidden {
				return union(low, high)
			}
			return scratch.Branch(v, low, high)
		})
	e := newExploration[int, int](g)
	number := bdd.Fold(scratch, func(trees int) bdd.Node { return bdd.Leaf(e.trees.number(trees)) }, e.store.Branch)
	var next []int32
	added := make([]bool, b.States())
	return e.run(set([]int32{0}, b.live),
		func(q int) bdd.Node {
			exit := bdd.Leaf(set(nil, nil))
			for _, state := range members[q] {
				exit = union(exit, hide(b.exit[state]))
			}
			return number(exit)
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
		if final != b.final[0] {
			forests[q] = 1
		}
	}
	m := &BottomUp{}
	var exit func(bdd.Node) bdd.Node
	for blocks, before := 1, 0; blocks != before; {
		g.Spend(b.States()*b.Trees()/4 + 4*(b.store.Len()+b.States()+b.Trees()))
		m.store, before = new(bdd.Store), blocks
		blocks = Refine(trees, func(p int, row []int32) []int32 {
			for q := range b.comb {
				row = append(row, forests[b.comb[q][p]])
			}
			return row
		})
		exit = bdd.Fold(b.store, func(p int) bdd.Node { return bdd.Leaf(int(trees[p])) }, m.store.Branch)
		blocks += Refine(forests, func(q int, row []int32) []int32 {
			for _, next := range b.comb[q] {
				row = append(row, forests[next])
			}
			return append(row, int32(exit(b.exit[q])))
		})
	}
	for q, block := range forests {
		if int(block) == m.States() {
			row := make([]int32, slices.Max(trees)+1)
			for p, next := range b.comb[q] {
				row[trees[p]] = forests[next]
			}
			m.exit, m.comb, m.final = append(m.exit, exit(b.exit[q])), append(m.comb, row), append(m.final, b.final[q])
		}
	}
	g.findLive(m)
	return m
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
		g.Spend(b.States()*b.Trees()/16 + 2*b.store.Len())
		grown = false
		exits := bdd.Fold(b.store, func(p int) bool { return b.liveTrees[p] }, func(_ bdd.Var, low, high bool) bool { return low || high })
		for q, row := range slices.Backward(b.comb) {
			if !b.live[q] && exits(b.exit[q]) {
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

// Letters returns one letter for each way in which b can treat one.
func (g *Algebra) Letters(b *BottomUp) []Letter {
	store, classes := new(bdd.Store), bdd.Leaf(0)
	for _, exit := range b.exit {
		var pairs register[[2]int]
		refined := new(bdd.Store)
		classes = refined.Pairwise(store, b.store, func(x, y int) int { return pairs.number([2]int{x, y}) })(classes, exit)
		store = refined
		g.Spend(64 + 8*store.Len())
	}
	var letters []Letter
	seen := map[bdd.Node]bool{}
	var follow func(n bdd.Node, a Letter)
	follow = func(n bdd.Node, a Letter) {
		if seen[n] {
			return
		}
		if seen[n] = true; n.IsLeaf() {
			letters = append(letters, slices.Clone(a))
			return
		}
		low, high := store.Split(n, store.Top(n))
		follow(low, a)
		follow(high, append(a, store.Top(n)))
	}
	follow(classes, nil)
	return letters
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
