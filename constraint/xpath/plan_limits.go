package xpath

import "slices"

// An Unrolling says how large the constants of positions and counts may be that become states of the automaton.
// A condition with a larger one is evaluated. The matches are the same either way.
type Unrolling uint8

const (
	// UnrollIfCheaper is for searches. It unrolls while the states take less time than evaluating would.
	UnrollIfCheaper Unrolling = iota
	// UnrollLeast is for a pattern that is too large otherwise.
	UnrollLeast
	// UnrollMost is for users of the automaton that cannot evaluate a condition.
	UnrollMost
)

// unrollLimits has the largest constants that are unrolled, for each way in which the automaton grows with them.
type unrollLimits struct {
	child     float64 // one state for each position
	fromLast  float64 // the same, but candidates wait in as many groups
	ancestor  float64 // a state for each set of positions, of which a shallow document has few
	sibling   float64 // the same, but a mix of names leads to all those sets
	document  float64 // a state for each pair of counts before and after a node
	subtree   float64 // the same, for each context node, and a step for each pair
	far       float64 // both of those on the axes following and preceding
	nested    float64 // those costs again, times those of the positions in the nodes that are ranked
	count     float64 // one state for each value
	openCount float64 // the same, but the count is a sum of parts or goes on after the context node
}

// unrollings has the limits for each [Unrolling]. Those for searches are where making the states took about
// as long as evaluating did on 100 MB, a few tenths of a second; soon after, it takes seconds. The largest still fit
// [constraint.Limits.Size] for a simple pattern. A limit of -1 does not even unroll [last()].
var unrollings = [...]unrollLimits{
	UnrollIfCheaper: {
		child: 2000, fromLast: 32, ancestor: 256, sibling: 16, document: 16, subtree: 8, far: 4, nested: -1,
		count: 256, openCount: 16,
	},
	UnrollLeast: {
		child: 1, fromLast: 1, ancestor: 1, sibling: 1, document: -1, subtree: -1, far: -1, nested: -1,
		count: 1, openCount: 1,
	},
	UnrollMost: {
		child: 2000, fromLast: 60, ancestor: 2000, sibling: 2000, document: 60, subtree: 60, far: 60, nested: 60,
		count: 256, openCount: 256,
	},
}

// forRanking returns the limit on positions among the nodes of a filter or of a step in parentheses. They may be
// the same for all context nodes.
func (l *unrollLimits) forRanking(nodes expr, fromDocument bool) float64 {
	switch {
	case hasCostlyPositions(nodes):
		return l.nested
	case fromDocument:
		return l.document
	case containsStep(nodes, step.goesFar):
		return l.far
	}
	return l.subtree
}

// forCount returns the limit on the count of some nodes.
func (l *unrollLimits) forCount(nodes expr) float64 {
	looksBack := usesOnlyAxes(nodes, "attribute", "self", "preceding-sibling", "ancestor", "ancestor-or-self")
	switch {
	case hasCostlyPositions(nodes):
		return max(l.nested, 1)
	case staysInSubtree(nodes) || looksBack:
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
