// Package wellformed finds the faults in written XML that come from input which a scanner has let pass:
// forbidden characters, bad names, attributes that are malformed or repeated, and -- in a comment.
//
// It is no parser. It relies on what the scanner and the writers ensure: that tags nest, that quotes are
// closed, and that each & begins a reference. It takes text in pieces that are cut anywhere, in linear time,
// and holds only the names of one tag. A strict scanner would find the same faults, at several times the cost.
package wellformed

import (
	"bytes"
	"fmt"
	"strconv"
	"strings"
)

// A Checker follows one stream of XML up to its first fault. The zero value is ready for the start.
type Checker struct {
	// TrustsTags saves time where the caller knows that no piece ends inside a tag, that tags and references are
	// well-formed, and that each name in ASCII is allowed.
	TrustsTags bool

	place   place
	word    []byte // the name or the reference that is being read
	quote   byte   // that ends the attribute value; zero in text
	section section
	names   nameSet           // of the tag's attributes
	hashes  [maxListed]uint32 // of those names, on the fast path
	last    byte              // of the text so far

	skipsTags bool   // only the comments in the current piece need a look
	partial   []byte // the start of a character that was cut
	err       error
}

// A place is where in the markup a checker is.
type place uint8

const (
	inCharacters place = iota // of text or of an attribute value
	inReference
	afterLess
	afterBang
	inElementName
	afterTagPart // a name or a value, which only white space or the end of the tag may follow
	beforeAttribute
	inAttributeName
	beforeEquals
	beforeValue
	afterSlash
	inTarget
	afterTarget // and the ? that follows it
	inSection
	afterHyphens // in a comment
)

// A section is markup that ends with a byte some times over, and then with >.
type section struct {
	mark         byte
	needed, seen int
}

// Check takes the next piece. It returns the first fault, as a noun phrase, from the piece that has it on.
func (c *Checker) Check(piece []byte) error {
	if c.err != nil {
		return c.err
	}
	hasControl, isBeyondASCII := survey(piece)
	sound, errCharacter := len(piece), error(nil)
	if hasControl || isBeyondASCII || c.partial != nil {
		sound, errCharacter = c.checkCharacters(piece, hasControl)
	}
	c.skipsTags = c.TrustsTags && !isBeyondASCII && afterOpener(piece, '?') < 0
	c.checkMarkup(piece[:sound])
	if c.err == nil {
		c.err = errCharacter
	}
	return c.err
}

// checkMarkup takes a piece in stretches that end with #. So it finds the references to characters, which are the
// only ones that need a look, without a stop at each &.
func (c *Checker) checkMarkup(piece []byte) {
	for len(piece) > 0 && c.err == nil {
		stretch := piece
		if at := bytes.IndexByte(piece, '#'); at >= 0 {
			stretch = piece[:at+1]
		}
		piece = piece[len(stretch):]
		isReference := bytes.HasSuffix(stretch, []byte("&#")) || c.last == '&' && stretch[0] == '#'
		c.last = stretch[len(stretch)-1]
		for len(stretch) > 0 && c.err == nil {
			stretch = c.step(stretch)
		}
		if isReference && c.place == inCharacters {
			c.place = inReference
			c.word = c.word[:0]
		}
	}
}

func (c *Checker) failf(format string, args ...any) { c.err = fmt.Errorf(format, args...) }

// step reads the start of a text that is not empty, or moves to another place. It returns the rest.
func (c *Checker) step(text []byte) []byte {
	switch c.place {
	case inCharacters:
		return c.characters(text)
	case inReference:
		return c.reference(text)
	case afterLess:
		return c.markup(text)
	case afterBang:
		return c.commentOrCDATA(text)
	case inTarget:
		return c.target(text)
	case afterTarget, afterHyphens, afterSlash:
		return c.closer(text)
	case inSection:
		return c.sectionBody(text)
	default:
		return c.tag(text)
	}
}

// characters passes over text or the rest of a value.
func (c *Checker) characters(text []byte) []byte {
	if c.quote == 0 {
		return c.text(text)
	}
	at := bytes.IndexByte(text, c.quote)
	if at < 0 {
		return nil
	}
	c.place, c.quote = afterTagPart, 0
	return text[at+1:]
}

// reference reads the number after &#.
func (c *Checker) reference(text []byte) []byte {
	more, rest, isWhole := bytes.Cut(text, []byte(";"))
	c.word = append(c.word, more...)
	if !isWhole {
		return nil
	}
	c.place = inCharacters
	digits, base := c.word, 10
	if hex, isHex := bytes.CutPrefix(digits, []byte("x")); isHex {
		digits, base = hex, 16
	}
	if code, _ := strconv.ParseInt(string(digits), base, 32); isForbidden(rune(code)) {
		c.err = forbidden(rune(code))
	}
	return rest
}

// markup takes the byte after a <.
func (c *Checker) markup(text []byte) []byte {
	c.word = c.word[:0]
	switch text[0] {
	case '/':
		c.place = inCharacters // An end tag has nothing to check.
	case '!':
		c.place = afterBang
	case '?':
		c.place = inTarget
	default:
		c.place = inElementName
		c.names.reset()
		return c.tag(text)
	}
	return text[1:]
}

// commentOrCDATA takes a byte after <!.
func (c *Checker) commentOrCDATA(text []byte) []byte {
	switch {
	case text[0] == '[':
		c.place, c.section = inSection, section{mark: ']', needed: len("]]")}
	case len(c.word) > 0:
		c.place, c.section = inSection, section{mark: '-', needed: len("--")}
	default:
		c.word = append(c.word, text[0])
	}
	return text[1:]
}

// target reads the name of a processing instruction.
func (c *Checker) target(text []byte) []byte {
	name, rest := c.name(text)
	switch {
	case len(rest) == 0:
		return nil
	case !isName(name) || strings.EqualFold(string(name), "xml") || !isSpace(rest[0]) && rest[0] != '?':
		c.failf("a processing instruction with a bad or reserved target")
	case rest[0] == '?':
		c.place = afterTarget
	default:
		c.place, c.section = inSection, section{mark: '?', needed: len("?")}
	}
	return rest[1:]
}

// closer takes a byte that must be >.
func (c *Checker) closer(text []byte) []byte {
	switch {
	case text[0] == '>':
		c.place = inCharacters
	case c.place == afterHyphens:
		c.failf("-- inside a comment")
	case c.place == afterTarget:
		c.failf("a processing instruction with a bad or reserved target")
	default:
		c.err = errAttribute
	}
	return text[1:]
}

// sectionBody passes over a comment, a CDATA section or an instruction.
func (c *Checker) sectionBody(text []byte) []byte {
	s := &c.section
	for i, b := range text {
		switch {
		case b == '>' && s.seen >= s.needed:
			c.place = inCharacters
			return text[i+1:]
		case b != s.mark:
			s.seen = 0
		case b == '-' && s.seen+1 == s.needed:
			c.place = afterHyphens
			return text[i+1:]
		default:
			s.seen++
		}
	}
	return nil
}
