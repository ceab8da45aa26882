package xpath

import (
	"maps"
	"regexp"
	"slices"
	"strings"

	"github.com/pfgrep/pfgrep/constraint/lex"
	"github.com/pfgrep/pfgrep/constraint/value"
)

// A parser reads the whole grammar of XPath 1.0, *:name, exponents, and steps in parentheses.
// It checks types, puts in the values of variables, and folds constants.
type parser struct {
	*lex.Cursor
	src *source
}

func (s *source) parse() expr {
	p := parser{&lex.Cursor{Source: s.Source, Limits: s.Limits}, s}
	e := p.expression()
	if !p.Done() {
		p.Expected("an operator or the end of the pattern")
	}
	p.checkSets(e)
	return e
}

// checkSets gives up if e has a set variable that is not an operand of =.
func (p parser) checkSets(e expr) {
	containsExpr(e, func(e expr) bool {
		if is[*setVariable](e) {
			p.Fail(e.extent().from,
				"%[1]s is a set, which only goes with =, as in id = %[1]s or not(id = %[1]s)", p.src.text(e))
		}
		return false
	})
}

// requireNodes returns e, and gives up unless its type is Nodes.
func (p parser) requireNodes(e expr) expr {
	if typeOf(e) != Nodes {
		p.checkSets(e)
		p.Fail(e.extent().from, "expected nodes, but %s is a value", p.src.text(e))
	}
	return e
}

// operators lists the binary operators above the unary minus, the weakest first.
var operators = [][]string{{"or"}, {"and"}, {"=", "!="}, {"<=", "<", ">=", ">"}, {"+", "-"}, {"*", "div", "mod"}}

var (
	axes = []string{
		"ancestor", "ancestor-or-self", "attribute", "child", "descendant", "descendant-or-self", "following",
		"following-sibling", "namespace", "parent", "preceding", "preceding-sibling", "self",
	}
	numeralForm = regexp.MustCompile(`^(\d+\.?\d*|\.\d+)([eE][-+]?\d+)?`)
	// At the start of a path, the * of (a)* multiplies, unless repeatForm shows that no operand follows it.
	repeatForm = regexp.MustCompile(`^[*+](/|\s*($|[][)|,=!<>])|\s+(and|or)\s)`)
)

func (p parser) expression() expr {
	defer p.Nest()()
	return p.binary(0)
}

// binary reads an expression whose operators are those of a level, or stronger ones.
func (p parser) binary(level int) expr {
	if level == len(operators) {
		return p.unary()
	}
	return p.chain(operators[level], func() expr { return p.binary(level + 1) })
}

// chain reads operands with some operators between them, which associate to the left.
func (p parser) chain(tokens []string, operand func() expr) expr {
	from := p.Skip()
	left := operand()
	for {
		operator := p.Accept(tokens...)
		if operator == "" {
			return left
		}
		right := operand()
		left = p.finishOperation(&operation{span{from, p.At}, operator, left, right})
	}
}

// finishOperation checks the types of e's operands, and returns e or a simpler expression for it.
func (p parser) finishOperation(e *operation) expr {
	if e.operator == "|" {
		p.requireNodes(e.left)
		p.requireNodes(e.right)
	}
	if v, ok := e.right.(*setVariable); ok && e.operator == "=" {
		return p.src.fold(&lookup{e.span, e.left, value.Test{Op: value.In, Set: v.set}})
	}
	if v, ok := e.left.(*setVariable); ok && e.operator == "=" {
		return p.src.fold(&lookup{e.span, e.right, value.Test{Op: value.In, Set: v.set}})
	}
	if dates := asDateComparison(e); dates != nil {
		return p.src.fold(dates)
	}
	p.checkComparison(e)
	p.checkNumbers(e)
	return p.src.fold(e)
}

func (p parser) unary() expr {
	from := p.Skip()
	if p.Accept("-") == "" {
		return p.chain([]string{"|"}, p.path)
	}
	defer p.Nest()()
	operand := p.unary()
	return p.finishOperation(&operation{span{from, p.At}, "-", nil, operand})
}

// path reads a path, or a primary expression with any predicates.
func (p parser) path() expr {
	from := p.Skip()
	result := &path{span: span{from: from}}
	inParentheses := p.Peek("(")
	primary := p.primary()
	switch {
	case primary == nil && p.Peek("/"):
		result.absolute = true
	case primary == nil:
		result.steps = []step{p.step()}
	case inParentheses && typeOf(primary) == Nodes && repeatForm.MatchString(p.Source[p.At:]):
		result.steps = []step{p.group(from, primary)}
	default:
		predicates := p.predicates()
		if predicates != nil {
			primary = &filter{span{from, p.At}, p.requireNodes(primary), predicates}
		}
		if !p.Peek("/") {
			return primary
		}
		result.start = p.requireNodes(primary)
	}
	p.appendSteps(result)
	result.to = p.At
	return result
}

// appendSteps reads the steps that follow slashes.
func (p parser) appendSteps(to *path) {
	for {
		slash := p.Accept("//", "/")
		switch {
		case slash == "":
			return
		case slash == "//":
			to.steps = append(to.steps, anyDescendantOrSelf)
		case to.absolute && len(to.steps) == 0 && !p.stepFollows():
			return // A lone slash is the document node.
		}
		to.steps = append(to.steps, p.step())
	}
}

func (p parser) stepFollows() bool {
	at := p.At
	_, named := p.Wildcard()
	p.At = at
	return named || p.Peek(".", "@", "(")
}

// primary reads a string, a number, a variable, a call or an expression in parentheses. It returns nil if
// none of them comes next.
func (p parser) primary() expr {
	from := p.Skip()
	if text, ok := p.Quoted(); ok {
		return &literal{span{from, p.At}, text}
	}
	if digits := numeralForm.FindString(p.Source[from:]); digits != "" {
		p.At += len(digits)
		return &numeral{span{from, p.At}, value.NumberOn(value.Doubles, digits)}
	}
	switch p.Accept("(", "$") {
	case "(":
		inner := p.expression()
		p.Expect(")")
		return inner
	case "$":
		name, ok := p.Wildcard()
		if !ok || name.Prefix == "*" || name.Local == "*" {
			p.Fail(from, "expected a variable's name after \"$\"")
		}
		return p.variable(span{from, p.At})
	}
	name, ok := p.Wildcard()
	written := p.Source[from:p.At]
	_, isNodeType := nodeTypes[written]
	if ok && name.Local != "*" && !isNodeType && p.Peek("(") {
		return p.call(from, written)
	}
	p.At = from
	return nil
}

// variable returns the value of the $name that is written at a span.
func (p parser) variable(at span) expr {
	name := strings.TrimSpace(p.Source[at.from+1 : at.to])
	if set, ok := p.src.Sets[name]; ok {
		return &setVariable{at, set}
	}
	text, ok := p.src.Variables[name]
	if !ok {
		p.Fail(at.from, "the variable $%[1]s has no value; --var %[1]s=VALUE (Syntax.Variables) gives it one", name)
	}
	return &literal{at, text}
}

// nearestLang is ancestor-or-self::*[@xml:lang][1]/@xml:lang, the implied argument of lang().
var nearestLang = func() *path {
	attribute := step{axis: "attribute", name: lex.Wildcard{Prefix: "xml", Local: "lang"}}
	predicates := []expr{relativePath(attribute), &numeral{value: 1}}
	return relativePath(step{axis: "ancestor-or-self", name: anyName, predicates: predicates}, attribute)
}()

// call reads the arguments of a function whose name begins at from.
func (p parser) call(from int, name string) expr {
	takes := p.signature(from, name)
	p.Expect("(")
	var args []expr
	for more := !p.Peek(")"); more; more = p.Accept(",") != "" {
		args = append(args, p.expression())
	}
	p.Expect(")")
	if len(args) < takes.minArgs {
		p.Fail(from, "too few arguments for %s(), which needs %d", name, takes.minArgs)
	}
	if len(args) > takes.maxArgs {
		p.Fail(args[takes.maxArgs].extent().from, "too many arguments for %s(), which takes %d", name, takes.maxArgs)
	}
	if name == "sum" {
		// There are no sequences of numbers, so sum(xs:double(nodes)) is one function.
		if each := asCall(args[0], "xs:double"); each != nil {
			name, args = sumOfDoubles, each.args
		}
	}
	for i, arg := range args {
		if takes.arg(i) == Nodes {
			p.requireNodes(arg)
		}
	}
	// The nodes that a function looks at by itself become arguments, so that no later stage need know of them.
	switch {
	case len(args) == 0 && takes.maxArgs == 1:
		args = []expr{contextNode}
	case name == "lang":
		args = append(args, nearestLang)
	case name == "id":
		args = append(args, everyAttribute)
	}
	e := &call{span{from, p.At}, name, args}
	p.checkNumbers(e)
	return p.src.fold(e)
}

// signature returns that of a function, or gives up if the pattern may call no function of that name.
func (p parser) signature(from int, name string) signature {
	takes, known := signatures[name]
	onlyForTranslations := name == NamesakesBefore || name == NamesakesAfter
	if !known || onlyForTranslations && !p.src.Translated {
		public := maps.Clone(signatures)
		delete(public, NamesakesBefore)
		delete(public, NamesakesAfter)
		p.Fail(from, "unknown function %s()%s", name, lex.Suggest(name, maps.Keys(public)))
	}
	return takes
}

func (p parser) step() step {
	s := step{span: span{from: p.Skip()}}
	switch p.Accept("..", ".", "@", "(") {
	case "(":
		inner := p.expression()
		p.Expect(")")
		return p.group(s.from, inner)
	case "..":
		s.axis, s.nodeType = "parent", "node"
	case ".":
		s.axis, s.nodeType = "self", "node"
	case "@":
		s.axis = "attribute"
	default:
		s.axis = p.axis()
	}
	if s.nodeType == "" {
		p.nodeTest(&s)
	}
	s.predicates = p.predicates()
	s.to = p.At
	return s
}

// axis reads an axis with its two colons. If none is written, the axis is child.
func (p parser) axis() string {
	from := p.Skip()
	name := p.Name()
	if p.Accept("::") == "" {
		p.At = from
		return "child"
	}
	if !slices.Contains(axes, name) {
		p.Fail(from, "unknown axis %q%s", name, lex.Suggest(name, slices.Values(axes)))
	}
	return name
}

// group reads what follows the closing parenthesis of a step.
func (p parser) group(from int, inner expr) step {
	s := step{group: p.requireNodes(inner)}
	if rest := p.Source[p.At:]; strings.HasPrefix(rest, "*") || strings.HasPrefix(rest, "+") {
		s.repeat = p.Accept("*", "+")
	}
	s.predicates = p.predicates()
	s.span = span{from, p.At}
	return s
}

// nodeTest reads a name or a node type into s.
func (p parser) nodeTest(s *step) {
	from := p.Skip()
	name, ok := p.Wildcard()
	if !ok {
		p.Expected("a step, such as a name")
	}
	written := p.Source[from:p.At]
	if p.Accept("(") == "" {
		s.name = name
		return
	}
	if written == "xs:double" {
		p.Fail(from, "xs:double() cannot be a step; put the path inside it, as in sum(xs:double(a/@b))")
	}
	if _, ok := nodeTypes[written]; !ok {
		p.Fail(from, "%s() is not a node test, and so cannot be a step", written)
	}
	s.nodeType = written
	if written == "processing-instruction" {
		s.name.Local, _ = p.Quoted()
	}
	p.Expect(")")
}

func (p parser) predicates() []expr {
	var predicates []expr
	for p.Accept("[") != "" {
		predicates = append(predicates, p.expression())
		p.Expect("]")
	}
	return predicates
}
