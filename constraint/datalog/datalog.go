// Package datalog lowers monadic datalog to a constraint system. It follows
// Gottlob and Koch, "Monadic Datalog and the Expressive Power of Languages for Web
// Information Extraction", and adds stratified negation.
//
//	below(Y) :- label(X, "figure"), child(X, Y).
//	below(Y) :- below(X), child(X, Y).
//	?- below.
//
// A program sees elements and text that is not blank. One that is not monadic, safe and stratified is
// refused. Each predicate becomes a variable, and each rule a formula on the node of its head, so the system
// is linear in the size of the program. Lowering a rule takes time at least quadratic in its length, which
// [constraint.Limits] bounds.
package datalog

import (
	"slices"

	"github.com/pfgrep/pfgrep/constraint"
)

// Lower is a [constraint.Lowering]. Each ?- is an output, labelled with its predicate.
func Lower(s *constraint.System, q *constraint.Query) (err error) {
	defer constraint.Catch(&err)
	prog := parse(q)
	check(q, prog)
	l := newLowering(s, q)
	l.defineRules(prog.rules)

	var targets []formula
	for _, query := range prog.queries {
		holds := s.Here(l.predicates[query.name])
		target := s.Target(q.Output(query.name))
		if prog.isNullary(query.name) {
			// A fact about the whole document locates the document node.
			s.Locate(s.And(l.along(descendant, holds), target))
		} else {
			targets = append(targets, s.And(holds, target))
		}
	}
	q.Sentence = targets == nil
	s.Locate(l.along(descendant, s.Or(targets...)))
	return nil
}

// isNullary reports whether a predicate is defined without an argument.
func (prog program) isNullary(name string) bool {
	return slices.ContainsFunc(prog.rules, func(r rule) bool { return r.head.name == name && r.head.variables == nil })
}

// failAt gives up with a syntax error that is found after parsing.
func failAt(q *constraint.Query, offset int, format string, args ...any) {
	constraint.Fail(constraint.Errorf(constraint.BadSyntax, q.Source, offset, format, args...))
}
