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
	s.forests[v].family, s.forests[v].weight = family, weight
}

// Satisfiable reports whether f holds for some truth values of its atoms.
func (s *System) Satisfiable(f Formula) bool { return s.diagram(f) != bdd.False }

func (s *System) diagram(f Formula) bdd.Node {
	d, ok := s.diagrams[f]
	if ok {
		return d
	}
	switch n := s.formulas[f]; n.op {
	case opConst:
		d = bdd.Bool(f == True)
	case opNot:
		d = s.store.Not(s.diagram(n.args[0]))
	case opAnd, opOr:
		d = bdd.Bool(n.op == opAnd)
		for _, arg := range n.args {
			if n.op == opAnd {
				d = s.store.And(d, s.diagram(arg))
			} else {
				d = s.store.Or(d, s.diagram(arg))
			}
		}
	default:
		d = s.store.Var(bdd.Var(f))
	}
	s.diagrams[f] = d
	return d
}
