package datalog

import (
	"slices"
	"strconv"
	"strings"

	"github.com/pfgrep/pfgrep/constraint"
	"github.com/pfgrep/pfgrep/constraint/lex"
)

type rule struct {
	head atom
	body []atom
}

// An atom is a predicate with its arguments, which are variables first and then strings.
type atom struct {
	at        int // the offset in the source
	name      string
	negated   bool
	variables []argument
	constants []argument
}

// An argument is a variable's name or the text of a string, with its offset in the source.
type argument struct {
	at   int
	text string
}

// anonymousPrefix begins the name of a variable that is written _. Its offset follows, so that each is a
// variable of its own. No written name has a blank.
const anonymousPrefix = "_ "

func (a argument) isAnonymous() bool { return strings.HasPrefix(a.text, anonymousPrefix) }

type program struct {
	rules   []rule
	queries []atom
}

type parser struct{ *lex.Cursor }

var identifier = lex.Form(`^[\pL_][\pL\pN_-]*`)

func parse(q *constraint.Query) program {
	p := parser{&lex.Cursor{Source: q.Source, Limits: q.Limits, Comment: '%'}}
	var prog program
	for !p.Done() {
		if p.Accept("?-") != "" {
			prog.queries = append(prog.queries, p.atom())
			p.Expect(".")
		} else {
			prog.rules = append(prog.rules, p.rule())
		}
	}
	if prog.queries == nil {
		p.Fail(p.At, "the program reports nothing; end it with a line such as ?- name.")
	}
	return prog
}

func (p parser) rule() rule {
	r := rule{head: p.atom()}
	more := p.Accept(":-", "←") != ""
	for more {
		negated := p.Accept("not", "¬") != ""
		a := p.atom()
		a.negated = negated
		r.body = append(r.body, a)
		more = p.Accept(",") != ""
	}
	if p.Accept(".") == "" {
		p.Expected(`"," or the "." that ends the rule`)
	}
	return r
}

func (p parser) identifier(what string) argument {
	at := p.Skip()
	text := identifier().FindString(p.Source[at:])
	if text == "" {
		p.Expected(what)
	}
	p.At += len(text)
	return argument{at, text}
}

// atom reads a predicate with any arguments. It reads the paper's label_a(X) as label(X, "a").
func (p parser) atom() atom {
	name := p.identifier("a predicate")
	a := atom{at: name.at, name: name.text}
	if label, ok := strings.CutPrefix(a.name, "label_"); ok {
		a.name = "label"
		a.constants = []argument{{a.at, label}}
	}
	if p.Accept("(") == "" {
		return a
	}
	afterString := false
	for more := true; more; more = p.Accept(",") != "" {
		at := p.Skip()
		if text, ok := p.Quoted(); ok {
			a.constants = append(a.constants, argument{at, text})
			afterString = true
			continue
		}
		if afterString {
			p.Expected("a string in quotes")
		}
		variable := p.identifier("a variable or a string in quotes")
		if variable.text == "_" {
			variable.text = anonymousPrefix + strconv.Itoa(at)
		}
		a.variables = append(a.variables, variable)
	}
	p.Expect(")")
	return a
}

// named lists the variables of a, once each and without those written _.
func (a atom) named() (named []argument) {
	for _, v := range a.variables {
		if !v.isAnonymous() && !mentions(named, v) {
			named = append(named, v)
		}
	}
	return named
}

func mentions(variables []argument, v argument) bool {
	return slices.ContainsFunc(variables, func(other argument) bool { return other.text == v.text })
}
