package xpath

import (
	"math"

	"github.com/pfgrep/pfgrep/constraint"
	"github.com/pfgrep/pfgrep/constraint/value"
)

// A stringTerm is a string that the run can test: a constant, or the value or name of the context node or of
// the first of some nodes.
type stringTerm struct {
	constant *constant // nil if it is taken from a node
	nodes    expr      // nil for the context node
	subject  constraint.Subject
	collapse bool // normalize-space() is applied to it
}

// stringTermOf takes an expression for which [planner.isStringTerm] holds.
func stringTermOf(e expr) stringTerm {
	if c, ok := constantOf(e); ok {
		return stringTerm{constant: &c}
	}
	if e == contextNode {
		return stringTerm{}
	}
	if typeOf(e) == Nodes {
		return stringTerm{nodes: e}
	}
	c := e.(*call)
	term := stringTermOf(c.args[0])
	switch c.name {
	case "normalize-space":
		term.collapse = true
	case "name":
		term.subject = constraint.QualifiedName
	case "local-name":
		term.subject = constraint.LocalName
	}
	return term
}

// testString returns the formula for the context nodes at which the string term e passes a test.
func (l *lowering) testString(e expr, test value.Test, label string) formula {
	term := stringTermOf(e)
	test.Collapse = term.collapse
	passes := func(text string) bool {
		matcher, err := test.NewMatcher()
		return err == nil && matcher.Whole([]byte(text))
	}
	comparesNumbers := test.Op >= value.NumberEquals
	switch {
	case term.constant != nil && !term.constant.isString && comparesNumbers:
		return truth(test.Op.Compare(term.constant.number, test.Number))
	case term.constant != nil:
		return truth(passes(term.constant.text))
	case term.nodes == nil:
		return l.testNode(term.subject, test)
	case passes(""):
		// Without any node the string is empty, so the test holds unless there is a first node that fails it.
		fails := l.Not(l.testNode(term.subject, test))
		return l.Not(l.first(term.nodes, fails, label))
	}
	return l.first(term.nodes, l.testNode(term.subject, test), label)
}

// testNode applies a test to the value or name of the node itself. Equality of names becomes a name test,
// which the automaton's symbols decide without a question.
func (l *lowering) testNode(subject constraint.Subject, test value.Test) formula {
	switch {
	case math.IsNaN(test.Number):
		return constraint.False
	case test.Text == "" && (test.Op == value.Contains || test.Op == value.StartsWith || test.Op == value.EndsWith):
		return constraint.True
	case subject == constraint.StringValue || test.Op != value.Equals:
		return l.Test(constraint.Test{Subject: subject, Value: test})
	}
	const kindsWithNames = constraint.Element | constraint.Attribute | constraint.Instruction
	if test.Text == "" {
		return l.Not(l.Kind(kindsWithNames))
	}
	name := constraint.NameTest{Kinds: kindsWithNames, ByLocal: true}
	if subject == constraint.LocalName {
		name.Local = test.Text
	} else {
		name.Name = constraint.SplitName(test.Text)
		name.ByPrefix = true
	}
	return l.Name(l.Fit(name))
}
