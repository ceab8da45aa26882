package constraint

import (
	"encoding/binary"
	"slices"
)

// A Formula is a condition on a node, its content and its later siblings. It plays the part of the
// paper's tree variables. Equal formulas of one system are the same number, and a formula has a higher
// number than its operands.
type Formula int32

// The formulas that hold for no node and for every node.
const (
	False Formula = iota
	True
)

// An op is the outermost operator of a formula, or the kind of an atom. Those that can occur in a code,
// which are opConst to opTarget, must fit into the opBits of a word.
type op uint8

// The comment on an atom says what its id is.
const (
	opConst op = iota // False or True
	opAnd
	opOr
	opName    // an index into the system's names
	opTest    // an index into the system's tests
	opContent // a Forest
	opTarget  // the number of a pattern, or for tuples a set of Columns
	opRest    // a Forest
	opNot
	opBefore // a Context
	opHere   // a Forest
)

// refersToVariable reports whether the id of an atom is a forest variable or a context.
func (o op) refersToVariable() bool {
	return o == opContent || o == opRest || o == opBefore || o == opHere
}

// A formulaNode is what a Formula stands for. It never changes once it is interned.
type formulaNode struct {
	op   op
	id   int32     // of an atom
	args []Formula // nil for an atom; sorted and without repeats

	mayMark    bool // a derivation may come to a target from here
	looksRight bool // the formula depends on later siblings
}

// Before returns the formula for the nodes right after a place in z.
func (s *System) Before(z Context) Formula { return s.atom(opBefore, int32(z)) }

// Here returns the formula for the nodes that begin a forest in y. With it, y serves as a recursive
// predicate on nodes.
func (s *System) Here(y Forest) Formula { return s.atom(opHere, int32(y)) }

// Name returns the formula for the nodes that pass t.
func (s *System) Name(t NameTest) Formula { return s.atom(opName, s.names.id(t)) }

// Test returns the formula for the nodes that pass t.
func (s *System) Test(t Test) Formula { return s.atom(opTest, s.tests.id(t)) }

// Content returns the formula for the nodes whose content is in y.
func (s *System) Content(y Forest) Formula { return s.atom(opContent, int32(y)) }

// Rest returns the formula for the nodes whose later siblings form a forest in y.
func (s *System) Rest(y Forest) Formula { return s.atom(opRest, int32(y)) }

// LooksRight reports whether f depends on later siblings.
func (s *System) LooksRight(f Formula) bool { return s.formulas[f].looksRight }

// Not returns the negation of f.
func (s *System) Not(f Formula) Formula {
	node := s.formulas[f]
	switch {
	case node.op == opConst:
		return True - f
	case node.op == opNot && !s.formulas[node.args[0]].mayMark:
		// A negation silences the targets below it, so two only cancel if there are none.
		return node.args[0]
	}
	return s.intern(formulaNode{op: opNot, args: []Formula{f}, looksRight: node.looksRight})
}

// And returns the conjunction of its arguments.
func (s *System) And(fs ...Formula) Formula { return s.join(opAnd, True, fs) }

// Or returns the disjunction of its arguments.
func (s *System) Or(fs ...Formula) Formula { return s.join(opOr, False, fs) }

// join returns a conjunction or a disjunction, flattened and simplified. The neutral constant is the
// one that does not change the result.
func (s *System) join(o op, neutral Formula, operands []Formula) Formula {
	if len(operands) == 1 {
		return operands[0]
	}
	node := formulaNode{op: o, args: make([]Formula, 0, len(operands))}
	for _, f := range operands {
		operand := s.formulas[f]
		if operand.op == o {
			node.args = append(node.args, operand.args...)
		} else if f != neutral {
			node.args = append(node.args, f)
		}
		node.mayMark = node.mayMark || operand.mayMark
		node.looksRight = node.looksRight || operand.looksRight
	}
	node.args = sortedSet(node.args)

	absorbing := True - neutral
	decides := func(f Formula) bool {
		if operand := s.formulas[f]; operand.op == opNot {
			_, hasComplement := slices.BinarySearch(node.args, operand.args[0])
			return hasComplement
		}
		return f == absorbing
	}
	// A disjunction that is sure to hold must still keep the operands that lead to targets.
	mayCollapse := o == opAnd || !node.mayMark
	switch {
	case len(node.args) == 0:
		return neutral
	case len(node.args) == 1:
		return node.args[0]
	case mayCollapse && slices.ContainsFunc(node.args, decides):
		return absorbing
	}
	return s.intern(node)
}

// atom returns a formula without operands. A variable may get a target later, so it counts as marking.
func (s *System) atom(o op, id int32) Formula {
	mayMark := (o == opTarget || o.refersToVariable()) && !s.targetsAreAtoms
	return s.intern(formulaNode{op: o, id: id, looksRight: o == opRest, mayMark: mayMark})
}

// intern returns the number of a formula, which it adds if it is new.
func (s *System) intern(node formulaNode) Formula {
	key := append(make([]byte, 0, keyCapacity), byte(node.op))
	key = binary.AppendUvarint(key, uint64(node.id))
	key = appendNumbers(key, node.args...)
	if f, ok := s.formulaIDs[string(key)]; ok {
		return f
	}
	f := Formula(len(s.formulas))
	if len(s.formulas) == cap(s.formulas) {
		s.formulas = slices.Grow(s.formulas, len(s.formulas)) // append would only add a quarter
	}
	s.formulas = append(s.formulas, node)
	s.formulaIDs[string(key)] = f
	return f
}
