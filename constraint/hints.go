package constraint

import "github.com/pfgrep/pfgrep/pfa/bdd"

// A Family is a group of variables that are the binary digits of numbers, which get
// added and compared. Knowing it changes no answer, but keeps the states small.
type Family int32

// NewFamily returns a family without members.
func (s *System) NewFamily() Family {
	s.families++
	return s.families
}

// SetDigit tells s that a variable is the digit of some weight in a number of a family.
func SetDigit[V Forest | Context](s *System, v V, family Family, weight int) {
	s.variables[v].family = family
	s.variables[v].weight = weight
}

// Satisfiable reports whether f holds for some truth values of its atoms.
func (s *System) Satisfiable(f Formula) bool { return s.diagram(f) != bdd.False }

// diagram returns f as a Boolean function, with one variable for each atom.
func (s *System) diagram(f Formula) bdd.Node {
	diagram, ok := s.diagrams[f]
	if ok {
		return diagram
	}
	switch node := s.formulas[f]; node.op {
	case opConst:
		diagram = bdd.Bool(f == True)
	case opNot:
		diagram = s.store.Not(s.diagram(node.args[0]))
	case opAnd:
		diagram = bdd.True
		for _, arg := range node.args {
			diagram = s.store.And(diagram, s.diagram(arg))
		}
	case opOr:
		diagram = bdd.False
		for _, arg := range node.args {
			diagram = s.store.Or(diagram, s.diagram(arg))
		}
	default:
		diagram = s.store.Var(bdd.Var(f))
	}
	s.diagrams[f] = diagram
	return diagram
}
