package css

import (
	"strings"

	"github.com/pfgrep/pfgrep/constraint"
	"github.com/pfgrep/pfgrep/constraint/lex"
)

// A parser reads selectors, and writes their simple selectors as XPath as it goes. White space is a
// combinator in CSS, so it reads with the methods of tokens.go, which do not skip it as the cursor's do.
type parser struct {
	*lex.Cursor
	query     *constraint.Query
	compounds int // read so far
}

// A setting tells where a list of selectors stands.
type setting struct {
	relative  bool // a selector may begin with a combinator, as in :has
	outermost bool // it is not in parentheses, and so may have :scope and pseudo-elements
}

// list reads selectors with commas between them.
func (p *parser) list(in setting) []selector {
	defer p.Nest()()
	list := []selector{p.selector(in)}
	for p.take(",") {
		list = append(list, p.selector(in))
	}
	return list
}

func (p *parser) combinator() combinator {
	hasSpace := p.space()
	if p.nextIsOneOf(">+~") {
		written := combinator(p.Source[p.At])
		p.At++
		p.space()
		return written
	}
	if hasSpace {
		return descendant
	}
	return noCombinator
}

func (p *parser) selector(in setting) selector {
	var s selector
	p.space()
	before := noCombinator
	if in.relative {
		before = p.combinator()
	}
	for {
		start := p.At
		p.extend(&s, before, in)
		before = p.combinator()
		if s.pseudoElement != "" && before != noCombinator && before != descendant {
			p.Fail(start, "a pseudo-element must come last")
		}
		onlyTrailingSpace := before == descendant && (p.rest() == "" || p.nextIsOneOf(",)"))
		if s.pseudoElement != "" || before == noCombinator || onlyTrailingSpace {
			return s
		}
	}
}

// extend adds to s the compound, the pseudo-element or both that follow a combinator.
func (p *parser) extend(s *selector, before combinator, in setting) {
	start := p.At
	c := p.compound(in.outermost && before == noCombinator)
	c.combinator = before
	hasCompound := p.At > start
	s.pseudoElement = p.pseudoElement(in.outermost)
	switch {
	case hasCompound:
		s.compounds = append(s.compounds, c)
	case s.pseudoElement == "":
		p.Expected("a selector")
	case before == descendant || before == noCombinator && !in.relative:
		// As scrapers have it, "p ::text" includes the text directly in p. The step begins with // then.
		s.pseudoElement = "/" + s.pseudoElement
	case before != noCombinator:
		s.compounds = append(s.compounds, c) // The compound is an implied *.
	}
}

// compound reads a name and the simple selectors after it. If there are none, it returns the compound *.
func (p *parser) compound(mayBeScope bool) compound {
	p.compounds++
	if p.compounds > p.Size() {
		constraint.Fail(constraint.Oversized(p.Source, p.At, "it has too many compounds"))
	}
	c := compound{name: "*"}
	if name, ok := p.nameTest(constraint.Element); ok {
		c.name = name
	}
	for {
		start := p.At
		switch {
		case p.take("#"):
			c.conditions = append(c.conditions, "@id = "+quote(p.name("an id")))
		case p.take("."):
			c.conditions = append(c.conditions, hasValue("@class", "~=", p.name("a class"), false))
		case p.take("["):
			c.conditions = append(c.conditions, p.attribute())
		case startsPseudoElement().MatchString(p.rest()):
			return c
		case p.take(":"):
			p.pseudoClass(&c, start, mayBeScope)
		default:
			return c
		}
	}
}

// A namePart is a prefix or a local name. An escaped star is a name, not a wildcard.
type namePart struct {
	text       string
	isWildcard bool
}

func (p *parser) namePart() namePart {
	if !strings.HasPrefix(p.rest(), "*=") && p.take("*") {
		return namePart{"*", true}
	}
	return namePart{text: p.identifier()}
}

// isXMLName reports whether XPath can write name as it is. With escapes, CSS can write any name.
func isXMLName(name string) bool { return (&lex.Cursor{Source: name}).Name() == name }

// nameTest reads the name of an element or an attribute, if one comes next, and returns a test for it.
func (p *parser) nameTest(kind constraint.Kind) (test string, ok bool) {
	start := p.At
	var prefix namePart
	local := p.namePart()
	prefixed := !strings.HasPrefix(p.rest(), "|=") && p.take("|")
	if prefixed {
		prefix = local
		local = p.namePart()
	}
	if local.text == "" && !prefixed {
		return "", false
	}
	if local.text == "" || local.isWildcard && kind == constraint.Attribute {
		p.Fail(start, "expected a name")
	}
	name := local.text
	if p.query.HTML {
		name = constraint.Lower(name)
	}
	_, declared := p.query.Namespaces[prefix.text]
	switch {
	case !local.isWildcard && !isXMLName(name):
		return "*[name() = " + quote(name) + "]", true
	case !prefixed || prefix.text == "" && kind == constraint.Attribute:
		return name, true
	case prefix.isWildcard && local.isWildcard:
		return "*", true
	case prefix.isWildcard:
		return "*:" + name, true
	case prefix.text == "" && p.query.HTML:
		// |name asks for no namespace, and in a browser every element has one.
		return "*[" + never + "]", true
	case prefix.text == "":
		return "*:" + name + `[namespace-uri() = ""]`, true
	case !declared || !isXMLName(prefix.text):
		p.Fail(start, `the prefix %s is not declared: use -N %[1]s=URI, or match the name as written, %[1]s\:%s`,
			prefix.text, name)
	}
	return prefix.text + ":" + name, true
}

// Four pseudo-elements from CSS 2 may be written with one colon.
var startsPseudoElement = lex.Form(`^(?i)(::|:(before|after|first-line|first-letter)([^\w-]|$))`)

// pseudoElement returns the step for the pseudo-element that comes next, or "" if none does.
func (p *parser) pseudoElement(allowed bool) string {
	start := p.At
	if !startsPseudoElement().MatchString(p.rest()) {
		return ""
	}
	if !allowed {
		p.Fail(start, "a pseudo-element cannot stand inside parentheses")
	}
	p.take(":")
	p.take(":")
	name := constraint.Lower(p.name("a pseudo-element"))
	switch name {
	case "text":
		return "/text()"
	case "attr":
		p.expect("(")
		attribute := p.attributeName()
		p.expect(")")
		return "/@" + attribute
	case "before", "after", "first-line", "first-letter", "marker", "placeholder", "selection":
		return "/*[" + never + "]" // These only exist on a screen.
	}
	p.Fail(start, "unknown pseudo-element ::%s; ::text and ::attr(name) select nodes", name)
	return ""
}
