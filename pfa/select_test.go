package pfa

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/pfgrep/pfgrep/pfa/bdd"
)

// flatten returns a forest in the form that a Selector takes, with the letter zero at every node.
func flatten(forest []Node) Forest {
	var flat Forest
	var add func(children []Node)
	add = func(children []Node) {
		index := len(flat.Ends)
		flat.Ends = append(flat.Ends, 0)
		flat.Letters = append(flat.Letters, 0)
		for _, child := range children {
			add(child.Children)
		}
		flat.Ends[index] = int32(len(flat.Ends))
	}
	add(forest)
	return flat
}

// markedOnce accepts the forests in which each of the variables 0 and 1 holds at exactly one node.
func markedOnce(g *Algebra) *BottomUp {
	const twice = 4
	join := func(a, b uint) uint {
		if a&b != 0 || a|b >= twice {
			return twice
		}
		return a | b
	}
	return Definition[uint, uint]{
		Vars: []bdd.Var{0, 1}, Exit: join, Comb: join, Final: func(q uint) bool { return q == 0b11 },
	}.Build(g)
}

// stateWithMarks runs d on the children of a node, with the variable i holding at the node marked[i].
func stateWithMarks(d Definition[int, int], f Forest, parent int32, marked [2]int32) (q int) {
	for node := parent + 1; node < f.Ends[parent]; node = f.Ends[node] {
		var letter uint
		for i, m := range marked {
			if m == node {
				letter |= 1 << i
			}
		}
		q = d.Comb(q, d.Exit(stateWithMarks(d, f, node, marked), letter))
	}
	return q
}

func TestSelectAgreesWithTryingAllTuples(t *testing.T) {
	random, g := rand.New(rand.NewPCG(1, 5)), algebra()
	selection, found := Selection{Spend: func(int) {}}, 0
	for range 200 {
		d, b := randomBottomUp(random)
		selector := g.Intersection(b, markedOnce(g)).Selector([]Letter{nil}, []bdd.Var{0, 1})
		forest := flatten(randomForest(random, 3))
		allowed := make([]uint16, len(forest.Ends))
		for node := 1; node < len(allowed); node++ {
			allowed[node] = min(uint16(random.IntN(8)), 0b11)
		}
		var want, got [][2]int32
		for x := range int32(len(allowed)) {
			for y := range int32(len(allowed)) {
				tuple := [2]int32{x, y}
				if allowed[x]&0b01 != 0 && allowed[y]&0b10 != 0 && d.Final(stateWithMarks(d, forest, 0, tuple)) {
					want = append(want, tuple)
				}
			}
		}
		selection.Select(selector, forest, allowed, func(tuple []int32) { got = append(got, [2]int32(tuple)) })
		slices.SortFunc(got, func(a, b [2]int32) int { return slices.Compare(a[:], b[:]) })
		require.Equal(t, want, got)
		found += len(got)
	}
	assert.Greater(t, found, 500)
}

func BenchmarkSelect(b *testing.B) {
	selector := markedOnce(algebra()).Selector([]Letter{nil}, []bdd.Var{0, 1})
	forest := flatten(slices.Repeat(parse("a(b b(a))"), 1000))
	allowed := slices.Repeat([]uint16{0b10}, len(forest.Ends))
	allowed[1] = 0b11
	selection := Selection{Spend: func(int) {}}
	for b.Loop() {
		selection.Select(selector, forest, allowed, func([]int32) {})
	}
}
