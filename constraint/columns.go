package constraint

import (
	"math/bits"
	"strconv"
	"strings"
)

// Columns is a set of the columns of a tuple, one bit each.
type Columns uint32

// MaxColumns is the size of the largest tuple. A set of columns must fit into the id of an atom.
const MaxColumns = 24

// onlyColumn is what a match fills in a system that locates single nodes.
const onlyColumn Columns = 1

// String lists the columns from one, as in 1+3.
func (c Columns) String() string {
	var numbers []string
	for ; c != 0; c &= c - 1 {
		numbers = append(numbers, strconv.Itoa(bits.TrailingZeros32(uint32(c))+1))
	}
	return strings.Join(numbers, "+")
}

// filledBy returns those of a system's columns that the target with an id fills.
func (c Columns) filledBy(target int32) Columns {
	if c == 0 {
		return onlyColumn
	}
	return Columns(target)
}

// fillable returns, for each formula and each variable, the columns that a derivation can fill from
// there. It follows uses backwards from the targets, but never through a negation.
func (s *System) fillable() (byFormula, byVariable []Columns) {
	byFormula = make([]Columns, len(s.formulas))
	byVariable = make([]Columns, len(s.variables))
	var grown []Formula
	add := func(columns Columns, formulas ...Formula) {
		for _, f := range formulas {
			if columns&^byFormula[f] != 0 {
				byFormula[f] |= columns
				grown = append(grown, f)
			}
		}
	}

	users := make([][]Formula, len(s.formulas))  // the formulas that have a formula as an operand
	defines := make([][]int, len(s.formulas))    // the variables that have a formula as an alternative
	atoms := make([][]Formula, len(s.variables)) // the atoms that refer to a variable
	for f, node := range s.formulas {
		switch {
		case node.op == opTarget:
			add(s.columns.filledBy(node.id), Formula(f))
		case node.op.refersToVariable():
			atoms[node.id] = append(atoms[node.id], Formula(f))
		case node.op != opNot:
			for _, arg := range node.args {
				users[arg] = append(users[arg], Formula(f))
			}
		}
	}
	for v, variable := range s.variables {
		for _, f := range variable.alternatives() {
			defines[f] = append(defines[f], v)
		}
	}

	for i := 0; i < len(grown); i++ {
		f := grown[i]
		add(byFormula[f], users[f]...)
		for _, v := range defines[f] {
			byVariable[v] |= byFormula[f]
			add(byFormula[f], atoms[v]...)
		}
	}
	return byFormula, byVariable
}
