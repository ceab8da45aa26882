package constraint

import (
	"cmp"
	"strings"

	"github.com/pfgrep/pfgrep/constraint/value"
)

// A Query is a pattern on its way into a system.
type Query struct {
	Source string
	// A prefix with an entry here stands for that URI; "" is for unprefixed elements.
	Namespaces map[string]string
	Variables  map[string]string
	Sets       map[string]*value.Set
	Limits
	HTML       bool // the input is, so that names match in any letter case
	Translated bool // the source was written by the parser of another language
	// Output numbers the targets. A language that does not name them passes "".
	Output func(label string) int

	// A lowering sets these if the pattern does not locate single nodes.
	Columns  []string // the names of the parts of a tuple
	Sentence bool     // it is true or false of a document, and locates its document node
}

// Lower puts the ASCII letters in a name in lower case, as HTML does.
func Lower(name string) string {
	return strings.Map(func(r rune) rune {
		if 'A' <= r && r <= 'Z' {
			return r + 'a' - 'A'
		}
		return r
	}, name)
}

// Fit prepares a test for the input of q.
func (q *Query) Fit(t NameTest) NameTest {
	if q.HTML && (t.ByLocal || t.ByPrefix) {
		t.Prefix, t.Local, t.Lowered = Lower(t.Prefix), Lower(t.Local), true
	}
	return t
}

// Limits bound a pattern. Zero stands for the default.
type Limits struct{ MaxSize, MaxNesting int }

// Size returns the number of steps that a pattern may have.
func (l Limits) Size() int { return cmp.Or(l.MaxSize, 1<<14) }

// Nesting returns how deep it may nest, which also bounds the recursion of a parser.
func (l Limits) Nesting() int { return min(cmp.Or(l.MaxNesting, 500), 100_000) }

// Oversized returns the error for a pattern that passes [Limits.Size].
func Oversized(pattern string, offset int, cause string) *Error {
	return Errorf(TooLarge, pattern, offset, "the pattern is too large: %s; --max-pattern-size (Syntax.MaxSize) raises the limit", cause)
}

// A Lowering adds the matches of a query to a system. Its error is an [*Error].
type Lowering func(*System, *Query) error

// Kind returns the formula for all nodes of some kinds.
func (s *System) Kind(kinds Kind) Formula { return s.Name(NameTest{Kinds: kinds}) }

// Equals returns the formula for the nodes with a string value.
func (s *System) Equals(text string) Formula {
	return s.Test(Test{Value: value.Test{Op: value.Equals, Text: text}})
}

// Blank returns the formula for the nodes whose string value is all white space.
func (s *System) Blank() Formula {
	return s.Test(Test{Value: value.Test{Op: value.Equals, Collapse: true}})
}

// Visible returns the formula for elements and for text that is not blank, which
// are all that some languages see.
func (s *System) Visible() Formula {
	return s.Or(s.Kind(Element), s.And(s.Kind(Text), s.Not(s.Blank())))
}
