package bdd

import (
	"math/rand/v2"
	"testing"

	"github.com/stretchr/testify/require"
)

// tableOf returns the truth table of n, which has a bit for each assignment to six variables.
func tableOf(s *Store, n Node) (table uint64) {
	for row := range 64 {
		table |= uint64(s.Eval(n, func(v Var) bool { return row>>v&1 == 1 })) << row
	}
	return table
}

func TestOperationsAgreeWithTruthTables(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	s := new(Store)
	nodes := []Node{False, True}
	known := map[uint64]Node{}
	for v := range Var(6) {
		nodes = append(nodes, s.Var(v))
	}
	pick := func() Node { return nodes[random.IntN(len(nodes))] }
	for range 3000 {
		a, b := pick(), pick()
		c := pick()
		x, y := tableOf(s, a), tableOf(s, b)
		z := tableOf(s, c)
		n := s.If(a, b, s.Not(c))
		require.Equal(t, x&y|^x&^z, tableOf(s, n))
		if same, ok := known[tableOf(s, n)]; ok {
			require.Equal(t, same, n)
		}
		known[tableOf(s, n)] = n
		nodes = append(nodes, n)

		other := new(Store)
		require.Equal(t, x^y, tableOf(other, other.Pairwise(s, s, func(p, q int) int { return p ^ q })(a, b)))
		copies := other.Decode(s.Encode(nil, []Node{a, n}))
		require.Equal(t, x, tableOf(other, copies[0]))
		require.Equal(t, s.Encode(nil, []Node{a, n}), other.Encode(nil, copies))

		replacements := []Node{pick(), pick(), pick(), pick(), pick(), pick()}
		substituted := s.Substitution(func(v Var) Node { return replacements[v] })(n)
		row := random.IntN(64)
		want := s.Eval(n, func(v Var) bool { return tableOf(s, replacements[v])>>row&1 == 1 })
		require.Equal(t, want, int(tableOf(s, substituted)>>row&1))
	}
	require.Equal(t, []Var{1, 4}, s.Support(s.Or(s.Var(4), s.And(s.Var(4), s.Var(2))), s.Var(1)))
}

func TestAStoreGivesUpWhenItIsFull(t *testing.T) {
	s := new(Store)
	require.PanicsWithValue(t, ErrFull, func() {
		for v := range Var(maxNodes) {
			s.Var(v)
		}
	})
	s.Reset()
	require.Equal(t, False, s.And(s.Var(0), s.Not(s.Var(0))))
}
