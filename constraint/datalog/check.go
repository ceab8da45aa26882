package datalog

import (
	"slices"
	"strings"

	"github.com/pfgrep/pfgrep/constraint"
)

// A signature describes the arguments of a built-in predicate.
type signature struct {
	variables              int
	minStrings, maxStrings int
	example                string
}

var builtIn = map[string]signature{
	"root":         {1, 0, 0, "root(X)"},
	"leaf":         {1, 0, 0, "leaf(X)"},
	"firstsibling": {1, 0, 0, "firstsibling(X)"},
	"lastsibling":  {1, 0, 0, "lastsibling(X)"},
	"label":        {1, 1, 1, `label(X, "name")`},
	"text":         {1, 1, 1, `text(X, "value")`},
	"attr":         {1, 1, 2, `attr(X, "name", "value")`},
	"child":        {2, 0, 0, "child(X, Y)"},
	"firstchild":   {2, 0, 0, "firstchild(X, Y)"},
	"lastchild":    {2, 0, 0, "lastchild(X, Y)"},
	"nextsibling":  {2, 0, 0, "nextsibling(X, Y)"},
	"subelem":      {2, 1, 1, `subelem(X, Y, "a._.b")`},
	"contains":     {2, 1, 1, `contains(X, Y, "a.b")`},
}

func (s signature) fits(a atom) bool {
	return len(a.variables) == s.variables && s.minStrings <= len(a.constants) && len(a.constants) <= s.maxStrings
}

// A definition describes a predicate that the program defines.
type definition struct {
	number int32 // in order of appearance
	arity  int   // in its first rule
}

type checker struct {
	query   *constraint.Query
	defined map[string]definition
}

// check refuses a program that is not monadic, safe and stratified, or that is too large.
func check(q *constraint.Query, prog program) {
	c := checker{query: q, defined: map[string]definition{}}
	for _, r := range prog.rules {
		c.define(r.head)
	}
	c.checkSize(prog.rules)
	for _, r := range prog.rules {
		c.checkArguments(r.head)
		for _, a := range r.body {
			c.checkArguments(a)
		}
		c.checkSafety(r)
	}
	for _, query := range prog.queries {
		if _, ok := c.defined[query.name]; !ok {
			failAt(q, query.at, "no rule defines %s", query.name)
		}
		if query.variables != nil || query.constants != nil {
			c.checkArguments(query)
		}
	}
	c.checkStratified(prog.rules)
}

// define checks the head of a rule, and records its predicate.
func (c checker) define(head atom) {
	if _, ok := builtIn[head.name]; ok {
		failAt(c.query, head.at, "%s is built in, and cannot be defined", head.name)
	}
	if len(head.variables) > 1 || head.constants != nil {
		failAt(c.query, head.at, "this rule is not monadic: its head may have one variable, and no other argument")
	}
	if _, ok := c.defined[head.name]; !ok {
		c.defined[head.name] = definition{number: int32(len(c.defined)), arity: len(head.variables)}
	}
}

// shortRule is the length up to which each atom or path step of a rule counts once toward
// [constraint.Limits.Size]. A longer rule counts by the square of its length, as lowering it costs.
const shortRule = 64

func (c checker) checkSize(rules []rule) {
	cost := 0
	for _, r := range rules {
		length := len(r.body)
		for _, a := range r.body {
			if hasPath := len(a.variables) == 2 && a.constants != nil; hasPath {
				length += strings.Count(a.constants[0].text, ".")
			}
		}
		cost += length * max(length, shortRule)
		if cost/shortRule > c.query.Size() {
			constraint.Fail(constraint.Oversized(c.query.Source, r.head.at, "its rules are too many or too long"))
		}
	}
}

func (c checker) checkArguments(a atom) {
	if s, ok := builtIn[a.name]; ok {
		if !s.fits(a) {
			failAt(c.query, a.at, "%s has the form %s", a.name, s.example)
		}
		return
	}
	d, ok := c.defined[a.name]
	if !ok {
		failAt(c.query, a.at, "no rule defines %s", a.name)
	}
	if len(a.variables) != d.arity || a.constants != nil {
		failAt(c.query, a.at, "%s is defined with %s", a.name, []string{"no argument", "one variable"}[d.arity])
	}
}

// checkSafety demands that the variables of the head and of negated atoms also occur in a positive atom.
func (c checker) checkSafety(r rule) {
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
			failAt(c.query, v.at, "this rule is not safe: the variable must also occur in its body, outside any not")
		}
	}
	for _, a := range r.body {
		if a.negated && len(a.named()) > 1 {
			constraint.Fail(constraint.Errorf(constraint.Unsupported, c.query.Source, a.at,
				"not supported: not before a relation between two variables (one of them may be _)"))
		}
	}
}

// checkStratified refuses a negation inside a strongly connected component of the dependency graph.
func (c checker) checkStratified(rules []rule) {
	uses := make([][]int32, len(c.defined))
	for _, r := range rules {
		head := c.defined[r.head.name].number
		for _, a := range r.body {
			if used, ok := c.defined[a.name]; ok {
				uses[head] = append(uses[head], used.number)
			}
		}
	}
	strata := make([]int, len(c.defined))
	for stratum, members := range constraint.Components(uses) {
		for _, member := range members {
			strata[member] = stratum
		}
	}
	for _, r := range rules {
		head := c.defined[r.head.name].number
		for _, a := range r.body {
			if used, ok := c.defined[a.name]; ok && a.negated && strata[used.number] == strata[head] {
				failAt(c.query, a.at,
					"the program is not stratified: %s depends on its own negation, through not %s", r.head.name, a.name)
			}
		}
	}
}
