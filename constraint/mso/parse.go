package mso

import (
	"maps"
	"slices"

	"github.com/pfgrep/pfgrep/constraint"
	"github.com/pfgrep/pfgrep/constraint/lex"
)

// A term is what a name stands for: a node, or a set.
type term struct {
	set
	isSet  bool
	isRoot bool
}

// A macro is parsed anew at each call, with its parameters bound to the arguments.
type macro struct {
	parameters []string
	takesSet   []bool
	body       int // the offset
}

type parser struct {
	*lex.Cursor
	query    *constraint.Query
	macros   map[string]macro
	scope    map[string]term
	inMacro  bool
	embedded bool // so that no variable is free

	isSet  []bool // by variable
	labels []*label
	free   []string // in order of first use
	column []variable
	atoms  int
}

var (
	identifier = lex.Form(`^[\pL_][\pL\pN_']*`)
	keywords   = []string{"pred", "var1", "var2", "ex1", "ex2", "all1", "all2", "in", "notin", "root", "true", "false"}
)

// newParser reads the macros.
func newParser(q *constraint.Query) *parser {
	p := &parser{Cursor: &lex.Cursor{Source: q.Source, Limits: q.Limits, Comment: '%'}, query: q, macros: map[string]macro{}}
	p.newVariable(false) // so that no term is the zero term
	for p.keyword("pred") != "" {
		p.definition()
	}
	p.scope, p.labels = map[string]term{}, nil
	return p
}

func (p *parser) program() *formula {
	f := p.formula()
	if p.Accept(";"); !p.Done() {
		p.Expected("an operator or the end of the formula")
	}
	return f
}

func (p *parser) word() string { return identifier().FindString(p.Source[p.Skip():]) }

func (p *parser) keyword(words ...string) string {
	word := p.word()
	if !slices.Contains(words, word) {
		return ""
	}
	p.At += len(word)
	return word
}

func (p *parser) name(what string) string {
	word := p.word()
	if word == "" || slices.Contains(keywords, word) {
		p.Expected(what)
	}
	p.At += len(word)
	return word
}

func (p *parser) newVariable(isSet bool) term {
	p.isSet = append(p.isSet, isSet)
	return term{set: set{variable: variable(len(p.isSet) - 1)}, isSet: isSet}
}

func (p *parser) definition() {
	name := p.name("the name of a macro")
	var m macro
	var placeholders []term
	p.Expect("(")
	for more := !p.Peek(")"); more; more = p.Accept(",") != "" {
		isSet := p.keyword("var1", "var2") == "var2"
		m.parameters, m.takesSet = append(m.parameters, p.name("a parameter")), append(m.takesSet, isSet)
		placeholders = append(placeholders, p.newVariable(isSet))
	}
	p.Expect(")")
	p.Expect("=")
	m.body = p.At
	_, p.At = p.expand(m, placeholders)
	p.Expect(";")
	if _, defined := p.macros[name]; defined || builtIn[name] != 0 {
		p.Fail(m.body-1, "%s is defined already", name)
	}
	p.macros[name] = m
}

// expand returns the body of a macro, and the offset at which that ends.
func (p *parser) expand(m macro, arguments []term) (*formula, int) {
	defer func(at int, scope map[string]term, inMacro bool) { p.At, p.scope, p.inMacro = at, scope, inMacro }(p.At, p.scope, p.inMacro)
	p.At, p.scope, p.inMacro = m.body, map[string]term{}, true
	for i, name := range slices.Backward(m.parameters) {
		p.scope["_"], p.scope[name] = arguments[i], arguments[i]
	}
	f := p.formula()
	return f, p.At
}

// spanning gives the result of read its place, unless a macro has given it one.
func (p *parser) spanning(read func() *formula) *formula {
	from := p.Skip()
	f := read()
	if f.to == 0 {
		f.from, f.to = from, p.At
	}
	return f
}

func (p *parser) formula() *formula {
	defer p.Nest()()
	return p.spanning(func() *formula {
		f := p.implication()
		for p.Accept("<=>") != "" {
			g := p.implication()
			f = and(or(not(f), g), or(f, not(g)))
		}
		return f
	})
}

func (p *parser) implication() *formula {
	defer p.Nest()()
	f := p.list(disjunction, "|", func() *formula { return p.list(conjunction, "&", p.unary) })
	if p.Accept("=>") == "" {
		return f
	}
	return or(not(f), p.implication())
}

func (p *parser) list(c connective, separator string, part func() *formula) *formula {
	return p.spanning(func() *formula {
		parts := []*formula{p.spanning(part)}
		for p.Accept(separator) != "" {
			parts = append(parts, p.spanning(part))
		}
		return join(c, parts...)
	})
}

func (p *parser) unary() *formula {
	defer p.Nest()()
	switch p.Accept("~", "(") {
	case "~":
		return not(p.spanning(p.unary))
	case "(":
		f := p.formula()
		p.Expect(")")
		return f
	}
	switch word := p.keyword("ex1", "ex2", "all1", "all2", "true", "false"); word {
	case "":
		return p.atom()
	case "true":
		return and()
	case "false":
		return or()
	default:
		return p.quantified(word[0] == 'a', word[len(word)-1] == '2')
	}
}

func (p *parser) quantified(universal, overSets bool) *formula {
	var names []string
	for more := true; more; more = p.Accept(",") != "" {
		names = append(names, p.name("a variable"))
	}
	p.Expect(":")
	outer, bound := maps.Clone(p.scope), make([]variable, len(names))
	for i, name := range names {
		p.scope[name] = p.newVariable(overSets)
		bound[i] = p.scope[name].variable
	}
	read := p.formula
	if p.Peek("(") && !usedAfterParentheses(p.Source[p.Skip():], names) {
		read = p.unary
	}
	f := read()
	for _, name := range names {
		if delete(p.scope, name); outer[name] != (term{}) {
			p.scope[name] = outer[name]
		}
	}
	if universal {
		f = not(f)
	}
	for _, v := range slices.Backward(bound) {
		f = some(v, f)
	}
	if universal {
		return not(f)
	}
	return f
}

var scopeToken = lex.Form(`%.*|"[^"]*"|'[^']*'|<[^\s<>=&|()]+>|@(?:[^\s=&|()/,;:]|:[^:])+|::|(?:ex|all)[12]\s[^:]*:|[\pL_][\pL\pN_']*|[();]`)

// usedAfterParentheses reports whether one of names occurs after the parentheses
// that text begins with, and before it is bound anew, or they are a premise. If not,
// a quantifier ends
// with them, as in the paper's a & all1 y:(…) | b & all1 y:(…).
func usedAfterParentheses(text string, names []string) bool {
	for depth, closed := 0, false; depth >= 0; {
		found := scopeToken().FindStringIndex(text)
		if found == nil {
			return false
		}
		token := text[found[0]:found[1]]
		switch text = text[found[1]:]; {
		case token == "(":
			depth++
		case token == ")":
			if depth--; depth == 0 && !closed && implicationFollows().MatchString(text) {
				return true
			}
			closed = closed || depth == 0
		case token == ";" || token == "::":
			return false
		case closed && slices.Contains(names, token):
			return true
		case closed && token[len(token)-1] == ':':
			rebound := separators().Split(token, -1)
			names = slices.DeleteFunc(slices.Clone(names), func(name string) bool { return slices.Contains(rebound, name) })
		}
	}
	return false
}

var (
	separators         = lex.Form(`[\s,:]+`)
	implicationFollows = lex.Form(`^\s*<?=>`)
)
