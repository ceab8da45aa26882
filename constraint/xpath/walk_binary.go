package xpath

import (
	"math/bits"
	"slices"

	"github.com/pfgrep/pfgrep/constraint"
)

// A count is a number that depends on the document, as binary digits from the lowest. The last digit is for
// overflow: it says that the number is too large for the others, which are then false. So a threshold of n
// takes variables in proportion to log n.
type count []formula

// An adder does arithmetic on counts that are exact below some limit.
type adder struct {
	*constraint.System
	width  int               // the number of digits, less that for overflow
	family constraint.Family // of the variables for its digits, or zero
}

func newAdder(s *constraint.System, limit int64) adder {
	a := adder{System: s, width: bits.Len64(uint64(max(limit, 1) - 1))}
	// A family keeps its digits together in the decision diagrams. A single digit is better off beside the
	// conditions that it is part of.
	if a.width > 1 {
		a.family = s.NewFamily()
	}
	return a
}

func (a adder) constant(n int64) count {
	n = min(n, 1<<a.width)
	digits := make(count, a.width+1)
	for i := range digits {
		digits[i] = truth(n>>i&1 == 1)
	}
	return digits
}

// oneIf returns the count that is one where f holds, and else zero.
func (a adder) oneIf(f formula) count {
	digits := a.constant(0)
	digits[0] = f
	return digits
}

func (a adder) sum(terms ...count) count {
	total, zero := a.constant(0), a.constant(0)
	for _, term := range terms {
		switch {
		case slices.Equal(total, zero):
			total = term
		case !slices.Equal(term, zero):
			total = a.add(total, term)
		}
	}
	return total
}

func (a adder) xor(x, y formula) formula { return a.Or(a.And(x, a.Not(y)), a.And(a.Not(x), y)) }

// add is a ripple-carry adder that saturates.
func (a adder) add(x, y count) count {
	total := make(count, a.width)
	carry := constraint.False
	for i := range total {
		odd := a.xor(x[i], y[i])
		total[i] = a.xor(odd, carry)
		carry = a.Or(a.And(x[i], y[i]), a.And(odd, carry))
	}
	overflow := a.Or(x[a.width], y[a.width], carry)
	for i := range total {
		total[i] = a.And(total[i], a.Not(overflow))
	}
	return append(total, overflow)
}

// atLeast returns the formula for x >= n. It is exact for n up to the adder's limit.
func (a adder) atLeast(x count, n int64) formula {
	holds := constraint.True // for the digits so far
	for i, digit := range x {
		if n>>i&1 == 1 {
			holds = a.And(digit, holds)
		} else {
			holds = a.Or(digit, holds)
		}
	}
	return holds
}

// eachValue calls found for each value that x may have, with the condition for that. The value top stands for
// all from there on.
func (a adder) eachValue(x count, top int64, found func(value int64, when formula)) {
	var decide func(digit int, value int64, when formula)
	decide = func(digit int, value int64, when formula) {
		switch {
		case when == constraint.False || value >= top:
		case digit < 0:
			found(value, when)
		default:
			decide(digit-1, value, a.And(when, a.Not(x[digit])))
			decide(digit-1, value+1<<digit, a.And(when, x[digit]))
		}
	}
	decide(a.width, 0, constraint.True)
	if when := a.atLeast(x, top); when != constraint.False {
		found(top, when)
	}
}

// position returns that of a node, given the counts of the nodes before and after it.
func (a adder) position(before, after count) position {
	return position{
		atLeast: func(n int64) formula { return a.atLeast(before, n-1) },
		later:   func(n int64) formula { return a.atLeast(after, n) },
	}
}

// These have a variable for each digit of a count that belongs to a forest, or to a
// place between siblings.
type (
	forestCount  = []constraint.Forest
	contextCount = []constraint.Context
)

// declareCount makes the variables for a count, by a method such as NewForest.
func declareCount[V constraint.Forest | constraint.Context](a adder, create func(string) V, label string) []V {
	variables := make([]V, a.width+1)
	for i := range variables {
		variables[i] = create(label)
		if a.family != 0 {
			constraint.SetDigit(a.System, variables[i], a.family, i)
		}
	}
	return variables
}

// readCount returns the count that variables give through an atom, such as Content.
func readCount[V any](variables []V, atom func(V) formula) count {
	digits := make(count, len(variables))
	for i, v := range variables {
		digits[i] = atom(v)
	}
	return digits
}

// defineCount makes variables equal to a count, by a method such as Add.
func defineCount[V any](variables []V, add func(V, formula), digits count) {
	for i, v := range variables {
		add(v, digits[i])
	}
}
