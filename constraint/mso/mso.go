// Package mso lowers monadic second-order logic to a constraint system. Its syntax
// is that of Inaba and Hosoya's MTran:
//
//	x in <a> & ex1 y: (x/y & y in <b>)
//
// A formula sees elements, attributes and text that is not blank. It is compiled to a minimal bottom-up
// automaton over nodes that are marked with its variables, by products, complements and projections; that
// automaton is read back as constraints, which only look forward.
//
// Each alternation of quantifiers can make the automaton exponentially larger. So compiling has a budget,
// and a formula that passes it is refused with the subformula at fault.
//
// The files follow the stages. parse.go, quantifier.go and atoms.go read a formula into the tree of formula.go.
// compile.go builds its automaton over the alphabet of alphabet.go, from the atomic automata of relations.go.
// readback.go and guards.go turn that into constraints. embedded.go and labeller.go serve MTran instead,
// which runs the automata on a tree in memory.
package mso

import (
	"github.com/pfgrep/pfgrep/constraint"
)

// Lower is a [constraint.Lowering]. The free variables, in order of first use, are
// the columns of the answer.
func Lower(s *constraint.System, q *constraint.Query) (err error) {
	defer constraint.Catch(&err)
	p := newParser(q)
	f := p.program()
	if len(p.free) > constraint.MaxColumns {
		return tooManyFreeVariables(q.Source, f.from, constraint.MaxColumns)
	}
	alphabet, err := newAlphabet(p.labels)
	if err != nil {
		return err
	}
	guards := newGuards(s, alphabet)

	// target returns the formula that reports a node in some columns. With one column or none, the node is
	// an ordinary match.
	target := func(constraint.Columns) constraint.Formula { return s.Target(q.Output("")) }
	if len(p.free) > 1 {
		q.Columns = p.freeNames
		s.LocateTuples(len(p.free))
		target = s.Fills
	}
	c := newCompiler(q, p.isSet, alphabet)
	c.withinBudget(f, func() {
		automaton := c.restrict(c.compile(f), f.free, p.free)
		document := readBack(c.algebra, automaton, guards, p.free, target)
		q.Sentence = len(p.free) == 0
		if q.Sentence {
			document = s.And(document, target(0))
		}
		s.Locate(document)
	})
	return nil
}

func tooManyFreeVariables(source string, offset, limit int) error {
	return constraint.Errorf(constraint.TooLarge, source, offset, "the formula has more than %d free variables", limit)
}
