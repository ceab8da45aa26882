package mtran

import (
	"slices"

	"github.com/pfgrep/pfgrep/constraint"
	"github.com/pfgrep/pfgrep/constraint/lex"
	"github.com/pfgrep/pfgrep/constraint/mso"
)

// An expression is a variable, a *literal, a *gather or a *visit.
type expression any

// A variable is an index in the scope, or one of these.
type variable int

const (
	root variable = -1 - iota
	wholeInput
)

// A literal makes a new element, attribute or text.
type literal struct {
	kind    constraint.Kind
	name    string
	text    []byte
	content []expression
	at      int
}

// A clause binds the last variable of its formula's scope.
type clause struct {
	*mso.Formula
	number int
	body   []expression
}

func (c *clause) variable() int { return c.Columns[len(c.Columns)-1] }

type gather struct{ clause }

type visit struct {
	from    variable
	clauses []*clause
}

type parser struct {
	*lex.Cursor
	*Program
	variables map[string]string
}

const anExpression = `name[…], @name[…], "text", a variable, {gather …} or {visit …}`

var (
	literalName = lex.Form(`^[\pL_][\pL\pN_.-]*(:[\pL_][\pL\pN_.-]*)?`)
	literalHead = lex.Form(`^[\pL_][\pL\pN_.-]*(:[\pL_][\pL\pN_.-]*)?\s*\[`)
)

func (p parser) list(scope []string) (list []expression) {
	defer p.Nest()()
	for !p.Done() && !p.Peek("]", "}", "::", "</") {
		list = append(list, p.expression(scope))
	}
	return list
}

func (p parser) expression(scope []string) expression {
	l := &literal{kind: constraint.Element, at: p.Skip()}
	if text, ok := p.Constant(p.variables); ok {
		l.kind, l.text = constraint.Text, []byte(text)
		return l
	}
	switch p.Accept("{", "<", "@") {
	case "{":
		return p.query(append(slices.Clip(scope), ""))
	case "<":
		return p.tagged(l, scope)
	case "@":
		l.kind = constraint.Attribute
	default:
		if !literalName().MatchString(p.Source[p.At:]) {
			p.Expected(anExpression)
		} else if !literalHead().MatchString(p.Source[p.At:]) {
			return p.variable(scope)
		}
	}
	l.name = p.name()
	return p.content(l, scope)
}

func (p parser) name() string {
	name := p.Match(literalName)
	if name == "" {
		p.Expected("a name")
	}
	return name
}

func (p parser) content(l *literal, scope []string) *literal {
	p.Expect("[")
	l.content = append(l.content, p.list(scope)...)
	p.Expect("]")
	return l
}

// tagged reads an element that is written as in XML, after its <.
func (p parser) tagged(l *literal, scope []string) *literal {
	for l.name = p.name(); !p.Peek(">", "/>"); {
		a := &literal{kind: constraint.Attribute, at: p.Skip(), name: p.name()}
		p.Expect("=")
		value, ok := p.Constant(p.variables)
		if !ok {
			p.Expected("a string in quotes")
		}
		a.content, l.content = []expression{&literal{kind: constraint.Text, text: []byte(value)}}, append(l.content, a)
	}
	if p.Accept(">", "/>") == "/>" {
		return l
	} else if p.Peek("[") {
		return p.content(l, scope)
	}
	l.content = append(l.content, p.list(scope)...)
	p.Expect("</" + l.name + ">")
	return l
}

func (p parser) variable(scope []string) variable {
	if p.Accept("root") != "" {
		return root
	}
	at, name := p.Skip(), p.formulas.Variable()
	for i, bound := range slices.Backward(scope) {
		if bound == name || name == "_" {
			return variable(i)
		}
	}
	p.Fail(at, "%s is not bound by a gather or a visit around it; an empty element is %[1]s[], and text is in quotes", name)
	return 0
}

// query takes a scope with room for its own variable.
func (p parser) query(scope []string) (e expression) {
	keyword := p.Accept("gather", "visit")
	if keyword == "" {
		p.Expected(`"gather" or "visit"`)
	}
	scope[len(scope)-1], p.depth = p.formulas.Variable(), max(p.depth, len(scope))
	if keyword == "gather" {
		e = &gather{*p.clause(scope)}
	} else {
		v := &visit{from: wholeInput}
		if p.Accept("from") != "" {
			v.from = p.variable(scope[:len(scope)-1])
		}
		for e = v; p.Peek("::"); {
			v.clauses = append(v.clauses, p.clause(scope))
		}
	}
	p.Expect("}")
	return e
}

func (p parser) clause(scope []string) *clause {
	p.Expect("::")
	c := &clause{Formula: p.formulas.Read(scope), number: p.clauses}
	p.clauses++
	p.Expect("::")
	c.body = p.list(scope)
	return c
}
