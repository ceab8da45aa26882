package datalog

import (
	"slices"
	"strconv"
	"strings"

	"github.com/pfgrep/pfgrep/constraint/lex"
)

type rule struct {
	head atom
	body []atom
}

// An atom has variables first, then strings.
type atom struct {
	at        int
	name      string
	negated   bool
	variables []argument
	constants []argument
}

type argument struct {
	at   int
	text string
}

// Each _ is a variable of its own, with a name that no other can have.
func (a argument) anonymous() bool { return strings.HasPrefix(a.text, "_ ") }

type program struct {
	rules   []rule
	queries []atom
}

type parser struct{ *lex.Cursor }

var identifier = lex.Form(`^[\pL_][\pL\pN_-]*`)

func (p parser) program() (prog program) {
	for !p.Done() {
		if p.Accept("?-") != "" {
			prog.queries = append(prog.queries, p.atom())
			p.Expect(".")
			continue
		}
		r := rule{head: p.atom()}
		for more := p.Accept(":-", "←") != ""; more; more = p.Accept(",") != "" {
			negated := p.Accept("not", "¬") != ""
			r.body = append(r.body, p.atom())
			r.body[len(r.body)-1].negated = negated
		}
		if p.Accept(".") == "" {
			p.Expected(`"," or the "." that ends the rule`)
		}
		prog.rules = append(prog.rules, r)
	}
	if prog.queries == nil {
		p.Fail(p.At, "the program reports nothing; end it with a line such as ?- name.")
	}
	return prog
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

func (p parser) atom() atom {
	name := p.identifier("a predicate")
	a := atom{at: name.at, name: name.text}
	if label, ok := strings.CutPrefix(a.name, "label_"); ok {
		a.name, a.constants = "label", []argument{{a.at, label}}
	}
	if p.Accept("(") == "" {
		return a
	}
	for more, quoted := true, false; more; more = p.Accept(",") != "" {
		at := p.Skip()
		if text, ok := p.Quoted(); ok {
			a.constants, quoted = append(a.constants, argument{at, text}), true
			continue
		}
		if quoted {
			p.Expected("a string in quotes")
		}
		variable := p.identifier("a variable or a string in quotes")
		if variable.text == "_" {
			variable.text += " " + strconv.Itoa(at)
		}
		a.variables = append(a.variables, variable)
	}
	p.Expect(")")
	return a
}

// named lists the variables of a, once each and without those written _.
func (a atom) named() (named []argument) {
	for _, v := range a.variables {
		if !v.anonymous() && !mentions(named, v) {
			named = append(named, v)
		}
	}
	return named
}

func mentions(variables []argument, v argument) bool {
	return slices.ContainsFunc(variables, func(other argument) bool { return other.text == v.text })
}
