package xpath

import (
	"slices"

	"github.com/pfgrep/pfgrep/constraint"
)

const anyKind = constraint.Child | constraint.Attribute | constraint.Document

var reverseAxes = []string{"ancestor", "ancestor-or-self", "parent", "preceding", "preceding-sibling"}

// step returns a place from which a walk leads to next at the nodes that s selects.
func (l *lowering) step(s step, next *place) *place {
	switch s.axis {
	case "child":
		return l.via(constraint.True, down, l.siblings(s, l.nodeTest(s, constraint.Child), next))
	case "attribute":
		return l.via(constraint.True, down, l.siblings(s, l.nodeTest(s, constraint.Attribute), next))
	case "following-sibling":
		return l.via(l.Kind(constraint.Child), right, l.siblings(s, l.nodeTest(s, constraint.Child), next))
	case "self", "parent":
		test := l.nodeTest(s, anyKind)
		for _, predicate := range s.predicates {
			test = l.And(test, l.predicate(predicate, onlyPosition))
		}
		if next = l.stay(test, next); s.axis == "self" {
			return next
		}
		return l.parent(next)
	}
	o := forward
	if slices.Contains(reverseAxes, s.axis) {
		o = reverse
	}
	return l.filtered(func(next *place) *place { return l.axis(s, next) }, s.predicates, o, next)
}

// axis is step for the remaining axes, without the predicates.
func (l *lowering) axis(s step, next *place) *place {
	if s.group != nil {
		return l.group(s, next)
	}
	child := func() *place { return l.stay(l.nodeTest(s, constraint.Child), next) }
	anyNode := func() *place { return l.stay(l.nodeTest(s, anyKind), next) }
	switch s.axis {
	case "descendant":
		return l.newPlace().or(down, child().repeat(down, right))
	case "descendant-or-self":
		return anyNode().or(down, child().repeat(down, right))
	case "ancestor", "ancestor-or-self":
		ancestor := anyNode()
		above := l.parent(ancestor)
		if ancestor.or(stay, above); s.axis == "ancestor" {
			return above
		}
		return ancestor
	case "preceding-sibling":
		return l.newPlace().or(left, child().repeat(left))
	case "following":
		start := l.newPlace().or(right, child().repeat(down, right))
		return start.or(stay, l.parent(start))
	}
	preceding := l.newPlace().repeat(out)
	return preceding.or(left, child().or(down, child().repeat(down, right)).or(stay, preceding))
}

func (l *lowering) parent(next *place) *place { return l.newPlace().repeat(left).or(out, next) }

func (l *lowering) document(next *place) *place {
	return l.stay(l.Kind(constraint.Document), next).repeat(left, out)
}

func (l *lowering) group(s step, next *place) *place {
	if s.repeat == "" {
		return l.nodes(s.group, next, false)
	}
	again := l.newPlace().or(stay, next)
	body := l.nodes(s.group, again, false)
	if again.or(stay, body); s.repeat == "+" {
		return body
	}
	return again
}

var nodeTypeKinds = map[string]constraint.Kind{
	"node": anyKind, "text": constraint.Text, "comment": constraint.Comment, "processing-instruction": constraint.Instruction,
}

// nameTest returns the test of a step, for the kinds of node on its axis.
func (s *source) nameTest(of step) constraint.NameTest {
	principal, onAxis := constraint.Element, anyKind
	switch of.axis {
	case "attribute":
		principal, onAxis = constraint.Attribute, constraint.Attribute
	case "child", "descendant", "following", "preceding", "following-sibling", "preceding-sibling":
		onAxis = constraint.Child
	}
	if of.nodeType == "" {
		return of.name.Test(principal, s.Query)
	}
	return constraint.NameTest{Kinds: nodeTypeKinds[of.nodeType] & onAxis, Name: constraint.Name{Local: of.name.Local}, ByLocal: of.name.Local != ""}
}

// nodeTest lowers the test of a step, where it meets the given kinds of node.
func (l *lowering) nodeTest(s step, met constraint.Kind) formula {
	test := l.nameTest(s)
	switch test.Kinds &= met; test.Kinds {
	case 0:
		return constraint.False
	case anyKind:
		return constraint.True
	default:
		return l.Name(test)
	}
}
