package mso

import (
	"slices"

	"github.com/pfgrep/pfgrep/constraint"
)

// A variable stands for a node or for a set of nodes. Each binding makes a new one.
type variable int32

// A set is a variable, or the nodes with a label.
type set struct {
	variable variable
	label    *label // nil for a variable
}

// A label is a name test, and perhaps a value.
type label struct {
	name     constraint.NameTest
	value    string
	hasValue bool
}

// A connective is the kind of a formula. The first three are atoms.
type connective uint8

const (
	member      connective = iota // variables[0] is in sets[0]
	sameSet                       // sets[0] equals sets[1]
	related                       // variables[0] is in relation to variables[1]
	negation                      // of parts[0]
	conjunction                   // of parts; true if there are none
	disjunction                   // of parts; false if there are none
	exists                        // some value of variables[0] satisfies parts[0]
)

// A formula is a node of the syntax tree, after macros and path notation are written out.
type formula struct {
	connective
	from, to int // its place in the source; zero if it is not written there
	parts    []*formula
	free     []variable // its free variables that stand for nodes, sorted

	variables []variable // of an atom, or the one that exists binds
	sets      []set
	relation  relation
}

func (f *formula) hasPlace() bool { return f.to != 0 }

// without returns a copy of a list that lacks v.
func without(variables []variable, v variable) []variable {
	return slices.DeleteFunc(slices.Clone(variables), func(other variable) bool { return other == v })
}

// unionOf returns the variables of some lists, sorted and once each.
func unionOf(lists ...[]variable) []variable {
	all := slices.Concat(lists...)
	slices.Sort(all)
	return slices.Compact(all)
}

func in(x variable, s set) *formula {
	return &formula{connective: member, variables: []variable{x}, sets: []set{s}, free: []variable{x}}
}

func relate(x variable, r relation, y variable) *formula {
	return &formula{connective: related, relation: r, variables: []variable{x, y}, free: unionOf([]variable{x, y})}
}

// join returns the conjunction or the disjunction of some parts. It flattens parts of the same kind.
func join(c connective, parts ...*formula) *formula {
	f := &formula{connective: c}
	for _, part := range parts {
		if part.connective == c {
			f.parts = append(f.parts, part.parts...)
		} else {
			f.parts = append(f.parts, part)
		}
		f.free = unionOf(f.free, part.free)
	}
	if len(f.parts) == 1 {
		return f.parts[0]
	}
	return f
}

func and(parts ...*formula) *formula { return join(conjunction, parts...) }
func or(parts ...*formula) *formula  { return join(disjunction, parts...) }

// not returns the negation of f. A negated disjunction becomes a conjunction, whose parts narrow each other
// down while it is compiled.
func not(f *formula) *formula {
	switch f.connective {
	case negation:
		return f.parts[0]
	case disjunction:
		parts := make([]*formula, len(f.parts))
		for i, part := range f.parts {
			parts[i] = not(part)
		}
		return and(parts...)
	default:
		return &formula{connective: negation, parts: []*formula{f}, free: f.free}
	}
}

// some returns the formula that some value of v satisfies f.
func some(v variable, f *formula) *formula {
	return &formula{connective: exists, variables: []variable{v}, parts: []*formula{f}, free: without(f.free, v)}
}
