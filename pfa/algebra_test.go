package pfa

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/pfgrep/pfgrep/pfa/bdd"
)

func algebra() *Algebra { return &Algebra{MaxStates: 1 << 12, Steps: 1 << 30} }

// The symbols are the letters over two variables.
var fourLetters = []Letter{{}, {0}, {1}, {0, 1}}

func randomBottomUp(random *rand.Rand) (Definition[int, int], *BottomUp) {
	var exit, comb [4][4]int
	for i := range 16 {
		exit[i/4][i%4], comb[i/4][i%4] = random.IntN(3), random.IntN(4)
	}
	final := random.IntN(5)
	d := Definition[int, int]{
		Vars:  []bdd.Var{0, 1},
		Exit:  func(q int, letter uint) int { return exit[q][letter] },
		Comb:  func(q, p int) int { return comb[q][p] },
		Final: func(q int) bool { return q == final },
	}
	return d, d.Build(algebra())
}

func stateAfter(d Definition[int, int], forest []Node) (q int) {
	for _, n := range forest {
		q = d.Comb(q, d.Exit(stateAfter(d, n.Children), uint(n.Symbol)))
	}
	return q
}

// allForests lists those of one size, over the given symbols.
func allForests(size int, symbols ...Symbol) (all [][]Node) {
	if size == 0 {
		return [][]Node{nil}
	}
	for inside := range size {
		for _, content := range allForests(inside, symbols...) {
			for _, rest := range allForests(size-1-inside, symbols...) {
				for _, a := range symbols {
					all = append(all, append([]Node{{a, content}}, rest...))
				}
			}
		}
	}
	return all
}

func sizeOf(forest []Node) int {
	size := len(forest)
	for _, n := range forest {
		size += sizeOf(n.Children)
	}
	return size
}

func sameButForVariable1(a, b []Node) bool {
	return slices.EqualFunc(a, b, func(x, y Node) bool {
		return x.Symbol%2 == y.Symbol%2 && sameButForVariable1(x.Children, y.Children)
	})
}

func TestOperationsAgreeWithTheirDefinitions(t *testing.T) {
	random, g := rand.New(rand.NewPCG(1, 3)), algebra()
	var forests [][]Node
	for size := range 4 {
		forests = append(forests, allForests(size, 0, 1, 2, 3)...)
	}
	table := func(b *BottomUp) *Table { return Solve(b.Pushdown(fourLetters), ample) }
	for range 40 {
		x, a := randomBottomUp(random)
		y, b := randomBottomUp(random)
		union := table(g.Union(a, b))
		intersection := table(g.Intersection(a, b))
		complement := table(g.Complement(a))
		projection := table(g.Project(a, 1))
		accepted := slices.DeleteFunc(slices.Clone(forests), func(f []Node) bool { return !x.Final(stateAfter(x, f)) })
		for _, forest := range forests {
			inA, inB := x.Final(stateAfter(x, forest)), y.Final(stateAfter(y, forest))
			require.Equal(t, inA || inB, accepts(union, forest))
			require.Equal(t, inA && inB, accepts(intersection, forest))
			require.Equal(t, !inA, accepts(complement, forest))
			inProjection := slices.ContainsFunc(accepted, func(f []Node) bool { return sameButForVariable1(f, forest) })
			require.Equal(t, inProjection, accepts(projection, forest))
			require.False(t, inB && !inA && g.Includes(a, b))
		}
		require.True(t, g.Includes(g.Project(a, 1), a))

		// The minimal form is unique, so other ways to the same language end at the same size.
		for _, same := range []*BottomUp{g.FromPushdown(table(a)), g.Intersection(a, g.Union(a, b))} {
			require.True(t, g.Includes(a, same) && g.Includes(same, a))
			require.Equal(t, []int{a.States(), a.Trees()}, []int{same.States(), same.Trees()})
		}

		witness, found, err := Search{Budget: ample}.Witness(a.Pushdown(fourLetters))
		require.NoError(t, err)
		require.Equal(t, !a.Empty(), found)
		require.Equal(t, found, x.Final(stateAfter(x, witness)))
		if len(accepted) > 0 {
			require.Equal(t, sizeOf(accepted[0]), sizeOf(witness))
		}
	}
}

func TestLemma2NeedsExponentiallyManyStatesBottomUp(t *testing.T) {
	for depth := 1; depth <= 6; depth++ {
		pushdown := Solve(lemma2{depth: depth}, ample)
		b := algebra().FromPushdown(pushdown)
		assert.GreaterOrEqual(t, b.Trees(), 1<<depth)
		back := Solve(b.Pushdown(fourLetters[:2]), ample)
		for _, forest := range allForests(min(depth+1, 5), symbolA, symbolB) {
			require.Equal(t, accepts(pushdown, forest), accepts(back, forest))
		}
	}
	g := algebra()
	assert.ErrorIs(t, g.Try(func() { g.FromPushdown(Solve(lemma2{depth: 20}, ample)) }), ErrBudget)
}

func TestManyVariablesDoNotMeanManyLetters(t *testing.T) {
	g := algebra()
	everyNodeHas := func(v bdd.Var) *BottomUp {
		return Definition[bool, bool]{
			Vars: []bdd.Var{v}, Start: true, Exit: func(q bool, letter uint) bool { return q && letter == 1 },
			Comb: func(q, p bool) bool { return q && p }, Final: func(q bool) bool { return q },
		}.Build(g)
	}
	all := everyNodeHas(0)
	for v := range bdd.Var(200) {
		all = g.Intersection(all, everyNodeHas(v))
	}
	assert.Equal(t, 2, all.Trees())
	assert.Len(t, all.Letters(), 2)
}

// Wherever in a construction the budget ends, no half-built automaton may come out.
func TestAnOperationIsCompleteOrFails(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 4))
	for range 10 {
		d, a := randomBottomUp(random)
		_, b := randomBottomUp(random)
		solved := Solve(a.Pushdown(fourLetters), ample)
		for name, operation := range map[string]func(*Algebra) *BottomUp{
			"Build":        d.Build,
			"Union":        func(g *Algebra) *BottomUp { return g.Union(a, b) },
			"Complement":   func(g *Algebra) *BottomUp { return g.Complement(a) },
			"Project":      func(g *Algebra) *BottomUp { return g.Project(a, 1) },
			"FromPushdown": func(g *Algebra) *BottomUp { return g.FromPushdown(solved) },
		} {
			try := func(g *Algebra) error { return g.Try(func() { operation(g) }) }
			g := algebra()
			want := operation(g)
			needed := algebra().Steps - g.Steps
			for steps := needed - 1; steps >= 0; steps -= 1 + needed/50 {
				require.ErrorIs(t, try(&Algebra{MaxStates: g.MaxStates, Steps: steps}), ErrBudget, name)
			}
			require.NoError(t, try(&Algebra{MaxStates: g.MaxStates, Steps: needed}), name)
			if name != "Complement" {
				require.ErrorIs(t, try(&Algebra{MaxStates: want.States() - 1, Steps: needed}), ErrBudget, name)
			}
		}
	}
}

func TestTryEndsOnlyWhatPassesABudget(t *testing.T) {
	g, turns := &Algebra{Steps: 10}, 0
	err := g.Try(func() {
		for ; turns < 100; turns++ {
			g.Spend(1)
		}
	})
	require.ErrorIs(t, err, ErrBudget)
	assert.Equal(t, 10, turns)
	require.ErrorIs(t, g.Try(func() { panic(bdd.ErrFull) }), ErrBudget)
	assert.PanicsWithValue(t, "a bug", func() { _ = g.Try(func() { panic("a bug") }) })
}

func BenchmarkProject(b *testing.B) {
	deep := algebra().FromPushdown(Solve(lemma2{depth: 6}, ample))
	for b.Loop() {
		algebra().Project(deep, 0)
	}
}
