package grammar

import (
	"strings"

	"github.com/pfgrep/pfgrep/constraint"
	"github.com/pfgrep/pfgrep/constraint/lex"
	"github.com/pfgrep/pfgrep/constraint/value"
	"github.com/pfgrep/pfgrep/constraint/xpath"
)

// A form is a kind of expression.
type form uint8

const (
	sequence    form = iota // E F
	choice                  // E | F
	repetition              // E*
	marked                  // #E
	reference               // the name of a rule
	anyForest               // _
	tree                    // a node that passes test, with its only part as content if it has one
	conjunction             // E & F
	negation                // !E
)

// An expr is a node of the syntax tree.
type expr struct {
	form  form
	at    int // the offset for errors
	parts []*expr
	name  string             // of a reference; for a tree, its text in the source
	test  constraint.Formula // of a tree
}

// A grammar is what the parser makes of the source. Every reference in it names one of its rules.
type grammar struct {
	start   *expr            // a reference to the first rule
	rules   map[string]*expr // for each name, a choice of all its right-hand sides
	hasMark bool
}

// A parser reads a grammar, and lowers the tests on single nodes as it goes.
type parser struct {
	*lex.Cursor
	grammar
	system     *constraint.System
	query      *constraint.Query
	references []*expr
}

func parse(s *constraint.System, q *constraint.Query) grammar {
	p := &parser{
		Cursor:  &lex.Cursor{Source: q.Source, Limits: q.Limits, Comment: '%'},
		grammar: grammar{rules: map[string]*expr{}},
		system:  s,
		query:   q,
	}
	p.start = p.rule()
	for !p.Done() {
		p.rule()
	}
	for _, e := range p.references {
		if p.rules[e.name] == nil {
			p.Fail(e.at, "no rule is named %[1]s; for an element write %[1]s<_>", e.name)
		}
	}
	return p.grammar
}

// rule reads Name = E; and returns a reference to it. The last rule needs no semicolon.
func (p *parser) rule() *expr {
	at := p.Skip()
	name := p.Name()
	if name == "" || name == "_" {
		p.At = at
		p.Expected("a rule, such as Start = _ #name<_> _ ;")
	}
	p.Expect("=", "⊇", "⊒")
	if p.rules[name] == nil {
		p.rules[name] = &expr{form: choice, at: at}
	}
	body := p.choice()
	p.rules[name].parts = append(p.rules[name].parts, body)
	if !p.Done() {
		p.Expect(";")
	}
	return &expr{form: reference, at: at, name: name}
}

// choice reads a whole expression. From the weakest, the operators are |, &, !, sequence and repetition.
func (p *parser) choice() *expr {
	defer p.Nest()()
	return p.list(choice, "|", func() *expr { return p.list(conjunction, "&", p.negation) })
}

// list reads parts with a separator between them. A single part stands for itself.
func (p *parser) list(f form, separator string, part func() *expr) *expr {
	e := &expr{form: f, parts: []*expr{part()}}
	for p.Accept(separator) != "" {
		e.at = p.At - len(separator)
		e.parts = append(e.parts, part())
	}
	if len(e.parts) == 1 {
		return e.parts[0]
	}
	return e
}

func (p *parser) negation() *expr {
	at := p.Skip()
	if p.Accept("!") != "" {
		defer p.Nest()()
		return &expr{form: negation, at: at, parts: []*expr{p.negation()}}
	}
	return p.sequence()
}

func (p *parser) sequence() *expr {
	e := &expr{form: sequence, at: p.Skip()}
	for !p.Done() && !p.Peek("|", "&", ")", ">", "⟩", ";") {
		e.parts = append(e.parts, p.repeated())
	}
	if len(e.parts) == 1 {
		return e.parts[0]
	}
	return e
}

// repeated reads an item with any number of *, + and ? after it.
func (p *parser) repeated() *expr {
	e := p.item()
	for !p.Peek("*:") { // The star of *:name begins the next item.
		many := &expr{form: repetition, parts: []*expr{e}}
		switch p.Accept("*", "+", "?") {
		case "*":
			e = many
		case "+":
			e = &expr{form: sequence, parts: []*expr{e, many}}
		case "?":
			e = &expr{form: choice, parts: []*expr{e, {form: sequence}}}
		default:
			return e
		}
	}
	return e
}

// item reads a tree, a reference, _, a marked item or an expression in parentheses.
func (p *parser) item() *expr {
	defer p.Nest()()
	at := p.Skip()
	if text, ok := p.Quoted(); ok {
		return p.text(at, value.Test{Op: value.Equals, Text: text})
	}
	switch p.Accept("#", "(", "_", "/", ".") {
	case "#":
		p.hasMark = true
		return &expr{form: marked, at: at, parts: []*expr{p.item()}}
	case "(":
		e := p.choice()
		p.Expect(")")
		return e
	case "_":
		return &expr{form: anyForest, at: at}
	case "/":
		return p.text(at, p.regexp(at))
	case ".":
		if !p.Peek("[", "<", "⟨") {
			return &expr{form: tree, at: at, test: p.system.Visible()}
		}
		return p.element(at, lex.Wildcard{Prefix: "*", Local: "*"})
	}
	name, ok := p.Wildcard()
	written := p.Source[at:p.At]
	switch {
	case !ok:
		p.Expected("a tree, such as name<_>")
	case p.Peek("[", "<", "⟨") || name.Prefix != "":
		return p.element(at, name)
	case p.Peek("=", "⊇", "⊒"):
		p.Fail(at, "expected \";\" before the next rule")
	case written == "ε":
		return &expr{form: sequence, at: at}
	}
	e := &expr{form: reference, at: at, name: written}
	p.references = append(p.references, e)
	return e
}

// element reads the predicates and the content that follow the name of an element.
func (p *parser) element(at int, name lex.Wildcard) *expr {
	s := p.system
	test := s.Name(name.Test(constraint.Element, p.query))
	if p.Peek("[") {
		test = s.And(test, xpath.Predicates(s, p.Cursor, p.query))
	}
	p.Expect("<", "⟨")
	content := p.choice()
	p.Expect(">", "⟩")
	written := strings.Join(strings.Fields(p.Source[at:p.At]), " ")
	return &expr{form: tree, at: at, test: test, parts: []*expr{content}, name: written}
}

// text returns the tree for a visible text node whose value passes t.
func (p *parser) text(at int, t value.Test) *expr {
	s := p.system
	test := s.And(s.Kind(constraint.Text), s.Not(s.Blank()), s.Test(constraint.Test{Value: t}))
	return &expr{form: tree, at: at, test: test}
}

// regexp reads up to the closing slash. A backslash before a slash stays, since
// it means the same to package regexp.
func (p *parser) regexp(at int) value.Test {
	from := p.At
	for ; p.At < len(p.Source) && p.Source[p.At] != '/'; p.At++ {
		if p.Source[p.At] == '\\' {
			p.At++
		}
	}
	if p.At >= len(p.Source) {
		p.Fail(at, "this regular expression has no closing slash")
	}
	test := value.Test{Op: value.Matches, Text: p.Source[from:p.At]}
	p.At++
	if _, err := test.NewMatcher(); err != nil {
		p.Fail(at, "%v", err)
	}
	return test
}
