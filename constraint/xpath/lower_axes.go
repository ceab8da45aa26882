package xpath

import "github.com/pfgrep/pfgrep/constraint"

// step returns a state from which a walk leads to next at the nodes that s selects.
func (l *lowering) step(s step, next *state) *state {
	switch s.axis {
	case "child":
		return l.via(constraint.True, down, l.siblings(s, l.nodeTest(s, constraint.Child), next))
	case "attribute":
		return l.via(constraint.True, down, l.siblings(s, l.nodeTest(s, constraint.Attribute), next))
	case "following-sibling":
		// For a walk, attributes have siblings, but for XPath they have none.
		return l.via(l.Kind(constraint.Child), right, l.siblings(s, l.nodeTest(s, constraint.Child), next))
	case "self":
		return l.guarded(l.singleNodeTest(s), next)
	case "parent":
		return l.toParent(l.guarded(l.singleNodeTest(s), next))
	}
	o := forwardOrder
	if s.isReverse() {
		o = reverseOrder
	}
	return l.filtered(func(next *state) *state { return l.axis(s, next) }, s.predicates, o, next)
}

// singleNodeTest lowers the node test and the predicates of a step whose axis has at most one node.
func (l *lowering) singleNodeTest(s step) formula {
	test := l.nodeTest(s, anyKind)
	for _, predicate := range s.predicates {
		test = l.And(test, l.predicate(predicate, onlyPosition))
	}
	return test
}

// axis is step for the remaining axes, without the predicates.
func (l *lowering) axis(s step, next *state) *state {
	if s.group != nil {
		return l.group(s, next)
	}
	// Each of these makes a new state, which selects the node that the walk is at if it passes the test.
	selectAny := func() *state { return l.guarded(l.nodeTest(s, anyKind), next) }
	selectChild := func() *state { return l.guarded(l.nodeTest(s, constraint.Child), next) }
	// This one selects among that node, its later siblings and all their descendants.
	selectInForest := func() *state { return selectChild().repeat(down, right) }

	switch s.axis {
	case "descendant":
		return l.newState().on(down, selectInForest())
	case "descendant-or-self":
		return selectAny().on(down, selectInForest())
	case "ancestor", "ancestor-or-self":
		selfOrAbove := selectAny()
		above := l.toParent(selfOrAbove)
		selfOrAbove.on(stay, above)
		if s.axis == "ancestor" {
			return above
		}
		return selfOrAbove
	case "preceding-sibling":
		return l.newState().on(left, selectChild().repeat(left))
	case "following":
		following := l.newState().on(right, selectInForest())
		return following.on(stay, l.toParent(following))
	default: // preceding
		preceding := l.newState().repeat(up)
		atSibling := selectChild().on(down, selectInForest()).on(stay, preceding)
		return preceding.on(left, atSibling)
	}
}

// toParent returns a state from which a walk leads to next at the parent.
func (l *lowering) toParent(next *state) *state { return l.newState().repeat(left).on(up, next) }

// toDocument returns a state from which a walk leads to next at the document node.
func (l *lowering) toDocument(next *state) *state {
	return l.guarded(l.Kind(constraint.Document), next).repeat(left, up)
}

// group is axis for a step in parentheses.
func (l *lowering) group(s step, next *state) *state {
	if s.repeat == "" {
		return l.nodes(s.group, next, false)
	}
	betweenRounds := l.newState().on(stay, next)
	round := l.nodes(s.group, betweenRounds, false)
	betweenRounds.on(stay, round)
	if s.repeat == "+" {
		return round
	}
	return betweenRounds
}

// nodeTest lowers the test of a step, which only lets the given kinds of node pass.
func (l *lowering) nodeTest(s step, kinds constraint.Kind) formula {
	test := s.nameTest(l.Query)
	test.Kinds &= kinds
	switch test.Kinds {
	case 0:
		return constraint.False
	case anyKind:
		return constraint.True
	default:
		return l.Name(test)
	}
}
