// Package grammar lowers forest grammars to a constraint system.
//
// A grammar describes the whole input by rules over regular expressions of
// trees, and marks the nodes to locate with #:
//
//	Start   = _ Outside _ ;
//	Outside = .<_ Outside _> | figure<_ Inside _> ;
//	Inside  = .<_ Inside _> | #caption<_> ;
//
// A grammar sees elements and text that is not blank. One that would not be regular is refused.
//
// Each content expression becomes a string automaton over trees by Thompson's construction, and the
// automaton's states become forest variables. Rules are written out where they are used, which can take
// exponential time, so the work is bounded by [constraint.Limits].
package grammar

import (
	"github.com/pfgrep/pfgrep/constraint"
)

// Lower is a [constraint.Lowering] for the nodes that a grammar marks. A grammar
// without a mark is a sentence.
func Lower(s *constraint.System, q *constraint.Query) (err error) {
	defer constraint.Catch(&err)
	g := parse(s, q)
	l := newLowering(s, q, g.rules)
	checkRecursion(q.Source, g.rules)

	document := l.content(g.start, "")
	q.Sentence = !g.hasMark
	if q.Sentence {
		document = s.And(document, l.target)
	}
	l.definePending()
	s.Locate(document)
	return nil
}

// failAt gives up with a syntax error that is found after parsing.
func failAt(source string, offset int, format string, args ...any) {
	constraint.Fail(constraint.Errorf(constraint.BadSyntax, source, offset, format, args...))
}
