package xpath

import (
	"slices"

	"github.com/pfgrep/pfgrep/constraint"
	"github.com/pfgrep/pfgrep/constraint/value"
)

// predicate returns the formula for the nodes that pass e, given their position.
func (l *lowering) predicate(e expr, at position) formula { return l.condition(asCondition(e), at) }

// condition lowers boolean(e).
func (l *lowering) condition(e expr, at position) formula {
	if c, ok := constantOf(e); ok {
		return truth(c.isTrue())
	}
	switch typeOf(e) {
	case Nodes:
		return l.some(e, constraint.True, l.text(e))
	case String:
		isEmpty := value.Test{Op: value.Equals}
		return l.Not(l.testString(e, isEmpty, l.text(e)))
	case Number: // The planner lets no other number pass than count().
		return l.compareCount(e.(*call), value.Greater, 0)
	default:
	}
	switch e := e.(type) {
	case *evaluated:
		return l.evaluated(e, at)
	case *operation:
		return l.operation(e, at)
	case *lookup:
		if typeOf(e.subject) == Nodes {
			return l.some(e.subject, l.testNode(constraint.StringValue, e.test), l.text(e))
		}
		return l.testString(e.subject, e.test, l.text(e))
	}
	return l.function(e.(*call), at)
}

// evaluated returns the question by which the automaton learns the outcome of e.
func (l *lowering) evaluated(e *evaluated, at position) formula {
	if e.positions != nil {
		return at.among(e.positions)
	}
	if l.tests == nil {
		l.refuse(e, "a condition that is not regular, outside XPath")
	}
	number := slices.Index(*l.tests, e.test)
	if number < 0 {
		number = len(*l.tests)
		*l.tests = append(*l.tests, e.test)
	}
	return l.Test(constraint.Test{Subject: constraint.Evaluated, Number: number, Label: l.text(e)})
}

func (l *lowering) operation(e *operation, at position) formula {
	switch e.operator {
	case "and":
		return l.And(l.condition(e.left, at), l.condition(e.right, at))
	case "or":
		return l.disjunction(e, at)
	}
	if nodes, goal, ok := l.nodeComparison(e); ok {
		return l.some(nodes, goal, l.text(e))
	}
	holds := l.valueComparison(e, at)
	if e.operator == "!=" {
		return l.Not(holds)
	}
	return holds
}

// disjunction lowers id=1 or id=2 as id[.=1 or .=2], so that a long list of
// values costs one variable rather than one for each.
func (l *lowering) disjunction(e *operation, at position) formula {
	var ways []formula
	var paths []expr
	goals := map[string][]formula{} // by the text of the path
	for _, operand := range appendDisjuncts(nil, e) {
		nodes, goal, ok := l.nodeComparison(operand)
		if !ok {
			ways = append(ways, l.condition(operand, at))
			continue
		}
		written := l.text(nodes)
		if goals[written] == nil {
			paths = append(paths, nodes)
		}
		goals[written] = append(goals[written], goal)
	}
	for _, nodes := range paths {
		anyGoal := l.Or(goals[l.text(nodes)]...)
		ways = append(ways, l.some(nodes, anyGoal, l.text(e)))
	}
	return l.Or(ways...)
}

func appendDisjuncts(list []expr, e expr) []expr {
	if o, ok := e.(*operation); ok && o.operator == "or" {
		return appendDisjuncts(appendDisjuncts(list, o.left), o.right)
	}
	return append(list, e)
}

// nodeComparison reads a comparison of nodes with a constant as: one of these nodes satisfies goal.
func (l *lowering) nodeComparison(e expr) (nodes expr, goal formula, ok bool) {
	comparison, ok := e.(*operation)
	if !ok {
		return nil, constraint.False, false
	}
	nodes, test, ok := againstConstant(comparison)
	if !ok || typeOf(nodes) != Nodes {
		return nil, constraint.False, false
	}
	goal = l.testNode(constraint.StringValue, test)
	if comparison.operator == "!=" {
		goal = l.Not(goal)
	}
	return nodes, goal, true
}

// valueComparison lowers a comparison of two single values. It treats != as =.
func (l *lowering) valueComparison(e *operation, at position) formula {
	if e.hasOperand(Boolean) {
		a := l.condition(e.left, at)
		b := l.condition(e.right, at)
		return l.Or(l.And(a, b), l.And(l.Not(a), l.Not(b)))
	}
	if a, b, ok := positionTermsOf(e); ok && (a.function != "" || b.function != "") {
		return l.comparePositions(a, comparisons[e.operator], b, at)
	}
	other, test, _ := againstConstant(e)
	if count := asCall(other, "count"); count != nil {
		return l.compareCount(count, test.Op, test.Number)
	}
	if number := asCall(other, "number", "xs:double"); number != nil {
		other = number.args[0] // The test converts it.
		if number.name == "xs:double" {
			test.Scale = value.Doubles
		}
	}
	return l.testString(other, test, l.text(e))
}

// function lowers the call of a function whose result is a Boolean.
func (l *lowering) function(e *call, at position) formula {
	switch e.name {
	case "true", "false":
		return truth(e.name == "true")
	case "boolean":
		return l.condition(e.args[0], at)
	case "not":
		return l.Not(l.condition(e.args[0], at))
	case "matches":
		return l.testString(e.args[0], l.regexpTest(e), l.text(e))
	}
	relation := stringRelations[e.name]
	if second, ok := constantOf(e.args[1]); ok {
		return l.testString(e.args[0], value.Test{Op: relation.op, Text: second.text}, l.text(e))
	}
	first, _ := constantOf(e.args[0])
	return l.testString(e.args[1], value.Test{Op: relation.converse, Text: first.text}, l.text(e))
}

// regexpTest returns the test for a call of matches() whose expression and flags are constant.
func (l *lowering) regexpTest(e *call) value.Test {
	expression, _ := constantOf(e.args[1])
	flags, _ := constantOf(optionalString(e.args, 2))
	return value.Test{Op: value.Matches, Text: l.compileRegexp(e.args[1], expression.text, flags.text).String()}
}
