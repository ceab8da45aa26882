package dtd

import (
	"bytes"
	"strings"

	"github.com/pfgrep/pfgrep/stream/internal/xmlchar"
)

func (c *cursor) doctype() {
	headed := c.attempt(func() {
		if c.Strict {
			c.expect("<!DOCTYPE")
		} else {
			c.at = len("<!DOCTYPE")
		}
		c.needSpace()
		if c.name(); c.space() && !c.peek("[") && !c.peek(">") {
			c.externalID(false)
			c.dtd.Partial = true
		}
		c.space()
	})
	if i := bytes.IndexByte(c.text, '['); !headed && i >= 0 {
		c.at = i
	}
	if c.accept("[") != "" {
		c.declarations("]")
		c.space()
	}
	c.expect(">")
}

// declarations reads up to a closer, or for "" to the end.
func (c *cursor) declarations(closer string) {
	for c.space(); c.Budget >= 0; c.space() {
		if closer == "" && c.at == len(c.text) || closer != "" && c.accept(closer) != "" {
			return
		}
		if c.at == len(c.text) {
			c.fail("%s is missing", closer)
		}
		if start := c.at; !c.attempt(c.item) {
			c.at = max(c.at, start+1)
			if i := bytes.IndexAny(c.text[c.at:], "<]"); i >= 0 {
				c.at += i
			} else {
				c.at = len(c.text)
			}
		}
	}
}

func (c *cursor) item() {
	switch {
	case c.accept("<!--") != "":
		if body := c.until("-->"); c.Strict && (bytes.Contains(body, []byte("--")) || bytes.HasSuffix(body, []byte("-"))) {
			c.fail("a comment contains --")
		}
	case c.accept("<?") != "":
		if target := c.plainName(); c.Strict && strings.EqualFold(target, "xml") {
			c.fail("the target %s is reserved", target)
		}
		if !c.peek("?>") {
			c.needSpace()
		}
		c.until("?>")
	case c.peek("%"):
		c.parameter(func(inner *cursor) { inner.declarations("") })
	case c.peek("<![") && !c.Strict:
		c.section()
	case c.peek("<!"):
		d := &cursor{c.reader, nil, 0, c.place()}
		d.text = c.flatten(nil, ">")
		c.accept(">")
		d.text = append(d.text, '>')
		d.declaration()
	default:
		c.fail("expected a declaration")
	}
}

// parameter reads a reference to a parameter entity, and calls use on its text if that is known.
func (c *cursor) parameter(use func(*cursor)) {
	origin := c.place()
	c.at++
	name := c.plainName()
	c.expect(";")
	entity, ok := c.dtd.Parameters[name]
	if c.dtd.Partial = true; !ok || entity.External {
		return
	}
	if c.Budget -= len(entity.Text) + len(name); c.Budget < 0 || c.open[name] {
		c.fail("%%%s; refers to itself", name)
	}
	c.nest()
	c.open[name] = true
	defer delete(c.open, name)
	use(&cursor{c.reader, entity.Text, 0, origin})
	c.nesting--
}

// flatten appends the text up to one of some bytes outside quotes, with parameter entities expanded.
func (c *cursor) flatten(dst []byte, stops string) []byte {
	for start := c.at; c.at < len(c.text) && strings.IndexByte(stops, c.text[c.at]) < 0; {
		from := c.at
		switch next := c.text[c.at]; {
		case next == '"' || next == '\'':
			c.literal()
		case next == '<' && c.at > start:
			c.fail("expected >")
		case next == '%' && xmlchar.Name(c.text[c.at+1:]) > 0:
			if c.Strict {
				c.fail("a parameter entity inside a declaration of the internal subset")
			}
			c.parameter(func(inner *cursor) { dst = append(inner.flatten(append(dst, ' '), ""), ' ') })
			continue
		default:
			c.at++
		}
		dst = append(dst, c.text[from:c.at]...)
	}
	if stops != "" && c.at == len(c.text) {
		c.fail("%s is missing", stops)
	}
	return dst
}

func (c *cursor) section() {
	c.at += len("<![")
	keyword := string(bytes.TrimSpace(c.flatten(nil, "[")))
	c.at++
	if c.nest(); keyword == "INCLUDE" {
		c.declarations("]]>")
	}
	for depth := 1; keyword != "INCLUDE" && depth > 0; {
		depth += bytes.Count(c.until("]]>"), []byte("<![")) - 1
	}
	c.nesting--
}
