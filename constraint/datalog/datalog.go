// Package datalog lowers monadic datalog to a constraint system. It follows
// Gottlob and Koch, "Monadic Datalog and the Expressive Power of Languages for Web
// Information Extraction", and adds stratified negation.
//
//	below(Y) :- label(X, "figure"), child(X, Y).
//	below(Y) :- below(X), child(X, Y).
//	?- below.
//
// A program sees elements and text that is not blank. Each predicate becomes a
// variable, and each rule a formula on the node of its head.
package datalog

import (
	"slices"
	"strings"

	"github.com/pfgrep/pfgrep/constraint"
	"github.com/pfgrep/pfgrep/constraint/lex"
)

// Lower is a [constraint.Lowering]. Each ?- is an output, labelled with its predicate.
func Lower(s *constraint.System, q *constraint.Query) (err error) {
	defer constraint.Catch(&err)
	p := parser{&lex.Cursor{Source: q.Source, Limits: q.Limits, Comment: '%'}}
	prog := p.program()
	p.check(prog)
	l := &lowering{System: s, parser: p, query: q, predicates: map[string]constraint.Forest{}, moved: map[movement]formula{}}
	for _, r := range prog.rules {
		if _, ok := l.predicates[r.head.name]; !ok {
			l.predicates[r.head.name] = s.NewForest(r.head.name)
		}
	}
	for _, r := range prog.rules {
		l.label = r.head.name
		s.Add(l.predicates[r.head.name], s.And(s.Visible(), l.conjunction(r.body, r.head.variables)))
	}
	var targets []formula
	l.label = ""
	for _, query := range prog.queries {
		holds, target := s.Here(l.predicates[query.name]), s.Target(q.Output(query.name))
		if slices.ContainsFunc(prog.rules, func(r rule) bool { return r.head.name == query.name && r.head.variables == nil }) {
			s.Locate(s.And(l.to(descendant, holds), target))
		} else {
			targets = append(targets, s.And(holds, target))
		}
	}
	q.Sentence = targets == nil
	s.Locate(l.to(descendant, s.Or(targets...)))
	return nil
}

type formula = constraint.Formula

type lowering struct {
	*constraint.System
	parser     parser
	query      *constraint.Query
	predicates map[string]constraint.Forest
	moved      map[movement]formula
	label      string // the predicate being defined
}

// A direction leads from a node to others that a program sees. The opposite of
// child, and of next, is the one after it.
type direction uint8

const (
	child direction = iota
	parent
	next
	previous
	descendant
	anywhere
	document // from a top-level node
)

type movement struct {
	direction
	goal formula
}

// to returns the formula for the nodes from which a direction leads to one that satisfies goal.
func (l *lowering) to(d direction, goal formula) formula {
	f, ok := l.moved[movement{d, goal}]
	if ok {
		return f
	}
	found, passed := l.And(l.Visible(), goal), constraint.True
	if d == next || d == previous {
		passed = l.Not(l.Visible())
	}
	if d == child || d == next || d == descendant {
		y := l.NewForest(l.label)
		l.Add(y, l.Or(found, l.And(passed, l.Rest(y))))
		if f = l.Content(y); d == next {
			f = l.Rest(y)
		} else if d == descendant {
			l.Add(y, f)
		}
	} else {
		z := l.NewContext(l.label)
		f = l.Before(z)
		l.AddNext(z, l.And(passed, f))
		switch d {
		case previous:
			l.AddNext(z, found)
		case parent:
			l.AddFirst(z, found)
		case anywhere:
			l.AddFirst(z, l.Or(f, l.And(l.Kind(constraint.Document), l.to(descendant, goal))))
		default:
			l.AddFirst(z, l.Kind(constraint.Document))
		}
	}
	l.moved[movement{d, goal}] = f
	return f
}

// outermost is for the first or the last child of an element.
func (l *lowering) outermost(side direction) formula {
	return l.And(l.to(parent, constraint.True), l.Not(l.to(side, constraint.True)))
}

// conjunction returns the formula for the values of the variable in head, if any,
// with which some values of all other variables satisfy atoms.
func (l *lowering) conjunction(atoms []atom, head []argument) formula {
	g := &graph{named: map[string]*node{}}
	for _, a := range atoms {
		if !a.negated {
			l.add(g, a)
			continue
		}
		a.negated = false
		n := g.node(a.named())
		n.require(l.Not(l.conjunction([]atom{a}, a.named())))
	}
	return g.formula(l, g.node(head))
}

func (l *lowering) add(g *graph, a atom) {
	x := g.node(a.variables)
	switch a.name {
	case "root":
		x.require(l.to(document, constraint.True))
	case "leaf":
		x.require(l.Not(l.to(child, constraint.True)))
	case "firstsibling":
		x.require(l.outermost(previous))
	case "lastsibling":
		x.require(l.outermost(next))
	case "label":
		x.require(l.name(a.constants[0], constraint.Element))
	case "text":
		x.require(l.Equals(a.constants[0].text))
	case "attr":
		x.require(l.attribute(a.constants))
	case "nextsibling":
		g.link(x, next, g.node(a.variables[1:]))
	case "child", "firstchild", "lastchild":
		y := g.node(a.variables[1:])
		g.link(x, child, y)
		if side, ok := map[string]direction{"firstchild": previous, "lastchild": next}[a.name]; ok {
			y.require(l.Not(l.to(side, constraint.True)))
		}
	case "subelem", "contains":
		g.unify(l.follow(g, x, a), g.node(a.variables[1:]))
	default:
		x.require(l.Here(l.predicates[a.name]))
	}
}

// follow adds the nodes of the path in a, and returns the last.
func (l *lowering) follow(g *graph, from *node, a atom) *node {
	path := a.constants[0]
	if path.text == "" && a.name == "subelem" {
		return from
	}
	for step := range strings.SplitSeq(path.text, ".") {
		to := g.node(nil)
		if g.link(from, child, to); step != "_" {
			to.require(l.name(argument{path.at, step}, constraint.Element))
		}
		from = to
	}
	return from
}

func (l *lowering) name(written argument, kind constraint.Kind) formula {
	name, ok := lex.ParseWildcard(written.text)
	if !ok {
		l.parser.Fail(written.at, "%q is not a name", written.text)
	}
	return l.Name(name.Test(kind, l.query))
}

func (l *lowering) attribute(arguments []argument) formula {
	f, y := l.name(arguments[0], constraint.Attribute), l.NewForest("@"+arguments[0].text)
	if len(arguments) > 1 {
		f = l.And(f, l.Equals(arguments[1].text))
	}
	l.Add(y, l.Or(f, l.Rest(y)))
	return l.Content(y)
}
