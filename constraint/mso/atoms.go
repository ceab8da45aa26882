package mso

import (
	"slices"

	"github.com/pfgrep/pfgrep/constraint"
	"github.com/pfgrep/pfgrep/constraint/lex"
)

var builtIn = map[string]relation{"firstChild": firstChild, "nextSibling": nextSibling}

// An atomBuilder gathers what an atom says, and the nodes that it leaves unnamed.
type atomBuilder struct {
	*parser
	parts  []*formula
	hidden []variable
}

func (p *parser) atom() *formula {
	if p.atoms++; p.atoms > p.Size() {
		panic(constraint.Oversized(p.Source, p.At, "it is too long once its macros are written out"))
	}
	b := &atomBuilder{parser: p}
	at, word := p.Skip(), p.word()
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

// node returns a variable for a term. For a set it is some member.
func (b *atomBuilder) node(t term) variable {
	if !t.isSet && !t.isRoot {
		return t.variable
	}
	v := b.newVariable(false).variable
	if b.hidden = append(b.hidden, v); t.isRoot {
		b.add(relate(v, isRoot, v))
	} else {
		b.add(in(v, t.set))
	}
	return v
}

func (b *atomBuilder) call(at int, name string) {
	m, defined := b.macros[name]
	if builtIn[name] != 0 {
		m.takesSet = []bool{false, false}
	} else if !defined {
		b.Fail(at, "no macro is named %s; a macro is defined before its use, as in pred %[1]s(var1 x) = …;", name)
	}
	var arguments []term
	for i, isSet := range m.takesSet {
		if i > 0 {
			b.Expect(",")
		}
		arguments = append(arguments, b.typed(isSet))
	}
	if b.Expect(")"); defined {
		body, _ := b.expand(m, arguments)
		b.add(body)
	} else {
		b.add(relate(b.node(arguments[0]), builtIn[name], b.node(arguments[1])))
	}
}

func (b *atomBuilder) comparison() {
	at, first := b.Skip(), b.term(false)
	if b.Peek("/", ":") && !b.Peek("::") {
		b.path(first)
		return
	}
	operator := b.keyword("in", "notin")
	if operator == "" && !b.Peek("<=>", "=>") {
		operator = b.Accept("=", "~=", "!=", "<=", "<")
	}
	var f *formula
	switch {
	case operator == "":
		b.Expected(`"in", "=", "<", "/" or "//"`)
	case first.isSet && (operator == "=" || operator == "~=" || operator == "!="):
		f = &formula{connective: sameSet, sets: []set{first.set, b.typed(true).set}}
	case first.isSet:
		b.Fail(at, "expected a node, but this is a set")
	case operator == "in" || operator == "notin":
		f = in(b.node(first), b.typed(true).set)
	default:
		x, y := b.node(first), b.node(b.typed(false))
		f = map[string]*formula{"<": relate(x, before, y), "<=": not(relate(y, before, x))}[operator]
		if f == nil {
			f = relate(x, same, y)
		}
	}
	if operator == "notin" || operator == "~=" || operator == "!=" {
		f = not(f)
	}
	b.add(f)
}

func (b *atomBuilder) path(first term) {
	unit := func(t term) variable {
		v := b.node(t)
		if !b.Peek("::") && b.Accept(":") != "" {
			b.add(in(v, b.typed(true).set))
		}
		return v
	}
	for from := unit(first); b.Peek("/"); {
		r := map[string]relation{"/": parent, "//": ancestor}[b.Accept("//", "/")]
		to := unit(b.term(false))
		b.add(relate(from, r, to))
		from = to
	}
}

func (b *atomBuilder) typed(wantSet bool) term {
	at, t := b.Skip(), b.term(wantSet)
	if t.isSet != wantSet {
		b.Fail(at, "%s", map[bool]string{true: "expected a set, but this is a node", false: "expected a node, but this is a set"}[wantSet])
	}
	return t
}

var (
	elementLabel   = lex.Form(`^<([^\s<>=&|()]+)>`)
	attributeValue = lex.Form(`^\s*[=/]\s*["'$]`)
)

func (b *atomBuilder) term(wantSet bool) term {
	at := b.Skip()
	if l := b.label(); l != nil {
		b.labels = append(b.labels, l)
		return term{set: set{label: l}, isSet: true}
	}
	if b.keyword("root") != "" {
		return term{isRoot: true}
	}
	name := b.name("a variable, or a label such as <name>")
	t, bound := b.scope[name]
	switch i := slices.Index(b.free, name); {
	case bound:
		return t
	case b.inMacro:
		b.Fail(at, "%s is neither a parameter of this macro nor bound in it", name)
	case i >= 0:
		return term{set: set{variable: b.column[i]}}
	case wantSet:
		b.Fail(at, "the set %s is not bound by ex2 or all2; for the elements of that name write <%[1]s>", name)
	case b.embedded:
		b.Fail(at, "%s is not bound by a gather, a visit or a quantifier around it", name)
	}
	t = b.newVariable(false)
	b.free, b.column = append(b.free, name), append(b.column, t.variable)
	return t
}

func (b *atomBuilder) label() *label {
	at := b.Skip()
	if text, ok := b.text(); ok {
		return &label{constraint.NameTest{Kinds: constraint.Text}, text, true}
	}
	if m := elementLabel().FindStringSubmatch(b.Source[at:]); m != nil {
		name, ok := lex.ParseWildcard(m[1])
		if b.At += len(m[0]); !ok {
			b.Fail(at, "%q is not a name", m[1])
		}
		return &label{name: name.Test(constraint.Element, b.query)}
	}
	if b.Accept("@") == "" {
		return nil
	}
	name, ok := b.Wildcard()
	if !ok {
		b.Expected("the name of an attribute")
	}
	l := &label{name: name.Test(constraint.Attribute, b.query)}
	if opening := attributeValue().FindString(b.Source[b.At:]); opening != "" {
		b.At += len(opening) - 1
		l.value, l.hasValue = b.text()
	}
	return l
}

func (b *atomBuilder) text() (string, bool) {
	if b.Peek("$") {
		return b.Constant(b.query.Variables)
	}
	return b.Quoted()
}
