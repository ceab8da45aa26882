package pfa_test

import (
	"fmt"

	"github.com/pfgrep/pfgrep/pfa"
)

// The automaton accepts the forests with an even number of nodes. Its table then reads the tree a(a).
func ExampleSolve() {
	even := pfa.Nondeterministic{
		Symbols: 1,
		Initial: []int{0},
		Final:   func(q int) bool { return q == 0 },
		Entry:   func(int, pfa.Symbol) []int { return []int{0} },
		Exit:    func(q int, _ pfa.Symbol) []int { return []int{(q + 1) % 2} },
		Comb:    func(q, p int) []int { return []int{(q + p) % 2} },
	}
	table := pfa.Solve(even.Determinize(), 1<<20)

	const a pfa.Symbol = 0
	top := table.Start()
	outer := table.Entry(top, a)
	inner := table.Entry(outer, a)
	outer = table.Comb(outer, table.Exit(inner))
	top = table.Comb(top, table.Exit(outer))
	fmt.Println(table.Final(top))
	// Output: true
}
