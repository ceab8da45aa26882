package constraint

import (
	"slices"
	"strings"

	"github.com/pfgrep/pfgrep/constraint/value"
	"github.com/pfgrep/pfgrep/pfa"
)

// minBisected is the number of constants from which they are bisected. Bisection adds a test for each
// constant and is opaque to analyses, so it is kept for where n² states, here some 4,000, begin to hurt.
const minBisected = 64

// A bisection finds which of many constants a value equals by asking where it sorts. Asked one by one,
// n constants would take n steps at each node, and n² states.
//
// The rank of a constant is its place in sorted order. The pivot of a rank is an added test, which asks
// whether the value sorts before that constant.
type bisection struct {
	ranks      map[pfa.Test]int // by test for equality; nil if the constants are few
	firstPivot pfa.Test         // the pivots follow all other tests, in order of rank
}

// newBisection returns the bisection for some tests, and those tests with the pivots appended.
func newBisection(tests []Test) (bisection, []Test) {
	var equalities []pfa.Test
	for i, t := range tests {
		if t.Subject == StringValue && t.Value.Op == value.Equals && !t.Value.Collapse {
			equalities = append(equalities, pfa.Test(i))
		}
	}
	b := bisection{firstPivot: pfa.Test(len(tests))}
	if len(equalities) < minBisected {
		return b, tests
	}
	text := func(test pfa.Test) string { return tests[test].Value.Text }
	slices.SortFunc(equalities, func(x, y pfa.Test) int { return strings.Compare(text(x), text(y)) })
	b.ranks = map[pfa.Test]int{}
	for rank, test := range equalities {
		b.ranks[test] = rank
		if rank > 0 && text(test) == text(equalities[rank-1]) {
			b.ranks[test] = b.ranks[equalities[rank-1]]
		}
		tests = append(tests, Test{Value: value.Test{Op: value.SortsBefore, Text: text(test)}})
	}
	return b, tests
}

func (b bisection) pivot(rank int) pfa.Test { return b.firstPivot + pfa.Test(rank) }

// refine adds to info the pivots that the state may come to ask. If the tests that Exit needs have more
// than two constants, it makes the pivot in their middle the question.
func (b bisection) refine(info *pfa.Info, needed []pfa.Test) {
	for _, test := range info.Tests {
		if rank, ok := b.ranks[test]; ok {
			info.Tests = append(info.Tests, b.pivot(rank))
		}
	}
	var ranks []int
	for _, test := range needed {
		if rank, ok := b.ranks[test]; ok {
			ranks = append(ranks, rank)
		}
	}
	ranks = sortedSet(ranks)
	if len(ranks) > 2 && !info.Urgent {
		info.Question = b.pivot(ranks[len(ranks)/2])
	}
}

// excludes reports whether the answer to a pivot makes a test for equality fail.
func (b bisection) excludes(answered pfa.Test, sortsBefore bool, equality pfa.Test) bool {
	if answered < b.firstPivot {
		return false
	}
	rank, ok := b.ranks[equality]
	return ok && sortsBefore == (b.pivot(rank) >= answered)
}
