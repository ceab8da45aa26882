package unql

import (
	"cmp"
	"math"
	"slices"
	"strconv"

	"github.com/pfgrep/pfgrep/constraint/value"
	"github.com/pfgrep/pfgrep/locate/internal/graph"
)

// value returns the value of a node. A node has one if it has one atom, and beside that at most attributes.
func (e *evaluation) value(n node) (atom graph.Symbol, ok bool) {
	for _, m := range e.members(n) {
		switch {
		case m.IsAtom() && (!ok || m.Symbol == atom):
			atom, ok = m.Symbol, true
		case m.IsAtom() || !e.IsAttribute(m.Symbol):
			return 0, false
		}
	}
	return atom, ok
}

// numberAt returns the value of a node as a number, or NaN.
func (e *evaluation) numberAt(n node) float64 {
	if atom, ok := e.value(n); ok {
		return value.Number(e.Text(atom))
	}
	return math.NaN()
}

// number returns the value of an expression as a number, or NaN.
func (e *evaluation) number(x expression) float64 {
	operation, ok := x.(*arithmetic)
	if !ok {
		return e.numberAt(e.node(x))
	}
	left, right := e.number(operation.left), e.number(operation.right)
	switch operation.operator {
	case "+":
		return left + right
	case "-":
		return left - right
	case "*":
		return left * right
	}
	return left / right
}

// exactDigits is how many decimal digits a float64 always keeps.
// Rounding to them drops the noise of binary fractions, so that 0.1 + 0.2 is 0.3.
const exactDigits = 15

// numberNode returns the atom for a number, or an empty node if it is not finite.
func (e *evaluation) numberNode(number float64) node {
	switch {
	case math.IsNaN(number) || math.IsInf(number, 0):
		return e.Add()
	case number == 0:
		number = 0 // without a sign
	case number != math.Trunc(number):
		number, _ = strconv.ParseFloat(strconv.FormatFloat(number, 'g', exactDigits, 64), 64)
	}
	return e.atom(graph.Intern(&e.Graph, strconv.FormatFloat(number, 'f', -1, 64)))
}

// traits are what the predicates ask about a node.
type traits struct {
	hasValue, hasMembers bool
	number               float64 // NaN unless its value is a number
}

var predicates = map[string]func(traits) bool{
	"isEmpty":  func(t traits) bool { return t.hasValue || !t.hasMembers },
	"isString": func(t traits) bool { return t.hasValue && math.IsNaN(t.number) },
	"isNumber": func(t traits) bool { return !math.IsNaN(t.number) },
	"isInt":    func(t traits) bool { return t.number == math.Trunc(t.number) },
}

func (e *evaluation) holds(c condition) bool {
	switch c := c.(type) {
	case conjunction:
		return !slices.ContainsFunc(c, func(part condition) bool { return !e.holds(part) })
	case disjunction:
		return slices.ContainsFunc(c, e.holds)
	case negation:
		return !e.holds(c.condition)
	case predicate:
		n := e.node(c.argument)
		_, hasValue := e.value(n)
		return predicates[c.name](traits{hasValue: hasValue, hasMembers: len(e.members(n)) > 0, number: e.numberAt(n)})
	}
	return e.compare(c.(*comparison))
}

// isNumeric reports whether an expression is written as a number or as arithmetic.
func isNumeric(x expression) bool {
	c, isConstant := x.(*constant)
	_, isArithmetic := x.(*arithmetic)
	return isArithmetic || isConstant && c.isNumber
}

// compare is false for a node without a value. If a side is numeric, it compares numbers.
// Otherwise = and != compare strings, and the other operators compare numbers if both sides are.
func (e *evaluation) compare(c *comparison) bool {
	leftAtom, leftOK := e.value(e.node(c.left))
	rightAtom, rightOK := e.value(e.node(c.right))
	if !leftOK || !rightOK {
		return false
	}
	left, right := e.Text(leftAtom), e.Text(rightAtom)
	numeric := isNumeric(c.left) || isNumeric(c.right)
	if numeric || c.operator != "=" && c.operator != "!=" {
		leftNumber, rightNumber := value.Number(left), value.Number(right)
		if !math.IsNaN(leftNumber) && !math.IsNaN(rightNumber) {
			return satisfies(cmp.Compare(leftNumber, rightNumber), c.operator)
		}
	}
	if numeric {
		return c.operator == "!="
	}
	return satisfies(cmp.Compare(left, right), c.operator)
}

// satisfies reports whether a result of [cmp.Compare] is one that an operator asks for.
func satisfies(order int, operator string) bool {
	switch operator {
	case "=":
		return order == 0
	case "!=":
		return order != 0
	case "<":
		return order < 0
	case "<=":
		return order <= 0
	case ">":
		return order > 0
	}
	return order >= 0
}
