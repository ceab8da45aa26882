package rules

import (
	"slices"
	"strconv"
	"unicode"
	"unicode/utf8"

	"github.com/pfgrep/pfgrep/constraint/labels"
	"github.com/pfgrep/pfgrep/constraint/lex"
)

// A rule has only variables, which are numbers. Those that it makes equal are one.
type rule struct {
	head        atom
	body        []atom
	constraints []restriction
	variables   []variable
	impossible  bool // it makes two constants equal
}

type atom struct {
	predicate string
	arguments []int
	at        int
}

type variable struct {
	name     string // empty for one that stands for a constant
	at       int
	sort     sort
	constant *string
	merged   bool
	into     int // the variable that it is merged with
}

type sort uint8

const (
	anySort sort = iota
	nodeSort
	valueSort
	pathSort
)

func (s sort) String() string { return [...]string{"", "a node", "a value", "a path"}[s] }

var builtIn = map[string][]sort{"root": {nodeSort}, "link": {nodeSort, nodeSort, pathSort}, "atomic": {nodeSort, valueSort}}

type operator uint8

const (
	within operator = iota
	prefix
	diverges
	equals
)

// A restriction is a constraint on terms, each of which is some paths in a row.
type restriction struct {
	operator    operator
	left, right []int
	language    *labels.Path
}

type parser struct {
	*lex.Cursor
	variables map[string]string
	rule      *rule
	inAtom    bool
}

var (
	word          = lex.Form(`^[\pL_][\pL\pN_]*`)
	predicateName = lex.Form(`^[\pL_][\pL\pN_-]*`)
	numeral       = lex.Form(`^-?\d+(\.\d+)?`)
	nextInTerm    = lex.Form(`^\.[\p{Lu}\p{Greek}][\pL\pN_]*\s*[^\pL\pN_(]|^\.[\p{Lu}\p{Greek}][\pL\pN_]*\s+\pL`)
)

func (p *parser) program() *Program {
	var all []*rule
	var queries []atom
	for !p.Done() {
		if p.Accept("?-") == "" {
			all = append(all, p.readRule())
		} else {
			p.rule, queries = &rule{}, append(queries, atom{at: p.Skip(), predicate: p.predicate()})
			if p.Peek("(") {
				p.Fail(p.At, "a query is only the name of a relation, as in ?- %s.", queries[len(queries)-1].predicate)
			}
		}
		if !p.Done() {
			p.Expect(".")
		}
	}
	if all == nil {
		p.Expected("a rule")
	} else if queries == nil {
		queries = []atom{all[len(all)-1].head}
	}
	heads := map[string]*rule{}
	for _, r := range slices.Backward(all) {
		heads[r.head.predicate] = r
	}
	for _, r := range all {
		for _, a := range append([]atom{r.head}, r.body...) {
			p.checkUse(a, heads)
		}
	}
	program, needed := &Program{source: p.Source}, []string{}
	for _, q := range queries {
		first := heads[q.predicate]
		if first == nil {
			p.Fail(q.at, "no rule defines %s", q.predicate)
		}
		program.queries, needed = append(program.queries, Relation{q.predicate, first.columns()}), append(needed, q.predicate)
	}
	for i := 0; i < len(needed); i++ {
		for _, r := range all {
			if r.head.predicate == needed[i] && !slices.Contains(needed[:i], needed[i]) {
				program.rules = append(program.rules, r)
				for _, a := range r.body {
					needed = append(needed, a.predicate)
				}
			}
		}
	}
	return program
}

func (r *rule) columns() (names []string) {
	for i, v := range r.head.arguments {
		name := r.variables[v].name
		if name == "" || slices.Contains(names, name) {
			name = strconv.Itoa(i + 1)
		}
		names = append(names, name)
	}
	return names
}

func (p *parser) checkUse(a atom, heads map[string]*rule) {
	switch first := heads[a.predicate]; {
	case builtIn[a.predicate] != nil && first != nil:
		p.Fail(first.head.at, "%s is built in, and cannot be defined", a.predicate)
	case builtIn[a.predicate] != nil:
	case first == nil:
		p.Fail(a.at, "no rule defines %s; built in are root, link and atomic", a.predicate)
	case len(a.arguments) != len(first.head.arguments):
		p.Fail(a.at, "%s has %d arguments in its first rule", a.predicate, len(first.head.arguments))
	}
}

func (p *parser) predicate() string {
	name := p.Match(predicateName)
	if name == "" {
		p.Expected("a predicate")
	}
	return name
}

func (p *parser) readRule() *rule {
	r := &rule{}
	p.rule = r
	r.head = p.atom()
	for more := p.Accept(":-", "←") != "" && !p.Peek("||"); more; more = p.Accept(",") != "" {
		r.body = append(r.body, p.atom())
	}
	for more := p.Accept("||", "∥") != ""; more; more = p.Accept(",") != "" {
		p.restriction()
	}
	for v, about := range r.variables {
		if about.constant == nil && !about.merged && !r.binds(v) && (slices.Contains(r.head.arguments, v) || about.sort != pathSort) {
			p.Fail(about.at, "the rule is not safe: %s is in no predicate of its body", about.name)
		}
	}
	return r
}

func (r *rule) binds(v int) bool {
	return slices.ContainsFunc(r.body, func(a atom) bool { return slices.Contains(a.arguments, v) })
}

func (p *parser) atom() atom {
	a := atom{at: p.Skip(), predicate: p.predicate()}
	p.inAtom = true
	defer func() { p.inAtom = false }()
	sorts := builtIn[a.predicate]
	if a.predicate == "not" && p.word() != "" {
		p.Fail(a.at, "not supported: negation; --lang datalog has it")
	}
	if p.Accept("(") != "" {
		for more := !p.Peek(")"); more; more = p.Accept(",") != "" {
			wanted := anySort
			if len(a.arguments) < len(sorts) {
				wanted = sorts[len(a.arguments)]
			}
			a.arguments = append(a.arguments, p.argument(wanted))
		}
		p.Expect(")")
	} else if isVariable(a.predicate) && len(p.rule.variables) > 0 {
		p.Fail(a.at, "expected a predicate; constraints come after ||")
	}
	if sorts != nil && len(sorts) != len(a.arguments) {
		p.Fail(a.at, "%s takes %d arguments", a.predicate, len(sorts))
	}
	return a
}

func isVariable(name string) bool {
	first, _ := utf8.DecodeRuneInString(name)
	return unicode.In(first, unicode.Upper, unicode.Greek)
}

func (p *parser) word() string { return word().FindString(p.Source[p.Skip():]) }

func (r *rule) add(v variable) int {
	r.variables = append(r.variables, v)
	return len(r.variables) - 1
}

func (p *parser) argument(wanted sort) int {
	r, at, name := p.rule, p.Skip(), p.word()
	switch {
	case isVariable(name):
		p.At += len(name)
		if wanted == pathSort && p.inAtom && p.Peek(".") {
			p.Fail(at, `%s is a variable, which stands alone in a link; as a label, write "%[1]s"`, name)
		}
		v := slices.IndexFunc(r.variables, func(v variable) bool { return v.name == name })
		if v < 0 {
			v = r.add(variable{name: name, at: at})
		}
		for r.variables[v].merged {
			v = r.variables[v].into
		}
		p.demand(v, wanted, at)
		return v
	case wanted == pathSort:
		v, language := r.add(variable{at: at, sort: pathSort}), labels.Parse(p.Cursor, true)
		r.constraints = append(r.constraints, restriction{operator: within, left: []int{v}, language: language})
		return v
	case name == "_":
		p.At++
		return r.add(variable{name: "_", at: at, sort: wanted})
	}
	text, ok := p.Constant(p.variables)
	if !ok {
		text = p.Match(numeral)
	}
	if wanted == nodeSort || !ok && text == "" {
		p.At = at
		p.Expected("a variable with a capital" + map[bool]string{true: " (root(R) gives the root)", false: ", a string in quotes or a number (only link takes labels)"}[wanted == nodeSort])
	}
	return r.add(variable{at: at, sort: valueSort, constant: &text})
}

func (p *parser) demand(v int, wanted sort, at int) {
	if about := &p.rule.variables[v]; about.sort == anySort {
		about.sort = wanted
	} else if wanted != anySort && wanted != about.sort {
		p.Fail(at, "this is %s here, but %s elsewhere in its rule", wanted, about.sort)
	}
}

// term reads variables with dots between them, or whatever else stands for one of a sort.
func (p *parser) term(wanted sort) []int {
	at, term := p.Skip(), []int{p.argument(wanted)}
	for nextInTerm().MatchString(p.Source[p.At:] + " ") {
		p.At++
		p.demand(term[0], pathSort, at)
		term = append(term, p.argument(pathSort))
	}
	return term
}

func (p *parser) restriction() {
	at, wanted := p.Skip(), pathSort
	if isVariable(p.word()) {
		wanted = anySort
	}
	c := restriction{left: p.term(wanted)}
	switch sign := p.Accept("in", "∈", "prefix", "≺", "diverges", "∐", "="); sign {
	case "":
		p.Expected(`"in", "prefix", "diverges" or "="`)
	case "in", "∈":
		c.language = labels.Parse(p.Cursor, true)
	case "=":
		if wanted = p.rule.variables[c.left[0]].sort; wanted != pathSort && !p.Peek(`"`, "'", "$") && p.word() != "" && !isVariable(p.word()) {
			wanted = pathSort
		}
		if c.operator, c.right = equals, p.term(wanted); len(c.left)+len(c.right) == 2 {
			p.demand(c.left[0], p.rule.variables[c.right[0]].sort, at)
			p.rule.merge(c.left[0], c.right[0])
			return
		}
	case "prefix", "≺":
		c.operator, c.right = prefix, p.term(pathSort)
	default:
		c.operator, c.right = diverges, p.term(pathSort)
	}
	p.demand(c.left[0], pathSort, at)
	for _, v := range slices.Concat(c.left, c.right) {
		if max(len(c.left), len(c.right)) > 1 && !p.rule.binds(v) {
			p.Fail(at, "not supported: a constraint with a dot between variables, unless all its paths are in predicates of the body")
		}
	}
	p.rule.constraints = append(p.rule.constraints, c)
}

// merge puts one variable in the place of another.
func (r *rule) merge(kept, gone int) {
	if kept == gone {
		return
	}
	k, g := &r.variables[kept], &r.variables[gone]
	r.impossible = r.impossible || k.constant != nil && g.constant != nil && *k.constant != *g.constant
	if k.sort = max(k.sort, g.sort); k.constant == nil {
		k.constant = g.constant
	}
	g.merged, g.into = true, kept
	r.eachList(func(list []int) {
		for i, v := range list {
			if v == gone {
				list[i] = kept
			}
		}
	})
}

func (r *rule) eachList(visit func([]int)) {
	visit(r.head.arguments)
	for _, a := range r.body {
		visit(a.arguments)
	}
	for _, c := range r.constraints {
		visit(c.left)
		visit(c.right)
	}
}
