package datalog

import (
	"slices"
	"strings"

	"github.com/pfgrep/pfgrep/constraint"
)

// A signature gives the number of variables of a built-in predicate, the least and
// the most strings, and an example.
type signature struct {
	variables, least, most int
	form                   string
}

var builtIn = map[string]signature{
	"root": {1, 0, 0, "root(X)"}, "leaf": {1, 0, 0, "leaf(X)"},
	"firstsibling": {1, 0, 0, "firstsibling(X)"}, "lastsibling": {1, 0, 0, "lastsibling(X)"},
	"label": {1, 1, 1, `label(X, "name")`}, "text": {1, 1, 1, `text(X, "value")`}, "attr": {1, 1, 2, `attr(X, "name", "value")`},
	"child": {2, 0, 0, "child(X, Y)"}, "firstchild": {2, 0, 0, "firstchild(X, Y)"}, "lastchild": {2, 0, 0, "lastchild(X, Y)"},
	"nextsibling": {2, 0, 0, "nextsibling(X, Y)"},
	"subelem":     {2, 1, 1, `subelem(X, Y, "a._.b")`}, "contains": {2, 1, 1, `contains(X, Y, "a.b")`},
}

// check refuses a program that is not monadic, safe and stratified.
func (p parser) check(prog program) {
	numbers, arities := map[string]int32{}, map[string]int{}
	for _, r := range prog.rules {
		switch h := r.head; {
		case builtIn[h.name].form != "":
			p.Fail(h.at, "%s is built in, and cannot be defined", h.name)
		case len(h.variables) > 1 || h.constants != nil:
			p.Fail(h.at, "this rule is not monadic: its head may have one variable, and no other argument")
		}
		if _, ok := numbers[r.head.name]; !ok {
			numbers[r.head.name], arities[r.head.name] = int32(len(numbers)), len(r.head.variables)
		}
	}
	p.checkSize(prog)
	uses := make([][]int32, len(numbers))
	for _, r := range prog.rules {
		for _, a := range append([]atom{r.head}, r.body...) {
			p.checkArguments(a, arities)
			if used, ok := numbers[a.name]; ok {
				uses[numbers[r.head.name]] = append(uses[numbers[r.head.name]], used)
			}
		}
		p.checkSafety(r)
	}
	for _, q := range prog.queries {
		if _, ok := numbers[q.name]; !ok {
			p.Fail(q.at, "no rule defines %s", q.name)
		}
		if q.variables != nil || q.constants != nil {
			p.checkArguments(q, arities)
		}
	}
	strata := make([]int, len(numbers))
	for stratum, members := range constraint.Components(uses) {
		for _, member := range members {
			strata[member] = stratum
		}
	}
	for _, r := range prog.rules {
		for _, a := range r.body {
			if used, ok := numbers[a.name]; ok && a.negated && strata[used] == strata[numbers[r.head.name]] {
				p.Fail(a.at, "the program is not stratified: %s depends on its own negation, through not %s", r.head.name, a.name)
			}
		}
	}
}

// checkSize counts a rule's atoms and path steps by their square, as it costs to lower them.
func (p parser) checkSize(prog program) {
	const perStep = 64
	size := 0
	for _, r := range prog.rules {
		steps := len(r.body)
		for _, a := range r.body {
			if len(a.variables) == 2 && a.constants != nil {
				steps += strings.Count(a.constants[0].text, ".")
			}
		}
		if size += max(steps*steps, steps*perStep); size/perStep > p.Size() {
			panic(constraint.Oversized(p.Source, r.head.at, "its rules are too many or too long"))
		}
	}
}

func (p parser) checkArguments(a atom, arities map[string]int) {
	s, isBuiltIn := builtIn[a.name]
	switch arity, defined := arities[a.name]; {
	case isBuiltIn && (len(a.variables) != s.variables || len(a.constants) < s.least || len(a.constants) > s.most):
		p.Fail(a.at, "%s has the form %s", a.name, s.form)
	case isBuiltIn:
	case !defined:
		p.Fail(a.at, "no rule defines %s", a.name)
	case len(a.variables) != arity || a.constants != nil:
		p.Fail(a.at, "%s is defined with %s", a.name, []string{"no argument", "one variable"}[arity])
	}
}

func (p parser) checkSafety(r rule) {
	var bound []argument
	needed := slices.Clone(r.head.variables)
	for _, a := range r.body {
		if a.negated {
			needed = append(needed, a.named()...)
		} else {
			bound = append(bound, a.variables...)
		}
	}
	for _, v := range needed {
		if !mentions(bound, v) {
			p.Fail(v.at, "this rule is not safe: the variable must also occur in its body, outside any not")
		}
	}
	for _, a := range r.body {
		if a.negated && len(a.named()) > 1 {
			panic(constraint.Errorf(constraint.Unsupported, p.Source, a.at, "not supported: not before a relation between two variables (one of them may be _)"))
		}
	}
}
