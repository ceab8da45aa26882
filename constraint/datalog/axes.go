package datalog

import "github.com/pfgrep/pfgrep/constraint"

// An axis leads from a node to other nodes that a program sees.
type axis uint8

const (
	child axis = iota
	parent
	next     // the sibling right after
	previous // the sibling right before
	descendant
	anywhere // all nodes of the document
	document // the document node, but only from a top-level node
)

// reverse returns the axis that leads back, for the two axes that a [link] can have.
func (a axis) reverse() axis {
	if a == child {
		return parent
	}
	return previous
}

// A step is an axis with a condition on the node that it leads to.
type step struct {
	axis axis
	goal formula
}

// along returns the formula for the nodes from which an axis leads to a node that satisfies goal. Equal
// steps share one variable.
func (l *lowering) along(a axis, goal formula) formula {
	if known, ok := l.steps[step{a, goal}]; ok {
		return known
	}
	found := l.And(l.Visible(), goal)
	skipped := constraint.True // the siblings that may lie on the way
	if a == next || a == previous {
		skipped = l.Not(l.Visible())
	}
	var result formula
	switch a {
	case child, next, descendant:
		result = l.forward(a, found, skipped)
	default:
		result = l.backward(a, goal, found, skipped)
	}
	l.steps[step{a, goal}] = result
	return result
}

// forward lowers an axis that goes down or to the right, with a forest variable.
func (l *lowering) forward(a axis, found, skipped formula) formula {
	forest := l.NewForest(l.label)
	l.Add(forest, l.Or(found, l.And(skipped, l.Rest(forest))))
	inContent := l.Content(forest)
	if a == next {
		return l.Rest(forest)
	}
	if a == descendant {
		l.Add(forest, inContent)
	}
	return inContent
}

// backward lowers an axis that goes up or to the left, with a context.
func (l *lowering) backward(a axis, goal, found, skipped formula) formula {
	context := l.NewContext(l.label)
	inContext := l.Before(context)
	l.AddNext(context, l.And(skipped, inContext))
	switch a {
	case previous:
		l.AddNext(context, found)
	case parent:
		l.AddFirst(context, found)
	case anywhere:
		documentHasGoal := l.And(l.Kind(constraint.Document), l.along(descendant, goal))
		l.AddFirst(context, l.Or(inContext, documentHasGoal))
	default:
		l.AddFirst(context, l.Kind(constraint.Document))
	}
	return inContext
}

// lacks returns the formula for the nodes from which an axis leads nowhere.
func (l *lowering) lacks(a axis) formula { return l.Not(l.along(a, constraint.True)) }

// lastChildToward returns the formula for the children of elements that have no sibling on one side.
func (l *lowering) lastChildToward(side axis) formula {
	return l.And(l.along(parent, constraint.True), l.lacks(side))
}
