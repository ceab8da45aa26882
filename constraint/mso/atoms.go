package mso

import (
	"slices"

	"github.com/pfgrep/pfgrep/constraint"
	"github.com/pfgrep/pfgrep/constraint/lex"
)

// builtIn has the relations that are written as calls.
var builtIn = map[string]relation{"firstChild": firstChild, "nextSibling": nextSibling}

// An atomBuilder gathers the conjuncts that one written atom stands for. For example, x/<a> is
// ex1 y: y in <a> & x/y, where y is a hidden variable.
type atomBuilder struct {
	*parser
	parts  []*formula
	hidden []variable
}

func (p *parser) atom() *formula {
	p.atoms++
	if p.atoms > p.Size() {
		constraint.Fail(constraint.Oversized(p.Source, p.At, "it is too long once its macros are written out"))
	}
	b := &atomBuilder{parser: p}
	at := p.Skip()
	word := p.peekWord()
	p.At += len(word)
	if word != "" && p.Accept("(") != "" {
		b.call(at, word)
	} else {
		p.At = at
		b.comparison()
	}
	f := and(b.parts...)
	for _, v := range b.hidden {
		f = some(v, f)
	}
	return f
}

func (b *atomBuilder) add(f *formula) { b.parts = append(b.parts, f) }

// node returns a node variable for a term. For a set, that is a hidden variable for some member.
func (b *atomBuilder) node(t term) variable {
	if !t.isSet && !t.isRoot {
		return t.variable
	}
	v := b.newVariable(false).variable
	b.hidden = append(b.hidden, v)
	if t.isRoot {
		b.add(relate(v, isRoot, v))
	} else {
		b.add(in(v, t.set))
	}
	return v
}

// call reads the arguments of a built-in relation or of a macro, whose name is at the given offset.
func (b *atomBuilder) call(at int, name string) {
	if r, ok := builtIn[name]; ok {
		arguments := b.arguments([]bool{false, false})
		b.add(relate(b.node(arguments[0]), r, b.node(arguments[1])))
		return
	}
	m, ok := b.macros[name]
	if !ok {
		b.Fail(at, "no macro is named %s; a macro is defined before its use, as in pred %[1]s(var1 x) = …;", name)
	}
	body, _ := b.expand(m, b.arguments(m.takesSet))
	b.add(body)
}

// arguments reads a set or a node for each parameter, and the closing parenthesis.
func (b *atomBuilder) arguments(takesSet []bool) (arguments []term) {
	for i, isSet := range takesSet {
		if i > 0 {
			b.Expect(",")
		}
		arguments = append(arguments, b.typedTerm(isSet))
	}
	b.Expect(")")
	return arguments
}

// comparison reads two terms with an operator between them, or a path.
func (b *atomBuilder) comparison() {
	at := b.Skip()
	left := b.term(false)
	if b.Peek("/") || b.colonFollows() {
		b.path(left)
		return
	}
	operator, negated := b.operator()
	var f *formula
	switch {
	case left.isSet && operator == "=":
		f = &formula{connective: sameSet, sets: []set{left.set, b.setTerm()}}
	case left.isSet:
		b.Fail(at, expectedNode)
	case operator == "in":
		f = in(b.node(left), b.setTerm())
	default:
		x := b.node(left)
		y := b.node(b.typedTerm(false))
		f = compareNodes(x, operator, y)
	}
	if negated {
		f = not(f)
	}
	b.add(f)
}

// operator reads the operator of a comparison. For notin, ~= and != it returns the operator that they negate.
func (b *atomBuilder) operator() (operator string, negated bool) {
	operator = b.keyword("in", "notin")
	if operator == "" && !b.Peek("<=>", "=>") {
		operator = b.Accept("=", "~=", "!=", "<=", "<")
	}
	switch operator {
	case "":
		b.Expected(`"in", "=", "<", "/" or "//"`)
	case "notin":
		return "in", true
	case "~=", "!=":
		return "=", true
	}
	return operator, false
}

func compareNodes(x variable, operator string, y variable) *formula {
	switch operator {
	case "<":
		return relate(x, before, y)
	case "<=":
		return not(relate(y, before, x))
	default:
		return relate(x, same, y)
	}
}

// colonFollows reports whether the colon of x:S comes next. Two colons end a formula in MTran.
func (b *atomBuilder) colonFollows() bool { return b.Peek(":") && !b.Peek("::") }

// path reads the rest of a path such as x/<a>//y:<b>.
func (b *atomBuilder) path(first term) {
	from := b.pathNode(first)
	for b.Peek("/") {
		r := parent
		if b.Accept("//", "/") == "//" {
			r = ancestor
		}
		to := b.pathNode(b.term(false))
		b.add(relate(from, r, to))
		from = to
	}
}

// pathNode returns the variable for a term of a path, and reads the :S that may follow the term.
func (b *atomBuilder) pathNode(t term) variable {
	v := b.node(t)
	if b.colonFollows() {
		b.Expect(":")
		b.add(in(v, b.setTerm()))
	}
	return v
}

const (
	expectedNode = "expected a node, but this is a set"
	expectedSet  = "expected a set, but this is a node"
)

// typedTerm reads a term that must be a set, or that must be a node.
func (p *parser) typedTerm(wantSet bool) term {
	at := p.Skip()
	t := p.term(wantSet)
	if wantSet && !t.isSet {
		p.Fail(at, expectedSet)
	}
	if !wantSet && t.isSet {
		p.Fail(at, expectedNode)
	}
	return t
}

func (p *parser) setTerm() set { return p.typedTerm(true).set }

var (
	elementLabel   = lex.Form(`^<([^\s<>=&|()]+)>`)
	attributeValue = lex.Form(`^\s*[=/]\s*["'$]`)
)

// term reads a label, root or a name. A name that is not bound is a free node variable, where one is allowed.
func (p *parser) term(wantSet bool) term {
	at := p.Skip()
	if l := p.label(); l != nil {
		p.labels = append(p.labels, l)
		return term{set: set{label: l}, isSet: true}
	}
	if p.keyword("root") != "" {
		return term{isRoot: true}
	}
	name := p.name("a variable, or a label such as <name>")
	t, bound := p.scope[name]
	switch i := slices.Index(p.freeNames, name); {
	case bound:
		return t
	case p.inMacro:
		p.Fail(at, "%s is neither a parameter of this macro nor bound in it", name)
	case i >= 0:
		return term{set: set{variable: p.free[i]}}
	case wantSet:
		p.Fail(at, "the set %s is not bound by ex2 or all2; for the elements of that name write <%[1]s>", name)
	case p.embedded:
		p.Fail(at, "%s is not bound by a gather, a visit or a quantifier around it", name)
	}
	t = p.newVariable(false)
	p.free = append(p.free, t.variable)
	p.freeNames = append(p.freeNames, name)
	return t
}

// label reads "text", <name>, @name or @name="value". It returns nil if none of them comes next.
func (p *parser) label() *label {
	at := p.Skip()
	if text, ok := p.text(); ok {
		return &label{name: constraint.NameTest{Kinds: constraint.Text}, value: text, hasValue: true}
	}
	if m := elementLabel().FindStringSubmatch(p.Source[at:]); m != nil {
		name, ok := lex.ParseWildcard(m[1])
		p.At += len(m[0])
		if !ok {
			p.Fail(at, "%q is not a name", m[1])
		}
		return &label{name: name.Test(constraint.Element, p.query)}
	}
	if p.Accept("@") == "" {
		return nil
	}
	name, ok := p.Wildcard()
	if !ok {
		p.Expected("the name of an attribute")
	}
	l := &label{name: name.Test(constraint.Attribute, p.query)}
	if opening := attributeValue().FindString(p.Source[p.At:]); opening != "" {
		p.At += len(opening) - 1 // The quote or the $ is left for text.
		l.value, l.hasValue = p.text()
	}
	return l
}

// text reads a $variable, or a string in quotes, which has no escapes.
func (p *parser) text() (string, bool) {
	if p.Peek("$") {
		return p.Constant(p.query.Variables)
	}
	return p.Quoted()
}
