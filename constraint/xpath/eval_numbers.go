package xpath

import (
	"math"

	"github.com/pfgrep/pfgrep/constraint/value"
)

// A Doubt is a string that was used as a number, with a result that its user may not expect.
type Doubt struct {
	Node int32  // that has the string, or else the context node of the expression that made it
	Text []byte // valid as long as the result of the run
	// SpoilsSum says that the string has made a sum NaN. Otherwise it is no number for its bare exponent alone.
	SpoilsSum bool
}

// doubt notes a doubt, unless the run has one of its kind.
func (ev *Evaluator) doubt(d Doubt) {
	if ev == nil {
		return
	}
	for _, earlier := range ev.Doubts {
		if earlier.SpoilsSum == d.SpoilsSum {
			return
		}
	}
	ev.Doubts = append(ev.Doubts, d)
}

// convertsToNumber reports whether e may take a number from a string that is not constant.
func convertsToNumber(e expr) bool {
	if hidden, ok := e.(*evaluated); ok {
		return containsExpr(hidden.condition, convertsToNumber)
	}
	comparesNumbers := false
	if o, ok := e.(*operation); ok {
		op, isComparison := comparisons[o.operator]
		comparesNumbers = isComparison && (op != value.NumberEquals || o.hasOperand(Number))
	}
	for i, operand := range operands(e) {
		isText := typeOf(operand) == Nodes || typeOf(operand) == String
		if isText && !isConstant(operand) && (comparesNumbers || operandType(e, i) == Number) {
			return true
		}
	}
	return asCall(e, "sum", sumOfDoubles) != nil
}

// numberOf converts a string that comes from a node.
func (ev *Evaluator) numberOf(text []byte, from ref) float64 {
	n := value.NumberOn(value.Scientific, text)
	if math.IsNaN(n) && value.HasBareExponent(text) {
		ev.doubt(Doubt{Node: from.index(), Text: text})
	}
	return n
}

// stringAsNumber compiles the conversion of a string, or of the first of some nodes.
func (c compiler) stringAsNumber(e expr) function[float64] {
	if constant, ok := constantOf(e); ok { // The parser has warned of any doubt.
		return always(constant.number)
	}
	if typeOf(e) != Nodes {
		text := c.string(e)
		return func(ev *Evaluator, at focus) float64 { return ev.numberOf(text(ev, at), at.node) }
	}
	first := firstNode.over(c, e)
	return func(ev *Evaluator, at focus) float64 {
		if r := first(ev, at); r != noRef {
			return ev.number(r)
		}
		return math.NaN()
	}
}

// double compiles xs:double(e), which differs from number(e) only in the strings that it takes.
func (c compiler) double(e expr) function[float64] {
	if t := typeOf(e); t == Number || t == Boolean {
		return c.number(e)
	}
	return convert(c.string(e), func(text []byte) float64 { return value.NumberOn(value.Doubles, text) })
}
