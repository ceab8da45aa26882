package rules

import (
	"slices"
	"unicode"
	"unicode/utf8"

	"github.com/pfgrep/pfgrep/constraint/labels"
	"github.com/pfgrep/pfgrep/constraint/lex"
	"github.com/pfgrep/pfgrep/locate"
	"github.com/pfgrep/pfgrep/locate/internal/reshape"
)

// A parser reads rules and infers the sorts of their variables. It gives up as [lex.Cursor] does.
type parser struct {
	*lex.Cursor
	given map[string]string // the values of $names
	rule  *rule             // the one that is being read
}

var (
	word          = lex.Form(`^[\pL_][\pL\pN_]*`)
	predicateName = lex.Form(`^[\pL_][\pL\pN_-]*`)
	numeral       = lex.Form(`^-?\d+(\.\d+)?`)
	// dotAndVariable tells the dot in the term P.Q from one that ends a rule before the head Q(…).
	dotAndVariable = lex.Form(`^\.[\p{Lu}\p{Greek}][\pL\pN_]*\s*[^\pL\pN_(]|^\.[\p{Lu}\p{Greek}][\pL\pN_]*\s+\pL`)
)

func newParser(source string, syntax locate.Syntax) *parser {
	return &parser{
		Cursor: &lex.Cursor{Source: source, Comment: '%', Limits: reshape.Limits(syntax)},
		given:  syntax.Variables,
	}
}

// peekWord returns the word that comes next, or "".
func (p *parser) peekWord() string { return word().FindString(p.Source[p.Skip():]) }

// isVariable reports whether a name begins with a capital, or with a Greek letter as the paper's paths do.
func isVariable(name string) bool {
	first, _ := utf8.DecodeRuneInString(name)
	return unicode.In(first, unicode.Upper, unicode.Greek)
}

// program reads all the source. A program without a query asks for the head of its last rule.
func (p *parser) program() (rules []*rule, queries []atom) {
	for !p.Done() {
		if p.Accept("?-") != "" {
			queries = append(queries, p.query())
		} else {
			rules = append(rules, p.readRule())
		}
		if !p.Done() {
			p.Expect(".")
		}
	}
	if rules == nil {
		p.Expected("a rule")
	}
	if queries == nil {
		queries = []atom{rules[len(rules)-1].head}
	}
	return rules, queries
}

func (p *parser) query() atom {
	query := p.predicate()
	if p.Peek("(") {
		p.Fail(p.At, "a query is only the name of a relation, as in ?- %s.", query.predicate)
	}
	return query
}

// predicate reads the name with which an atom begins.
func (p *parser) predicate() atom {
	at := p.Skip()
	name := p.Match(predicateName)
	if name == "" {
		p.Expected("a predicate")
	}
	return atom{predicate: name, at: at}
}

func (p *parser) readRule() *rule {
	r := &rule{}
	p.rule = r
	r.head = p.atom()
	if p.Accept(":-", "←") != "" && !p.Peek("||") {
		p.commaSeparated(func() { r.body = append(r.body, p.atom()) })
	}
	if p.Accept("||", "∥") != "" {
		p.commaSeparated(p.constraint)
	}
	p.checkSafety(r)
	return r
}

func (p *parser) commaSeparated(readItem func()) {
	readItem()
	for p.Accept(",") != "" {
		readItem()
	}
}

func (p *parser) atom() atom {
	a := p.predicate()
	if a.predicate == "not" && p.peekWord() != "" {
		p.Fail(a.at, "not supported: negation; --lang datalog has it")
	}
	sorts := builtIn[a.predicate]
	if p.Accept("(") != "" {
		a.arguments = p.arguments(sorts)
	} else if isVariable(a.predicate) && len(p.rule.variables) > 0 {
		p.Fail(a.at, "expected a predicate; constraints come after ||")
	}
	if sorts != nil && len(sorts) != len(a.arguments) {
		p.Fail(a.at, "%s takes %d arguments", a.predicate, len(sorts))
	}
	return a
}

// arguments reads what follows the "(" of an atom. It takes the sorts of the arguments, as far as they are known.
func (p *parser) arguments(sorts []sort) []int {
	var arguments []int
	if !p.Peek(")") {
		p.commaSeparated(func() {
			wanted := anySort
			if len(arguments) < len(sorts) {
				wanted = sorts[len(arguments)]
			}
			if wanted == pathSort {
				p.refuseVariableBeforeDot()
			}
			arguments = append(arguments, p.operand(wanted))
		})
	}
	p.Expect(")")
	return arguments
}

// refuseVariableBeforeDot catches a regular path in a link whose first label has a capital.
func (p *parser) refuseVariableBeforeDot() {
	at := p.Skip()
	name := p.peekWord()
	p.At += len(name)
	if isVariable(name) && p.Peek(".") {
		p.Fail(at, `%s is a variable, which stands alone in a link; as a label, write "%[1]s"`, name)
	}
	p.At = at
}

// operand reads a variable, or whatever else may stand for one of the wanted sort.
func (p *parser) operand(wanted sort) int {
	at := p.Skip()
	name := p.peekWord()
	switch {
	case isVariable(name):
		p.At += len(name)
		v := p.variableNamed(name, at)
		p.requireSort(v, wanted, at)
		return v
	case wanted == pathSort:
		v := p.rule.addVariable(variable{at: at, sort: pathSort})
		p.addConstraint(pathConstraint{operator: within, left: []int{v}, language: labels.Parse(p.Cursor, true)})
		return v
	case name == "_":
		p.At += len(name)
		return p.rule.addVariable(variable{name: name, at: at, sort: wanted})
	}

	text, isConstant := p.Constant(p.given)
	if !isConstant {
		text = p.Match(numeral)
		isConstant = text != ""
	}
	switch {
	case wanted == nodeSort:
		p.At = at
		p.Expected("a variable with a capital (root(R) gives the root)")
	case !isConstant:
		p.Expected("a variable with a capital, a string in quotes or a number (only link takes labels)")
	}
	return p.rule.addVariable(variable{at: at, sort: valueSort, constant: &text})
}

// variableNamed returns the variable that a name stands for in the rule, and adds it at its first use.
func (p *parser) variableNamed(name string, at int) int {
	variables := p.rule.variables
	v := slices.IndexFunc(variables, func(v variable) bool { return v.name == name })
	if v < 0 {
		return p.rule.addVariable(variable{name: name, at: at})
	}
	for variables[v].merged {
		v = variables[v].mergedInto
	}
	return v
}

// requireSort gives a variable a sort, or fails if it has another.
func (p *parser) requireSort(v int, wanted sort, at int) {
	present := p.rule.variables[v].sort
	if present == anySort {
		p.rule.variables[v].sort = wanted
	} else if wanted != anySort && wanted != present {
		p.Fail(at, "this is %s here, but %s elsewhere in its rule", wanted, present)
	}
}

// term reads an operand, or several paths with dots between them.
func (p *parser) term(wanted sort) []int {
	at := p.Skip()
	term := []int{p.operand(wanted)}
	for dotAndVariable().MatchString(p.Source[p.At:] + " ") {
		p.At += len(".")
		p.requireSort(term[0], pathSort, at)
		term = append(term, p.operand(pathSort))
	}
	return term
}

// constraint reads a constraint and adds it to the rule. All are on paths, but for an equality of two operands.
func (p *parser) constraint() {
	at := p.Skip()
	leftSort := pathSort
	if isVariable(p.peekWord()) {
		leftSort = anySort
	}
	c := pathConstraint{left: p.term(leftSort)}
	switch p.Accept("in", "∈", "prefix", "≺", "diverges", "∐", "=") {
	case "in", "∈":
		c.operator = within
		c.language = labels.Parse(p.Cursor, true)
	case "prefix", "≺":
		c.operator = prefix
		c.right = p.term(pathSort)
	case "diverges", "∐":
		c.operator = diverges
		c.right = p.term(pathSort)
	case "=":
		c.operator = equals
		c.right = p.termEqualTo(c.left[0])
	default:
		p.Expected(`"in", "prefix", "diverges" or "="`)
	}

	if c.operator == equals && !c.concatenates() {
		p.requireSort(c.left[0], p.rule.variables[c.right[0]].sort, at)
		p.rule.merge(c.left[0], c.right[0])
		return
	}
	p.requireSort(c.left[0], pathSort, at)
	if c.concatenates() && slices.ContainsFunc(c.variables(), func(v int) bool { return !p.rule.binds(v) }) {
		p.Fail(at, "not supported: a constraint with a dot between variables, "+
			"unless all its paths are in predicates of the body")
	}
	p.addConstraint(c)
}

// termEqualTo reads the right side of an equality. It has the sort of the left side, unless it begins with a label.
func (p *parser) termEqualTo(left int) []int {
	if next := p.peekWord(); next != "" && !isVariable(next) {
		return p.term(pathSort)
	}
	return p.term(p.rule.variables[left].sort)
}

func (p *parser) addConstraint(c pathConstraint) { p.rule.constraints = append(p.rule.constraints, c) }
