package xpath

import "github.com/pfgrep/pfgrep/constraint/internal/lex"

// An expr is a node of the syntax tree of XPath 1.0.
type expr interface{ place() span }

// A span is a range of bytes in the pattern.
type span struct{ from, to int }

func (s span) place() span { return s }

type (
	// An operation is a binary operator, or "-" with a nil left operand.
	operation struct {
		span
		operator    string
		at          int // of the operator
		left, right expr
	}
	literal struct {
		span
		text string
	}
	numeral struct {
		span
		value float64
	}
	variable struct{ span }
	call     struct {
		span
		name string
		args []expr
	}
	// A filter is an expression other than a step, with predicates.
	filter struct {
		span
		nodes      expr
		predicates []expr
	}
	// A path starts at the document node, at the nodes of start, or else at the context node.
	path struct {
		span
		absolute bool
		start    expr
		steps    []step
	}
)

type step struct {
	span
	axis       string
	nodeType   string       // "node", "text" and so on; empty if the step tests a name
	name       lex.Wildcard // for a processing instruction, Local is its target if given
	predicates []expr

	// A step in parentheses has these in place of an axis and a test.
	group  expr
	repeat string // "*", "+" or empty
}

// A valueType is one of XPath's four, or unknown for a variable.
type valueType uint8

const (
	unknownType valueType = iota
	nodesType
	booleanType
	numberType
	stringType
)

type signature struct {
	result           valueType
	minArgs, maxArgs int
}

const manyArgs = 1 << 30

var functions = map[string]signature{
	"last": {numberType, 0, 0}, "position": {numberType, 0, 0}, "count": {numberType, 1, 1}, "id": {nodesType, 1, 1},
	"local-name": {stringType, 0, 1}, "namespace-uri": {stringType, 0, 1}, "name": {stringType, 0, 1},
	"string": {stringType, 0, 1}, "concat": {stringType, 2, manyArgs},
	"starts-with": {booleanType, 2, 2}, "ends-with": {booleanType, 2, 2},
	"contains": {booleanType, 2, 2}, "matches": {booleanType, 2, 3},
	"substring-before": {stringType, 2, 2}, "substring-after": {stringType, 2, 2}, "substring": {stringType, 2, 3},
	"string-length": {numberType, 0, 1}, "normalize-space": {stringType, 0, 1}, "translate": {stringType, 3, 3},
	"boolean": {booleanType, 1, 1}, "not": {booleanType, 1, 1}, "true": {booleanType, 0, 0}, "false": {booleanType, 0, 0},
	"lang": {booleanType, 1, 1}, "number": {numberType, 0, 1}, "sum": {numberType, 1, 1},
	"floor": {numberType, 1, 1}, "ceiling": {numberType, 1, 1}, "round": {numberType, 1, 1},
}

func typeOf(e expr) valueType {
	switch e := e.(type) {
	case *operation:
		switch e.operator {
		case "|":
			return nodesType
		case "+", "-", "*", "div", "mod":
			return numberType
		}
		return booleanType
	case *literal:
		return stringType
	case *numeral:
		return numberType
	case *call:
		return functions[e.name].result
	case *filter, *path:
		return nodesType
	}
	return unknownType
}
