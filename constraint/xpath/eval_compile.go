package xpath

import (
	"bytes"
	"math"
	"slices"
	"strconv"
)

// A compiler turns expressions into functions. It has a method for each type, which converts an expression
// of any other type as XPath does. It is passed by value, so a change only holds for the expression at hand.
type compiler struct {
	*source
	cachedHeight int // the anchor height of the cached expression that it is in, with the same context; or zero
}

// program compiles e for the nodes that context selects; nil stands for any.
func (s *source) program(e, context expr) *Program {
	c := compiler{source: s}
	p := &Program{Source: s.text(e), Type: typeOf(e), Needs: findNeeds(s.Query, e, context)}
	p.MayDoubt = containsExpr(e, convertsToNumber)
	p.text = c.string(e)
	p.boolean = c.boolean(e)
	if p.Type == Nodes {
		p.nodes = c.nodes(e)
	}
	return p
}

// fold evaluates an operator or a function whose operands are constant, and returns any other as it is.
func (s *source) fold(e expr) expr {
	varies := func(e expr) bool { return !isConstant(e) && asCall(e, "true", "false") == nil }
	if len(operands(e)) == 0 || slices.ContainsFunc(operands(e), varies) {
		return e
	}
	c := compiler{source: s}
	switch typeOf(e) {
	case String:
		return &literal{e.extent(), string(c.string(e).constantValue())}
	case Number:
		return &numeral{e.extent(), c.number(e).constantValue()}
	default:
		return &call{span: e.extent(), name: strconv.FormatBool(c.boolean(e).constantValue())}
	}
}

// constantValue runs a function that depends neither on nodes nor on the focus.
func (f function[T]) constantValue() T { return f(nil, focus{}) }

func always[T any](constant T) function[T] { return func(*Evaluator, focus) T { return constant } }

// convert returns the function that applies to to the value of f.
func convert[A, B any](f function[A], to func(A) B) function[B] {
	return func(ev *Evaluator, at focus) B { return to(f(ev, at)) }
}

// combine returns the function that applies op to the values of a and b.
func combine[A, B, C any](a function[A], b function[B], op func(A, B) C) function[C] {
	return func(ev *Evaluator, at focus) C { return op(a(ev, at), b(ev, at)) }
}

// nodes compiles an expression of type Nodes. Its function gives them in document order, each once.
func (c compiler) nodes(e expr) function[[]ref] {
	return compileCached(c, e, slices.Clone, func(c compiler) function[[]ref] {
		switch e := e.(type) {
		case *path:
			return c.path(e)
		case *filter:
			return c.filter(e)
		case *operation:
			return c.union(e)
		}
		return c.id(e.(*call))
	})
}

func (c compiler) string(e expr) function[[]byte] {
	switch typeOf(e) {
	case Nodes:
		return c.ofFirst(e, (*Evaluator).value)
	case Number:
		return convert(c.number(e), formatNumber)
	case Boolean:
		return convert(c.boolean(e), formatBoolean)
	default:
	}
	switch e := e.(type) {
	case *literal:
		return always([]byte(e.text))
	case *summaryRef:
		return func(ev *Evaluator, _ focus) []byte { return ev.summaries[e.index].First }
	}
	return compileCached(c, e, bytes.Clone, func(c compiler) function[[]byte] { return c.stringCall(e.(*call)) })
}

// strings gives the value of each node in e, or else the one string, in a list that the caller may keep.
func (c compiler) strings(e expr) function[[][]byte] {
	if typeOf(e) != Nodes {
		return convert(c.string(e), func(text []byte) [][]byte { return [][]byte{text} })
	}
	nodes := c.nodes(e)
	return func(ev *Evaluator, at focus) [][]byte {
		all := nodes(ev, at)
		texts := make([][]byte, len(all))
		for i, r := range all {
			texts[i] = ev.value(r)
		}
		return texts
	}
}

var trueText, falseText = []byte("true"), []byte("false")

func formatBoolean(holds bool) []byte {
	if holds {
		return trueText
	}
	return falseText
}

func formatNumber(n float64) []byte {
	switch {
	case n == 0: // Negative zero has no sign in XPath.
		return []byte("0")
	case math.IsInf(n, 1):
		return []byte("Infinity")
	case math.IsInf(n, -1):
		return []byte("-Infinity")
	}
	return strconv.AppendFloat(nil, n, 'f', -1, 64)
}

var arithmetic = map[string]func(a, b float64) float64{
	"+":   func(a, b float64) float64 { return a + b },
	"-":   func(a, b float64) float64 { return a - b },
	"*":   func(a, b float64) float64 { return a * b },
	"div": func(a, b float64) float64 { return a / b },
	"mod": math.Mod,
}

func booleanAsNumber(holds bool) float64 {
	if holds {
		return 1
	}
	return 0
}

func (c compiler) number(e expr) function[float64] {
	if typeOf(e) == Boolean {
		return convert(c.boolean(e), booleanAsNumber)
	}
	if typeOf(e) != Number {
		return c.stringAsNumber(e)
	}
	return compileCached(c, e, identity, func(c compiler) function[float64] {
		switch e := e.(type) {
		case *numeral:
			return always(e.value)
		case *summaryRef:
			return func(ev *Evaluator, _ focus) float64 { return ev.summaries[e.index].Total }
		case *operation:
			if e.left == nil {
				return convert(c.number(e.right), func(n float64) float64 { return -n })
			}
			return combine(c.number(e.left), c.number(e.right), arithmetic[e.operator])
		}
		return c.numberCall(e.(*call))
	})
}

func (c compiler) boolean(e expr) function[bool] {
	switch typeOf(e) {
	case Nodes:
		return existence.over(c, e)
	case Number:
		return convert(c.number(e), numberIsTrue)
	case String:
		return convert(c.string(e), func(text []byte) bool { return len(text) > 0 })
	default:
	}
	return compileCached(c, e, identity, func(c compiler) function[bool] {
		switch e := e.(type) {
		case *evaluated:
			return c.boolean(e.condition)
		case *summaryRef:
			return func(ev *Evaluator, _ focus) bool { return ev.summaries[e.index].Total > 0 }
		case *lookup:
			return c.lookup(e)
		case *operation:
			return c.booleanOperation(e)
		}
		return c.booleanCall(e.(*call))
	})
}

func (c compiler) booleanOperation(e *operation) function[bool] {
	if e.operator != "and" && e.operator != "or" {
		return c.comparison(e)
	}
	left, right := c.boolean(e.left), c.boolean(e.right)
	if e.operator == "and" {
		return func(ev *Evaluator, at focus) bool { return left(ev, at) && right(ev, at) }
	}
	return func(ev *Evaluator, at focus) bool { return left(ev, at) || right(ev, at) }
}
