package unql

import (
	"cmp"
	"math"
	"slices"

	"github.com/pfgrep/pfgrep/constraint/value"
	"github.com/pfgrep/pfgrep/locate/internal/graph"
)

// value returns the atom of a node that has one, and beside it at most attributes.
func (e *evaluation) value(n node) (atom graph.Symbol, ok bool) {
	for _, m := range e.members(n) {
		if m.To == graph.Atom && (!ok || m.Symbol == atom) {
			atom, ok = m.Symbol, true
		} else if m.To == graph.Atom || !e.IsAttribute(m.Symbol) {
			return 0, false
		}
	}
	return atom, ok
}

func (e *evaluation) numberAt(n node) float64 {
	if atom, ok := e.value(n); ok {
		return value.Number(e.Text(atom))
	}
	return math.NaN()
}

func (e *evaluation) number(x expression) float64 {
	a, ok := x.(*arithmetic)
	if !ok {
		return e.numberAt(e.node(x))
	}
	left, right := e.number(a.left), e.number(a.right)
	switch a.operator {
	case "+":
		return left + right
	case "-":
		return left - right
	case "*":
		return left * right
	}
	return left / right
}

var predicates = map[string]func(isAtomic, isEmpty bool, number float64) bool{
	"isEmpty":  func(isAtomic, isEmpty bool, _ float64) bool { return isAtomic || isEmpty },
	"isString": func(isAtomic, _ bool, number float64) bool { return isAtomic && math.IsNaN(number) },
	"isNumber": func(_, _ bool, number float64) bool { return !math.IsNaN(number) },
	"isInt":    func(_, _ bool, number float64) bool { return number == math.Trunc(number) },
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
		_, isAtomic := e.value(n)
		return predicates[c.name](isAtomic, len(e.members(n)) == 0, e.numberAt(n))
	}
	return e.compare(c.(*comparison))
}

func isNumeric(x expression) bool {
	c, isConstant := x.(*constant)
	_, isArithmetic := x.(*arithmetic)
	return isArithmetic || isConstant && c.isNumber
}

func (e *evaluation) compare(c *comparison) bool {
	left, isLeft := e.value(e.node(c.left))
	right, isRight := e.value(e.node(c.right))
	if !isLeft || !isRight {
		return false
	}
	order, numeric := cmp.Compare(e.Text(left), e.Text(right)), isNumeric(c.left) || isNumeric(c.right)
	if numeric || c.operator != "=" && c.operator != "!=" {
		if x, y := value.Number(e.Text(left)), value.Number(e.Text(right)); !math.IsNaN(x) && !math.IsNaN(y) {
			order = cmp.Compare(x, y)
		} else if numeric {
			return c.operator == "!="
		}
	}
	switch c.operator {
	case "=":
		return order == 0
	case "!=":
		return order != 0
	case "<", "<=":
		return order < 0 || order == 0 && c.operator == "<="
	}
	return order > 0 || order == 0 && c.operator == ">="
}
