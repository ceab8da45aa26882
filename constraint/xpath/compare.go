package xpath

import (
	"bytes"
	"math"
	"slices"

	"github.com/pfgrep/pfgrep/constraint/value"
)

// comparison takes time for the two sides, and not for all pairs of their nodes.
func (c compiler) comparison(e *operation) function[bool] {
	op, differs, left, right := relations[e.operator], e.operator == "!=", e.left, e.right
	either := func(t Type) bool { return typeOf(left) == t || typeOf(right) == t }
	if either(Boolean) && (op == value.NumberEquals || either(Nodes)) {
		left, right = booleanOf(left), booleanOf(right)
	}
	switch {
	case op != value.NumberEquals:
		leftIsLess := op == value.Less || op == value.LessOrEqual
		return combine(c.extreme(left, leftIsLess), c.extreme(right, !leftIsLess), op.Compare)
	case either(Nodes) && differs:
		return combine(c.bag(left, either(Number)), c.bag(right, either(Number)), (*bag).differs)
	case either(Nodes):
		return combine(c.bag(left, either(Number)), c.bag(right, either(Number)), (*bag).meets)
	case either(Number) || either(Boolean):
		return combine(c.number(left), c.number(right), func(a, b float64) bool { return a == b != differs })
	}
	return combine(c.string(left), c.string(right), func(a, b []byte) bool { return bytes.Equal(a, b) != differs })
}

// extreme gives the least or the greatest of the numbers in e.
func (c compiler) extreme(e expr, least bool) function[float64] {
	if typeOf(e) != Nodes {
		return c.number(e)
	}
	return once(c, e, same, func(c compiler) function[float64] {
		nodes := c.nodes(e)
		return func(v *Evaluator, at focus) float64 {
			best := math.NaN()
			for _, r := range nodes(v, at) {
				if n := value.Number(v.value(r)); math.IsNaN(best) || least && n < best || !least && n > best {
					best = n
				}
			}
			return best
		}
	})
}

// strings gives the value of each node in e, or else the one string.
func (c compiler) strings(e expr) function[[][]byte] {
	if typeOf(e) != Nodes {
		return convert(c.string(e), func(text []byte) [][]byte { return [][]byte{text} })
	}
	nodes := c.nodes(e)
	return func(v *Evaluator, at focus) [][]byte {
		all := nodes(v, at)
		texts := make([][]byte, len(all))
		for i, r := range all {
			texts[i] = v.value(r)
		}
		return texts
	}
}

func (c compiler) anyString(e expr, holds func([]byte) bool) function[bool] {
	return convert(c.strings(e), func(texts [][]byte) bool { return slices.ContainsFunc(texts, holds) })
}

// A bag has the values on one side of = or !=, with numbers in their one spelling.
type bag struct {
	values [][]byte
	set    map[string]bool // if there are many
	varies bool            // two of them differ
	hasNaN bool            // which is not among the values
}

func (c compiler) bag(e expr, numeric bool) function[*bag] {
	const few = 8
	return once(c, e, same, func(c compiler) function[*bag] {
		return convert(c.strings(e), func(texts [][]byte) *bag {
			b := &bag{values: texts[:0]}
			if len(texts) > few {
				b.set = map[string]bool{}
			}
			for _, text := range texts {
				if numeric && typeOf(e) != Number {
					text = formatNumber(value.Number(text))
				}
				if numeric && string(text) == "NaN" {
					b.hasNaN = true
					continue
				}
				if b.values = append(b.values, text); b.set != nil {
					b.set[string(text)] = true
				}
				b.varies = b.varies || !bytes.Equal(text, b.values[0])
			}
			return b
		})
	})
}

func (b *bag) meets(other *bag) bool {
	if len(b.values) > len(other.values) {
		b, other = other, b
	}
	return slices.ContainsFunc(b.values, func(text []byte) bool {
		if other.set != nil {
			return other.set[string(text)]
		}
		return slices.ContainsFunc(other.values, func(o []byte) bool { return bytes.Equal(text, o) })
	})
}

func (b *bag) differs(other *bag) bool {
	isEmpty := func(b *bag) bool { return len(b.values) == 0 && !b.hasNaN }
	return !isEmpty(b) && !isEmpty(other) && (b.hasNaN || other.hasNaN || b.varies || other.varies || !bytes.Equal(b.values[0], other.values[0]))
}
