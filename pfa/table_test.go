package pfa

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func randomAutomaton(random *rand.Rand) Nondeterministic {
	const states = 3
	var results [3][states][states][]int
	for i := range 3 * states * states {
		for q := range states {
			if some := &results[i%3][i/3%states][i/3/states]; random.IntN(5) < 2 {
				*some = append(*some, q)
			}
		}
	}
	return Nondeterministic{
		Symbols: 2, Initial: []int{0, random.IntN(states)}, Final: func(q int) bool { return q == 1 },
		Entry: func(q int, a Symbol) []int { return results[0][q][a] },
		Exit:  func(q int, a Symbol) []int { return results[1][q][a] },
		Comb:  func(q, p int) []int { return results[2][q][p] },
	}
}

// allRuns lists the states in which some run from one of states ends.
func allRuns(n Nondeterministic, states []int, forest []Node) []int {
	for _, tree := range forest {
		var next []int
		for _, q := range states {
			for _, inner := range allRuns(n, n.Entry(q, tree.Symbol), tree.Children) {
				for _, p := range n.Exit(inner, tree.Symbol) {
					next = append(next, n.Comb(q, p)...)
				}
			}
		}
		slices.Sort(next)
		states = slices.Compact(next)
	}
	return states
}

// runFlushing empties the cache before every step.
func runFlushing(t *testing.T, cache *Table, stack []State, forest []Node) {
	for _, n := range forest {
		require.NoError(t, cache.Flush(func(keep func(State) State) {
			for i, q := range stack {
				stack[i] = keep(q)
			}
		}))
		top := len(stack) - 1
		inner := append(slices.Clone(stack), cache.Entry(stack[top], n.Symbol))
		runFlushing(t, cache, inner, n.Children)
		copy(stack, inner)
		stack[top] = cache.Comb(stack[top], cache.Exit(inner[top+1]))
	}
}

func TestDeterminizedAutomataAcceptTheSameForests(t *testing.T) {
	random, accepted := rand.New(rand.NewPCG(1, 2)), 0
	for range 60 {
		n := randomAutomaton(random)
		solved, cache := Solve(n.Determinize(), ample), NewCache(n.Determinize(), 0)
		require.NotNil(t, solved)
		for range 30 {
			forest := randomForest(random, 3)
			want := slices.ContainsFunc(allRuns(n, n.Initial, forest), n.Final)
			require.Equal(t, want, accepts(solved, forest))
			stack := []State{cache.Start()}
			runFlushing(t, cache, stack, forest)
			require.Equal(t, want, cache.Final(stack[0]))
			if want {
				accepted++
			}
		}
	}
	assert.InDelta(t, 900, accepted, 600, "both answers must be common")
}

func TestSolveGivesUpPastItsBudget(t *testing.T) {
	assert.Nil(t, Solve(lemma2{depth: 1000}, 10_000))
	assert.True(t, Solve(lemma2{depth: 1000}, ample).Complete())
}

func TestFlushKeepsOnlyTheStatesOfTheRun(t *testing.T) {
	cache := NewCache(lemma2{depth: 1000}, 20_000)
	q := cache.Start()
	for range 200 {
		q = cache.Entry(q, symbolB)
	}
	require.True(t, cache.Full())
	require.NoError(t, cache.Flush(func(keep func(State) State) { q = keep(q) }))
	assert.False(t, cache.Full())
	assert.Equal(t, Key("201"), cache.Key(q))
	assert.Equal(t, []State{cache.Start(), q}, cache.States())
}

func TestPeekGivesOnlyWhatIsComputed(t *testing.T) {
	cache := NewCache(example4{}, ample)
	q, version := cache.Start(), cache.Version()
	require.Equal(t, Missing, cache.PeekEntry(q, symbolA))
	inner := cache.Entry(q, symbolA)
	require.Equal(t, NoTree, cache.PeekExit(inner))
	p := cache.Exit(inner)
	require.Equal(t, Missing, cache.PeekComb(q, p))
	next := cache.Comb(q, p)

	assert.Equal(t, inner, cache.PeekEntry(q, symbolA))
	assert.Equal(t, p, cache.PeekExit(inner))
	assert.Equal(t, next, cache.PeekComb(q, p))
	assert.NotEqual(t, version, cache.Version())
}

// BenchmarkPeek takes the three steps for a leaf, as the hot loop of a run does.
func BenchmarkPeek(b *testing.B) {
	table := Solve(example4{}, ample)
	q := table.Start()
	for b.Loop() {
		for i := range Symbol(1000) {
			q = table.PeekComb(q, table.PeekExit(table.PeekEntry(q, i%2)))
		}
	}
}

func BenchmarkSolve(b *testing.B) {
	for b.Loop() {
		Solve(lemma2{depth: 1000}, ample)
	}
}
