package xpath

import (
	"maps"
	"regexp"
	"slices"
	"strings"

	"github.com/pfgrep/pfgrep/constraint/lex"
	"github.com/pfgrep/pfgrep/constraint/value"
)

// A parser reads the whole grammar of XPath 1.0, *:name, and steps in parentheses.
// It checks types, puts in the values of variables, and folds constants.
type parser struct {
	*lex.Cursor
	from *source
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

func (p parser) checkSets(e expr) {
	anyPart(e, func(e expr) bool {
		if is[*setVariable](e) {
			p.Fail(e.place().from, "%[1]s is a set, which only goes with =, as in id = %[1]s or not(id = %[1]s)", p.from.text(e))
		}
		return false
	})
}

func (p parser) nodes(e expr) expr {
	if typeOf(e) != Nodes {
		p.checkSets(e)
		p.Fail(e.place().from, "expected nodes, but %s is a value", p.from.text(e))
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
	nodeTypes   = []string{"comment", "node", "processing-instruction", "text"}
	numeralForm = regexp.MustCompile(`^(\d+\.?\d*|\.\d+)`)
	// At the start of a path, (a)* is arithmetic unless what follows rules that out.
	repeatForm = regexp.MustCompile(`^[*+](/|\s*($|[][)|,=!<>])|\s+(and|or)\s)`)
)

func (p parser) expression() expr {
	defer p.Nest()()
	return p.binary(0)
}

func (p parser) binary(level int) expr {
	if level == len(operators) {
		return p.unary()
	}
	return p.chain(operators[level], func() expr { return p.binary(level + 1) })
}

func (p parser) chain(tokens []string, operand func() expr) expr {
	from := p.Skip()
	left := operand()
	for {
		operator := p.Accept(tokens...)
		if operator == "" {
			return left
		}
		at := p.At - len(operator)
		right := operand()
		left = p.operation(&operation{span{from, p.At}, operator, at, left, right})
	}
}

func (p parser) operation(e *operation) expr {
	if e.operator == "|" {
		p.nodes(e.left)
		p.nodes(e.right)
	}
	if v, ok := e.right.(*setVariable); ok && e.operator == "=" {
		return p.from.fold(&lookup{e.span, e.left, v.set})
	} else if v, ok := e.left.(*setVariable); ok && e.operator == "=" {
		return p.from.fold(&lookup{e.span, e.right, v.set})
	}
	return p.from.fold(e)
}

func (p parser) unary() expr {
	from := p.Skip()
	if p.Accept("-") == "" {
		return p.chain([]string{"|"}, p.path)
	}
	defer p.Nest()()
	operand := p.unary()
	return p.operation(&operation{span{from, p.At}, "-", from, nil, operand})
}

func (p parser) path() expr {
	result := &path{span: span{from: p.Skip()}}
	grouped := p.Peek("(")
	if primary := p.primary(); grouped && typeOf(primary) == Nodes && repeatForm.MatchString(p.Source[p.At:]) {
		result.steps = []step{p.group(result.from, primary)}
	} else if primary != nil {
		if predicates := p.predicates(); predicates != nil {
			primary = &filter{span{result.from, p.At}, p.nodes(primary), predicates}
		}
		if !p.Peek("/") {
			return primary
		}
		result.start = p.nodes(primary)
	} else if result.absolute = p.Peek("/"); !result.absolute {
		result.steps = []step{p.step()}
	}
	for {
		slash := p.Accept("//", "/")
		if slash == "//" {
			result.steps = append(result.steps, anyDescendantOrSelf)
		}
		if slash == "" || result.absolute && len(result.steps) == 0 && !p.stepFollows() {
			result.to = p.At
			return result
		}
		result.steps = append(result.steps, p.step())
	}
}

func (p parser) stepFollows() bool {
	at := p.At
	_, named := p.Wildcard()
	p.At = at
	return named || p.Peek(".", "@", "(")
}

// primary returns nil if a location path comes next.
func (p parser) primary() expr {
	from := p.Skip()
	if text, ok := p.Quoted(); ok {
		return &literal{span{from, p.At}, text}
	}
	if digits := numeralForm.FindString(p.Source[from:]); digits != "" {
		p.At += len(digits)
		return &numeral{span{from, p.At}, value.Number(digits)}
	}
	switch p.Accept("(", "$") {
	case "(":
		inner := p.expression()
		p.Expect(")")
		return inner
	case "$":
		if name, ok := p.Wildcard(); !ok || name.Prefix == "*" || name.Local == "*" {
			p.Fail(from, "expected a variable's name after \"$\"")
		}
		return p.variable(span{from, p.At})
	}
	name, ok := p.Wildcard()
	if written := p.Source[from:p.At]; ok && name.Local != "*" && !slices.Contains(nodeTypes, written) && p.Peek("(") {
		return p.call(from, written)
	}
	p.At = from
	return nil
}

func (p parser) variable(at span) expr {
	name := strings.TrimSpace(p.Source[at.from+1 : at.to])
	if set, ok := p.from.Sets[name]; ok {
		return &setVariable{at, set}
	}
	text, ok := p.from.Variables[name]
	if !ok {
		p.Fail(at.from, "the variable $%[1]s has no value; --var %[1]s=VALUE (Syntax.Variables) gives it one", name)
	}
	return &literal{at, text}
}

// The arguments that lang() and id() imply.
var (
	langAttribute = step{axis: "attribute", name: lex.Wildcard{Prefix: "xml", Local: "lang"}}
	nearestLang   = &path{steps: []step{
		{axis: "ancestor-or-self", name: anyName, predicates: []expr{&path{steps: []step{langAttribute}}, &numeral{value: 1}}}, langAttribute,
	}}
	everyAttribute = onward(everyElement, ownAttributes.steps...)
)

func (p parser) call(from int, name string) expr {
	form, known := functions[name]
	if !known || (name == NamesakesBefore || name == NamesakesAfter) && !p.from.Translated {
		public := maps.Clone(functions)
		delete(public, NamesakesBefore)
		delete(public, NamesakesAfter)
		p.Fail(from, "unknown function %s()%s", name, lex.Suggest(name, maps.Keys(public)))
	}
	p.Expect("(")
	var args []expr
	for more := !p.Peek(")"); more; more = p.Accept(",") != "" {
		args = append(args, p.expression())
	}
	p.Expect(")")
	if len(args) < form.minArgs {
		p.Fail(from, "too few arguments for %s(), which needs %d", name, form.minArgs)
	}
	if len(args) > form.maxArgs {
		p.Fail(args[form.maxArgs].place().from, "too many arguments for %s(), which takes %d", name, form.maxArgs)
	}
	for i, arg := range args {
		if form.arg(i) == Nodes {
			p.nodes(arg)
		}
	}
	switch {
	case len(args) == 0 && form.maxArgs == 1:
		args = []expr{contextNode}
	case name == "lang":
		args = append(args, nearestLang)
	case name == "id":
		args = append(args, everyAttribute)
	}
	return p.from.fold(&call{span{from, p.At}, name, args})
}

func (p parser) step() step {
	s := step{span: span{from: p.Skip()}, axis: "child"}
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
		if s.axis = p.Name(); p.Accept("::") == "" {
			s.axis, p.At = "child", s.from
		} else if !slices.Contains(axes, s.axis) {
			p.Fail(s.from, "unknown axis %q%s", s.axis, lex.Suggest(s.axis, slices.Values(axes)))
		}
	}
	if s.nodeType == "" {
		p.nodeTest(&s)
	}
	s.predicates = p.predicates()
	s.to = p.At
	return s
}

// group reads what follows the closing parenthesis of a step.
func (p parser) group(from int, inner expr) step {
	s := step{group: p.nodes(inner)}
	if rest := p.Source[p.At:]; strings.HasPrefix(rest, "*") || strings.HasPrefix(rest, "+") {
		s.repeat = p.Accept("*", "+")
	}
	s.predicates = p.predicates()
	s.span = span{from, p.At}
	return s
}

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
	if !slices.Contains(nodeTypes, written) {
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
