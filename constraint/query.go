package constraint

import (
	"cmp"

	"github.com/pfgrep/pfgrep/constraint/value"
)

// A Query is a pattern on its way into a system.
type Query struct {
	// Source is the text of the pattern.
	Source string
	// Namespaces gives the URI that a prefix stands for; "" is for unprefixed elements.
	Namespaces map[string]string
	// Variables and Sets give the values of the pattern's $names.
	Variables map[string]string
	Sets      map[string]*value.Set
	Limits
	// HTML says that the input is HTML, so that names match in any letter case.
	HTML bool
	// Translated says that Source was written by the parser of another language.
	Translated bool
	// Output numbers the targets. A language that does not name them passes "".
	Output func(label string) int
	// Warn, if set, is told about each part of the pattern that is [Doubtful].
	Warn func(*Error)

	// A lowering sets these if the pattern does not locate single nodes.
	Columns  []string // the names of the parts of a tuple
	Sentence bool     // the pattern is true or false of a document, and locates its document node
}

// Fit prepares a name test for the input of q: for HTML, it puts the names in lower case.
func (q *Query) Fit(t NameTest) NameTest {
	if q.HTML && (t.ByLocal || t.ByPrefix) {
		t.Prefix = Lower(t.Prefix)
		t.Local = Lower(t.Local)
		t.Lowered = true
	}
	return t
}

// Limits bound a pattern. Zero stands for the default.
type Limits struct{ MaxSize, MaxNesting int }

// The defaults are far beyond what people write, and only stop generated or hostile patterns.
const (
	defaultSize    = 1 << 14
	defaultNesting = 500
	// maxNesting cannot be raised, because parsers recurse and a stack overflow cannot be caught.
	maxNesting = 100_000
)

// Size returns the number of steps that a pattern may have.
func (l Limits) Size() int { return cmp.Or(l.MaxSize, defaultSize) }

// Nesting returns how deep a pattern may nest, which also bounds the recursion of a parser.
func (l Limits) Nesting() int { return min(cmp.Or(l.MaxNesting, defaultNesting), maxNesting) }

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
