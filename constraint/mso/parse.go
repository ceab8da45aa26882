package mso

import (
	"slices"

	"github.com/pfgrep/pfgrep/constraint"
	"github.com/pfgrep/pfgrep/constraint/lex"
)

// A term is what a name or a label stands for: a set, the root, or else the node of its variable.
type term struct {
	set
	isSet  bool
	isRoot bool
}

// A macro is parsed anew at each call, with its parameters bound to the arguments.
type macro struct {
	parameters []string
	takesSet   []bool // by parameter
	body       int    // its offset in the source
}

// A parser reads formulas, and gathers the variables and labels in them.
type parser struct {
	*lex.Cursor
	query    *constraint.Query
	macros   map[string]macro
	scope    map[string]term // the names that are bound here
	inMacro  bool            // only the macro's parameters are in scope, and no name is free
	embedded bool            // the other language binds all variables, and no name is free

	isSet     []bool // by variable
	labels    []*label
	free      []variable // in order of first use
	freeNames []string   // in the same order
	atoms     int        // read so far, in macros once for each call
}

var (
	identifier = lex.Form(`^[\pL_][\pL\pN_']*`)
	keywords   = []string{"pred", "var1", "var2", "ex1", "ex2", "all1", "all2", "in", "notin", "root", "true", "false"}
)

// newParser returns a parser that has read the macros at the start of the source.
func newParser(q *constraint.Query) *parser {
	p := &parser{
		Cursor: &lex.Cursor{Source: q.Source, Limits: q.Limits, Comment: '%'},
		query:  q,
		macros: map[string]macro{},
		scope:  map[string]term{},
	}
	p.newVariable(false) // Variable zero is left unused, so that a term's zero value is no variable.
	for p.keyword("pred") != "" {
		p.definition()
	}
	p.labels = nil // The labels of a macro only count once it is called.
	return p
}

// program reads the one formula that follows the macros.
func (p *parser) program() *formula {
	f := p.formula()
	p.Accept(";")
	if !p.Done() {
		p.Expected("an operator or the end of the formula")
	}
	return f
}

// peekWord returns the identifier that comes next, or "", without consuming it.
func (p *parser) peekWord() string { return identifier().FindString(p.Source[p.Skip():]) }

// keyword consumes and returns the one of some words that comes next, or returns "".
func (p *parser) keyword(words ...string) string {
	word := p.peekWord()
	if !slices.Contains(words, word) {
		return ""
	}
	p.At += len(word)
	return word
}

// name consumes an identifier that is no keyword, or gives up and says what was expected.
func (p *parser) name(what string) string {
	word := p.peekWord()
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

// definition reads a macro after the word pred.
func (p *parser) definition() {
	name := p.name("the name of a macro")
	var m macro
	var placeholders []term
	p.Expect("(")
	for more := !p.Peek(")"); more; more = p.Accept(",") != "" {
		isSet := p.keyword("var1", "var2") == "var2"
		m.parameters = append(m.parameters, p.name("a parameter"))
		m.takesSet = append(m.takesSet, isSet)
		placeholders = append(placeholders, p.newVariable(isSet))
	}
	p.Expect(")")
	p.Expect("=")
	m.body = p.At
	// A trial expansion finds the errors in the body, and its end.
	_, p.At = p.expand(m, placeholders)
	p.Expect(";")
	_, isMacro := p.macros[name]
	_, isBuiltIn := builtIn[name]
	if isMacro || isBuiltIn {
		p.Fail(m.body-1, "%s is defined already", name)
	}
	p.macros[name] = m
}

// expand parses the body of a macro, and returns it with the offset at which it ends. The parser stays where
// it was.
func (p *parser) expand(m macro, arguments []term) (body *formula, end int) {
	callerAt := p.At
	callerScope, callerInMacro := p.scope, p.inMacro

	p.At = m.body
	p.scope, p.inMacro = map[string]term{}, true
	for i, name := range slices.Backward(m.parameters) {
		p.scope[name] = arguments[i]
		p.scope["_"] = arguments[i] // _ is the first parameter.
	}
	body = p.formula()
	end = p.At

	p.At = callerAt
	p.scope, p.inMacro = callerScope, callerInMacro
	return body, end
}

// spanning calls read, and records in the formula where it was read, unless the formula has a place already.
func (p *parser) spanning(read func() *formula) *formula {
	from := p.Skip()
	f := read()
	if !f.hasPlace() {
		f.from, f.to = from, p.At
	}
	return f
}

// formula reads a whole formula. From the weakest, the operators are <=>, =>, |, & and ~.
func (p *parser) formula() *formula {
	defer p.Nest()()
	return p.spanning(func() *formula {
		left := p.implication()
		for p.Accept("<=>") != "" {
			right := p.implication()
			left = and(or(not(left), right), or(left, not(right)))
		}
		return left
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

// list reads parts with a separator between them, and joins them.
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
	word := p.keyword("ex1", "ex2", "all1", "all2", "true", "false")
	switch word {
	case "":
		return p.atom()
	case "true":
		return and()
	case "false":
		return or()
	default:
		return p.quantified(word)
	}
}
