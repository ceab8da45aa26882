package mso

import (
	"math/bits"
	"slices"
	"strings"

	"github.com/pfgrep/pfgrep/constraint"
	"github.com/pfgrep/pfgrep/pfa"
	"github.com/pfgrep/pfgrep/pfa/bdd"
)

// An alphabet encodes nodes as letters, which are vectors of bits. The first bits give, in binary, the class
// of the node. After them each variable of the formula has one bit, its track, which is set in the nodes that
// are marked with it.
type alphabet struct {
	tests  []constraint.NameTest  // those of the labels, once each
	names  []constraint.NameClass // the names that the tests do not tell apart
	values [][]string             // by name class: the values that some label asks for

	// classes has, for each name class in turn, the class of anyOtherValue and then one for each of its values.
	classes   []class
	classBits []bdd.Var
}

// A class is a set of nodes that no label tells apart.
type class struct {
	name  int // an index into names
	value int // an index into values[name], or anyOtherValue
}

const anyOtherValue = -1

// A formula sees the nodes of these kinds, apart from text that is all whiteSpace.
const (
	visibleKinds = constraint.Element | constraint.Attribute | constraint.Text
	whiteSpace   = " \t\r\n"
)

func newAlphabet(labels []*label) (*alphabet, error) {
	a := &alphabet{}
	for _, l := range labels {
		if !slices.Contains(a.tests, l.name) {
			a.tests = append(a.tests, l.name)
		}
	}
	var err error
	a.names, err = constraint.NameClasses(a.tests, visibleKinds)
	if err != nil {
		return nil, err
	}
	for name := range a.names {
		a.values = append(a.values, a.valuesOf(name, labels))
		a.classes = append(a.classes, class{name, anyOtherValue})
		for value := range a.values[name] {
			a.classes = append(a.classes, class{name, value})
		}
	}
	for bit := range bdd.Var(bits.Len(uint(len(a.classes) - 1))) {
		a.classBits = append(a.classBits, bit)
	}
	return a, nil
}

// valuesOf lists the values that labels ask for, and that a visible node of a name class can have.
func (a *alphabet) valuesOf(name int, labels []*label) (values []string) {
	for _, l := range labels {
		invisible := a.names[name].Kind == constraint.Text && strings.Trim(l.value, whiteSpace) == ""
		if l.hasValue && !invisible && a.passes(name, l) && !slices.Contains(values, l.value) {
			values = append(values, l.value)
		}
	}
	return values
}

// passes reports whether a name class passes the name test of a label.
func (a *alphabet) passes(name int, l *label) bool {
	return a.names[name].Passes[slices.Index(a.tests, l.name)]
}

func (a *alphabet) hasLabel(c class, l *label) bool {
	return a.passes(c.name, l) && (!l.hasValue || c.value != anyOtherValue && a.values[c.name][c.value] == l.value)
}

// track returns the bit that marks a node with v.
func (a *alphabet) track(v variable) bdd.Var { return bdd.Var(len(a.classBits)) + bdd.Var(v) }

// membership returns the bits that tell whether a node is in s, and a function that tells it from their
// values, which it takes from the low end of its argument.
func (a *alphabet) membership(s set) ([]bdd.Var, func(letter uint) bool) {
	if s.label == nil {
		return []bdd.Var{a.track(s.variable)}, func(letter uint) bool { return letter&1 != 0 }
	}
	return a.classBits, func(letter uint) bool {
		code := int(letter) % (1 << len(a.classBits))
		// Codes that no class has behave as the last class does, and so add no states.
		return a.hasLabel(a.classes[min(code, len(a.classes)-1)], s.label)
	}
}

// letter returns the letter for the nodes of a class, given by its index, that are marked with some variables.
func (a *alphabet) letter(class int, marks []variable) (letter pfa.Letter) {
	for _, bit := range a.classBits {
		if class>>bit&1 != 0 {
			letter = append(letter, bit)
		}
	}
	for _, v := range marks {
		letter = append(letter, a.track(v))
	}
	return letter
}
