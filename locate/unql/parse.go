package unql

import (
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/pfgrep/pfgrep/constraint/labels"
	"github.com/pfgrep/pfgrep/constraint/lex"
	"github.com/pfgrep/pfgrep/locate"
	"github.com/pfgrep/pfgrep/locate/internal/reshape"
)

// A parser reads a program by recursive descent, and gives up as [lex.Cursor] does.
// This file has its tokens and expressions, and the files parse_*.go have the rest.
type parser struct {
	*lex.Cursor
	given map[string]string // the values of $names

	// These describe the place of the cursor.
	scope      []scopeEntry // the innermost last
	equalities []equality   // in the innermost where or clause
	clauses    []*clause    // of the functions around the cursor
	unresolved []*callSite  // the calls whose function is not known yet

	// These gather what has been read so far.
	slotCount     int
	constants     []string
	uses          []variable // each use of a variable, in order
	queryCount    int
	longPaths     []*labels.Path // those that are not a single step
	variableNames map[string]bool
}

type scopeEntry struct {
	name string
	slot variable
}

var (
	word          = lex.Form(`^[\pL_][\pL\pN_']*`)
	bareLabel     = lex.Form(`^@?[\pL_][\pL\pN_-]*`)
	labelAndColon = lex.Form(`^(@?[\pL_][\pL\pN_-]*(:[\p{Ll}\p{Lo}][\pL\pN_-]*)?|"[^"]*"|'[^']*'|\$[\pL\pN_-]+)\s*:`)
	numeral       = lex.Form(`^-?\d+(\.\d+)?`)
	anyToken      = lex.Form(`^(?:[@$]?[\pL\pN_][\pL\pN_'-]*|"[^"]*"|'[^']*'|(?s:.))`)
	keywords      = strings.Fields("select where in let sfun fun if then else query and or not U")
)

func newParser(source string, syntax locate.Syntax) *parser {
	return &parser{
		Cursor:        &lex.Cursor{Source: source, Comment: '%', Limits: reshape.Limits(syntax)},
		given:         syntax.Variables,
		variableNames: map[string]bool{},
	}
}

// peekWord returns the word that comes next, or "".
func (p *parser) peekWord() string { return word().FindString(p.Source[p.Skip():]) }

// acceptWord consumes one of some words, if it comes next. [lex.Cursor.Accept]
// will not do, as it takes a dot after the word for a part of a longer name.
func (p *parser) acceptWord(words ...string) bool {
	next := p.peekWord()
	if !slices.Contains(words, next) {
		return false
	}
	p.At += len(next)
	return true
}

func (p *parser) expectWord(word string) {
	if !p.acceptWord(word) {
		p.Expected(`"` + word + `"`)
	}
}

func isVariable(name string) bool {
	first, _ := utf8.DecodeRuneInString(name)
	return unicode.IsUpper(first) && name != "U"
}

func (p *parser) newSlot() variable {
	p.slotCount++
	return variable(p.slotCount - 1)
}

// useVariable returns the slot of a name if that is in scope, and notes the use.
func (p *parser) useVariable(name string) (slot variable, bound bool) {
	for _, entry := range slices.Backward(p.scope) {
		if entry.name == name {
			p.uses = append(p.uses, entry.slot)
			return entry.slot, true
		}
	}
	return 0, false
}

func (p *parser) program() expression {
	p.scope = []scopeEntry{{"db", p.newSlot()}}
	var body expression
	if first := p.peekWord(); first == "sfun" || first == "fun" {
		body = p.let(true)
	} else {
		body = p.expression()
	}
	p.Accept(".", ";")
	if !p.Done() {
		p.Expected("the end of the query")
	}
	if len(p.unresolved) > 0 {
		first := p.unresolved[0]
		p.Fail(first.at, "no function is named %s", first.name)
	}
	p.checkLongPaths()
	return body
}

// checkLongPaths refuses a label in a path that has the name of a variable, as it was surely meant to be that.
func (p *parser) checkLongPaths() {
	for _, path := range p.longPaths {
		for _, label := range path.Labels {
			if at, unquoted := path.Unquoted[label]; unquoted && p.variableNames[label] {
				p.Fail(at, `a variable cannot be a step of a path: write {a: {%s: …}}, or for the label "%[1]s"`, label)
			}
		}
	}
}

func (p *parser) expression() expression {
	defer p.Nest()()
	switch {
	case p.acceptWord("query"): // the paper gives its queries names, which mean nothing here
		p.Match(word)
		p.Expect(":=")
		return p.expression()
	case p.acceptWord("select"):
		return p.query()
	case p.acceptWord("let"):
		return p.let(false)
	case p.acceptWord("if"):
		return p.choice()
	}
	first := p.sum()
	if p.acceptWord("U") || p.Accept("∪") != "" {
		return union{first, p.expression()}
	}
	return first
}

// choice reads what follows an "if".
func (p *parser) choice() *choice {
	c := &choice{condition: p.disjunction()}
	p.expectWord("then")
	c.then = p.expression()
	p.expectWord("else")
	c.otherwise = p.expression()
	return c
}

func (p *parser) sum() expression     { return p.operations(p.product, "+", "-") }
func (p *parser) product() expression { return p.operations(p.primary, "*", "/") }

// operations reads operands with some operators between them, which associate to the left.
func (p *parser) operations(operand func() expression, operators ...string) expression {
	firstCall := len(p.unresolved)
	left := operand()
	for {
		operator := p.Accept(operators...)
		if operator == "" {
			return left
		}
		defer p.Nest()() // each operator makes the expression one level deeper
		left = &arithmetic{operator: operator, left: left, right: operand()}
		p.markInspected(firstCall)
	}
}

func (p *parser) newConstant(text string, isNumber bool) *constant {
	p.constants = append(p.constants, text)
	return &constant{index: len(p.constants) - 1, isNumber: isNumber}
}

// constant reads a string, a $name or a number, or returns nil if none comes next.
func (p *parser) constant() *constant {
	if text, ok := p.Constant(p.given); ok {
		return p.newConstant(text, false)
	}
	if text := p.Match(numeral); text != "" {
		return p.newConstant(text, true)
	}
	return nil
}

func (p *parser) primary() expression {
	if c := p.constant(); c != nil {
		return c
	}
	switch p.Accept("(", "{") {
	case "(":
		inner := p.expression()
		p.Expect(")")
		return inner
	case "{":
		return p.members()
	}
	return p.named()
}

// named reads a call, a variable, or a bare word that stands for itself as an atom.
func (p *parser) named() expression {
	at := p.Skip()
	name := p.peekWord()
	slot, bound := p.useVariable(name)
	switch {
	case slices.Contains(keywords, name) || name == "" && !p.Peek("@"):
		p.Expected("a variable, a constant, {…} or a call")
	case name != "" && strings.HasPrefix(strings.TrimSpace(p.Source[at+len(name):]), "("):
		p.At += len(name)
		return p.call(name, at)
	case bound:
		p.At += len(name)
		return slot
	case isVariable(name):
		p.Fail(at, `the variable %s is not bound by a pattern; as a label or a string, write "%[1]s"`, name)
	}
	label := p.Match(bareLabel)
	if label == "" {
		p.Expected("the name of an attribute")
	}
	return p.newConstant(label, false)
}

// members reads what follows a "{".
func (p *parser) members() union {
	var all union
	for more := !p.Peek("}"); more; more = p.Accept(",") != "" {
		all = append(all, p.member())
	}
	p.Expect("}")
	return all
}

// member reads an edge, or an expression whose members are taken over.
func (p *parser) member() expression {
	head := labelAndColon().FindString(p.Source[p.Skip():])
	if head == "" {
		return p.expression()
	}
	var label expression
	name := strings.TrimSpace(strings.TrimSuffix(head, ":"))
	if isVariable(name) || strings.ContainsAny(name[:1], `"'$`) {
		label = p.primary()
		p.Expect(":")
	} else {
		label = p.newConstant(name, false)
		p.At += len(head)
	}
	return &singleton{label: label, content: p.expression()}
}
