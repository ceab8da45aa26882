package xpath

import (
	"math"
	"slices"
)

// This file lists the conditions that the lowering takes. A case that is added here needs its counterpart in
// lower_predicate.go or lower_string.go.

// allRegular reports whether the lowering takes all parts of a Boolean combination without positions.
func (p planner) allRegular(e, context expr) bool {
	if operands := booleanOperands(e); operands != nil {
		return !slices.ContainsFunc(operands, func(e *expr) bool { return !p.allRegular(*e, context) })
	}
	return p.isRegular(e, context, numbering{})
}

// isRegular reports whether the lowering takes a condition that is no Boolean combination.
func (p planner) isRegular(e, context expr, positions numbering) bool {
	switch typeOf(e) {
	case Nodes:
		return p.follow(e, context, true) != nil
	case String:
		return p.isStringTerm(e, context)
	default:
	}
	switch e := e.(type) {
	case *lookup:
		return p.isStringTerm(e.subject, context)
	case *operation:
		return typeOf(e) == Boolean && p.isRegularComparison(e, context, positions)
	case *call:
		return p.isRegularCall(e, context)
	}
	return isConstant(e) || is[*evaluated](e)
}

func (p planner) isRegularCall(e *call, context expr) bool {
	if _, ok := stringRelations[e.name]; ok {
		first, second := e.args[0], e.args[1]
		return isConstant(second) && p.isStringTerm(first, context) ||
			isConstant(first) && p.isStringTerm(second, context)
	}
	switch e.name {
	case "count":
		return p.follow(e.args[0], context, false) != nil
	case "matches":
		varies := func(e expr) bool { return !isConstant(e) }
		return !slices.ContainsFunc(e.args[1:], varies) && p.isStringTerm(e.args[0], context)
	}
	return e.name == "true" || e.name == "false"
}

func (p planner) isRegularComparison(e *operation, context expr, positions numbering) bool {
	if left, right, ok := positionTermsOf(e); ok {
		return positions.hasCounter || math.Abs(left.offset-right.offset) <= positions.maxUnrolled
	}
	other, test, ok := againstConstant(e)
	if !ok {
		return false
	}
	if number := asCall(other, "number", "xs:double"); number != nil {
		return p.isStringTerm(number.args[0], context)
	}
	if count := asCall(other, "count"); count != nil {
		return test.Number <= p.limits.forCount(count.args[0]) && p.follow(count.args[0], context, false) != nil
	}
	return p.isStringTerm(other, context)
}

// isStringTerm reports whether e is a [stringTerm], which the run can test without holding it.
func (p planner) isStringTerm(e, context expr) bool {
	if c := asCall(e, "string", "normalize-space", "name", "local-name"); c != nil {
		return p.isStringTerm(c.args[0], context)
	}
	return isConstant(e) || typeOf(e) == Nodes && p.follow(e, context, false) != nil
}
