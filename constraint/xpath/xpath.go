package xpath

import (
	"strings"

	"github.com/pfgrep/pfgrep/constraint"
	"github.com/pfgrep/pfgrep/constraint/lex"
)

// A Plan has what the patterns of one system need beside it. The zero value is ready for [Plan.Lower], which
// is called once for each pattern, and before any call of [Plan.Field].
type Plan struct {
	Unrolling Unrolling // may be set before the first pattern

	Tests []*Test // by [constraint.Test.Number]
	Whole *Whole  // if the pattern gives a value

	matches expr // the union of the patterns so far, or nil
}

// A Test is a condition on a node that is evaluated ahead of the automaton.
type Test struct {
	// Counts says that the condition only asks for the node's position among all nodes of its context.
	Counts bool

	*source
	condition expr
	context   expr // selects, from the document node, at least the nodes at which the automaton asks
}

// Program compiles the test. It gives up by [constraint.Fail] if that has a bad regular expression.
func (t *Test) Program() *Program { return t.program(t.condition, t.context) }

// LowerContext gives an output to the nodes at which t must be evaluated.
func (p *Plan) LowerContext(s *constraint.System, t *Test, output int) (err error) {
	defer constraint.Catch(&err)
	newLowering(s, t.source, &p.Tests).locate(t.context, output)
	return nil
}

// Lower is a [constraint.Lowering]. A relative path matches at any depth.
func (p *Plan) Lower(s *constraint.System, q *constraint.Query) (err error) {
	defer constraint.Catch(&err)
	src := newSource(q)
	e := src.parse()
	matchAtAnyDepth(e)
	if typeOf(e) != Nodes || maySelectNamespaces(e) {
		p.lowerWhole(s, src, e)
		return nil
	}
	e = newPlanner(src, p.Unrolling).pattern(e)
	newLowering(s, src, &p.Tests).locate(e, q.Output(""))
	if p.matches != nil {
		e = unionOf(p.matches, e)
	}
	p.matches = e
	return nil
}

// lowerWhole lowers a pattern that gives a value, or that gives namespace nodes, which the automaton does not see.
func (p *Plan) lowerWhole(s *constraint.System, src *source, e expr) {
	var split splitter
	rest := split.split(e, anyType)
	if split.failed {
		p.Whole = &Whole{Program: src.program(e, documentNode)}
		newLowering(s, src, &p.Tests).locate(documentNode, 0)
		return
	}
	p.Whole = &Whole{Program: src.program(rest, documentNode), Parts: split.parts, Streams: true}
	// All paths are planned before any is lowered, since they may share tests.
	planner := newPlanner(src, p.Unrolling)
	for i, nodes := range split.paths {
		split.paths[i] = planner.pattern(nodes)
	}
	for output, nodes := range split.paths {
		newLowering(s, src, &p.Tests).locate(nodes, output)
	}
}

// matchAtAnyDepth puts // before the relative paths that are written in e and start at its context.
func matchAtAnyDepth(e expr) {
	if p, ok := e.(*path); ok && !p.absolute && p.start == nil && p.isWritten() {
		p.absolute = true
		p.steps = append([]step{anyDescendantOrSelf}, p.steps...)
	}
	for _, operand := range operands(e) {
		matchAtAnyDepth(operand)
	}
}

// Field compiles an expression for the matches of the patterns that p has lowered, or
// if there are none for any node.
func (p *Plan) Field(q *constraint.Query) (_ *Program, err error) {
	defer constraint.Catch(&err)
	src := newSource(q)
	return src.program(src.parse(), p.matches), nil
}

// Predicates lowers the predicates in brackets that come next, for a language that embeds them. They must be
// regular and may not ask for positions. It gives up by [constraint.Fail].
func Predicates(s *constraint.System, c *lex.Cursor, q *constraint.Query) constraint.Formula {
	src := newSource(q)
	// The parser has a cursor of its own, since the other language's comments are none in XPath.
	p := parser{&lex.Cursor{Source: c.Source, At: c.Skip(), Limits: c.Limits}, src}
	predicates := p.predicates()
	c.At = p.At

	l := newLowering(s, src, nil)
	planner := newPlanner(src, UnrollMost)
	conditions := make([]formula, len(predicates))
	for i, predicate := range predicates {
		p.checkSets(predicate)
		if isPositional(predicate) {
			src.refuse(predicate, "a position here")
		}
		planned := planner.condition(predicate, everyNode, numbering{})
		conditions[i] = l.condition(planned, onlyPosition)
	}
	return l.And(conditions...)
}

// A source is the text that an expression comes from, with the settings for it.
type source struct {
	*constraint.Query
	anchorHeights map[expr]int // a cache for anchorHeight
}

func newSource(q *constraint.Query) *source { return &source{q, map[expr]int{}} }

// text returns e as it is written.
func (s *source) text(e expr) string {
	return strings.TrimSpace(s.Source[e.extent().from:e.extent().to])
}

// refuse gives up because e, which is described by what, is valid XPath but cannot be run.
func (s *source) refuse(e expr, what string) {
	constraint.Fail(constraint.Errorf(constraint.Unsupported, s.Source, e.extent().from, "not supported: %s", what))
}

// memo returns m[key], which it computes and stores if it is missing. To allow for cycles, compute may store
// a value for the key itself before it recurs.
func memo[K comparable, V any](m map[K]V, key K, compute func() V) V {
	value, ok := m[key]
	if !ok {
		value = compute()
		m[key] = value
	}
	return value
}
