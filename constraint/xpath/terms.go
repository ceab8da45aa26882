package xpath

import (
	"math"

	"github.com/pfgrep/pfgrep/constraint/value"
)

// A constant is a string or number that does not depend on the document, with
// its conversion to the other type.
type constant struct {
	isString bool
	text     string
	number   float64
}

func (c constant) isTrue() bool {
	if c.isString {
		return c.text != ""
	}
	return numberIsTrue(c.number)
}

func numberIsTrue(n float64) bool { return n != 0 && !math.IsNaN(n) }

func isConstant(e expr) bool { return is[*literal](e) || is[*numeral](e) }

func constantOf(e expr) (constant, bool) {
	switch e := e.(type) {
	case *literal:
		return constant{isString: true, text: e.text, number: value.NumberOn(value.Scientific, e.text)}, true
	case *numeral:
		return constant{text: string(formatNumber(e.value)), number: e.value}, true
	}
	return constant{}, false
}

// comparisons has the relation on numbers for each operator that compares. For != it has that of =, which
// its users negate.
var comparisons = map[string]value.Op{
	"=": value.NumberEquals, "!=": value.NumberEquals,
	"<": value.Less, "<=": value.LessOrEqual, ">": value.Greater, ">=": value.GreaterOrEqual,
}

// converse returns the relation for swapped operands.
func converse(op value.Op) value.Op {
	switch op {
	case value.Less:
		return value.Greater
	case value.LessOrEqual:
		return value.GreaterOrEqual
	case value.Greater:
		return value.Less
	case value.GreaterOrEqual:
		return value.LessOrEqual
	default:
		return op
	}
}

// againstConstant reads a comparison with a constant as a test on the other
// side. It treats != as =.
func againstConstant(e *operation) (other expr, test value.Test, ok bool) {
	op, isComparison := comparisons[e.operator]
	if !isComparison {
		return nil, value.Test{}, false
	}
	other = e.left
	c, ok := constantOf(e.right)
	if !ok {
		other, op = e.right, converse(op)
		c, ok = constantOf(e.left)
	}
	if op == value.NumberEquals && c.isString && typeOf(other) != Number {
		return other, value.Test{Op: value.Equals, Text: c.text}, ok
	}
	return other, value.Test{Op: op, Number: c.number, Scale: value.Scientific}, ok
}

// A positionTerm is a number of the form position() + offset, last() + offset, or offset.
type positionTerm struct {
	function string // "position", "last" or empty
	offset   float64
}

func positionTermOf(e expr) (positionTerm, bool) {
	if c, ok := constantOf(e); ok {
		return positionTerm{offset: c.number}, true
	}
	if c := asCall(e, "position", "last"); c != nil {
		return positionTerm{function: c.name}, true
	}
	o, ok := e.(*operation)
	if !ok || o.left == nil {
		return positionTerm{}, false
	}
	switch a, b, ok := positionTermsOf(o); {
	case ok && o.operator == "+" && (a.function == "" || b.function == ""):
		return positionTerm{a.function + b.function, a.offset + b.offset}, true
	case ok && o.operator == "-" && b.function == "":
		return positionTerm{a.function, a.offset - b.offset}, true
	}
	return positionTerm{}, false
}

// positionTermsOf reads both operands of a binary operation as terms.
func positionTermsOf(e *operation) (left, right positionTerm, ok bool) {
	left, leftOK := positionTermOf(e.left)
	right, rightOK := positionTermOf(e.right)
	return left, right, leftOK && rightOK
}
