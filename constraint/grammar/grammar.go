// Package grammar lowers forest grammars to a constraint system.
//
// A grammar describes the whole input by rules over regular expressions of
// trees, and marks the nodes to locate with #:
//
//	Start   = _ Outside _ ;
//	Outside = .<_ Outside _> | figure<_ Inside _> ;
//	Inside  = .<_ Inside _> | #caption<_> ;
//
// It sees elements and text that is not blank.
package grammar

import (
	"maps"
	"slices"

	"github.com/pfgrep/pfgrep/constraint"
	"github.com/pfgrep/pfgrep/constraint/lex"
)

// Lower is a [constraint.Lowering] for the nodes that a grammar marks. A grammar
// without a mark is a sentence.
func Lower(s *constraint.System, q *constraint.Query) (err error) {
	defer constraint.Catch(&err)
	p := &parser{Cursor: &lex.Cursor{Source: q.Source, Limits: q.Limits, Comment: '%'}, system: s, query: q, rules: map[string]*expr{}}
	start := p.grammar()
	l := lowering{
		System: s, parser: p, target: s.Target(q.Output("")), end: &spot{},
		calls: map[call]*spot{}, contents: map[*expr]constraint.Formula{}, forests: map[*spot]constraint.Forest{},
	}
	for _, name := range slices.Sorted(maps.Keys(p.rules)) {
		l.checkRecursion(name, p.rules[name], true, map[visit]bool{})
	}
	document := l.content(start, "")
	if q.Sentence = !p.hasMark; q.Sentence {
		document = s.And(document, l.target)
	}
	for i := 0; i < len(l.pending); i++ {
		l.define(l.pending[i])
	}
	s.Locate(document)
	return nil
}

// A spot is a state of a string automaton over trees, with empty moves.
type spot struct {
	empty []*spot
	tree  *expr // of form tree or anyForest; if not nil, it leads to next
	marks bool
	next  *spot
}

// A call is a rule together with what follows it. Recursion at the end of a rule
// meets the same call again, and so becomes a loop.
type call struct {
	rule  string
	marks bool
	next  *spot
}

type pendingForest struct {
	start *spot
	label string
}

type lowering struct {
	*constraint.System
	parser   *parser
	target   constraint.Formula
	end      *spot
	calls    map[call]*spot
	contents map[*expr]constraint.Formula
	forests  map[*spot]constraint.Forest
	pending  []pendingForest
	size     int
}

// spend bounds the automaton, which rules that use each other twice can double.
func (l *lowering) spend() {
	const perStep = 16
	if l.size++; l.size/perStep > l.parser.Size() {
		panic(constraint.Oversized(l.parser.Source, 0, "its rules are too long once they are written out"))
	}
}

type visit struct {
	rule  string
	atEnd bool
}

// checkRecursion refuses a way from rule to itself that no element encloses and
// after which more must follow: the language would not be regular.
func (l *lowering) checkRecursion(rule string, e *expr, atEnd bool, seen map[visit]bool) {
	switch e.form {
	case tree:
	case reference:
		if e.name == rule && !atEnd {
			l.parser.Fail(e.at, "outside <…>, %s can only recur at the end of a rule", rule)
		}
		if v := (visit{e.name, atEnd}); !seen[v] {
			seen[v] = true
			l.checkRecursion(rule, l.parser.rules[e.name], atEnd, seen)
		}
	default:
		for i, part := range e.parts {
			last := e.form != repetition && (e.form != sequence || i == len(e.parts)-1)
			l.checkRecursion(rule, part, atEnd && last, seen)
		}
	}
}

func isBoolean(e *expr) bool {
	return e.form == conjunction || e.form == negation || e.form == choice && slices.ContainsFunc(e.parts, isBoolean)
}

// content returns the formula for the nodes whose content e describes.
func (l *lowering) content(e *expr, label string) constraint.Formula {
	f, ok := l.contents[e]
	if ok {
		return f
	}
	if !isBoolean(e) {
		l.contents[e] = l.Content(l.forest(l.spot(e, false, l.end), label))
		return l.contents[e]
	}
	parts := make([]constraint.Formula, len(e.parts))
	for i, part := range e.parts {
		parts[i] = l.content(part, label)
	}
	switch e.form {
	case conjunction:
		return l.And(parts...)
	case negation:
		return l.Not(parts[0])
	default:
		return l.Or(parts...)
	}
}

// spot returns a spot that reads e and then goes on as next does.
func (l *lowering) spot(e *expr, marks bool, next *spot) *spot {
	l.spend()
	s := &spot{}
	switch e.form {
	case sequence:
		for _, part := range slices.Backward(e.parts) {
			next = l.spot(part, marks, next)
		}
		return next
	case choice:
		for _, part := range e.parts {
			s.empty = append(s.empty, l.spot(part, marks, next))
		}
	case repetition:
		s.empty = []*spot{l.spot(e.parts[0], marks, s), next}
	case marked:
		return l.spot(e.parts[0], true, next)
	case reference:
		c := call{e.name, marks, next}
		if known, ok := l.calls[c]; ok {
			return known
		}
		l.calls[c] = s
		s.empty = []*spot{l.spot(l.parser.rules[e.name], marks, next)}
	case anyForest:
		*s = spot{empty: []*spot{next}, tree: e, marks: marks, next: s}
	case tree:
		*s = spot{tree: e, marks: marks, next: next}
	case conjunction, negation:
		l.parser.Fail(e.at, "& and ! can only stand directly inside <…>")
	}
	return s
}

func (l *lowering) forest(start *spot, label string) constraint.Forest {
	// Skipping spots that only lead on lets a rule such as Y = _ loop on one variable.
	for seen := map[*spot]bool{}; start.tree == nil && len(start.empty) == 1 && !seen[start]; start = start.empty[0] {
		seen[start] = true
	}
	y, ok := l.forests[start]
	if !ok {
		y = l.NewForest(label)
		l.forests[start] = y
		l.pending = append(l.pending, pendingForest{start, label})
	}
	return y
}

// define adds the constraints of a variable, for all that empty moves reach.
func (l *lowering) define(p pendingForest) {
	y := l.forests[p.start]
	if p.start.tree == nil || p.start.tree.form != anyForest || p.start.marks {
		l.Add(y, l.And(l.Not(l.Visible()), l.Rest(y)))
	}
	reached, seen := []*spot{p.start}, map[*spot]bool{}
	for i := 0; i < len(reached); i++ {
		s := reached[i]
		if seen[s] {
			continue
		}
		l.spend()
		seen[s] = true
		reached = append(reached, s.empty...)
		if s == l.end {
			l.AddEmpty(y)
		}
		if s.tree != nil {
			l.Add(y, l.And(l.node(s), l.Rest(l.forest(s.next, p.label))))
		}
	}
}

// node returns the formula for the tree that s reads.
func (l *lowering) node(s *spot) constraint.Formula {
	f := s.tree.test
	switch {
	case s.tree.form == anyForest && !s.marks:
		// Unseen nodes may pass as well, so that the variable needs no text.
		return constraint.True
	case s.tree.form == anyForest:
		f = l.Visible()
	case s.tree.parts != nil:
		f = l.And(f, l.content(s.tree.parts[0], s.tree.name))
	}
	if s.marks {
		return l.And(f, l.target)
	}
	return f
}
