package css

import (
	"regexp"
	"slices"
	"strings"

	"github.com/pfgrep/pfgrep/constraint"
	"github.com/pfgrep/pfgrep/constraint/lex"
)

type parser struct {
	*lex.Cursor
	query     *constraint.Query
	compounds int
}

const never = "false()"

// list parses selectors with commas between them. Only the outermost may have pseudo-elements.
func (p *parser) list(relative, outermost bool) (list []selector) {
	defer p.Nest()()
	for more := true; more; more = p.take(",") {
		list = append(list, p.selector(relative, outermost))
	}
	return list
}

func (p *parser) combinator() (c byte) {
	if p.space() {
		c = ' '
	}
	if p.At < len(p.Source) && strings.IndexByte(">+~", p.Source[p.At]) >= 0 {
		c = p.Source[p.At]
		p.At++
		p.space()
	}
	return c
}

func (p *parser) selector(relative, outermost bool) (s selector) {
	p.space()
	var combinator byte
	if relative {
		combinator = p.combinator()
	}
	for {
		start := p.At
		c := p.compound(outermost && combinator == 0)
		c.combinator = combinator
		bare := p.At == start
		if s.last = p.pseudoElement(outermost); bare && s.last == "" {
			p.Expected("a selector")
		}
		if bare && (combinator == ' ' || combinator == 0 && !relative) {
			s.last = "/" + s.last // as scrapers have it, the element itself counts too
		} else if !bare || combinator != 0 {
			s.compounds = append(s.compounds, c)
		}
		if combinator = p.combinator(); s.last != "" && combinator > ' ' {
			p.Fail(start, "a pseudo-element must come last")
		}
		if ends := p.rest() == "" || p.rest()[0] == ',' || p.rest()[0] == ')'; s.last != "" || combinator == 0 || combinator == ' ' && ends {
			return s
		}
	}
}

func (p *parser) compound(mayBeScope bool) compound {
	if p.compounds++; p.compounds > p.Size() {
		panic(constraint.Oversized(p.Source, p.At, "it has too many compounds"))
	}
	c := compound{name: "*"}
	if name, ok := p.qualifiedName(true); ok {
		c.name = name
	}
	for {
		switch start := p.At; {
		case p.take("#"):
			c.conditions = append(c.conditions, "@id = "+quote(p.name("an id")))
		case p.take("."):
			c.conditions = append(c.conditions, hasValue("@class", "~=", p.name("a class"), false))
		case p.take("["):
			c.conditions = append(c.conditions, p.attribute())
		case startsPseudoElement().MatchString(p.rest()) || !p.take(":"):
			return c
		default:
			p.pseudoClass(&c, start, mayBeScope)
		}
	}
}

// qualifiedName parses the name of an element or an attribute, and returns a test for it.
func (p *parser) qualifiedName(isElement bool) (test string, ok bool) {
	part := func() (name string, isAny bool) {
		if !strings.HasPrefix(p.rest(), "*=") && p.take("*") {
			return "*", true
		}
		return p.identifier(), false
	}
	start := p.At
	local, isAny := part()
	prefix, anyPrefix, prefixed := local, isAny, !strings.HasPrefix(p.rest(), "|=") && p.take("|")
	if prefixed {
		local, isAny = part()
	}
	if local == "" && !prefixed {
		return "", false
	} else if local == "" || isAny && !isElement {
		p.Fail(start, "expected a name")
	}
	if p.query.HTML {
		local = constraint.Lower(local)
	}
	isPlain := isAny || (&lex.Cursor{Source: local}).Name() == local
	switch _, bound := p.query.Namespaces[prefix]; {
	case !isPlain:
		return "*[name() = " + quote(local) + "]", true
	case !prefixed || prefix == "" && !isElement:
		return local, true
	case anyPrefix && isAny:
		return "*", true
	case anyPrefix:
		return "*:" + local, true
	case prefix == "" && p.query.HTML:
		return "*[" + never + "]", true
	case prefix == "":
		return "*:" + local + `[namespace-uri() = ""]`, true
	case !bound || (&lex.Cursor{Source: prefix}).Name() != prefix:
		p.Fail(start, `the prefix %s is not declared: use -N %[1]s=URI, or match the name as written, %[1]s\:%s`, prefix, local)
	}
	return prefix + ":" + local, true
}

// In HTML, the values of these match in any letter case.
var caselessAttributes = strings.Fields(`accept accept-charset align alink axis bgcolor charset checked clear codetype color compact
	declare defer dir direction disabled enctype face frame hreflang http-equiv lang language link media method multiple nohref
	noresize noshade nowrap readonly rel rev rules scope scrolling selected shape target text type valign valuetype vlink`)

func (p *parser) attribute() string {
	p.space()
	name, ok := p.qualifiedName(false)
	if !ok {
		p.Expected("the name of an attribute")
	}
	p.space()
	operators := []string{"=", "~=", "|=", "^=", "$=", "*="}
	i := slices.IndexFunc(operators, p.take)
	if i < 0 {
		p.expect("]")
		return "@" + name
	}
	value, anyCase := p.value(), p.query.HTML && slices.Contains(caselessAttributes, name)
	p.space()
	switch at, flag := p.At, constraint.Lower(p.identifier()); flag {
	case "":
	case "i", "s":
		anyCase = flag == "i"
	default:
		p.Fail(at, "expected ] or the flag i; a value with blanks needs quotes")
	}
	p.expect("]")
	return hasValue("@"+name, operators[i], value, anyCase)
}

// hasValue writes a condition on an attribute.
func hasValue(attribute, operator, value string, anyCase bool) string {
	function := map[string]string{"^=": "starts-with", "$=": "ends-with", "*=": "contains"}[operator]
	switch {
	case value == "" && operator != "=" && operator != "|=" || operator == "~=" && strings.ContainsAny(value, whiteSpace):
		return never
	case operator == "=" && !anyCase:
		return attribute + " = " + quote(value)
	case function != "" && !anyCase:
		return attribute + "[" + function + "(., " + quote(value) + ")]"
	}
	var expression strings.Builder
	for _, r := range value {
		if anyCase && r < 0x80 && byte(r)|0x20-'a' < 26 {
			expression.WriteString("[" + string(r|0x20) + string(r&^0x20) + "]")
		} else {
			expression.WriteString(regexp.QuoteMeta(string(r)))
		}
	}
	around := map[string][2]string{"=": {"^", "$"}, "~=": {`(^|\s)`, `(\s|$)`}, "|=": {"^", "(-|$)"}, "^=": {"^", ""}, "$=": {"", "$"}}[operator]
	return attribute + "[matches(., " + quote(around[0]+expression.String()+around[1]) + ")]"
}

var startsPseudoElement = lex.Form(`^(?i)(::|:(before|after|first-line|first-letter)([^\w-]|$))`)

// pseudoElement returns the step for one that comes next, or "".
func (p *parser) pseudoElement(allowed bool) string {
	start := p.At
	if !startsPseudoElement().MatchString(p.rest()) {
		return ""
	} else if !allowed {
		p.Fail(start, "a pseudo-element cannot stand inside parentheses")
	}
	p.take(":")
	p.take(":")
	switch name := constraint.Lower(p.name("a pseudo-element")); name {
	case "text":
		return "/text()"
	case "attr":
		p.expect("(")
		p.space()
		attribute, ok := p.qualifiedName(false)
		if !ok {
			p.Expected("the name of an attribute")
		}
		p.expect(")")
		return "/@" + attribute
	case "before", "after", "first-line", "first-letter", "marker", "placeholder", "selection":
		return "/*[" + never + "]"
	default:
		p.Fail(start, "unknown pseudo-element ::%s; ::text and ::attr(name) select nodes", name)
		return ""
	}
}
