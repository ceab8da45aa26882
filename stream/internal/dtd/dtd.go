// Package dtd reads document type declarations. It opens nothing that they name.
package dtd

import (
	"bytes"
	"errors"
	"fmt"
	"maps"
	"strings"

	"github.com/pfgrep/pfgrep/stream/internal/xmlchar"
)

// A DTD holds what changes the content of a document. Of two declarations, the first counts.
type DTD struct {
	Entities, Parameters map[string]Entity
	Attributes           map[string][]Attribute // by element
	// Partial says that there may be declarations that were not read.
	Partial bool
}

// An Entity is a general or a parameter entity.
type Entity struct {
	Text               []byte // its replacement text
	External, Unparsed bool
	Order              int // among the declarations
}

// An Attribute is declared for an element.
type Attribute struct {
	Name      string
	Default   []byte // as written; nil if there is none
	Tokenized bool   // its values have no extra blanks
	IsID      bool
	Order, At int // among the declarations, and in the text
}

// An Error is the first fault in a DTD.
type Error struct {
	At      int
	Message string
}

func (e *Error) Error() string { return e.Message }

// ErrAmplified says that parameter entities have used up the budget.
var ErrAmplified = errors.New("parameter entities expand too much")

// Options shape the reading.
type Options struct {
	Strict bool // also refuse what only XML's rules forbid
	Budget int  // the bytes that parameter entities may expand to
	// Preset has parameter entities that were declared earlier.
	Preset map[string]Entity
}

// maxNesting bounds the recursion on entities, sections and content models.
const maxNesting = 1000

type reader struct {
	Options
	dtd      *DTD
	declared map[[2]string]bool
	open     map[string]bool
	nesting  int
	order    int
	first    *Error
}

// A cursor is a place in the DTD's own text or, if origin is not negative, in an
// expansion that was made there.
type cursor struct {
	*reader
	text       []byte
	at, origin int
}

// Doctype reads a whole DOCTYPE. After a fault it goes on with the next declaration,
// and so returns a DTD with any [*Error].
func Doctype(text []byte, o Options) (*DTD, error) { return read(text, o, (*cursor).doctype) }

// External is like [Doctype] for the text of a DTD file.
func External(text []byte, o Options) (*DTD, error) {
	return read(text, o, func(c *cursor) { c.declarations("") })
}

func read(text []byte, o Options, parse func(*cursor)) (_ *DTD, err error) {
	r := &reader{
		Options: o, dtd: &DTD{Entities: map[string]Entity{}, Parameters: map[string]Entity{}, Attributes: map[string][]Attribute{}},
		declared: map[[2]string]bool{}, open: map[string]bool{},
	}
	maps.Copy(r.dtd.Parameters, o.Preset)
	c := &cursor{r, text, 0, -1}
	c.attempt(func() { parse(c) })
	switch {
	case r.Budget < 0:
		return r.dtd, ErrAmplified
	case r.first != nil:
		return r.dtd, r.first
	}
	return r.dtd, nil
}

// attempt reports whether parse got through without calling fail.
func (c *cursor) attempt(parse func()) (ok bool) {
	defer func(nesting int) {
		switch caught := recover().(type) {
		case nil:
		case *Error:
			if c.nesting = nesting; c.first == nil {
				c.first = caught
			}
		default:
			panic(caught)
		}
	}(c.nesting)
	parse()
	return true
}

func (c *cursor) place() int {
	if c.origin >= 0 {
		return c.origin
	}
	return c.at
}

func (c *cursor) fail(format string, args ...any) {
	panic(&Error{c.place(), fmt.Sprintf(format, args...)})
}

func (c *cursor) nest() {
	if c.nesting++; c.nesting > maxNesting {
		c.fail("it nests more than %d deep", maxNesting)
	}
}

func (c *cursor) peek(token string) bool { return bytes.HasPrefix(c.text[c.at:], []byte(token)) }

func (c *cursor) accept(tokens ...string) string {
	for _, token := range tokens {
		if c.peek(token) {
			c.at += len(token)
			return token
		}
	}
	return ""
}

func (c *cursor) expect(tokens ...string) string {
	token := c.accept(tokens...)
	if token == "" {
		c.fail("expected %s", strings.Join(tokens, " or "))
	}
	return token
}

func (c *cursor) space() bool {
	before := c.at
	c.at = len(c.text) - len(bytes.TrimLeft(c.text[c.at:], " \t\r\n"))
	return c.at > before
}

func (c *cursor) needSpace() {
	if !c.space() {
		c.fail("expected white space")
	}
}

func (c *cursor) take(length func([]byte) int) string {
	n := length(c.text[c.at:])
	if n == 0 {
		c.fail("expected a name")
	}
	c.at += n
	return string(c.text[c.at-n : c.at])
}

// name reads that of an element or an attribute, and plainName any other.
func (c *cursor) name() string {
	name := c.take(xmlchar.Name)
	if c.Strict && !xmlchar.Qualified(name) {
		c.fail("Namespaces forbid the colons in %s", name)
	}
	return name
}

func (c *cursor) plainName() string {
	name := c.take(xmlchar.Name)
	if c.Strict && strings.Contains(name, ":") {
		c.fail("Namespaces forbid a colon in %s", name)
	}
	return name
}

func (c *cursor) until(closer string) []byte {
	body, _, found := bytes.Cut(c.text[c.at:], []byte(closer))
	if !found {
		c.at = len(c.text)
		c.fail("%s is missing", closer)
	}
	c.at += len(body) + len(closer)
	return body
}

func (c *cursor) literal() []byte { return c.until(c.expect(`"`, "'")) }
