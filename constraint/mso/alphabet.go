package mso

import (
	"math/bits"
	"slices"
	"strings"

	"github.com/pfgrep/pfgrep/constraint"
	"github.com/pfgrep/pfgrep/pfa"
	"github.com/pfgrep/pfgrep/pfa/bdd"
)

// letters encodes nodes for an automaton. The first variables of a letter give, in
// binary, the class of nodes that no label tells apart; then each variable of the
// formula has one.
type letters struct {
	system   *constraint.System
	tests    []constraint.NameTest
	names    []constraint.NameClass
	values   [][]string // by name class: those that some label asks for
	classes  []class
	digits   []bdd.Var
	formulas []constraint.Formula // by name class that passes some test
}

// A class has the nodes of a name class with one of its values or, for -1, with any other.
type class struct{ name, value int }

const visibleKinds = constraint.Element | constraint.Attribute | constraint.Text

func newLetters(s *constraint.System, labels []*label) (l *letters, err error) {
	l = &letters{system: s}
	for _, lab := range labels {
		if !slices.Contains(l.tests, lab.name) {
			l.tests = append(l.tests, lab.name)
		}
	}
	if l.names, err = constraint.NameClasses(l.tests, visibleKinds); err != nil {
		return nil, err
	}
	l.values = make([][]string, len(l.names))
	for i, name := range l.names {
		l.classes, l.formulas = append(l.classes, class{i, -1}), append(l.formulas, l.nameFormula(i))
		for _, lab := range labels {
			unseen := name.Kind == constraint.Text && strings.Trim(lab.value, " \t\r\n") == ""
			if lab.hasValue && !unseen && l.passes(i, lab) && !slices.Contains(l.values[i], lab.value) {
				l.classes, l.values[i] = append(l.classes, class{i, len(l.values[i])}), append(l.values[i], lab.value)
			}
		}
	}
	for v := range bdd.Var(bits.Len(uint(len(l.classes) - 1))) {
		l.digits = append(l.digits, v)
	}
	return l, nil
}

func (l *letters) passes(name int, lab *label) bool {
	return l.names[name].Passes[slices.Index(l.tests, lab.name)]
}

func (l *letters) track(v variable) bdd.Var { return bdd.Var(len(l.digits)) + bdd.Var(v) }

// reader returns the variables that tell whether a node is in s, and a function
// that tells it from their bits. It ignores higher bits.
func (l *letters) reader(s set) ([]bdd.Var, func(letter uint) bool) {
	if s.label == nil {
		return []bdd.Var{l.track(s.variable)}, func(letter uint) bool { return letter&1 != 0 }
	}
	return l.digits, func(letter uint) bool {
		c := l.classes[min(int(letter)%(1<<len(l.digits)), len(l.classes)-1)]
		return l.passes(c.name, s.label) && (!s.label.hasValue || c.value >= 0 && l.values[c.name][c.value] == s.label.value)
	}
}

func (l *letters) letter(class int, marks []variable) (a pfa.Letter) {
	for _, digit := range l.digits {
		if class>>digit&1 != 0 {
			a = append(a, digit)
		}
	}
	for _, v := range marks {
		a = append(a, l.track(v))
	}
	return a
}

// guard returns the formula for the nodes of some classes and, if unseen is set,
// for those that a formula does not see. It asks for no value that it need not.
func (l *letters) guard(has func(class) bool, unseen bool) constraint.Formula {
	s := l.system
	var ways []constraint.Formula
	if unseen {
		ways = append(ways, s.Kind(constraint.Comment|constraint.Instruction))
	}
	conditions := make([]constraint.Formula, len(l.names))
	for i, name := range l.names {
		others := has(class{i, -1})
		var exceptions []constraint.Formula
		for j, text := range l.values[i] {
			if has(class{i, j}) != others {
				exceptions = append(exceptions, s.Equals(text))
			}
		}
		if name.Kind == constraint.Text && unseen != others {
			exceptions = append(exceptions, s.Blank())
		}
		if conditions[i] = s.Or(exceptions...); others {
			conditions[i] = s.Not(conditions[i])
		}
	}
	// The first class of each kind has the names that no label mentions.
	for i, name := range l.names {
		if i > 0 && l.names[i-1].Kind == name.Kind {
			continue
		}
		usual := []constraint.Formula{s.Kind(name.Kind), conditions[i]}
		for j, other := range l.names {
			if other.Kind == name.Kind && conditions[j] != conditions[i] {
				usual, ways = append(usual, s.Not(l.formulas[j])), append(ways, s.And(l.formulas[j], conditions[j]))
			}
		}
		ways = append(ways, s.And(usual...))
	}
	return s.Or(ways...)
}

// nameFormula denies only the tests that another class passes on top of the same ones.
func (l *letters) nameFormula(name int) constraint.Formula {
	var passed []int
	var parts []constraint.Formula
	for i, passes := range l.names[name].Passes {
		if passes {
			passed, parts = append(passed, i), append(parts, l.system.Name(l.tests[i]))
		}
	}
	for _, other := range l.names {
		if passed == nil || slices.ContainsFunc(passed, func(i int) bool { return !other.Passes[i] }) {
			continue
		}
		for i, passes := range other.Passes {
			if passes && !slices.Contains(passed, i) {
				parts = append(parts, l.system.Not(l.system.Name(l.tests[i])))
			}
		}
	}
	return l.system.And(parts...)
}
