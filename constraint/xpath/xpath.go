// Package xpath lowers XPath 1.0 to a constraint system.
//
// It parses all of XPath 1.0 and refuses, by name and place, what it cannot
// lower. A path becomes a walk: a small automaton whose moves go to the first
// child or the next sibling. Each of its places becomes a forest variable.
package xpath

import (
	"slices"
	"strings"

	"github.com/pfgrep/pfgrep/constraint"
	"github.com/pfgrep/pfgrep/constraint/internal/lex"
)

// Lower adds to s the nodes that source selects, as matches of the given
// pattern number. A relative path matches at any depth. A prefix with an entry
// in namespaces stands for that URI; the entry "" is for unprefixed elements.
func Lower(s *constraint.System, source string, pattern int, namespaces map[string]string) (err error) {
	defer constraint.Catch(&err)
	p := parser{&lex.Cursor{Source: source}}
	e := p.expression()
	if !p.Done() {
		p.Expected("an operator or the end of the pattern")
	}
	l := newLowering(s, source, namespaces)
	if c, ok := e.(*call); ok && c.name == "count" {
		l.refuse(c.from, "count() as the whole pattern (count the matches of its path instead)")
	} else if t := typeOf(e); t != nodesType && t != unknownType {
		l.refuse(e.place().from, "a pattern that gives a value rather than nodes (put the test in a predicate)")
	}
	end := &place{}
	s.Locate(l.walker(end, s.Target(pattern), "").from(l.nodes(e, end, true)))
	return nil
}

// Predicates lowers the predicates in brackets that start at the given offset
// of source, for a language that embeds them. It returns the offset after them.
func Predicates(s *constraint.System, source string, offset int, namespaces map[string]string) (
	f constraint.Formula, end int, err error,
) {
	defer constraint.Catch(&err)
	p := parser{&lex.Cursor{Source: source, At: offset}}
	return newLowering(s, source, namespaces).unordered(p.predicates(), "here"), p.At, nil
}

type formula = constraint.Formula

type lowering struct {
	*constraint.System
	source     string
	namespaces map[string]string
	reached    map[reachKey]formula
	places     int
}

// Predicates that read the same share their variables, and so their states.
type reachKey struct {
	path  string
	goal  formula
	first bool
}

func newLowering(s *constraint.System, source string, namespaces map[string]string) *lowering {
	return &lowering{System: s, source: source, namespaces: namespaces, reached: map[reachKey]formula{}}
}

func (l *lowering) refuse(at int, what string) {
	panic(constraint.Errorf(constraint.Unsupported, l.source, at, "not supported: %s", what))
}

// refuseExpr names e as something that cannot be lowered where it stands.
func (l *lowering) refuseExpr(e expr) {
	switch e := e.(type) {
	case *variable:
		l.refuse(e.from, "the variable "+l.text(e))
	case *call:
		l.refuse(e.from, "the function "+e.name+"() in this place")
	case *operation:
		l.refuse(e.at, "the operator "+e.operator+" on values from the document")
	default:
		l.refuse(e.place().from, "a comparison between two values from the document")
	}
}

func (l *lowering) text(e expr) string {
	return strings.TrimSpace(l.source[e.place().from:e.place().to])
}

// nodes returns a place from which a walk leads to next at the nodes that e
// selects. The outermost path of a pattern starts at the document node.
func (l *lowering) nodes(e expr, next *place, outermost bool) *place {
	switch e := e.(type) {
	case *path:
		return l.path(e, next, outermost)
	case *filter:
		return l.nodes(e.nodes, l.stay(l.unordered(e.predicates, "after parentheses"), next), outermost)
	case *operation:
		if e.operator == "|" {
			return l.either(l.nodes(e.left, next, outermost), l.nodes(e.right, next, outermost))
		}
	}
	if t := typeOf(e); t != nodesType && t != unknownType {
		panic(constraint.Errorf(constraint.BadSyntax, l.source, e.place().from, "expected nodes, but %s is a value", l.text(e)))
	}
	l.refuseExpr(e)
	return nil
}

func (l *lowering) path(e *path, next *place, outermost bool) *place {
	steps := e.steps
	if e.absolute && !outermost {
		l.refuse(e.from, "an absolute path in a predicate (write .// to search below the node)")
	}
	if outermost && !e.absolute && e.start == nil {
		steps = append([]step{anyDescendantOrSelf}, steps...)
	}
	for _, s := range steps {
		if !slices.Contains(forwardAxes, s.axis) {
			l.refuse(s.from, "the "+s.axis+" axis")
		}
	}
	for i := len(steps) - 1; i >= 0; i-- {
		s := steps[i]
		if i > 0 && s.axis == "child" && steps[i-1].isAnyDescendantOrSelf() && !slices.ContainsFunc(s.predicates, positional) {
			s.axis = "descendant" // the same nodes, with one variable less
			i--
		}
		next = l.step(s, next)
	}
	if e.start != nil {
		return l.nodes(e.start, next, outermost)
	}
	return next
}

var forwardAxes = []string{"attribute", "child", "descendant", "descendant-or-self", "following-sibling", "self"}

func (s step) isAnyDescendantOrSelf() bool {
	return s.axis == anyDescendantOrSelf.axis && s.nodeType == "node" && s.predicates == nil
}

const anyKind = constraint.Child | constraint.Attribute | constraint.Document

func (l *lowering) step(s step, next *place) *place {
	switch s.axis {
	case "child":
		return l.via(constraint.True, down, l.siblings(s, l.nodeTest(s, constraint.Child), next))
	case "attribute":
		return l.via(constraint.True, down, l.siblings(s, l.nodeTest(s, constraint.Attribute), next))
	case "following-sibling":
		isChild := l.Name(constraint.NameTest{Kinds: constraint.Child})
		return l.via(isChild, right, l.siblings(s, l.nodeTest(s, constraint.Child), next))
	case "self":
		test := l.nodeTest(s, anyKind)
		for _, predicate := range s.predicates {
			test = l.And(test, l.predicate(predicate, onlyPosition))
		}
		return l.stay(test, next)
	}
	conditions := l.unordered(s.predicates, "on the "+s.axis+" axis")
	below := l.stay(l.And(l.nodeTest(s, constraint.Child), conditions), next)
	below.edges = append(below.edges, edge{constraint.True, down, below}, edge{constraint.True, right, below})
	start := l.via(constraint.True, down, below)
	if s.axis == "descendant-or-self" {
		start.edges = append(start.edges, edge{l.And(l.nodeTest(s, anyKind), conditions), stay, next})
	}
	return start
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

// unordered lowers predicates in a place where positions are not supported.
func (l *lowering) unordered(predicates []expr, where string) formula {
	conditions := make([]formula, len(predicates))
	for i, predicate := range predicates {
		if positional(predicate) {
			l.refuse(predicate.place().from, "a position "+where)
		}
		conditions[i] = l.predicate(predicate, onlyPosition)
	}
	return l.And(conditions...)
}
