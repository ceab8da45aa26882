// Package xpath lowers XPath 1.0 to a constraint system, and evaluates what is not regular.
//
// A path becomes a walk: a small automaton whose moves go to the first child, the next
// sibling, and back. Each of its places becomes a variable. A condition that no such
// automaton decides becomes a [Test]: a [Program] that is run on a few held nodes, and
// whose outcome the automaton asks for.
package xpath

import (
	"slices"
	"strings"

	"github.com/pfgrep/pfgrep/constraint"
	"github.com/pfgrep/pfgrep/constraint/lex"
)

// A Plan has what the patterns of one system need beside it.
type Plan struct {
	Tests []*Test // by [constraint.Test.Number]
	Whole *Whole  // if the pattern gives a value

	matches expr // has all nodes that match
}

// A Test is a condition on a node that is evaluated ahead of the automaton.
type Test struct {
	// Counts says that it only asks for the node's position among all that it is put to.
	Counts bool

	*source
	condition, context expr
}

// Program compiles the test.
func (t *Test) Program() *Program { return t.program(t.condition, t.context) }

// LowerContext gives an output to the nodes at which t must be evaluated.
func (p *Plan) LowerContext(s *constraint.System, t *Test, output int) (err error) {
	defer constraint.Catch(&err)
	p.locate(s, t.source, t.context, output)
	return nil
}

func (p *Plan) locate(s *constraint.System, from *source, e expr, output int) {
	l := newLowering(s, from, p)
	end := l.newPlace()
	s.Locate(l.walk(l.nodes(e, end, true), end, s.Target(output), ""))
}

// Lower is a [constraint.Lowering]. A relative path matches at any depth.
func (p *Plan) Lower(s *constraint.System, q *constraint.Query) (err error) {
	defer constraint.Catch(&err)
	from := newSource(q)
	e, plan := from.parse(), planner{from, map[string]*Test{}}
	if atAnyDepth(e); typeOf(e) == Nodes && !hasNamespaceNodes(e) {
		e = plan.pattern(e)
		if p.locate(s, from, e, q.Output("")); p.matches != nil {
			e = &operation{operator: "|", left: p.matches, right: e}
		}
		p.matches = e
		return nil
	}
	var parts splitter
	if rest := parts.split(e, anyType); !parts.fails {
		p.Whole = &Whole{Program: from.program(rest, documentNode), Parts: parts.parts, Streams: true}
		for i := range parts.paths {
			parts.paths[i] = plan.pattern(parts.paths[i])
		}
		for i, nodes := range parts.paths {
			p.locate(s, from, nodes, i)
		}
		return nil
	}
	p.Whole = &Whole{Program: from.program(e, documentNode)}
	p.locate(s, from, documentNode, 0)
	return nil
}

// atAnyDepth puts // before the relative paths in e that start at its context.
func atAnyDepth(e expr) {
	if p, ok := e.(*path); ok && !p.absolute && p.start == nil && p.from < p.to {
		p.absolute, p.steps = true, append([]step{anyDescendantOrSelf}, p.steps...)
	}
	for _, operand := range operands(e) {
		atAnyDepth(operand)
	}
}

// Field compiles an expression for the matches of the patterns that p has lowered, or
// if there are none for any node.
func (p *Plan) Field(q *constraint.Query) (_ *Program, err error) {
	defer constraint.Catch(&err)
	from := newSource(q)
	return from.program(from.parse(), p.matches), nil
}

// A source is the text that an expression comes from.
type source struct {
	*constraint.Query
	heights map[expr]int
}

func newSource(q *constraint.Query) *source { return &source{q, map[expr]int{}} }

func (s *source) text(e expr) string {
	return strings.TrimSpace(s.Source[e.place().from:e.place().to])
}

// Predicates lowers the predicates in brackets that come next, for a language that
// embeds them. It gives up by panicking, for [constraint.Catch].
func Predicates(s *constraint.System, c *lex.Cursor, q *constraint.Query) constraint.Formula {
	from := newSource(q)
	p := parser{&lex.Cursor{Source: c.Source, At: c.Skip(), Limits: c.Limits}, from}
	predicates := p.predicates()
	c.At = p.At
	l, plan := newLowering(s, from, nil), planner{from, map[string]*Test{}}
	conditions := make([]formula, len(predicates))
	for i, predicate := range predicates {
		if p.checkSets(predicate); positional(predicate) {
			l.refuse(predicate.place().from, "a position here")
		}
		conditions[i] = l.condition(plan.condition(predicate, everyNode, ranks{}), onlyPosition)
	}
	return l.And(conditions...)
}

type formula = constraint.Formula

type lowering struct {
	*constraint.System
	*source
	plan              *Plan // nil if nothing can be evaluated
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

func newLowering(s *constraint.System, from *source, plan *Plan) *lowering {
	return &lowering{System: s, source: from, plan: plan, maxPlaces: from.Size(), reached: map[reachKey]formula{}, totals: map[totalKey]threshold{}}
}

func (l *lowering) refuse(at int, what string) {
	panic(constraint.Errorf(constraint.Unsupported, l.Source, at, "not supported: %s", what))
}

func (l *lowering) evaluated(e *evaluated, at position) formula {
	if e.positions != nil {
		return at.among(e.positions)
	} else if l.plan == nil {
		l.refuse(e.from, "a condition that is not regular, outside XPath")
	}
	number := slices.Index(l.plan.Tests, e.test)
	if number < 0 {
		number, l.plan.Tests = len(l.plan.Tests), append(l.plan.Tests, e.test)
	}
	return l.Test(constraint.Test{Subject: constraint.Evaluated, Number: number, Label: l.text(e)})
}

// nodes returns a place from which a walk leads to next at the nodes that e
// selects. The outermost path of a pattern starts at the document node.
func (l *lowering) nodes(e expr, next *place, outermost bool) *place {
	switch e := e.(type) {
	case *path:
		return l.path(e, next, outermost)
	case *filter:
		return l.filter(e, next, outermost)
	}
	union := e.(*operation)
	return l.either(l.nodes(union.left, next, outermost), l.nodes(union.right, next, outermost))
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
	for _, s := range slices.Backward(merged(e.steps)) {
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
