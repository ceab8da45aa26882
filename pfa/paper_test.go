package pfa

import (
	"math/rand/v2"
	"slices"
	"strconv"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

// The examples of Neumann and Seidl, "Locating Matches of Tree Patterns in Forests".

// The variables of Example 1, whose forests have a tree with the root a.
const (
	xTop, xOne   = 0, 1
	ySharp, yTop = 0, 1
)

var (
	treeRules = []struct {
		x      int
		symbol Symbol
		y      int
	}{{xTop, symbolA, yTop}, {xTop, symbolB, yTop}, {xOne, symbolA, yTop}}
	forestRules = []struct{ y, x, rest int }{{yTop, xTop, yTop}, {ySharp, xOne, yTop}, {ySharp, xTop, ySharp}}
)

func pairBit(origin, current int) byte { return 1 << (2*origin + current) }

// example4 is Definition 8 applied to Example 1. A forest state is a set of pairs,
// followed by the symbol that Exit needs; a tree state is a set of variables.
type example4 struct{ twoLetters }

func (example4) Start() Key { return Key([]byte{pairBit(ySharp, ySharp), 0}) }

func (example4) Entry(q Key, a Symbol) Key {
	var next byte
	for _, f := range forestRules {
		for _, r := range treeRules {
			if q[0]&(pairBit(ySharp, f.y)|pairBit(yTop, f.y)) != 0 && r.x == f.x && r.symbol == a {
				next |= pairBit(r.y, r.y)
			}
		}
	}
	return Key([]byte{next, byte(a)})
}

func (example4) Exit(q Key) Key {
	var p byte
	for _, r := range treeRules {
		if r.symbol == Symbol(q[1]) && q[0]&pairBit(r.y, yTop) != 0 {
			p |= 1 << r.x
		}
	}
	return Key([]byte{p})
}

func (example4) Comb(q, p Key) Key {
	var next byte
	for _, origin := range []int{ySharp, yTop} {
		for _, f := range forestRules {
			if q[0]&pairBit(origin, f.y) != 0 && p[0]&(1<<f.x) != 0 {
				next |= pairBit(origin, f.rest)
			}
		}
	}
	return Key([]byte{next, q[1]})
}

func (example4) Inspect(q Key) Info { return Info{Final: q[0]&pairBit(ySharp, yTop) != 0} }

// The numbers that Figure 1 gives the states. Any other is zero here.
func forestNumber(t *Table, q State) int {
	return map[byte]int{
		pairBit(ySharp, ySharp): 1, pairBit(yTop, yTop): 2, pairBit(ySharp, ySharp) | pairBit(ySharp, yTop): 3,
	}[t.Key(q)[0]]
}

func treeNumber(t *Table, p Tree) int {
	return map[byte]int{1 << xTop: 4, 1<<xTop | 1<<xOne: 5}[t.treeKey(p)[0]]
}

func numbers[T any](t *Table, states []T, number func(*Table, T) int) []int {
	var all []int
	for _, state := range states {
		all = append(all, number(t, state))
	}
	slices.Sort(all)
	return slices.Compact(all)
}

func TestExample1HasTheForestsWithARootA(t *testing.T) {
	table, random := Solve(example4{}, ample), rand.New(rand.NewPCG(1, 1))
	for range 500 {
		forest := randomForest(random, 3)
		want := slices.ContainsFunc(forest, func(n Node) bool { return n.Symbol == symbolA })
		require.Equal(t, want, accepts(table, forest), forest)
	}
}

func TestExample4RunsAsInFigure1(t *testing.T) {
	table := Solve(example4{}, ample)
	beforeA := runOn(table, table.Start(), parse("b"))
	insideA := runOn(table, table.Entry(beforeA, symbolA), parse("b"))
	end := runOn(table, table.Start(), parse("b a(b) b"))
	assert.Equal(t, 1, forestNumber(table, beforeA))
	assert.Equal(t, 2, forestNumber(table, insideA))
	assert.Equal(t, 5, treeNumber(table, table.Exit(insideA)))
	assert.Equal(t, 3, forestNumber(table, table.Comb(beforeA, table.Exit(insideA))))
	assert.Equal(t, 3, forestNumber(table, end))
	assert.True(t, table.Final(end))
}

// Two tree variables and two forest variables allow 2² + 2⁴ = 20 states.
func TestExample5ReachesFiveStatesOfTwenty(t *testing.T) {
	table := Solve(example4{}, ample)
	assert.Equal(t, []int{1, 2, 3}, numbers(table, table.States(), forestNumber))
	reachable := map[int][]int{1: {1, 3}, 2: {2}, 3: {3}}
	for _, q := range table.States() {
		assert.Equal(t, reachable[forestNumber(table, q)], numbers(table, table.Reachable(q), forestNumber))
		assert.Equal(t, []int{4, 5}, numbers(table, table.NextTrees(q), treeNumber))
	}
}

// lemma2 accepts the unary trees that have an a at a depth. A state is the level
// just entered, or one of three words.
type lemma2 struct {
	twoLetters
	depth int
}

func (lemma2) Start() Key { return "1" }

func (l lemma2) Entry(q Key, a Symbol) Key {
	switch level, err := strconv.Atoi(string(q)); {
	case q == "deeper" || level == l.depth && a == symbolA:
		return "deeper"
	case err != nil || level == l.depth:
		return "error"
	default:
		return Key(strconv.Itoa(level + 1))
	}
}

func (lemma2) Exit(q Key) Key {
	if q == "done" || q == "deeper" {
		return "done"
	}
	return "error"
}

func (lemma2) Comb(q, p Key) Key {
	if q == "done" || q == "error" {
		return "error"
	}
	return p
}

func (lemma2) Inspect(q Key) Info { return Info{Final: q == "done"} }

func TestLemma2NeedsStatesLinearInTheDepth(t *testing.T) {
	for depth := 1; depth <= 64; depth++ {
		table := Solve(lemma2{depth: depth}, ample)
		require.Equal(t, depth+5, len(table.States())+len(table.Trees()))
	}
	table := Solve(lemma2{depth: 3}, ample)
	for forest, want := range map[string]bool{
		"b(b(a))": true, "a(a(a(b(b))))": true, "a(a(b(a)))": false, "a(a)": false, "b(b(a a))": false, "b(b(a)) b": false,
	} {
		assert.Equal(t, want, accepts(table, parse(forest)), forest)
	}
}
