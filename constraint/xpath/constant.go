package xpath

import (
	"math"
	"slices"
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

func constantOf(e expr) (constant, bool) {
	switch e := e.(type) {
	case *literal:
		return constant{true, e.text, value.Number(e.text)}, true
	case *numeral:
		return constant{false, string(formatNumber(e.value)), e.value}, true
	}
	return constant{}, false
}

func isConstant(e expr) bool { return is[*literal](e) || is[*numeral](e) }

// fold evaluates an operator or a function whose operands are constant.
func (s *source) fold(e expr) expr {
	varies := func(e expr) bool {
		c, _ := e.(*call)
		return !isConstant(e) && (c == nil || c.name != "true" && c.name != "false")
	}
	if len(operands(e)) == 0 || slices.ContainsFunc(operands(e), varies) {
		return e
	}
	switch c := (compiler{source: s}); typeOf(e) {
	case String:
		return &literal{e.place(), string(c.string(e)(nil, focus{}))}
	case Number:
		return &numeral{e.place(), c.number(e)(nil, focus{})}
	default:
		return &call{span: e.place(), name: strconv.FormatBool(c.boolean(e)(nil, focus{}))}
	}
}
