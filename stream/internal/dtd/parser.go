package dtd

import (
	"bytes"
	"fmt"
	"strings"

	"github.com/pfgrep/pfgrep/stream/internal/xmlchar"
)

// maxNesting bounds the recursion on entities, sections and content models, and so the Go stack.
// Real DTDs stay far below it.
const maxNesting = 1000

// A state is shared by the parsers of one DTD.
type state struct {
	dtd       *DTD
	strict    bool
	budget    int                   // What is left of [Options.Budget]. The reading ends once it is negative.
	declared  map[attributeKey]bool // The attributes that are in dtd.
	expanding map[string]bool       // The parameter entities whose text is being read.
	nesting   int
	order     int // The number of declarations so far.

	// fault is sticky. While it is set, the methods in this file match nothing and move no parser, so a rule of
	// the grammar need only check for it before it changes dtd, or loops. Only attempt clears it.
	fault      *Error
	firstFault *Error
}

type attributeKey struct{ element, attribute string }

// A parser reads one text by recursive descent. That is the DTD's own text, or a text derived from it, such as
// that of a parameter entity.
type parser struct {
	*state
	text   []byte
	at     int
	origin int // For a derived text, the offset in the DTD's own text that it stems from. Otherwise noOrigin.
}

const noOrigin = -1

// derived returns a parser for a text that stems from an offset in the DTD's own text.
func (p *parser) derived(text []byte, origin int) *parser {
	return &parser{state: p.state, text: text, origin: origin}
}

// offset returns the place in the DTD's own text that is being read.
func (p *parser) offset() int {
	if p.origin != noOrigin {
		return p.origin
	}
	return p.at
}

func (p *parser) rest() []byte { return p.text[p.at:] }
func (p *parser) atEnd() bool  { return p.at == len(p.text) }
func (p *parser) failed() bool { return p.fault != nil }

// fail sets the fault, unless there is one already.
func (p *parser) fail(format string, args ...any) {
	if !p.failed() {
		p.fault = &Error{At: p.offset(), Message: fmt.Sprintf(format, args...)}
	}
}

// attempt runs a rule and reports whether that had no fault. It clears the fault, so that parsing can go on.
func (p *parser) attempt(rule func(*parser)) bool {
	rule(p)
	if !p.failed() {
		return true
	}
	if p.firstFault == nil {
		p.firstFault = p.fault
	}
	p.fault = nil
	return false
}

// nested runs a recursive rule one level deeper, or fails if that is too deep.
func (p *parser) nested(rule func()) {
	if p.nesting == maxNesting {
		p.fail("it nests more than %d deep", maxNesting)
		return
	}
	p.nesting++
	rule()
	p.nesting--
}

// peek reports whether a token comes next.
func (p *parser) peek(token string) bool {
	return !p.failed() && bytes.HasPrefix(p.rest(), []byte(token))
}

// accept reads a token if it comes next, and reports whether it did.
func (p *parser) accept(token string) bool { return p.acceptOneOf(token) != "" }

// acceptOneOf reads and returns the first of the tokens that comes next, or returns "".
func (p *parser) acceptOneOf(tokens ...string) string {
	for _, token := range tokens {
		if p.peek(token) {
			p.at += len(token)
			return token
		}
	}
	return ""
}

// expect is like acceptOneOf, but fails if none of the tokens comes next.
func (p *parser) expect(tokens ...string) string {
	token := p.acceptOneOf(tokens...)
	if token == "" {
		p.fail("expected %s", strings.Join(tokens, " or "))
	}
	return token
}

// skipSpace reads white space, and reports whether there was any.
func (p *parser) skipSpace() bool {
	if p.failed() {
		return false
	}
	n := len(p.rest()) - len(bytes.TrimLeft(p.rest(), " \t\r\n"))
	p.at += n
	return n > 0
}

func (p *parser) expectSpace() {
	if !p.skipSpace() {
		p.fail("expected white space")
	}
}

// word reads a name or a name token, as measure says how long that is.
func (p *parser) word(measure func([]byte) int) string {
	n := measure(p.rest())
	if n == 0 {
		p.fail("expected a name")
	}
	if p.failed() {
		return ""
	}
	word := string(p.rest()[:n])
	p.at += n
	return word
}

// qualifiedName reads the name of an element or an attribute, which may have a prefix.
func (p *parser) qualifiedName() string {
	name := p.word(xmlchar.Name)
	if p.strict && !xmlchar.Qualified(name) {
		p.fail("Namespaces forbid the colons in %s", name)
	}
	return name
}

// plainName reads the name of an entity, a notation or the target of an instruction.
func (p *parser) plainName() string {
	name := p.word(xmlchar.Name)
	if p.strict && strings.Contains(name, ":") {
		p.fail("Namespaces forbid a colon in %s", name)
	}
	return name
}

// until reads through the next closer, and returns what stands before that.
func (p *parser) until(closer string) []byte {
	if p.failed() {
		return nil
	}
	body, _, found := bytes.Cut(p.rest(), []byte(closer))
	if !found {
		p.at = len(p.text)
		p.fail("%s is missing", closer)
		return nil
	}
	p.at += len(body) + len(closer)
	return body
}

// literal reads a quoted string, and returns what is inside the quotes.
func (p *parser) literal() []byte {
	quote := p.expect(`"`, "'")
	return p.until(quote)
}
