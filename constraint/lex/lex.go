// Package lex holds what the parsers of all pattern languages share.
package lex

import (
	"regexp"
	"strconv"
	"strings"
	"sync"
	"unicode"
	"unicode/utf8"

	"github.com/pfgrep/pfgrep/constraint"
)

// A Cursor is a place in a pattern. It reports errors by panicking with a
// [*constraint.Error], for [constraint.Catch].
type Cursor struct {
	Source  string
	At      int
	Comment byte // begins a comment that runs to the end of the line; zero for none
	constraint.Limits
	depth int
}

// Fail gives up with a syntax error at the given offset.
func (c *Cursor) Fail(at int, format string, args ...any) {
	panic(constraint.Errorf(constraint.BadSyntax, c.Source, at, format, args...))
}

// Expected gives up because something else comes next.
func (c *Cursor) Expected(what string) {
	found := "the end of the pattern"
	if at := c.Skip(); !c.Done() {
		found = c.Name()
		if c.At = at; found == "" {
			r, _ := utf8.DecodeRuneInString(c.Source[at:])
			found = string(r)
		}
		found = strconv.Quote(found)
	}
	c.Fail(c.At, "expected %s, found %s", what, found)
}

// Nest enters a nested construct, and returns the function that leaves it.
func (c *Cursor) Nest() func() {
	if c.depth++; c.depth > c.Nesting() {
		panic(constraint.Errorf(constraint.TooLarge, c.Source, c.At, "the pattern nests more than %d deep; --max-pattern-nesting (Syntax.MaxNesting) raises the limit", c.Nesting()))
	}
	return func() { c.depth-- }
}

// Skip moves past white space and comments, and returns the new offset.
func (c *Cursor) Skip() int {
	for c.At < len(c.Source) {
		switch next := c.Source[c.At]; {
		case strings.IndexByte(" \t\r\n", next) >= 0:
			c.At++
		case next == c.Comment && next != 0:
			line, _, _ := strings.Cut(c.Source[c.At:], "\n")
			c.At += len(line)
		default:
			return c.At
		}
	}
	return c.At
}

// Done reports whether only white space is left.
func (c *Cursor) Done() bool { return c.Skip() == len(c.Source) }

// Peek reports whether one of the tokens comes next.
func (c *Cursor) Peek(tokens ...string) bool {
	at := c.At
	found := c.Accept(tokens...) != ""
	c.At = at
	return found
}

// Accept consumes and returns the first of the tokens that comes next, or "".
// A token that is a name must not be the start of a longer one.
func (c *Cursor) Accept(tokens ...string) string {
	before := c.At
	at := c.Skip()
	name := c.Name()
	for _, token := range tokens {
		if strings.HasPrefix(c.Source[at:], token) && len(name) <= len(token) {
			c.At = at + len(token)
			return token
		}
	}
	c.At = before
	return ""
}

// Expect consumes one of the tokens, or gives up and names the first.
func (c *Cursor) Expect(tokens ...string) {
	if c.Accept(tokens...) == "" {
		c.Expected(strconv.Quote(tokens[0]))
	}
}

// Name consumes the XML name without a colon that starts right here, if any.
func (c *Cursor) Name() string {
	start := c.At
	for c.At < len(c.Source) {
		r, size := utf8.DecodeRuneInString(c.Source[c.At:])
		if size == 1 && r == utf8.RuneError || !unicode.Is(nameStart, r) && (c.At == start || !unicode.Is(nameRest, r)) {
			break
		}
		c.At += size
	}
	return c.Source[start:c.At]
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
	switch rest := c.Source[c.At:]; {
	case first == "":
		c.At = before
		return Wildcard{}, false
	case strings.HasPrefix(rest, ":") && !strings.HasPrefix(rest, "::"):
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

// ParseWildcard reads all of text as a wildcard.
func ParseWildcard(text string) (_ Wildcard, ok bool) {
	prefix, local, prefixed := strings.Cut(text, ":")
	isPart := func(part string) bool { return part == "*" || part != "" && (&Cursor{Source: part}).Name() == part }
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
	switch uri, bound := q.Namespaces[w.Prefix]; {
	case w.Prefix == "*":
	case bound && (w.Prefix != "" || kind == constraint.Element):
		test.ByURI, test.URI = true, uri
	default:
		test.ByPrefix, test.Prefix = true, w.Prefix
	}
	return q.Fit(test)
}

// Quoted consumes a string in single or double quotes, if one comes next.
func (c *Cursor) Quoted() (string, bool) {
	quote := c.Accept(`"`, `'`)
	if quote == "" {
		return "", false
	}
	text, _, closed := strings.Cut(c.Source[c.At:], quote)
	if !closed {
		c.Fail(c.At-1, "this string has no closing quote")
	}
	c.At += len(text) + 1
	return text, true
}

// Form compiles a regular expression when it is first used, so that a language costs nothing at the start of a program.
func Form(expression string) func() *regexp.Regexp {
	return sync.OnceValue(func() *regexp.Regexp { return regexp.MustCompile(expression) })
}

// Match consumes what a regular expression that begins with ^ finds next, if anything.
func (c *Cursor) Match(form func() *regexp.Regexp) string {
	found := form().FindString(c.Source[c.Skip():])
	c.At += len(found)
	return found
}

var (
	unescaper = strings.NewReplacer(`\n`, "\n", `\t`, "\t", `\\`, `\`)
	plainName = Form(`^[\pL_][\pL\pN_]*(-\pL[\pL\pN_]*)*`)
)

// Constant consumes a string in quotes, in which \n, \t and \\ are escapes, or a $name
// from some variables, if one comes next.
func (c *Cursor) Constant(variables map[string]string) (string, bool) {
	at := c.Skip()
	if !strings.HasPrefix(c.Source[at:], "$") {
		text, ok := c.Quoted()
		return unescaper.Replace(text), ok
	}
	c.At++
	name := c.Match(plainName)
	text, ok := variables[name]
	if !ok {
		c.Fail(at, "$%s has no value; --var %[1]s=VALUE (Syntax.Variables) gives it one", name)
	}
	return text, true
}
