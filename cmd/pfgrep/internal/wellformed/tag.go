package wellformed

import (
	"bytes"
	"errors"
	"unicode/utf8"

	"github.com/pfgrep/pfgrep/stream"
)

var errAttribute = errors.New(`an attribute that is not of the form name="value", after white space`)

// tag reads in a start tag, up to its end or the next value.
func (c *Checker) tag(text []byte) []byte {
	for len(text) > 0 && c.err == nil {
		switch b := text[0]; {
		case c.place == inElementName || c.place == inAttributeName:
			text = c.nameInTag(text)
			continue
		case isSpace(b):
			if c.place == afterTagPart {
				c.place = beforeAttribute
			}
		case c.place == beforeEquals && b == '=':
			c.place = beforeValue
		case c.place == beforeValue && (b == '"' || b == '\''):
			c.place, c.quote = inCharacters, b
			return text[1:]
		case c.place == beforeEquals || c.place == beforeValue:
			c.err = errAttribute
		case b == '>':
			c.place = inCharacters
			return text[1:]
		case b == '/':
			c.place = afterSlash
			return text[1:]
		case c.place == beforeAttribute && isNameByte[b]:
			c.place = inAttributeName
			c.word = c.word[:0]
			continue
		default:
			c.err = errAttribute
		}
		text = text[1:]
	}
	return nil
}

func (c *Checker) nameInTag(text []byte) []byte {
	name, rest := c.name(text)
	switch {
	case len(rest) == 0:
	case !isName(name):
		c.failf("the name %.60q, which XML does not allow", name)
	case c.place == inElementName:
		c.place = afterTagPart
	case c.names.add(name):
		c.place = beforeEquals
	default:
		c.failf("the attribute %.60s twice in a tag", name)
	}
	return rest
}

// name reads on in a name. That is whole unless the rest is empty.
func (c *Checker) name(text []byte) (name, rest []byte) {
	length := 0
	for length < len(text) && isNameByte[text[length]] {
		length++
	}
	if len(c.word) == 0 && length < len(text) {
		return text[:length], text[length:]
	}
	c.word = append(c.word, text[:length]...)
	return c.word, text[length:]
}

// isNameByte has the bytes that a scanner takes for parts of a name.
var isNameByte = func() (is [256]bool) {
	for b := range is {
		is[b] = stream.IsName([]byte{'a', byte(b)})
	}
	return is
}()

// isName takes bytes for which isNameByte holds.
func isName(name []byte) bool {
	for _, b := range name {
		if b >= utf8.RuneSelf {
			return stream.IsStrictName(name)
		}
	}
	return len(name) > 0 && name[0] > '9' // The digits, - and . cannot begin a name.
}

func isSpace(b byte) bool { return b <= ' ' } // The other controls are forbidden anywhere.

// maxListed is the number of names up to which a linear search is cheaper than a map.
const maxListed = 32

// A nameSet has the names of the attributes in one tag.
type nameSet struct {
	listed [maxListed][]byte
	count  int
	others map[string]bool
}

func (s *nameSet) reset() { s.count, s.others = 0, nil }

// add reports whether a name is new.
func (s *nameSet) add(name []byte) bool {
	for _, listed := range s.listed[:s.count] {
		if bytes.Equal(listed, name) {
			return false
		}
	}
	switch {
	case s.count < maxListed:
		s.listed[s.count] = append(s.listed[s.count][:0], name...)
		s.count++
	case s.others[string(name)]:
		return false
	case s.others == nil:
		s.others = map[string]bool{string(name): true}
	default:
		s.others[string(name)] = true
	}
	return true
}
