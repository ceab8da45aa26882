package unql

import (
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/pfgrep/pfgrep/constraint/labels"
	"github.com/pfgrep/pfgrep/constraint/lex"
)

type parser struct {
	*lex.Cursor
	*Program
	variables map[string]string

	scope      []named
	equal      [][2]variable // in the innermost where or clause
	references []variable    // in order
	queries    int
	paths      []*labels.Path  // of several steps
	named      map[string]bool // all variables
	calls      []*use          // whose function is not known yet
	clauses    []*clause       // around the cursor
}

type named struct {
	name string
	slot variable
}

var (
	word          = lex.Form(`^[\pL_][\pL\pN_']*`)
	bareLabel     = lex.Form(`^@?[\pL_][\pL\pN_-]*`)
	labelAndColon = lex.Form(`^(@?[\pL_][\pL\pN_-]*(:[\p{Ll}\p{Lo}][\pL\pN_-]*)?|"[^"]*"|'[^']*'|\$[\pL\pN_-]+)\s*:`)
	numeral       = lex.Form(`^-?\d+(\.\d+)?`)
	keywords      = strings.Fields("select where in let sfun fun if then else query and or not U")
)

func (p *parser) word() string { return word().FindString(p.Source[p.Skip():]) }

// keyword does not take a dot for a part of a name, as Accept does.
func (p *parser) keyword(words ...string) bool {
	found := slices.Contains(words, p.word())
	if found {
		p.At += len(p.word())
	}
	return found
}

func (p *parser) expect(word string) {
	if !p.keyword(word) {
		p.Expected(`"` + word + `"`)
	}
}

func isVariable(name string) bool {
	first, _ := utf8.DecodeRuneInString(name)
	return unicode.IsUpper(first) && name != "U"
}

func (p *parser) newSlot() variable {
	p.slots++
	return variable(p.slots - 1)
}

func (p *parser) lookUp(name string) (variable, bool) {
	for _, n := range slices.Backward(p.scope) {
		if n.name == name {
			p.references = append(p.references, n.slot)
			return n.slot, true
		}
	}
	return 0, false
}

func (p *parser) program() {
	p.scope = []named{{"db", p.newSlot()}}
	if w := p.word(); w == "sfun" || w == "fun" {
		p.body = p.let(true)
	} else {
		p.body = p.expression()
	}
	if p.Accept(".", ";"); !p.Done() {
		p.Expected("the end of the query")
	}
	for _, c := range p.calls {
		p.Fail(c.at, "no function is named %s", c.name)
	}
	for _, path := range p.paths {
		for _, label := range path.Labels {
			if at, unquoted := path.Unquoted[label]; unquoted && p.named[label] {
				p.Fail(at, `a variable cannot be a step of a path: write {a: {%s: …}}, or for the label "%[1]s"`, label)
			}
		}
	}
}

func (p *parser) expression() expression {
	defer p.Nest()()
	switch {
	case p.keyword("query"):
		p.Match(word)
		p.Expect(":=")
		return p.expression()
	case p.keyword("select"):
		return p.query()
	case p.keyword("let"):
		return p.let(false)
	case p.keyword("if"):
		c := &choice{condition: p.disjunction()}
		p.expect("then")
		c.then = p.expression()
		p.expect("else")
		c.otherwise = p.expression()
		return c
	}
	first := p.sum()
	if !p.keyword("U") && p.Accept("∪") == "" {
		return first
	}
	return union{first, p.expression()}
}

func (p *parser) sum() expression {
	return p.operations(func() expression { return p.operations(p.primary, "*", "/") }, "+", "-")
}

func (p *parser) operations(operand func() expression, operators ...string) expression {
	from := len(p.calls)
	left := operand()
	for operator := p.Accept(operators...); operator != ""; operator = p.Accept(operators...) {
		defer p.Nest()()
		left = &arithmetic{operator, left, operand()}
		p.inspect(from)
	}
	return left
}

func (p *parser) newConstant(text string, isNumber bool) *constant {
	p.constants = append(p.constants, text)
	return &constant{len(p.constants) - 1, isNumber}
}

func (p *parser) constant() *constant {
	if text, ok := p.Constant(p.variables); ok {
		return p.newConstant(text, false)
	} else if text = p.Match(numeral); text != "" {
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
		e := p.expression()
		p.Expect(")")
		return e
	case "{":
		return p.members()
	}
	at, name := p.Skip(), p.word()
	slot, bound := p.lookUp(name)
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

// members reads what follows a {.
func (p *parser) members() (all union) {
	for more := !p.Peek("}"); more; more = p.Accept(",") != "" {
		head := labelAndColon().FindString(p.Source[p.Skip():])
		name := strings.TrimSpace(strings.TrimSuffix(head, ":"))
		switch {
		case head == "":
			all = append(all, p.expression())
		case isVariable(name) || strings.ContainsAny(name[:1], `"'$`):
			label := p.primary()
			p.Expect(":")
			all = append(all, &singleton{label, p.expression()})
		default:
			p.At += len(head)
			all = append(all, &singleton{p.newConstant(name, false), p.expression()})
		}
	}
	p.Expect("}")
	return all
}

// query reads the where first, as that binds the variables of the template.
func (p *parser) query() *query {
	defer func(scope []named, equal [][2]variable) { p.scope, p.equal = scope, equal }(p.scope, p.equal)
	p.queries++
	q, template := &query{}, p.At
	where, found := p.findWhere()
	if !found {
		q.template = p.expression()
		return q
	}
	p.At, p.equal = where+len("where"), nil
	from := len(p.calls)
	for more := true; more; more = p.Accept(",") != "" {
		if p.Peek("{") {
			q.where = append(q.where, p.binding())
		} else {
			c := p.disjunction()
			p.noteEqual(c)
			q.where = append(q.where, c)
		}
	}
	p.inspect(from)
	q.where = planJoins(q.where, p.equal)
	end, slots, references, queries := p.At, variable(p.slots), len(p.references), p.queries
	p.At = template
	if q.template = p.expression(); p.Skip() != where {
		p.Expected(`"where"`)
	}
	if p.At = end; p.queries > queries {
		q.dependsOn = slices.DeleteFunc(append([]variable{db}, p.references[references:]...), func(v variable) bool { return v >= slots })
	}
	return q
}

var anyToken = lex.Form(`^(?:[@$]?[\pL\pN_][\pL\pN_'-]*|"[^"]*"|'[^']*'|(?s:.))`)

// findWhere looks ahead for the one that belongs to a select.
func (p *parser) findWhere() (at int, found bool) {
	defer func(at int) { p.At = at }(p.At)
	for depth, inner := 0, 0; depth >= 0 && !p.Done(); {
		at = p.At
		switch token := p.Match(anyToken); {
		case token == "(" || token == "{":
			depth++
		case token == ")" || token == "}":
			depth--
		case depth == 0 && token == "select":
			inner++
		case depth == 0 && token == "where":
			if inner--; inner < 0 {
				return at, true
			}
		}
	}
	return 0, false
}

func (p *parser) disjunction() condition {
	defer p.Nest()()
	defer p.inspect(len(p.calls))
	var ways disjunction
	for more := true; more; more = p.keyword("or") {
		all := conjunction{p.test()}
		for p.keyword("and") {
			all = append(all, p.test())
		}
		ways = append(ways, all)
	}
	if len(ways) == 1 {
		return ways[0]
	}
	return ways
}

var operators = []string{"<=", ">=", "!=", "<>", "=", "<", ">"}

func (p *parser) test() condition {
	defer p.Nest()()
	switch name := p.word(); {
	case p.keyword("not"):
		return negation{p.test()}
	case predicates[name] != nil:
		p.At += len(name)
		p.Expect("(")
		c := predicate{name, p.expression()}
		p.Expect(")")
		return c
	case p.Peek("(") && p.enclosesCondition():
		p.Expect("(")
		c := p.disjunction()
		p.Expect(")")
		return c
	}
	left, operator := p.sum(), p.Accept(operators...)
	if operator == "" {
		p.Expected("a comparison, such as = or <")
	}
	return &comparison{strings.Replace(operator, "<>", "!=", 1), left, p.sum()}
}

// enclosesCondition tells (X = 1 or Y = 2) from (X + 1) = Y.
func (p *parser) enclosesCondition() bool {
	defer func(at int) { p.At = at }(p.At)
	for depth := 0; !p.Done(); {
		if token := p.Match(anyToken); token == "(" {
			depth++
		} else if token == ")" {
			if depth--; depth == 0 {
				break
			}
		}
	}
	return !p.Peek(operators...) && !p.Peek("+", "-", "*", "/")
}
