// Package bdd implements reduced ordered decision diagrams.
//
// This package is frozen plumbing. It is exported only so that pfgrep's own packages can reach
// it, and it is kept working, but it is not for applications: they should use package locate.
//
// A diagram is a function from Boolean variables to numbers; a Boolean function gives zero or
// one. Each inner node tests one variable, and has a low branch for false and a high branch for
// true. Every path tests the variables in increasing order, no node has two equal branches, and no
// two nodes are alike. Therefore, within one [Store], equal functions are the same [Node].
//
// Comparing two functions takes constant time. Combining diagrams can take the product of their
// sizes, and a diagram can be exponential in its variables, so a store gives up with [ErrFull]
// at a fixed size. Nodes are never freed singly; [Store.Reset] frees them all.
package bdd

import "math"

// A Node is a diagram. A negative Node is a leaf, which means the same in every store, and a
// positive one is an index into the store that made it. Zero is no diagram, so callers can use it
// for "none".
type Node int32

// The Boolean leaves.
const (
	False Node = ^0
	True  Node = ^1
)

// Leaf returns the constant function for a number that is not negative.
func Leaf(value int) Node { return Node(^value) }

// Bool returns [True] or [False].
func Bool(holds bool) Node {
	if holds {
		return True
	}
	return False
}

// IsLeaf reports whether n is constant.
func (n Node) IsLeaf() bool { return n < 0 }

// Value returns the number of a leaf.
func (n Node) Value() int { return int(^n) }

// A Var is a variable. Variables with lower numbers are tested first.
type Var int32

// NoVar is the variable of a leaf. It comes after all real variables.
const NoVar Var = math.MaxInt32
