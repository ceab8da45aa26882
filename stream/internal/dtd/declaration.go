package dtd

import (
	"bytes"
	"strings"
	"unicode/utf8"

	"github.com/pfgrep/pfgrep/stream/internal/xmlchar"
)

func (c *cursor) declaration() {
	keyword := c.expect("<!ENTITY", "<!ATTLIST", "<!ELEMENT", "<!NOTATION")
	c.needSpace()
	switch c.order++; keyword {
	case "<!ENTITY":
		c.entity()
	case "<!ATTLIST":
		for element := c.name(); c.space() && !c.peek(">"); {
			c.attribute(element)
		}
	case "<!ELEMENT":
		c.name()
		if c.needSpace(); c.accept("EMPTY", "ANY") == "" {
			c.model()
		}
	default:
		c.plainName()
		c.needSpace()
		c.externalID(true)
	}
	c.space()
	c.expect(">")
}

func (c *cursor) externalID(mayLackSystem bool) {
	const publicCharacters = " \r\n-'()+,./:=?;!*#@$_%0123456789abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ"
	public := c.expect("SYSTEM", "PUBLIC") == "PUBLIC"
	if c.needSpace(); public {
		if len(bytes.Trim(c.literal(), publicCharacters)) > 0 && c.Strict {
			c.fail("a public identifier has a character that is not allowed there")
		}
		before := c.at
		if c.space(); c.peek(">") && (mayLackSystem || !c.Strict) {
			return
		}
		c.at = before
		c.needSpace()
	}
	c.literal()
}

func (c *cursor) entity() {
	table, isParameter := c.dtd.Entities, c.accept("%") != ""
	if isParameter {
		c.needSpace()
		table = c.dtd.Parameters
	}
	name, e := c.plainName(), Entity{Order: c.order}
	if c.needSpace(); c.peek(`"`) || c.peek("'") {
		text := bytes.ReplaceAll(bytes.ReplaceAll(c.literal(), []byte("\r\n"), []byte("\n")), []byte("\r"), []byte("\n"))
		e.Text = (&cursor{c.reader, text, 0, c.place()}).replacement(nil)
	} else {
		c.externalID(false)
		if e.External = true; c.space() && !isParameter && c.accept("NDATA") != "" {
			c.needSpace()
			c.plainName()
			e.Unparsed = true
		}
	}
	if _, declared := table[name]; !declared {
		table[name] = e
	}
}

// replacement appends an entity's value, with characters and parameter entities put in.
func (c *cursor) replacement(dst []byte) []byte {
	for c.at < len(c.text) {
		next := c.text[c.at]
		if next == '&' || next == '%' {
			name, r, n := xmlchar.Reference(c.text[c.at:])
			switch {
			case c.Strict && (n == 0 || next == '%'):
				c.fail("an entity's value has a %c that begins no reference that is allowed there", next)
			case n > 0 && next == '%':
				c.parameter(func(inner *cursor) { dst = inner.replacement(dst) })
				continue
			case n > 0 && name == "":
				dst, c.at = utf8.AppendRune(dst, r), c.at+n
				continue
			}
		}
		dst, c.at = append(dst, next), c.at+1
	}
	return dst
}

func (c *cursor) attribute(element string) {
	a := Attribute{Name: c.name(), Order: c.order, At: c.place()}
	c.needSpace()
	kind := c.expect("CDATA", "IDREFS", "IDREF", "ID", "ENTITY", "ENTITIES", "NMTOKENS", "NMTOKEN", "NOTATION", "(")
	length := xmlchar.Token
	if kind == "NOTATION" {
		c.needSpace()
		kind, length = c.expect("("), xmlchar.Name
	}
	for more := kind == "("; more; more = c.expect("|", ")") == "|" {
		c.space()
		c.take(length)
		c.space()
	}
	c.needSpace()
	switch c.accept("#REQUIRED", "#IMPLIED", "#FIXED") {
	case "#FIXED":
		c.needSpace()
		fallthrough
	case "":
		a.Default = append([]byte{}, c.literal()...)
	}
	if key := [2]string{element, a.Name}; !c.declared[key] {
		a.Tokenized, a.IsID, c.declared[key] = kind != "CDATA", kind == "ID", true
		c.dtd.Attributes[element] = append(c.dtd.Attributes[element], a)
	}
}

func (c *cursor) model() {
	start := c.at
	c.expect("(")
	if c.space(); c.accept("#PCDATA") == "" {
		c.at = start
		c.particle()
		return
	}
	closers := []string{")*", ")"}
	for c.space(); c.accept("|") != ""; c.space() {
		c.space()
		c.name()
		closers = closers[:1]
	}
	c.expect(closers...)
}

func (c *cursor) particle() {
	if c.accept("(") == "" {
		c.name()
	} else {
		c.nest()
		for separators := ",|"; separators != ")"; separators = c.expect(strings.Split(separators+")", "")...) {
			c.space()
			c.particle()
			c.space()
		}
		c.nesting--
	}
	c.accept("?", "*", "+")
}
