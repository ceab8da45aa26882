// Package lex holds what the parsers of all pattern languages share: a cursor over the source, names and
// strings as patterns write them, and suggestions for misspelt words.
//
// There is no list of tokens. A parser asks the cursor whether a token comes next, which takes time in the
// length of what it looks at. Every error has its place in the source.
package lex

import (
	"regexp"
	"strconv"
	"strings"
	"sync"
	"unicode/utf8"

	"github.com/pfgrep/pfgrep/constraint"
)

// A Cursor is a place in a pattern. It reports errors through [constraint.Fail], so a parser must run below
// a deferred [constraint.Catch]. A parser may set At to go back.
type Cursor struct {
	Source  string
	At      int  // the offset of the next byte to read
	Comment byte // begins a comment that runs to the end of the line; zero for none
	constraint.Limits
	depth int // the number of constructs that Nest has entered
}

// Fail gives up with a syntax error at the given offset.
func (c *Cursor) Fail(at int, format string, args ...any) {
	constraint.Fail(constraint.Errorf(constraint.BadSyntax, c.Source, at, format, args...))
}

// Expected gives up because something other than what comes next.
func (c *Cursor) Expected(what string) {
	if c.Done() {
		c.Fail(c.At, "expected %s, found the end of the pattern", what)
	}
	found := leadingName(c.Source[c.At:])
	if found == "" {
		r, _ := utf8.DecodeRuneInString(c.Source[c.At:])
		found = string(r)
	}
	c.Fail(c.At, "expected %s, found %q", what, found)
}

// Nest enters a nested construct, and returns the function that leaves it. It gives up past the limit on
// nesting, which so bounds the recursion of the parser.
func (c *Cursor) Nest() func() {
	c.depth++
	if c.depth > c.Nesting() {
		constraint.Fail(constraint.Errorf(constraint.TooLarge, c.Source, c.At,
			"the pattern nests more than %d deep; --max-pattern-nesting (Syntax.MaxNesting) raises the limit", c.Nesting()))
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

// Done moves past white space and comments, and reports whether the source ends there.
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
	name := leadingName(c.Source[at:])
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

// Form compiles a regular expression when it is first used, so that a language costs nothing at the start
// of a program.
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
	// variableName takes a hyphen only before a letter, so that $n-1 is a subtraction.
	variableName = Form(`^[\pL_][\pL\pN_]*(-\pL[\pL\pN_]*)*`)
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
	name := c.Match(variableName)
	text, ok := variables[name]
	if !ok {
		c.Fail(at, "$%s has no value; --var %[1]s=VALUE (Syntax.Variables) gives it one", name)
	}
	return text, true
}
