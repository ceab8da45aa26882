package mso

import (
	"github.com/pfgrep/pfgrep/pfa"
	"github.com/pfgrep/pfgrep/pfa/bdd"
)

// A relation holds between two nodes x and y.
type relation uint8

const (
	same relation = iota
	firstChild
	nextSibling
	parent
	ancestor
	before // in document order
	isRoot // of a node and itself
)

// A whereabouts tells where a node is in a forest.
type whereabouts uint8

const (
	absent whereabouts = iota
	onTop
	deeper
)

// A sighting is what an atom needs to know of a forest, or of a tree.
type sighting struct {
	x, y              whereabouts
	begun             bool
	xIsLast, yIsFirst bool
	holds, invalid    bool // the second if it has a variable twice
}

func (s sighting) then(tree sighting) sighting {
	if s.invalid || tree.invalid || s.x != absent && tree.x != absent || s.y != absent && tree.y != absent {
		return sighting{invalid: true}
	}
	return sighting{
		x: max(s.x, tree.x), y: max(s.y, tree.y), begun: true, holds: s.holds || tree.holds,
		xIsLast: tree.x == onTop, yIsFirst: s.yIsFirst || !s.begun && tree.y == onTop,
	}
}

func (s sighting) under(isX, isY bool) sighting {
	if s.invalid || isX && s.x != absent || isY && s.y != absent {
		return sighting{invalid: true}
	}
	place := func(inside whereabouts, here bool) whereabouts {
		if here {
			return onTop
		}
		return min(2*inside, deeper)
	}
	return sighting{x: place(s.x, isX), y: place(s.y, isY), holds: s.holds}
}

// automaton accepts the forests that have one node x and one node y, in relation r.
func (r relation) automaton(g *pfa.Algebra, x, y bdd.Var) *pfa.BottomUp {
	return pfa.Definition[sighting, sighting]{
		Vars: []bdd.Var{x, y},
		Exit: func(content sighting, letter uint) sighting {
			isX, isY := letter&1 != 0, letter&2 != 0
			tree := content.under(isX, isY)
			tree.holds = tree.holds || isX && (r == same && isY || r == firstChild && content.yIsFirst ||
				r == parent && content.y == onTop || (r == ancestor || r == before) && content.y != absent)
			return tree
		},
		Comb: func(siblings, tree sighting) sighting {
			forest := siblings.then(tree)
			forest.holds = forest.holds || r == nextSibling && siblings.xIsLast && tree.y == onTop ||
				r == before && siblings.x != absent && tree.y != absent
			return forest
		},
		Final: func(s sighting) bool { return !s.invalid && (s.holds || r == isRoot && s.yIsFirst) },
	}.Build(g)
}

// counting accepts the forests in which a number of nodes is as wanted. A node adds
// what weight says of its letter; two stands for more, too.
func counting(g *pfa.Algebra, vars []bdd.Var, wanted int, weight func(letter uint) int) *pfa.BottomUp {
	return pfa.Definition[int, int]{
		Vars:  vars,
		Exit:  func(n int, letter uint) int { return min(n+weight(letter), 2) },
		Comb:  func(n, more int) int { return min(n+more, 2) },
		Final: func(n int) bool { return n == wanted },
	}.Build(g)
}
