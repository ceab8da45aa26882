package mso

import (
	"github.com/pfgrep/pfgrep/pfa"
	"github.com/pfgrep/pfgrep/pfa/bdd"
)

// A relation holds between two nodes x and y.
type relation uint8

const (
	same        relation = iota
	firstChild           // y is the first child of x
	nextSibling          // y is the next sibling of x
	parent               // x is the parent of y
	ancestor             // x is an ancestor of y
	before               // x comes before y in document order
	isRoot               // y is the first top-level node; only used with x equal to y
)

// A depth tells where a marked node is in a forest.
type depth uint8

const (
	absent depth = iota
	topLevel
	nested
)

// inTree returns the depth of a mark in a tree, given its depth d in the content and whether the root has it.
func (d depth) inTree(atRoot bool) depth {
	switch {
	case atRoot:
		return topLevel
	case d == absent:
		return absent
	default:
		return nested
	}
}

// A summary is the state of a relation's automaton: what it needs to know of a forest, or of a tree.
type summary struct {
	x, y     depth
	nonEmpty bool // the forest has a tree
	xIsLast  bool // x is the forest's last top-level node
	yIsFirst bool // y is the forest's first top-level node
	holds    bool // x and y have been seen in the relation
	invalid  bool // two nodes are marked with the same variable
}

// followedBy returns the summary of a forest with one more tree at its end.
func (s summary) followedBy(tree summary) summary {
	if s.invalid || tree.invalid || s.x != absent && tree.x != absent || s.y != absent && tree.y != absent {
		return summary{invalid: true}
	}
	return summary{
		x:        max(s.x, tree.x),
		y:        max(s.y, tree.y),
		nonEmpty: true,
		xIsLast:  tree.x == topLevel,
		yIsFirst: s.yIsFirst || !s.nonEmpty && tree.y == topLevel,
		holds:    s.holds || tree.holds,
	}
}

// under returns the summary of a tree with the content s, whose root may be x or y.
func (s summary) under(isX, isY bool) summary {
	if s.invalid || isX && s.x != absent || isY && s.y != absent {
		return summary{invalid: true}
	}
	return summary{x: s.x.inTree(isX), y: s.y.inTree(isY), holds: s.holds}
}

// holdsAtX reports whether r holds between x and a y that is x itself or is in the content of x.
func (r relation) holdsAtX(isY bool, content summary) bool {
	switch r {
	case same:
		return isY
	case firstChild:
		return content.yIsFirst
	case parent:
		return content.y == topLevel
	case ancestor, before:
		return content.y != absent
	default:
		return false
	}
}

// holdsAcross reports whether r holds between an x in a forest and a y in the tree after it.
func (r relation) holdsAcross(siblings, tree summary) bool {
	switch r {
	case nextSibling:
		return siblings.xIsLast && tree.y == topLevel
	case before:
		return siblings.x != absent && tree.y != absent
	default:
		return false
	}
}

// automaton accepts the forests that have one node x and one node y, in relation r.
func (r relation) automaton(algebra *pfa.Algebra, x, y bdd.Var) *pfa.BottomUp {
	return pfa.Definition[summary, summary]{
		Vars: []bdd.Var{x, y},
		Exit: func(content summary, letter uint) summary {
			isX, isY := letter&1 != 0, letter&2 != 0
			tree := content.under(isX, isY)
			tree.holds = tree.holds || isX && r.holdsAtX(isY, content)
			return tree
		},
		Comb: func(siblings, tree summary) summary {
			forest := siblings.followedBy(tree)
			forest.holds = forest.holds || r.holdsAcross(siblings, tree)
			return forest
		},
		Final: func(s summary) bool { return !s.invalid && (s.holds || r == isRoot && s.yIsFirst) },
	}.Build(algebra)
}

// tooMany is where the sum in a counting automaton saturates. A node of that weight rejects the forest.
const tooMany = 2

// counting accepts the forests in which the weights of the nodes add up to wanted, which is zero or one. The
// weight of a node depends on the given bits of its letter.
func counting(algebra *pfa.Algebra, bits []bdd.Var, wanted int, weight func(letter uint) int) *pfa.BottomUp {
	return pfa.Definition[int, int]{
		Vars:  bits,
		Exit:  func(sum int, letter uint) int { return min(sum+weight(letter), tooMany) },
		Comb:  func(sum, more int) int { return min(sum+more, tooMany) },
		Final: func(sum int) bool { return sum == wanted },
	}.Build(algebra)
}
