package xpath

import (
	"bytes"
	"math"
	"slices"

	"github.com/pfgrep/pfgrep/constraint/value"
)

// comparison compiles =, !=, < and the like. With nodes on both sides, XPath asks whether some pair of them
// compares so. The function takes time for the two sides, and not for all those pairs.
func (c compiler) comparison(e *operation) function[bool] {
	op := comparisons[e.operator]
	if e.hasOperand(Boolean) && (op == value.NumberEquals || e.hasOperand(Nodes)) {
		e = &operation{e.span, e.operator, booleanOf(e.left), booleanOf(e.right)}
	}
	if op != value.NumberEquals {
		// Some pair is in order if the pair of the extremes is.
		leftIsLess := op == value.Less || op == value.LessOrEqual
		return combine(c.extreme(e.left, leftIsLess), c.extreme(e.right, !leftIsLess), op.Compare)
	}
	wantEqual := e.operator == "="
	switch {
	case e.hasOperand(Nodes):
		numeric := e.hasOperand(Number)
		left, right := c.valueSet(e.left, numeric), c.valueSet(e.right, numeric)
		if wantEqual {
			return combine(left, right, (*valueSet).hasEqualPair)
		}
		return combine(left, right, (*valueSet).hasUnequalPair)
	case e.hasOperand(Number) || e.hasOperand(Boolean):
		return combine(c.number(e.left), c.number(e.right), func(a, b float64) bool { return (a == b) == wantEqual })
	}
	return combine(c.string(e.left), c.string(e.right), func(a, b []byte) bool { return bytes.Equal(a, b) == wantEqual })
}

func (c compiler) lookup(e *lookup) function[bool] {
	inSet := e.set.Whole
	return convert(c.strings(e.subject), func(texts [][]byte) bool { return slices.ContainsFunc(texts, inSet) })
}

// extreme gives the least or the greatest of the numbers in e, or NaN if it has none.
func (c compiler) extreme(e expr, least bool) function[float64] {
	if typeOf(e) != Nodes {
		return c.number(e)
	}
	return compileCached(c, e, identity, func(c compiler) function[float64] {
		nodes := c.nodes(e)
		return func(ev *Evaluator, at focus) float64 {
			best := math.NaN()
			for _, r := range nodes(ev, at) {
				n := value.Number(ev.value(r))
				if math.IsNaN(best) || least && n < best || !least && n > best {
					best = n
				}
			}
			return best
		}
	})
}

// A valueSet has the values on one side of = or !=. Numbers are in the one spelling that formatNumber gives.
type valueSet struct {
	values [][]byte
	index  map[string]bool // of the values, if there are many
	varies bool            // two of the values differ
	hasNaN bool            // NaN is not among the values, as it equals nothing
}

// maxUnindexed is the most values that are searched one by one. Most sides have a single value, and for a few
// a map takes longer to build than the search does.
const maxUnindexed = 8

// valueSet compiles one side of = or !=, whose values are compared as numbers or as strings.
func (c compiler) valueSet(e expr, numeric bool) function[*valueSet] {
	respell := numeric && typeOf(e) != Number
	return compileCached(c, e, identity, func(c compiler) function[*valueSet] {
		return convert(c.strings(e), func(texts [][]byte) *valueSet {
			set := &valueSet{values: texts[:0]}
			if len(texts) > maxUnindexed {
				set.index = map[string]bool{}
			}
			for _, text := range texts {
				if respell {
					text = formatNumber(value.Number(text))
				}
				if numeric && string(text) == "NaN" {
					set.hasNaN = true
				} else {
					set.add(text)
				}
			}
			return set
		})
	})
}

func (s *valueSet) add(text []byte) {
	s.values = append(s.values, text)
	if s.index != nil {
		s.index[string(text)] = true
	}
	s.varies = s.varies || !bytes.Equal(text, s.values[0])
}

func (s *valueSet) bytes() int64 {
	bytes := int64(cap(s.values)) * sliceBytes
	for key := range s.index {
		bytes += mapEntryBytes + int64(len(key))
	}
	return bytes
}

func (s *valueSet) isEmpty() bool { return len(s.values) == 0 && !s.hasNaN }

func (s *valueSet) hasEqualPair(other *valueSet) bool {
	smaller, larger := s, other
	if len(smaller.values) > len(larger.values) {
		smaller, larger = larger, smaller
	}
	return slices.ContainsFunc(smaller.values, func(text []byte) bool {
		if larger.index != nil {
			return larger.index[string(text)]
		}
		return slices.ContainsFunc(larger.values, func(candidate []byte) bool { return bytes.Equal(text, candidate) })
	})
}

func (s *valueSet) hasUnequalPair(other *valueSet) bool {
	if s.isEmpty() || other.isEmpty() {
		return false
	}
	return s.hasNaN || other.hasNaN || s.varies || other.varies || !bytes.Equal(s.values[0], other.values[0])
}
