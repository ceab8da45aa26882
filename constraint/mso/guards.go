package mso

import (
	"slices"

	"github.com/pfgrep/pfgrep/constraint"
)

// guards writes sets of an alphabet's classes as formulas of a constraint system.
type guards struct {
	system   *constraint.System
	alphabet *alphabet
	byName   []constraint.Formula // for each name class; only right for those that pass some test
}

func newGuards(s *constraint.System, a *alphabet) *guards {
	g := &guards{system: s, alphabet: a}
	for _, name := range a.names {
		g.byName = append(g.byName, g.nameFormula(name))
	}
	return g
}

// nameFormula returns the formula for a name class. It affirms the tests that the class passes, and denies
// only those that another class passes on top of the same ones.
func (g *guards) nameFormula(name constraint.NameClass) constraint.Formula {
	s, tests := g.system, g.alphabet.tests
	var passed []int
	var parts []constraint.Formula
	for i, passes := range name.Passes {
		if passes {
			passed = append(passed, i)
			parts = append(parts, s.Name(tests[i]))
		}
	}
	if passed == nil {
		return constraint.True
	}
	for _, other := range g.alphabet.names {
		if slices.ContainsFunc(passed, func(i int) bool { return !other.Passes[i] }) {
			continue
		}
		for i, passes := range other.Passes {
			if passes && !name.Passes[i] {
				parts = append(parts, s.Not(s.Name(tests[i])))
			}
		}
	}
	return s.And(parts...)
}

// of returns the formula for the nodes of the classes in a set and, if invisible is set, for the nodes that a
// formula does not see. It only tests a name or a value where the answer depends on it.
func (g *guards) of(has func(class) bool, invisible bool) constraint.Formula {
	s, names := g.system, g.alphabet.names
	var ways []constraint.Formula
	if invisible {
		ways = append(ways, s.Kind(constraint.Comment|constraint.Instruction))
	}
	conditions := make([]constraint.Formula, len(names))
	for i := range names {
		conditions[i] = g.valueCondition(i, has, invisible)
	}
	// The first name class of each kind has the names that no label mentions. Its condition is the default
	// for the kind, and the classes with another condition are exceptions.
	for i, name := range names {
		if i > 0 && names[i-1].Kind == name.Kind {
			continue
		}
		byDefault := []constraint.Formula{s.Kind(name.Kind), conditions[i]}
		for j, other := range names {
			if other.Kind == name.Kind && conditions[j] != conditions[i] {
				byDefault = append(byDefault, s.Not(g.byName[j]))
				ways = append(ways, s.And(g.byName[j], conditions[j]))
			}
		}
		ways = append(ways, s.And(byDefault...))
	}
	return s.Or(ways...)
}

// valueCondition returns what the value of a node of one name class must satisfy, for [guards.of].
func (g *guards) valueCondition(name int, has func(class) bool, invisible bool) constraint.Formula {
	s := g.system
	byDefault := has(class{name, anyOtherValue})
	var exceptions []constraint.Formula
	for value, text := range g.alphabet.values[name] {
		if has(class{name, value}) != byDefault {
			exceptions = append(exceptions, s.Equals(text))
		}
	}
	if g.alphabet.names[name].Kind == constraint.Text && invisible != byDefault {
		exceptions = append(exceptions, s.Blank())
	}
	isException := s.Or(exceptions...)
	if byDefault {
		return s.Not(isException)
	}
	return isException
}
