package xpath

import (
	"slices"

	"github.com/pfgrep/pfgrep/constraint"
)

const anyKind = constraint.Child | constraint.Attribute | constraint.Document

var (
	reverseAxes = []string{"ancestor", "ancestor-or-self", "parent", "preceding", "preceding-sibling"}
	// The axes that never leave a node's content and later siblings.
	forwardAxes = []string{"attribute", "child", "descendant", "descendant-or-self", "following-sibling", "self"}
)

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
	case "preceding":
		start := l.newPlace().repeat(out)
		return start.or(left, child().or(down, child().repeat(down, right)).or(stay, start))
	}
	l.refuse(s.from, "the "+s.axis+" axis")
	return nil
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

// nodeTest lowers the test of a step whose axis holds the given kinds of node.
func (l *lowering) nodeTest(s step, onAxis constraint.Kind) formula {
	switch kinds := nodeTypeKinds[s.nodeType] & onAxis; {
	case s.nodeType == "" && onAxis == constraint.Attribute:
		return l.Name(s.name.Test(constraint.Attribute, l.namespaces))
	case s.nodeType == "":
		return l.Name(s.name.Test(constraint.Element, l.namespaces))
	case kinds == 0:
		return constraint.False
	case kinds == anyKind:
		return constraint.True
	default:
		return l.Name(constraint.NameTest{Kinds: kinds, Name: constraint.Name{Local: s.name.Local}, ByLocal: s.name.Local != ""})
	}
}
