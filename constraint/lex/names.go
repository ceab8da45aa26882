package lex

import (
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/pfgrep/pfgrep/constraint"
)

// Name consumes the XML name without a colon that starts right here, if any.
func (c *Cursor) Name() string {
	name := leadingName(c.Source[c.At:])
	c.At += len(name)
	return name
}

// leadingName returns the XML name without a colon that text begins with, or "".
func leadingName(text string) string {
	end := 0
	for end < len(text) {
		r, size := utf8.DecodeRuneInString(text[end:])
		invalid := size == 1 && r == utf8.RuneError
		allowed := unicode.Is(nameStart, r) || end > 0 && unicode.Is(nameRest, r)
		if invalid || !allowed {
			break
		}
		end += size
	}
	return text[:end]
}

// The characters of names in XML 1.0, fifth edition.
var (
	nameStart = &unicode.RangeTable{
		R16: []unicode.Range16{
			{Lo: 'A', Hi: 'Z', Stride: 1}, {Lo: '_', Hi: '_', Stride: 1}, {Lo: 'a', Hi: 'z', Stride: 1},
			{Lo: 0xC0, Hi: 0xD6, Stride: 1}, {Lo: 0xD8, Hi: 0xF6, Stride: 1}, {Lo: 0xF8, Hi: 0x2FF, Stride: 1},
			{Lo: 0x370, Hi: 0x37D, Stride: 1}, {Lo: 0x37F, Hi: 0x1FFF, Stride: 1}, {Lo: 0x200C, Hi: 0x200D, Stride: 1},
			{Lo: 0x2070, Hi: 0x218F, Stride: 1}, {Lo: 0x2C00, Hi: 0x2FEF, Stride: 1}, {Lo: 0x3001, Hi: 0xD7FF, Stride: 1},
			{Lo: 0xF900, Hi: 0xFDCF, Stride: 1}, {Lo: 0xFDF0, Hi: 0xFFFD, Stride: 1},
		},
		R32: []unicode.Range32{{Lo: 0x10000, Hi: 0xEFFFF, Stride: 1}},
	}
	nameRest = &unicode.RangeTable{R16: []unicode.Range16{
		{Lo: '-', Hi: '.', Stride: 1}, {Lo: '0', Hi: '9', Stride: 1}, {Lo: 0xB7, Hi: 0xB7, Stride: 1},
		{Lo: 0x300, Hi: 0x36F, Stride: 1}, {Lo: 0x203F, Hi: 0x2040, Stride: 1},
	}}
)

// A Wildcard is a name as a pattern writes it; either part may be "*". A plain
// "*" has both, and a name without a prefix has an empty one.
type Wildcard struct{ Prefix, Local string }

// Wildcard consumes a name, *, prefix:* or *:local, if one comes next.
func (c *Cursor) Wildcard() (Wildcard, bool) {
	part := func() string {
		if strings.HasPrefix(c.Source[c.At:], "*") {
			c.At++
			return "*"
		}
		return c.Name()
	}
	before := c.At
	c.Skip()
	first := part()
	rest := c.Source[c.At:]
	switch {
	case first == "":
		c.At = before
		return Wildcard{}, false
	case strings.HasPrefix(rest, ":") && !strings.HasPrefix(rest, "::"): // two colons end the name of an axis
		c.At++
		local := part()
		if local == "" {
			c.Fail(c.At, "expected a name after %q", first+":")
		}
		return Wildcard{first, local}, true
	case first == "*":
		return Wildcard{"*", "*"}, true
	}
	return Wildcard{"", first}, true
}

// ParseWildcard reads all of text as a wildcard, and reports whether it is one.
func ParseWildcard(text string) (_ Wildcard, ok bool) {
	prefix, local, prefixed := strings.Cut(text, ":")
	isPart := func(part string) bool { return part == "*" || part != "" && leadingName(part) == part }
	if !isPart(prefix) || prefixed && !isPart(local) {
		return Wildcard{}, false
	}
	return (&Cursor{Source: text}).Wildcard()
}

// Test returns the test for the elements or attributes that w names. A prefix
// with an entry in q.Namespaces stands for that URI, and any other for itself.
func (w Wildcard) Test(kind constraint.Kind, q *constraint.Query) constraint.NameTest {
	test := constraint.NameTest{Kinds: kind}
	if w.Local != "*" {
		test.ByLocal, test.Local = true, w.Local
	}
	uri, bound := q.Namespaces[w.Prefix]
	switch {
	case w.Prefix == "*":
	case bound && (w.Prefix != "" || kind == constraint.Element): // the default namespace is not for attributes
		test.ByURI, test.URI = true, uri
	default:
		test.ByPrefix, test.Prefix = true, w.Prefix
	}
	return q.Fit(test)
}
