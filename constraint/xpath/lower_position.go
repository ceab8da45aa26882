package xpath

import (
	"math"

	"github.com/pfgrep/pfgrep/constraint"
	"github.com/pfgrep/pfgrep/constraint/value"
)

// A threshold stands for a number that depends on the document. It returns the formula for: that number is
// at least n.
type threshold func(n int64) formula

// A position tells where a node stands among those that a predicate filters.
//
// To learn which thresholds a predicate asks about, it is first lowered with a position that only takes notes.
type position struct {
	atLeast threshold                          // on position(), for n from 2
	later   threshold                          // on last() - position(), for n from 1
	among   func(constraint.Positions) formula // nil unless a counter in the run follows position()
}

// reversed returns the position as counted from the other end.
func (p position) reversed() position {
	return position{
		atLeast: func(n int64) formula { return p.later(n - 1) },
		later:   func(n int64) formula { return p.atLeast(n + 1) },
	}
}

func never(int64) formula { return constraint.False }

// onlyPosition is that of a node that is both the first and the last.
var onlyPosition = position{atLeast: never, later: never}

// highestThresholds returns the largest numbers of nodes before and after a node that keep asks about.
func highestThresholds(keep func(position) formula) (before, after int64) {
	keep(position{
		atLeast: func(n int64) formula {
			before = max(before, n-1)
			return constraint.False
		},
		later: func(n int64) formula {
			after = max(after, n)
			return constraint.False
		},
	})
	return before, after
}

// comparePositions lowers a op b, where at least one of them has a function.
func (l *lowering) comparePositions(a positionTerm, op value.Op, b positionTerm, at position) formula {
	if a.function == "" || a.function == "position" && b.function == "last" {
		a, b = b, a
		op = converse(op)
	}
	// These are the thresholds on position(), on last() - position() and on last(), for any n.
	atLeast := func(n int64) formula {
		if n <= 1 {
			return constraint.True
		}
		return at.atLeast(n)
	}
	later := func(n int64) formula {
		if n <= 0 {
			return constraint.True
		}
		return at.later(n)
	}
	size := func(n int64) formula {
		ways := []formula{later(n - 1)}
		for own := int64(2); own <= n; own++ {
			l.spend()
			ways = append(ways, l.And(atLeast(own), later(n-own)))
		}
		return l.Or(ways...)
	}
	switch bound := b.offset - a.offset; {
	case a.function == b.function:
		return truth(op.Compare(0, bound))
	case b.function != "":
		return l.compareThreshold(later, op, bound)
	case a.function == "last":
		return l.compareThreshold(size, op, bound)
	default:
		return l.compareThreshold(atLeast, op, bound)
	}
}

// compareCount lowers count(nodes) op bound.
func (l *lowering) compareCount(e *call, op value.Op, bound float64) formula {
	var limit int64 // the highest threshold that the comparison asks about
	noteLimit := func(n int64) formula {
		limit = max(limit, n)
		return constraint.False
	}
	l.compareThreshold(noteLimit, op, bound)

	nodes, label := e.args[0], l.text(e)
	count := memo(l.counts, countKey{label, limit}, func() threshold {
		end := l.newState()
		if limit <= 1 {
			exists := l.some(nodes, constraint.True, label)
			return func(n int64) formula { return l.Or(exists, truth(n == 0)) }
		}
		return l.count(fragment{l.nodes(nodes, end, false), end, label}, limit)
	})
	return l.compareThreshold(count, op, bound)
}

// maxExactInteger is where XPath's numbers stop being exact. No document has that many nodes.
const maxExactInteger = 1 << 53

// compareThreshold lowers number op bound, for a natural number.
func (l *lowering) compareThreshold(number threshold, op value.Op, bound float64) formula {
	if math.IsNaN(bound) {
		return constraint.False
	}
	atLeast := func(n float64) formula {
		if n > maxExactInteger {
			return constraint.False
		}
		return number(int64(max(n, 0)))
	}
	reaching, exceeding := math.Ceil(bound), math.Floor(bound)+1 // the least integers that do so
	switch op {
	case value.GreaterOrEqual:
		return atLeast(reaching)
	case value.Greater:
		return atLeast(exceeding)
	case value.Less:
		return l.Not(atLeast(reaching))
	case value.LessOrEqual:
		return l.Not(atLeast(exceeding))
	default:
		return l.And(atLeast(reaching), l.Not(atLeast(exceeding)))
	}
}
