package xpath

import (
	"slices"

	"github.com/pfgrep/pfgrep/constraint"
)

type formula = constraint.Formula

func truth(holds bool) formula {
	if holds {
		return constraint.True
	}
	return constraint.False
}

// A lowering adds the constraints for one expression to a system. It takes only what a [planner] has let pass.
type lowering struct {
	*constraint.System
	*source
	tests *[]*Test // the list that numbers the evaluated conditions; nil if there may be none
	spent int      // the steps so far, toward [constraint.Limits.Size]

	// Paths that read the same share their variables, and so their states in the automaton.
	existentials map[existentialKey]formula
	counts       map[countKey]threshold
}

type existentialKey struct {
	path      string
	goal      formula
	onlyFirst bool
}

type countKey struct {
	path  string
	limit int64
}

func newLowering(s *constraint.System, src *source, tests *[]*Test) *lowering {
	return &lowering{
		System:       s,
		source:       src,
		tests:        tests,
		existentials: map[existentialKey]formula{},
		counts:       map[countKey]threshold{},
	}
}

// spend counts one step toward the limit on the size of a pattern.
func (l *lowering) spend() {
	l.spent++
	if l.spent > l.Size() {
		constraint.Fail(constraint.Oversized(l.Source, 0, "it has too many steps or counted positions"))
	}
}

// locate gives an output to the nodes that e selects from the document node.
func (l *lowering) locate(e expr, output int) {
	end := l.newState()
	start := l.nodes(e, end, true)
	l.Locate(l.reaches(fragment{start, end, ""}, l.Target(output)))
}

// some returns the formula for the nodes from which e selects a node that satisfies goal.
func (l *lowering) some(e expr, goal formula, label string) formula {
	return memo(l.existentials, existentialKey{l.text(e), goal, false}, func() formula {
		end := l.newState()
		end.existenceOnly = goal == constraint.True
		start := l.nodes(e, end, false)
		return l.reaches(fragment{start, end, label}, goal)
	})
}

// first is like some, but only the first of e's nodes in document order counts.
func (l *lowering) first(e expr, goal formula, label string) formula {
	return memo(l.existentials, existentialKey{l.text(e), goal, true}, func() formula {
		atAny, atFirst := l.newState(), l.newState()
		all := fragment{l.nodes(e, atAny, false), atAny, label}
		isFirst := func(at position) formula { return l.Not(at.atLeast(2)) }
		start := l.filterByPosition(all, isFirst, atFirst)
		return l.reaches(fragment{start, atFirst, label}, goal)
	})
}

// nodes returns a state from which a walk leads to next at the nodes that e selects. If atDocument is set, the
// walk is known to start at the document node.
func (l *lowering) nodes(e expr, next *state, atDocument bool) *state {
	switch e := e.(type) {
	case *path:
		return l.path(e, next, atDocument)
	case *filter:
		return l.filter(e, next, atDocument)
	}
	union := e.(*operation)
	return l.either(l.nodes(union.left, next, atDocument), l.nodes(union.right, next, atDocument))
}

func (l *lowering) path(e *path, next *state, atDocument bool) *state {
	for _, s := range slices.Backward(mergeDescendantSteps(e.steps)) {
		next = l.step(s, next)
	}
	switch {
	case e.start != nil:
		return l.nodes(e.start, next, atDocument)
	case e.absolute && !atDocument:
		return l.toDocument(next)
	}
	return next
}

func (l *lowering) filter(e *filter, next *state, atDocument bool) *state {
	fromDocument := atDocument || isAbsolutePath(e.nodes)
	nodes := func(next *state) *state { return l.nodes(e.nodes, next, fromDocument) }
	if !fromDocument {
		return l.filtered(nodes, e.predicates, forwardOrder, next)
	}
	start := l.filtered(nodes, e.predicates, forwardFromDocument, next)
	if atDocument {
		return start
	}
	return l.toDocument(start)
}

// A selector returns a state from which a walk leads to next at some nodes.
type selector func(next *state) *state

// An order says how predicates number the nodes of a selector.
type order uint8

const (
	forwardOrder order = iota
	reverseOrder
	forwardFromDocument // the order is forward, and the context node is the document node
)

// maxCarriedPosition is the largest position that a walk from the document node carries in its states. Beyond
// it, those states outnumber the variables of a count in binary.
const maxCarriedPosition = 8

// filtered is a selector followed by predicates. It deals with the last predicate that needs positions, and
// recurs for those before it.
func (l *lowering) filtered(nodes selector, predicates []expr, o order, next *state) *state {
	last := lastNeedingPositions(predicates)
	for _, predicate := range predicates[last+1:] {
		next = l.guarded(l.predicate(predicate, onlyPosition), next)
	}
	if last < 0 {
		return nodes(next)
	}
	predicate := predicates[last]
	numbered := fragment{end: l.newState(), label: "the position " + l.text(predicate)}
	numbered.start = l.filtered(nodes, predicates[:last], o, numbered.end)
	if n, ok := plainPosition(predicate); ok && next.existenceOnly {
		// There is an nth node if there are at least n.
		atLeast := l.count(numbered, n)
		return l.guarded(atLeast(n), next)
	}
	keep := func(at position) formula {
		if o == reverseOrder {
			at = at.reversed()
		}
		return l.predicate(predicate, at)
	}
	before, after := highestThresholds(keep)
	if o == forwardFromDocument && before+after > maxCarriedPosition {
		return l.filterByDocumentPosition(numbered, keep, next)
	}
	return l.filterByPosition(numbered, keep, next)
}

// lastNeedingPositions returns the index of the last predicate whose positions must be worked out, or -1.
// After a predicate such as [3] or [last()] at most one node is left, whose position is known.
func lastNeedingPositions(predicates []expr) int {
	last := -1
	for i, predicate := range predicates {
		if term, ok := positionTermOf(predicate); ok && typeOf(predicate) == Number && term.function != "position" {
			return i
		}
		if isPositional(predicate) {
			last = i
		}
	}
	return last
}

// plainPosition returns n for the predicate [n], if n is a position that a node can have.
func plainPosition(predicate expr) (int64, bool) {
	n, ok := predicate.(*numeral)
	if !ok || n.value < 1 || n.value != float64(int32(n.value)) {
		return 0, false
	}
	return int64(n.value), true
}
