package mtran

import (
	"slices"

	"github.com/pfgrep/pfgrep/constraint"
	"github.com/pfgrep/pfgrep/constraint/lex"
	"github.com/pfgrep/pfgrep/constraint/mso"
)

// A parser reads templates by recursive descent, and leaves the formulas in them to package mso.
// Its methods take the names of the variables in scope, the outermost first, and give up as [lex.Cursor] does.
type parser struct {
	*lex.Cursor
	formulas  *mso.Formulas
	constants map[string]string // the values of $names

	clauses  int // how many have been read
	maxScope int // the most variables that have been in scope
}

const anExpression = `name[…], @name[…], "text", a variable, {gather …} or {visit …}`

var (
	literalName    = lex.Form(`^[\pL_][\pL\pN_.-]*(:[\pL_][\pL\pN_.-]*)?`)
	nameAndBracket = lex.Form(`^[\pL_][\pL\pN_.-]*(:[\pL_][\pL\pN_.-]*)?\s*\[`)
)

func (p *parser) program() []expression {
	body := p.list(nil)
	if !p.Done() || body == nil {
		p.Expected(anExpression)
	}
	return body
}

// list reads expressions up to whatever closes them.
func (p *parser) list(scope []string) []expression {
	defer p.Nest()()
	var list []expression
	for !p.Done() && !p.Peek("]", "}", "::", "</") {
		list = append(list, p.expression(scope))
	}
	return list
}

func (p *parser) expression(scope []string) expression {
	at := p.Skip()
	if text, ok := p.Constant(p.constants); ok {
		return &literal{kind: constraint.Text, text: []byte(text), at: at}
	}
	kind := constraint.Element
	switch p.Accept("{", "<", "@") {
	case "{":
		return p.query(scope)
	case "<":
		return p.taggedElement(at, scope)
	case "@":
		kind = constraint.Attribute
	default:
		if !literalName().MatchString(p.Source[p.At:]) {
			p.Expected(anExpression)
		}
		if !nameAndBracket().MatchString(p.Source[p.At:]) {
			return p.variable(scope)
		}
	}
	name := p.name()
	return &literal{kind: kind, name: name, content: p.bracketed(scope), at: at}
}

func (p *parser) name() string {
	name := p.Match(literalName)
	if name == "" {
		p.Expected("a name")
	}
	return name
}

func (p *parser) bracketed(scope []string) []expression {
	p.Expect("[")
	list := p.list(scope)
	p.Expect("]")
	return list
}

// taggedElement reads an element that begins as in XML, after its "<". Its
// content is in brackets, or else is followed by an end tag.
func (p *parser) taggedElement(at int, scope []string) *literal {
	element := &literal{kind: constraint.Element, name: p.name(), at: at}
	for !p.Peek(">", "/>") {
		element.content = append(element.content, p.attributeInTag())
	}
	isEmpty := p.Accept(">", "/>") == "/>"
	switch {
	case isEmpty:
	case p.Peek("["):
		element.content = append(element.content, p.bracketed(scope)...)
	default:
		element.content = append(element.content, p.list(scope)...)
		p.Expect("</" + element.name + ">")
	}
	return element
}

func (p *parser) attributeInTag() *literal {
	at := p.Skip()
	name := p.name()
	p.Expect("=")
	value, ok := p.Constant(p.constants)
	if !ok {
		p.Expected("a string in quotes")
	}
	text := &literal{kind: constraint.Text, text: []byte(value)}
	return &literal{kind: constraint.Attribute, name: name, content: []expression{text}, at: at}
}

// variable reads the use of a variable. The name _ stands for the innermost one.
func (p *parser) variable(scope []string) variable {
	if p.Accept("root") != "" {
		return root
	}
	at := p.Skip()
	name := p.formulas.Variable()
	for i, bound := range slices.Backward(scope) {
		if bound == name || name == "_" {
			return variable(i)
		}
	}
	p.Fail(at, "%s is not bound by a gather or a visit around it; an empty element is %[1]s[], and text is in quotes",
		name)
	return 0
}

// query reads a gather or a visit, after its "{".
func (p *parser) query(outer []string) expression {
	keyword := p.Accept("gather", "visit")
	if keyword == "" {
		p.Expected(`"gather" or "visit"`)
	}
	inner := append(slices.Clip(outer), p.formulas.Variable())
	p.maxScope = max(p.maxScope, len(inner))

	var query expression
	if keyword == "gather" {
		query = &gather{p.clause(inner)}
	} else {
		query = p.visit(outer, inner)
	}
	p.Expect("}")
	return query
}

// visit reads what follows the variable of a visit. Only the clauses have that variable in scope.
func (p *parser) visit(outer, inner []string) *visit {
	v := &visit{from: wholeInput}
	if p.Accept("from") != "" {
		v.from = p.variable(outer)
	}
	for p.Peek("::") {
		v.clauses = append(v.clauses, p.clause(inner))
	}
	return v
}

func (p *parser) clause(scope []string) *clause {
	p.Expect("::")
	c := &clause{Formula: p.formulas.Read(scope), number: p.clauses}
	p.clauses++
	p.Expect("::")
	c.body = p.list(scope)
	return c
}
