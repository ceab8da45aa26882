package xpath

import (
	"math"
	"strconv"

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
	return c.number != 0 && !math.IsNaN(c.number)
}

func numberConstant(n float64) constant {
	c := constant{number: n, text: strconv.FormatFloat(n, 'f', -1, 64)}
	switch {
	case n == 0:
		c.text = "0"
	case math.IsInf(n, 1):
		c.text = "Infinity"
	case math.IsInf(n, -1):
		c.text = "-Infinity"
	}
	return c
}

var arithmetic = map[string]func(a, b float64) float64{
	"+":   func(a, b float64) float64 { return a + b },
	"-":   func(a, b float64) float64 { return a - b },
	"*":   func(a, b float64) float64 { return a * b },
	"div": func(a, b float64) float64 { return a / b },
	"mod": math.Mod,
}

func constantOf(e expr) (constant, bool) {
	switch e := e.(type) {
	case *literal:
		return constant{true, e.text, value.Number(e.text)}, true
	case *numeral:
		return numberConstant(e.value), true
	case *operation:
		apply, ok := arithmetic[e.operator]
		if !ok {
			break
		}
		b, okB := constantOf(e.right)
		if e.left == nil {
			return numberConstant(-b.number), okB
		}
		a, okA := constantOf(e.left)
		return numberConstant(apply(a.number, b.number)), okA && okB
	}
	return constant{}, false
}
