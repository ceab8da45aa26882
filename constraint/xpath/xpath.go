// Package xpath lowers XPath 1.0 to a constraint system.
//
// It parses all of XPath 1.0 and refuses, by name and place, what it cannot
// lower. A path becomes a walk: a small automaton whose moves go to the first
// child, the next sibling, and back. Each of its places becomes a variable.
package xpath

import (
	"slices"
	"strings"

	"github.com/pfgrep/pfgrep/constraint"
	"github.com/pfgrep/pfgrep/constraint/internal/lex"
)

// Lower is a [constraint.Lowering]. A relative path matches at any depth.
func Lower(s *constraint.System, q *constraint.Query) (err error) {
	defer constraint.Catch(&err)
	p := parser{&lex.Cursor{Source: q.Source, Limits: q.Limits}}
	e := p.expression()
	if !p.Done() {
		p.Expected("an operator or the end of the pattern")
	}
	l := newLowering(s, p.Cursor, q.Namespaces)
	if c, ok := e.(*call); ok && c.name == "count" {
		l.refuse(c.from, "count() as the whole pattern (count the matches of its path instead)")
	} else if t := typeOf(e); t != nodesType && t != unknownType {
		l.refuse(e.place().from, "a pattern that gives a value rather than nodes (put the test in a predicate)")
	}
	end := l.newPlace()
	s.Locate(l.walk(l.nodes(e, end, true), end, s.Target(q.Output("")), ""))
	return nil
}

// Predicates lowers the predicates in brackets that come next, for a language that
// embeds them. It gives up by panicking, for [constraint.Catch].
func Predicates(s *constraint.System, c *lex.Cursor, namespaces map[string]string) constraint.Formula {
	p := parser{&lex.Cursor{Source: c.Source, At: c.Skip(), Limits: c.Limits}}
	defer func() { c.At = p.At }()
	return newLowering(s, c, namespaces).unordered(p.predicates())
}

type formula = constraint.Formula

type lowering struct {
	*constraint.System
	source            string
	namespaces        map[string]string
	reached           map[reachKey]formula
	totals            map[totalKey]threshold
	places, maxPlaces int
}

// Predicates that read the same share their variables, and so their states.
type reachKey struct {
	path  string
	goal  formula
	first bool
}

type totalKey struct {
	path  string
	limit int64
}

func newLowering(s *constraint.System, c *lex.Cursor, namespaces map[string]string) *lowering {
	return &lowering{System: s, source: c.Source, maxPlaces: c.Size(), namespaces: namespaces, reached: map[reachKey]formula{}, totals: map[totalKey]threshold{}}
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
		return l.filter(e, next, outermost)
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

func (l *lowering) filter(e *filter, next *place, outermost bool) *place {
	o := forward
	if p, ok := e.nodes.(*path); outermost || ok && p.absolute {
		o = fromDocument
	}
	start := l.filtered(func(next *place) *place { return l.nodes(e.nodes, next, o == fromDocument) }, e.predicates, o, next)
	if o == fromDocument && !outermost {
		return l.document(start)
	}
	return start
}

func (l *lowering) path(e *path, next *place, outermost bool) *place {
	steps := e.steps
	if outermost && !e.absolute && e.start == nil {
		steps = append([]step{anyDescendantOrSelf}, steps...)
	}
	for i := len(steps) - 1; i >= 0; i-- {
		s := steps[i]
		if i > 0 && s.axis == "child" && steps[i-1].isAnyDescendantOrSelf() && !slices.ContainsFunc(s.predicates, positional) {
			s.axis = "descendant" // the same nodes, with one variable less
			i--
		}
		next = l.step(s, next)
	}
	switch {
	case e.start != nil:
		return l.nodes(e.start, next, outermost)
	case e.absolute && !outermost:
		return l.document(next)
	}
	return next
}

func (s step) isAnyDescendantOrSelf() bool {
	return s.axis == anyDescendantOrSelf.axis && s.nodeType == "node" && s.predicates == nil
}

// unordered lowers predicates that do not ask for positions.
func (l *lowering) unordered(predicates []expr) formula {
	conditions := make([]formula, len(predicates))
	for i, predicate := range predicates {
		if positional(predicate) {
			l.refuse(predicate.place().from, "a position here")
		}
		conditions[i] = l.predicate(predicate, onlyPosition)
	}
	return l.And(conditions...)
}
