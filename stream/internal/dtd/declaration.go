package dtd

import (
	"bytes"
	"unicode/utf8"

	"github.com/pfgrep/pfgrep/stream/internal/xmlchar"
)

// This file has the rules for the four kinds of declaration. Those of elements and notations are only checked.

func (p *parser) declaration() {
	keyword := p.expect("<!ENTITY", "<!ATTLIST", "<!ELEMENT", "<!NOTATION")
	p.expectSpace()
	if p.failed() {
		return
	}
	p.order++
	switch keyword {
	case "<!ENTITY":
		p.entity()
	case "<!ATTLIST":
		p.attributeList()
	case "<!ELEMENT":
		p.element()
	case "<!NOTATION":
		p.notation()
	}
	p.skipSpace()
	p.expect(">")
}

func (p *parser) notation() {
	p.plainName()
	p.expectSpace()
	p.externalID(mayLackSystemID)
}

// A systemIDRule says whether a public identifier may stand alone, as it may only in a notation.
type systemIDRule bool

const (
	needsSystemID   systemIDRule = false
	mayLackSystemID systemIDRule = true
)

const publicIDCharacters = " \r\n-'()+,./:=?;!*#@$_%0123456789abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ"

func (p *parser) externalID(rule systemIDRule) {
	keyword := p.expect("SYSTEM", "PUBLIC")
	p.expectSpace()
	if keyword == "PUBLIC" {
		publicID := p.literal()
		if p.strict && len(bytes.Trim(publicID, publicIDCharacters)) > 0 {
			p.fail("a public identifier has a character that is not allowed there")
		}
		afterPublicID := p.at
		p.skipSpace()
		if p.peek(">") && (rule == mayLackSystemID || !p.strict) {
			return
		}
		p.at = afterPublicID
		p.expectSpace()
	}
	p.literal()
}

func (p *parser) entity() {
	table := p.dtd.Entities
	isParameter := p.accept("%")
	if isParameter {
		p.expectSpace()
		table = p.dtd.Parameters
	}
	name := p.plainName()
	p.expectSpace()

	entity := Entity{Order: p.order}
	if p.peek(`"`) || p.peek("'") {
		value := normalizeLineEnds(p.literal())
		entity.Text = p.derived(value, p.offset()).appendReplacementText(nil)
	} else {
		entity.External = true
		p.externalID(needsSystemID)
		if p.skipSpace() && !isParameter && p.accept("NDATA") {
			entity.Unparsed = true
			p.expectSpace()
			p.plainName()
		}
	}
	if _, isDeclared := table[name]; !isDeclared && !p.failed() {
		table[name] = entity
	}
}

func normalizeLineEnds(text []byte) []byte {
	text = bytes.ReplaceAll(text, []byte("\r\n"), []byte("\n"))
	return bytes.ReplaceAll(text, []byte("\r"), []byte("\n"))
}

// appendReplacementText reads an entity's value, and appends it with the references to characters and to
// parameter entities replaced. References to general entities stay, as they are expanded where they are used.
func (p *parser) appendReplacementText(dst []byte) []byte {
	for !p.failed() && !p.atEnd() {
		next := p.text[p.at]
		if next == '&' || next == '%' {
			dst = p.appendReference(dst)
		} else {
			dst = append(dst, next)
			p.at++
		}
	}
	return dst
}

// appendReference is the step of appendReplacementText at an & or a %.
func (p *parser) appendReference(dst []byte) []byte {
	sign := p.text[p.at]
	name, char, length := xmlchar.Reference(p.rest())
	switch {
	case p.strict && (length == 0 || sign == '%'):
		p.fail("an entity's value has a %c that begins no reference that is allowed there", sign)
	case length > 0 && sign == '%':
		p.parameterReference(func(entity *parser) { dst = entity.appendReplacementText(dst) })
	case length > 0 && name == "":
		dst = utf8.AppendRune(dst, char)
		p.at += length
	default:
		dst = append(dst, sign)
		p.at++
	}
	return dst
}

func (p *parser) attributeList() {
	element := p.qualifiedName()
	for p.skipSpace() && !p.peek(">") {
		attribute := p.attribute()
		key := attributeKey{element, attribute.Name}
		if !p.failed() && !p.declared[key] {
			p.declared[key] = true
			p.dtd.Attributes[element] = append(p.dtd.Attributes[element], attribute)
		}
	}
}

func (p *parser) attribute() Attribute {
	name := p.qualifiedName()
	p.expectSpace()
	keyword := p.attributeType()
	p.expectSpace()
	value := p.defaultValue()
	return Attribute{
		Name:      name,
		Default:   value,
		Tokenized: keyword != "CDATA",
		IsID:      keyword == "ID",
		Order:     p.order,
		At:        p.offset(),
	}
}

// attributeType reads the type of an attribute, and returns its first token.
func (p *parser) attributeType() string {
	// A keyword comes before any other that is a prefix of it.
	keyword := p.expect("CDATA", "IDREFS", "IDREF", "ID", "ENTITY", "ENTITIES", "NMTOKENS", "NMTOKEN", "NOTATION", "(")
	switch keyword {
	case "NOTATION":
		p.expectSpace()
		p.expect("(")
		p.enumeration(xmlchar.Name)
	case "(":
		p.enumeration(xmlchar.Token)
	}
	return keyword
}

// enumeration reads "a | b | c)", where measure says how long each word is.
func (p *parser) enumeration(measure func([]byte) int) {
	for {
		p.skipSpace()
		p.word(measure)
		p.skipSpace()
		if p.expect("|", ")") != "|" {
			return
		}
	}
}

// defaultValue returns nil if the attribute has no default, and never for an empty one.
func (p *parser) defaultValue() []byte {
	switch p.acceptOneOf("#REQUIRED", "#IMPLIED", "#FIXED") {
	case "#REQUIRED", "#IMPLIED":
		return nil
	case "#FIXED":
		p.expectSpace()
	}
	return append([]byte{}, p.literal()...)
}

func (p *parser) element() {
	p.qualifiedName()
	p.expectSpace()
	if p.accept("EMPTY") || p.accept("ANY") {
		return
	}
	start := p.at
	p.expect("(")
	p.skipSpace()
	if p.accept("#PCDATA") {
		p.mixedContent()
		return
	}
	p.at = start
	p.contentParticle()
}

// mixedContent reads what follows "(#PCDATA".
func (p *parser) mixedContent() {
	p.skipSpace()
	if !p.peek("|") {
		p.expect(")*", ")")
		return
	}
	for p.accept("|") {
		p.skipSpace()
		p.qualifiedName()
		p.skipSpace()
	}
	p.expect(")*")
}

// contentParticle reads a name or a group in a content model, with its quantifier.
func (p *parser) contentParticle() {
	if p.accept("(") {
		p.nested(p.contentGroup)
	} else {
		p.qualifiedName()
	}
	p.acceptOneOf("?", "*", "+")
}

// contentGroup reads "a, b, c)" or "a | b | c)". The first separator decides which the others must be.
func (p *parser) contentGroup() {
	followers := []string{",", "|", ")"}
	for {
		p.skipSpace()
		p.contentParticle()
		p.skipSpace()
		separator := p.expect(followers...)
		if p.failed() || separator == ")" {
			return
		}
		followers = []string{separator, ")"}
	}
}
