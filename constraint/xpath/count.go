package xpath

import (
	"math/bits"
	"slices"

	"github.com/pfgrep/pfgrep/constraint"
)

// A count is a number that depends on the document, as binary digits from the
// lowest. The last digit says that it is too large for the others, which are then
// false. So a threshold of n takes variables in proportion to log n.
type count []formula

// A counter does arithmetic on counts that are exact below some limit.
type counter struct {
	*lowering
	width  int // the number of digits, less the last
	family constraint.Family
}

func (l *lowering) counter(limit int64) counter {
	c := counter{lowering: l, width: bits.Len64(uint64(max(limit, 1) - 1))}
	if c.width > 1 { // fewer digits are better off beside the conditions that they are part of
		c.family = l.NewFamily()
	}
	return c
}

func (c counter) digits(digit func(i int) formula) count {
	n := make(count, c.width+1)
	for i := range n {
		n[i] = digit(i)
	}
	return n
}

func (c counter) constant(n int64) count {
	return c.digits(func(i int) formula { return truth(min(n, 1<<c.width)>>i&1 == 1) })
}

// oneIf returns the count that is one where f holds, and else zero.
func (c counter) oneIf(f formula) count {
	n := c.constant(0)
	n[0] = f
	return n
}

func (c counter) differ(a, b formula) formula { return c.Or(c.And(a, c.Not(b)), c.And(c.Not(a), b)) }

func (c counter) sum(terms ...count) count {
	total, zero := c.constant(0), c.constant(0)
	for _, term := range terms {
		switch {
		case slices.Equal(total, zero):
			total = term
		case !slices.Equal(term, zero):
			total = c.add(total, term)
		}
	}
	return total
}

func (c counter) add(a, b count) count {
	total, carry := make(count, c.width), constraint.False
	for i := range total {
		odd := c.differ(a[i], b[i])
		total[i], carry = c.differ(odd, carry), c.Or(c.And(a[i], b[i]), c.And(odd, carry))
	}
	over := c.Or(a[c.width], b[c.width], carry)
	for i := range total {
		total[i] = c.And(total[i], c.Not(over))
	}
	return append(total, over)
}

// atLeast is exact for n up to the counter's limit.
func (c counter) atLeast(a count, n int64) formula {
	holds := constraint.True
	for i, digit := range a {
		if n>>i&1 == 1 {
			holds = c.And(digit, holds)
		} else {
			holds = c.Or(digit, holds)
		}
	}
	return holds
}

// values calls visit for each value that a may have, with top for all from there on.
func (c counter) values(a count, top int64, visit func(value int64, when formula)) {
	var decide func(i int, value int64, when formula)
	decide = func(i int, value int64, when formula) {
		switch {
		case when == constraint.False || value >= top:
		case i < 0:
			visit(value, when)
		default:
			decide(i-1, value, c.And(when, c.Not(a[i])))
			decide(i-1, value+1<<i, c.And(when, a[i]))
		}
	}
	decide(c.width, 0, constraint.True)
	if when := c.atLeast(a, top); when != constraint.False {
		visit(top, when)
	}
}

// These have a variable for each digit of a count that belongs to a forest, or to a
// place between siblings.
type (
	forestCount  = []constraint.Forest
	contextCount = []constraint.Context
)

// declare makes the variables for a count, by a method such as NewForest.
func declare[V constraint.Forest | constraint.Context](c counter, create func(string) V, label string) []V {
	variables := make([]V, c.width+1)
	for i := range variables {
		if variables[i] = create(label); c.family != 0 {
			constraint.SetDigit(c.System, variables[i], c.family, i)
		}
	}
	return variables
}

// read returns the count that variables give through an atom, such as Content.
func read[V any](variables []V, atom func(V) formula) count {
	n := make(count, len(variables))
	for i, v := range variables {
		n[i] = atom(v)
	}
	return n
}

// assign defines variables as a count, by a method such as Add.
func assign[V any](variables []V, add func(V, formula), n count) {
	for i, v := range variables {
		add(v, n[i])
	}
}
