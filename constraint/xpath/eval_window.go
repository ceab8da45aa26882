package xpath

import (
	"math"
	"slices"

	"github.com/pfgrep/pfgrep/constraint/value"
)

// A window gives the first and the last position at which a predicate may hold among so many nodes.
type window func(ev *Evaluator, size int64) (first, last float64)

// window returns nil if a condition may hold at any position.
func (c compiler) window(e expr) window {
	dependsOnNode := func(e expr) bool { return calls(e, "position") || readsNodes(e) }
	if !dependsOnNode(e) {
		holds := c.boolean(e)
		return func(ev *Evaluator, size int64) (first, last float64) {
			return 1, float64(size) * booleanAsNumber(holds(ev, focus{size: size}))
		}
	}
	o, ok := e.(*operation)
	if !ok {
		return nil
	}
	if o.operator == "and" {
		return intersection(c.window(o.left), c.window(o.right))
	}
	op, isComparison := comparisons[o.operator]
	own, other := o.left, o.right
	if asCall(own, "position") == nil {
		own, other = other, own
		op = converse(op)
	}
	if !isComparison || o.operator == "!=" || asCall(own, "position") == nil {
		return nil
	}
	if typeOf(other) != Number || dependsOnNode(other) {
		return nil
	}
	return comparisonWindow(op, c.number(other))
}

// comparisonWindow returns the window of position() op bound.
func comparisonWindow(op value.Op, bound function[float64]) window {
	return func(ev *Evaluator, size int64) (first, last float64) {
		n := bound(ev, focus{size: size})
		first, last = 1, float64(size)
		if op != value.Less && op != value.LessOrEqual {
			first = max(first, math.Ceil(n))
		}
		if op != value.Greater && op != value.GreaterOrEqual {
			last = min(last, math.Floor(n))
		}
		return first, last
	}
}

func intersection(a, b window) window {
	if a == nil {
		return b
	}
	if b == nil {
		return a
	}
	return func(ev *Evaluator, size int64) (first, last float64) {
		firstA, lastA := a(ev, size)
		firstB, lastB := b(ev, size)
		return max(firstA, firstB), min(lastA, lastB)
	}
}

// windowedAxis compiles a step such as ancestor::*[@lang][1], which keeps a few positions of a long axis. It takes
// them from an index of the nodes that pass the earlier predicates. For any other step it returns nil.
func (c compiler) windowedAxis(s step) axisFunction {
	i := slices.IndexFunc(s.predicates, isPositional)
	if i < 0 || !isIndexable(s, s.predicates[:i], nil) {
		return nil
	}
	c.cachedHeight = 0 // Predicates have another context.
	positions := c.window(asCondition(s.predicates[i]))
	if positions == nil {
		return nil
	}
	earlier, later := c.predicates(s.predicates[:i]), c.predicates(s.predicates[i+1:])
	test := c.boolean(asCondition(s.predicates[i]))
	walked := c.filteredAxis(s, func(ev *Evaluator, nodes []ref) []ref {
		return later(ev, ev.keep(test, earlier(ev, nodes)))
	})
	index, isReverse := c.newIndexer(s, earlier), s.isReverse()
	return func(ev *Evaluator, from ref, list []ref) []ref {
		members, ok := index.stretch(ev, from)
		if !ok {
			return walked(ev, from, list)
		}
		first, last := positions(ev, int64(members.size()))
		if isOpen := first <= last; !isOpen { // A bound may be NaN.
			return list
		}
		if !members.isOrdered() {
			return walked(ev, from, list)
		}
		before, lent := len(list), ev.lists.lent
		for position := int(first); position <= int(last) && ev.awaited == Done; position++ {
			node := members.at(position, isReverse)
			if test(ev, focus{node: node, position: int64(position), size: int64(members.size())}) {
				list = append(list, node)
			}
			ev.lists.lent = lent
		}
		return list[:before+len(later(ev, list[before:]))]
	}
}

// at returns the item at a position from one.
func (s stretch) at(position int, fromEnd bool) ref {
	if fromEnd {
		return s.items[s.to-position]
	}
	return s.items[s.from+position-1]
}
