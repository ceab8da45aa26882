package datalog

import (
	"strings"

	"github.com/pfgrep/pfgrep/constraint"
	"github.com/pfgrep/pfgrep/constraint/lex"
)

type formula = constraint.Formula

// A lowering turns the rules of a checked program into constraints.
type lowering struct {
	*constraint.System
	query      *constraint.Query
	predicates map[string]constraint.Forest // a predicate holds at the first node of its variable's forests
	steps      map[step]formula
	label      string // the predicate being defined, which names new variables for users
}

func newLowering(s *constraint.System, q *constraint.Query) *lowering {
	return &lowering{System: s, query: q, predicates: map[string]constraint.Forest{}, steps: map[step]formula{}}
}

func (l *lowering) defineRules(rules []rule) {
	for _, r := range rules {
		if _, ok := l.predicates[r.head.name]; !ok {
			l.predicates[r.head.name] = l.NewForest(r.head.name)
		}
	}
	for _, r := range rules {
		l.label = r.head.name
		l.Add(l.predicates[r.head.name], l.And(l.Visible(), l.conjunction(r.body, r.head.variables)))
	}
	l.label = ""
}

// conjunction returns the formula for the values of the variable in head, if any,
// with which some values of all other variables satisfy atoms.
func (l *lowering) conjunction(atoms []atom, head []argument) formula {
	g := &graph{named: map[string]*vertex{}}
	for _, a := range atoms {
		if !a.negated {
			l.addAtom(g, a)
			continue
		}
		// A negated atom has at most one named variable, so it is a condition on one vertex.
		a.negated = false
		subject := g.vertexOf(a.named())
		subject.require(l.Not(l.conjunction([]atom{a}, a.named())))
	}
	return g.formula(l, g.vertexOf(head))
}

// addAtom adds to g what an atom that is not negated says.
func (l *lowering) addAtom(g *graph, a atom) {
	first := g.vertexOf(a.variables)
	switch a.name {
	case "root":
		first.require(l.along(document, constraint.True))
	case "leaf":
		first.require(l.lacks(child))
	case "firstsibling":
		first.require(l.lastChildToward(previous))
	case "lastsibling":
		first.require(l.lastChildToward(next))
	case "label":
		first.require(l.name(a.constants[0], constraint.Element))
	case "text":
		first.require(l.Equals(a.constants[0].text))
	case "attr":
		first.require(l.attribute(a.constants))
	case "nextsibling":
		g.link(first, next, g.vertexOf(a.variables[1:]))
	case "child", "firstchild", "lastchild":
		second := g.vertexOf(a.variables[1:])
		g.link(first, child, second)
		switch a.name {
		case "firstchild":
			second.require(l.lacks(previous))
		case "lastchild":
			second.require(l.lacks(next))
		}
	case "subelem", "contains":
		last := l.addPath(g, first, a)
		unify(last, g.vertexOf(a.variables[1:]))
	default:
		first.require(l.Here(l.predicates[a.name]))
	}
}

// addPath adds a vertex for each name in the path of a subelem or contains atom, and returns the last.
func (l *lowering) addPath(g *graph, from *vertex, a atom) *vertex {
	path := a.constants[0]
	if path.text == "" && a.name == "subelem" {
		return from
	}
	for name := range strings.SplitSeq(path.text, ".") {
		to := g.newVertex()
		g.link(from, child, to)
		if name != "_" {
			to.require(l.name(argument{path.at, name}, constraint.Element))
		}
		from = to
	}
	return from
}

// name returns the formula for the elements or attributes with a name that is written in a string.
func (l *lowering) name(written argument, kind constraint.Kind) formula {
	name, ok := lex.ParseWildcard(written.text)
	if !ok {
		failAt(l.query, written.at, "%q is not a name", written.text)
	}
	return l.Name(name.Test(kind, l.query))
}

// attribute returns the formula for the elements with an attribute, given its name and perhaps its value.
func (l *lowering) attribute(arguments []argument) formula {
	fits := l.name(arguments[0], constraint.Attribute)
	hasOne := l.NewForest("@" + arguments[0].text)
	if len(arguments) > 1 {
		fits = l.And(fits, l.Equals(arguments[1].text))
	}
	l.Add(hasOne, l.Or(fits, l.Rest(hasOne)))
	return l.Content(hasOne)
}
