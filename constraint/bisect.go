package constraint

import (
	"slices"
	"strings"

	"github.com/pfgrep/pfgrep/constraint/value"
	"github.com/pfgrep/pfgrep/pfa"
)

// A bisection finds which of many constants a value equals by asking where it sorts. Asked one
// by one, n constants would take n steps at each node, and n² states.
type bisection struct {
	ranks  map[pfa.Test]int // of the tests for equality, by their constants
	pivots pfa.Test         // the first of the tests that it adds, one for each rank
}

// newBisection also returns all tests. With few constants it does nothing.
func newBisection(tests []Test) (bisection, []Test) {
	const many = 64
	var equalities []pfa.Test
	for i, t := range tests {
		if t.Subject == StringValue && t.Value.Op == value.Equals && !t.Value.Collapse {
			equalities = append(equalities, pfa.Test(i))
		}
	}
	b := bisection{pivots: pfa.Test(len(tests))}
	if len(equalities) < many {
		return b, tests
	}
	slices.SortFunc(equalities, func(i, j pfa.Test) int { return strings.Compare(tests[i].Value.Text, tests[j].Value.Text) })
	b.ranks = map[pfa.Test]int{}
	for rank, i := range equalities {
		if rank > 0 && tests[i].Value.Text == tests[equalities[rank-1]].Value.Text {
			b.ranks[i] = b.ranks[equalities[rank-1]]
		} else {
			b.ranks[i] = rank
		}
		tests = append(tests, Test{Value: value.Test{Op: value.SortsBefore, Text: tests[i].Value.Text}})
	}
	return b, tests
}

// refine takes the tests that Exit needs, and may find a better question than one of those.
func (b bisection) refine(info *pfa.Info, needed []pfa.Test) {
	for _, test := range info.Tests {
		if rank, ok := b.ranks[test]; ok {
			info.Tests = append(info.Tests, b.pivots+pfa.Test(rank))
		}
	}
	var ranks []int
	for _, test := range needed {
		if rank, ok := b.ranks[test]; ok {
			ranks = append(ranks, rank)
		}
	}
	slices.Sort(ranks)
	if ranks = slices.Compact(ranks); len(ranks) > 2 && !info.Urgent {
		info.Question = b.pivots + pfa.Test(ranks[len(ranks)/2])
	}
}

// excludes reports whether the outcome of one test makes another fail.
func (b bisection) excludes(answered pfa.Test, holds bool, other pfa.Test) bool {
	if answered < b.pivots {
		return false
	}
	rank, ok := b.ranks[other]
	return ok && holds == (rank >= int(answered-b.pivots))
}
