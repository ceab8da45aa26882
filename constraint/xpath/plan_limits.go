package xpath

import "slices"

// An Unrolling says how large the constants of positions and counts may be that become states of the automaton.
// A condition with a larger one is evaluated. The matches are the same either way.
type Unrolling uint8

const (
	// UnrollIfCheaper is for searches. It unrolls unless making the states would take seconds.
	UnrollIfCheaper Unrolling = iota
	// UnrollLeast is for a pattern that is too large otherwise.
	UnrollLeast
	// UnrollMost is for users of the automaton that cannot evaluate a condition.
	UnrollMost
)

// unrollLimits has the largest constants that are unrolled, for each form.
type unrollLimits struct {
	child            float64 // a[n]
	fromLast         float64 // last() - n, on top of the limit for the axis
	ancestor         float64 // ancestor::a[n]
	later            float64 // following-sibling::a[n]
	earlier          float64 // preceding-sibling::a[n]
	far              float64 // following::a[n], preceding::a[n]
	ranked           float64 // descendant::a[n], (path)[n]
	documentFromLast float64 // (//a)[last() - n]
	nested           float64 // (path)[n], where the path has positions among whole subtrees itself
	count            float64 // count(path) > n
	openCount        float64 // the same for one path that goes on after the context node, such as following::a
}

// unrollings has the limits for each [Unrolling]. Making states costs time once, whereas evaluating holds nodes,
// which on a large input may be too many. So a search unrolls until the states take a second or two. For the two
// limits of 31, that comes with the sixth binary digit of a count. A limit of -1 does not even unroll [last()].
var unrollings = [...]unrollLimits{
	UnrollIfCheaper: {
		child: 2000, fromLast: 60, ancestor: 256, later: 2000, earlier: 64, far: 16,
		ranked: 60, documentFromLast: 31, nested: -1, count: 256, openCount: 31,
	},
	UnrollLeast: {
		child: 1, fromLast: 1, ancestor: 1, later: 1, earlier: 1, far: -1,
		ranked: -1, documentFromLast: -1, nested: -1, count: 1, openCount: 1,
	},
	UnrollMost: {
		child: 2000, fromLast: 60, ancestor: 2000, later: 2000, earlier: 2000, far: 60,
		ranked: 60, documentFromLast: 60, nested: 60, count: 256, openCount: 256,
	},
}

// forRanking returns the limit on positions among the nodes of a filter or of a step in parentheses.
func (l *unrollLimits) forRanking(nodes expr) float64 {
	if hasCostlyPositions(nodes) {
		return l.nested
	}
	return l.ranked
}

// forCount returns the limit on the count of some nodes.
func (l *unrollLimits) forCount(nodes expr) float64 {
	looksBack := usesOnlyAxes(nodes, "attribute", "self", "preceding-sibling", "ancestor", "ancestor-or-self")
	_, isPath := nodes.(*path) // The evaluator has no index for a union, and would take quadratic time.
	switch {
	case hasCostlyPositions(nodes):
		return max(l.nested, 1)
	case staysInSubtree(nodes) || looksBack || !isPath:
		return l.count
	}
	return l.openCount
}

func (s step) goesFar() bool { return s.axis == "following" || s.axis == "preceding" }

// hasCostlyPositions reports whether e asks for a position past the second among the nodes of whole subtrees.
func hasCostlyPositions(e expr) bool {
	isLarge := func(e expr) bool {
		n, ok := e.(*numeral)
		return ok && n.value > 2
	}
	isCostly := func(predicate expr) bool { return isPositional(predicate) && containsExpr(predicate, isLarge) }
	return containsStep(e, func(s step) bool {
		hasSubtrees := s.goesFar() || s.axis == "descendant" || s.axis == "descendant-or-self"
		return hasSubtrees && slices.ContainsFunc(s.predicates, isCostly)
	})
}
