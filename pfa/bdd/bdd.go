// Package bdd implements reduced ordered decision diagrams.
//
// A diagram is a function from Boolean variables to numbers; a Boolean function
// gives zero or one. Within one [Store], equal functions are the same [Node].
package bdd

import (
	"errors"
	"math"
)

// A Node is a diagram. A leaf means the same in every store.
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

// A Var is a variable. Lower ones are tested first.
type Var int32

// NoVar is the variable of a leaf, which comes after all others.
const NoVar Var = math.MaxInt32

// maxNodes is the capacity of a store, at some 60 bytes a node.
const maxNodes = 1 << 20

// maxSteps bounds the work of If on one store, which can far exceed its results.
const maxSteps = 4 * maxNodes

// ErrFull is what a store panics with at about a million nodes, or after a few tenths of a second.
var ErrFull = errors.New("a decision diagram is too large")

type branch struct {
	variable  Var
	low, high Node
}

type choice struct{ condition, then, otherwise, result Node }

// A Store holds diagrams. The zero value is empty; it belongs to one goroutine.
type Store struct {
	branches []branch // from index 1, so that a zero Node can mean "none"
	unique   []Node   // a hash table of them, with linear probing
	choices  []choice // recent results of If
	steps    int

	order, numbers []Node // of the last traversal
}

const smallTable = 1 << 8

// Reset forgets all diagrams.
func (s *Store) Reset() {
	s.branches, s.steps = append(s.branches[:0], branch{}), 0
	s.resize(smallTable)
}

// Len returns the number of nodes in the store.
func (s *Store) Len() int { return len(s.branches) }

func cleared[T any](items []T, size int) []T {
	if cap(items) < size {
		return make([]T, size)
	}
	clear(items[:size])
	return items[:size]
}

func (s *Store) resize(size int) {
	s.unique, s.choices = cleared(s.unique, size), cleared(s.choices, size)
	for n := 1; n < len(s.branches); n++ {
		*s.slot(s.branches[n]) = Node(n)
	}
}

func (s *Store) hash(a, b, c Node) int {
	h := (uint64(a)*0x9E3779B97F4A7C15 + uint64(b)*0xC2B2AE3D27D4EB4F + uint64(c)) * 0xD6E8FEB86659FD93
	return int(h>>33) & (len(s.unique) - 1)
}

func (s *Store) slot(b branch) *Node {
	i := s.hash(Node(b.variable), b.low, b.high)
	for s.unique[i] != 0 && s.branches[s.unique[i]] != b {
		i = (i + 1) & (len(s.unique) - 1)
	}
	return &s.unique[i]
}

// Branch returns the function that is high if v holds and low if not. Their
// variables must all come after v.
func (s *Store) Branch(v Var, low, high Node) Node {
	if low == high {
		return low
	}
	if s.branches == nil {
		s.Reset()
	}
	b := branch{v, low, high}
	slot := s.slot(b)
	if *slot != 0 {
		return *slot
	}
	n := Node(len(s.branches))
	if n == maxNodes {
		panic(ErrFull)
	}
	if *slot, s.branches = n, append(s.branches, b); 2*len(s.branches) > len(s.unique) {
		s.resize(2 * len(s.unique))
	}
	return n
}

// Var returns the Boolean function that v is.
func (s *Store) Var(v Var) Node { return s.Branch(v, False, True) }

// Top returns the first variable of n.
func (s *Store) Top(n Node) Var {
	if n.IsLeaf() {
		return NoVar
	}
	return s.branches[n].variable
}

// Split returns n for both values of v, which no variable of n may come before.
func (s *Store) Split(n Node, v Var) (low, high Node) {
	if s.Top(n) != v {
		return n, n
	}
	return s.branches[n].low, s.branches[n].high
}

// Eval returns the number that n gives for some values of its variables.
func (s *Store) Eval(n Node, holds func(Var) bool) int {
	for !n.IsLeaf() {
		if b := s.branches[n]; holds(b.variable) {
			n = b.high
		} else {
			n = b.low
		}
	}
	return n.Value()
}

// If returns the function that is then where a Boolean condition holds, and otherwise elsewhere.
func (s *Store) If(condition, then, otherwise Node) Node {
	switch {
	case condition == True || then == otherwise:
		return then
	case condition == False:
		return otherwise
	case then == True && otherwise == False:
		return condition
	}
	if c := s.choices[s.hash(condition, then, otherwise)]; c.condition == condition && c.then == then && c.otherwise == otherwise {
		return c.result
	}
	if s.steps++; s.steps > maxSteps {
		panic(ErrFull)
	}
	v := min(s.Top(condition), s.Top(then), s.Top(otherwise))
	c0, c1 := s.Split(condition, v)
	t0, t1 := s.Split(then, v)
	o0, o1 := s.Split(otherwise, v)
	result := s.Branch(v, s.If(c0, t0, o0), s.If(c1, t1, o1))
	s.choices[s.hash(condition, then, otherwise)] = choice{condition, then, otherwise, result}
	return result
}

// And returns the conjunction of two Boolean functions.
func (s *Store) And(a, b Node) Node { return s.If(a, b, False) }

// Or returns their disjunction.
func (s *Store) Or(a, b Node) Node { return s.If(a, True, b) }

// Not returns the negation of a Boolean function.
func (s *Store) Not(a Node) Node { return s.If(a, False, True) }
