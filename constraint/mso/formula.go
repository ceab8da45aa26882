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
	label    *label
}

// A label is a name test, and perhaps a value.
type label struct {
	name     constraint.NameTest
	value    string
	hasValue bool
}

type connective uint8

const (
	member connective = iota
	sameSet
	related
	negation
	conjunction // of nothing, it is true
	disjunction
	exists
)

// A formula is a node of the syntax tree, after macros and path notation are written out.
type formula struct {
	connective
	from, to int // in the source
	parts    []*formula
	free     []variable // those that stand for nodes, sorted

	variables []variable // of an atom, or the one that exists binds
	sets      []set
	relation  relation
}

func merged(lists ...[]variable) []variable {
	all := slices.Concat(lists...)
	slices.Sort(all)
	return slices.Compact(all)
}

func in(x variable, s set) *formula {
	return &formula{connective: member, variables: []variable{x}, sets: []set{s}, free: []variable{x}}
}

func relate(x variable, r relation, y variable) *formula {
	return &formula{connective: related, relation: r, variables: []variable{x, y}, free: merged([]variable{x, y})}
}

func join(c connective, parts ...*formula) *formula {
	f := &formula{connective: c}
	for _, part := range parts {
		if part.connective == c {
			f.parts = append(f.parts, part.parts...)
		} else {
			f.parts = append(f.parts, part)
		}
		f.free = merged(f.free, part.free)
	}
	if len(f.parts) == 1 {
		return f.parts[0]
	}
	return f
}

func and(parts ...*formula) *formula { return join(conjunction, parts...) }
func or(parts ...*formula) *formula  { return join(disjunction, parts...) }

// not turns a disjunction into a conjunction, whose parts narrow each other down.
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

func some(v variable, f *formula) *formula {
	free := slices.DeleteFunc(slices.Clone(f.free), func(other variable) bool { return other == v })
	return &formula{connective: exists, variables: []variable{v}, parts: []*formula{f}, free: free}
}
