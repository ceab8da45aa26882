package bdd

import "errors"

const (
	// maxNodes is the capacity of a store. With its share of the tables, a node takes some 60 bytes.
	maxNodes = 1 << 20
	// maxSteps bounds the work of If on one store, and of each function from Pairwise. The work
	// needs a bound of its own, because it can far exceed the number of nodes that it makes.
	maxSteps = 4 * maxNodes
	// initialTableSize is small because Reset clears that many entries, and a store that serves as
	// scratch space is reset for every transition of an automaton. It must be a power of two.
	initialTableSize = 1 << 8
)

// ErrFull is what a store panics with at about a million nodes, or after a few tenths of a second.
var ErrFull = errors.New("a decision diagram is too large")

// giveUp ends an operation that has passed the limits of its store. This package lies below those
// that catch the panic, pfa in Algebra.Try and constraint in Catch, so it cannot use their helpers.
func giveUp() { panic(ErrFull) }

// A branch is an inner node: the function that is high if variable holds, and low if not.
type branch struct {
	variable  Var
	low, high Node
}

// A choice is a call of If with its result.
type choice struct{ condition, then, otherwise, result Node }

// A Store holds diagrams. The zero value is empty. A store belongs to one goroutine while it is
// changed, and Support and Encode count as changes.
type Store struct {
	// branches holds the inner nodes from index 1 on, so that a zero Node can mean "none".
	branches []branch
	// unique is a hash table of the inner nodes, with linear probing. Its size is a power of two,
	// and it is at most half full.
	unique []Node
	// choices remembers recent results of If. It is as long as unique, and an entry is simply
	// overwritten by the next one with the same hash.
	choices []choice
	// steps counts the calls of If that choices could not answer.
	steps int

	// order lists the nodes that the last call of postorder met. For those nodes, numbers has one
	// more than their index in order; for all others it has zero.
	order, numbers []Node
}

// Reset forgets all diagrams, and keeps the memory.
func (s *Store) Reset() {
	s.branches = append(s.branches[:0], branch{})
	s.steps = 0
	s.resize(initialTableSize)
}

// Len returns the number of nodes in the store.
func (s *Store) Len() int { return len(s.branches) }

// cleared returns size zero values, in the memory of items if that is large enough.
func cleared[T any](items []T, size int) []T {
	if cap(items) < size {
		return make([]T, size)
	}
	clear(items[:size])
	return items[:size]
}

// resize rebuilds the hash table with the given size, and forgets the results of If.
func (s *Store) resize(size int) {
	s.unique = cleared(s.unique, size)
	s.choices = cleared(s.choices, size)
	for n := 1; n < len(s.branches); n++ {
		*s.slot(s.branches[n]) = Node(n)
	}
}

// hash maps three numbers to an index into unique or choices. It multiplies by large odd
// constants and takes high bits of the product, as those depend on all bits of the input.
func (s *Store) hash(a, b, c Node) int {
	h := (uint64(a)*0x9E3779B97F4A7C15 + uint64(b)*0xC2B2AE3D27D4EB4F + uint64(c)) * 0xD6E8FEB86659FD93
	return int(h>>33) & (len(s.unique) - 1)
}

// slot returns the entry of the hash table that holds b, or else the empty entry where b belongs.
func (s *Store) slot(b branch) *Node {
	i := s.hash(Node(b.variable), b.low, b.high)
	for s.unique[i] != 0 && s.branches[s.unique[i]] != b {
		i = (i + 1) & (len(s.unique) - 1)
	}
	return &s.unique[i]
}

// Branch returns the function that is high if v holds and low if not. The variables of low and
// high must all come after v.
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
		giveUp()
	}
	*slot = n
	s.branches = append(s.branches, b)
	if 2*len(s.branches) > len(s.unique) {
		s.resize(2 * len(s.unique))
	}
	return n
}

// Var returns the Boolean function that is true where v holds.
func (s *Store) Var(v Var) Node { return s.Branch(v, False, True) }

// Top returns the first variable of n, or [NoVar] for a leaf.
func (s *Store) Top(n Node) Var {
	if n.IsLeaf() {
		return NoVar
	}
	return s.branches[n].variable
}

// Split returns what n becomes if v is false, and if v is true. No variable of n may come before v.
func (s *Store) Split(n Node, v Var) (low, high Node) {
	if s.Top(n) != v {
		return n, n
	}
	return s.branches[n].low, s.branches[n].high
}

// Eval returns the number that n gives when its variables have the values that holds reports.
func (s *Store) Eval(n Node, holds func(Var) bool) int {
	for !n.IsLeaf() {
		b := s.branches[n]
		if holds(b.variable) {
			n = b.high
		} else {
			n = b.low
		}
	}
	return n.Value()
}

// If returns the function that is then where a Boolean condition holds, and otherwise elsewhere.
// It splits all three at their first variable, and solves the two halves recursively.
func (s *Store) If(condition, then, otherwise Node) Node {
	switch {
	case condition == True || then == otherwise:
		return then
	case condition == False:
		return otherwise
	case then == True && otherwise == False:
		return condition
	}
	recent := s.choices[s.hash(condition, then, otherwise)]
	if recent.condition == condition && recent.then == then && recent.otherwise == otherwise {
		return recent.result
	}
	s.steps++
	if s.steps > maxSteps {
		giveUp()
	}
	v := min(s.Top(condition), s.Top(then), s.Top(otherwise))
	conditionLow, conditionHigh := s.Split(condition, v)
	thenLow, thenHigh := s.Split(then, v)
	otherwiseLow, otherwiseHigh := s.Split(otherwise, v)
	low := s.If(conditionLow, thenLow, otherwiseLow)
	high := s.If(conditionHigh, thenHigh, otherwiseHigh)
	result := s.Branch(v, low, high)
	// The hash is computed again, since the tables may have grown meanwhile.
	s.choices[s.hash(condition, then, otherwise)] = choice{
		condition: condition, then: then, otherwise: otherwise, result: result,
	}
	return result
}

// And returns the conjunction of two Boolean functions.
func (s *Store) And(a, b Node) Node { return s.If(a, b, False) }

// Or returns the disjunction of two Boolean functions.
func (s *Store) Or(a, b Node) Node { return s.If(a, True, b) }

// Not returns the negation of a Boolean function.
func (s *Store) Not(a Node) Node { return s.If(a, False, True) }
