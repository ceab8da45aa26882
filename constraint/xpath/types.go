package xpath

// A Type is a type of value.
type Type uint8

// XPath's four types.
const (
	Nodes Type = iota
	Boolean
	Number
	String
	setType // of a setVariable
	anyType // of an operand that is not converted, such as an argument that may be nodes or a string
)

func typeOf(e expr) Type {
	switch e := e.(type) {
	case *operation:
		if e.operator == "|" {
			return Nodes
		}
		if arithmetic[e.operator] != nil {
			return Number
		}
	case *literal:
		return String
	case *numeral:
		return Number
	case *call:
		return signatures[e.name].result
	case *filter, *path:
		return Nodes
	case *setVariable:
		return setType
	case *summaryRef:
		return e.result
	}
	return Boolean
}

// hasOperand reports whether an operand of a binary operation has a type.
func (e *operation) hasOperand(t Type) bool { return typeOf(e.left) == t || typeOf(e.right) == t }

// operandType returns the type to which e converts its ith operand.
func operandType(e expr, i int) Type {
	switch e := e.(type) {
	case *call:
		return signatures[e.name].arg(i)
	case *operation:
		if typeOf(e) == Number {
			return Number
		}
		if booleanOperands(e) != nil || e.hasOperand(Boolean) && e.hasOperand(Nodes) {
			return Boolean
		}
	}
	return anyType
}

// A signature gives the type of a function's result, and the types to which it converts its arguments.
type signature struct {
	result           Type
	minArgs, maxArgs int
	args             []Type // the last one repeats
}

func (s signature) arg(i int) Type { return s.args[min(i, len(s.args)-1)] }

// manyArgs is more arguments than a pattern can have.
const manyArgs = 1 << 30

// The planner and the parser call these functions. No pattern can, as their names have blanks.
const (
	isAmong = "is among" // its first argument is a node of its second
	hasID   = "has ID"   // one of some attributes is an ID with the given value

	sumOfDoubles = "sum of doubles" // sum(xs:double(nodes))
)

var signatures = map[string]signature{
	// These are the functions of XPath 1.0.
	"last":             {Number, 0, 0, nil},
	"position":         {Number, 0, 0, nil},
	"count":            {Number, 1, 1, []Type{Nodes}},
	"id":               {Nodes, 1, 1, []Type{anyType}},
	"local-name":       {String, 0, 1, []Type{Nodes}},
	"namespace-uri":    {String, 0, 1, []Type{Nodes}},
	"name":             {String, 0, 1, []Type{Nodes}},
	"string":           {String, 0, 1, []Type{String}},
	"concat":           {String, 2, manyArgs, []Type{String}},
	"starts-with":      {Boolean, 2, 2, []Type{String}},
	"contains":         {Boolean, 2, 2, []Type{String}},
	"substring-before": {String, 2, 2, []Type{String}},
	"substring-after":  {String, 2, 2, []Type{String}},
	"substring":        {String, 2, 3, []Type{String, Number}},
	"string-length":    {Number, 0, 1, []Type{String}},
	"normalize-space":  {String, 0, 1, []Type{String}},
	"translate":        {String, 3, 3, []Type{String}},
	"boolean":          {Boolean, 1, 1, []Type{Boolean}},
	"not":              {Boolean, 1, 1, []Type{Boolean}},
	"true":             {Boolean, 0, 0, nil},
	"false":            {Boolean, 0, 0, nil},
	"lang":             {Boolean, 1, 1, []Type{String}},
	"number":           {Number, 0, 1, []Type{Number}},
	"sum":              {Number, 1, 1, []Type{Nodes}},
	"floor":            {Number, 1, 1, []Type{Number}},
	"ceiling":          {Number, 1, 1, []Type{Number}},
	"round":            {Number, 1, 1, []Type{Number}},

	// These are from XPath 2.0.
	"ends-with":   {Boolean, 2, 2, []Type{String}},
	"matches":     {Boolean, 2, 3, []Type{String}},
	"replace":     {String, 3, 4, []Type{String}},
	"lower-case":  {String, 1, 1, []Type{String}},
	"upper-case":  {String, 1, 1, []Type{String}},
	"string-join": {String, 1, 2, []Type{anyType, String}},
	"compare":     {Number, 2, 2, []Type{String}},
	"xs:double":   {Number, 1, 1, []Type{Number}},

	// This is pfgrep's own.
	"compare-versions": {Number, 2, 2, []Type{String}},

	// These are not for users.
	isAmong:         {Boolean, 2, 2, []Type{Nodes}},
	hasID:           {Boolean, 2, 2, []Type{Nodes, String}},
	sumOfDoubles:    {Number, 1, 1, []Type{Nodes}},
	NamesakesBefore: {Number, 2, 2, []Type{Nodes}},
	NamesakesAfter:  {Number, 2, 2, []Type{Nodes}},
}
