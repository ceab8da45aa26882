package locate

import (
	"slices"

	"github.com/pfgrep/pfgrep/constraint"
	"github.com/pfgrep/pfgrep/locate/internal/pending"
)

// A Kind is a kind of node.
type Kind = constraint.Kind

// The kinds of node, those of XPath's data model less namespace nodes.
const (
	ElementNode     = constraint.Element
	AttributeNode   = constraint.Attribute
	TextNode        = constraint.Text
	CommentNode     = constraint.Comment
	InstructionNode = constraint.Instruction
	DocumentNode    = constraint.Document
)

// Want is a set of the parts of a [Match] that cost time or memory to give.
type Want uint16

// The parts that can be asked for.
const (
	Source   Want = 1 << iota // Match.Source and Match.End
	Text                      // Match.Text and Match.End
	Attrs                     // Match.Attrs
	Position                  // Match.Line and Match.Column
	Path                      // Match.Path
	End                       // Match.End
	// Content is Text for an attribute or a text node, and Source for any other.
	Content
	// Standalone is Source that is well-formed outside its document: with the namespace
	// declarations around an element, and with entities and default attributes written
	// out. For an attribute it is Text.
	Standalone

	// All is everything about a node as it is written.
	All = Source | Text | Attrs | Position | Path | End
)

// needs has what a queue must be asked for, for each part.
var needs = [...]struct {
	want Want
	need pending.Need
}{
	{Source, pending.Source}, {Text, pending.Text}, {Attrs, pending.Attrs}, {Position, pending.Position},
	{Path, pending.Path}, {End, pending.End}, {Content, pending.Content}, {Standalone, pending.Standalone},
}

func (w Want) need() (all pending.Need) {
	for _, part := range needs {
		if w&part.want != 0 {
			all |= part.need
		}
	}
	return all
}

// An Attr is an attribute, with its name as written and its value decoded.
type Attr struct{ Name, Value string }

// A Match is a node that a pattern selects. The fields from End on are zero
// unless they were asked for by a [Want].
//
// A match, and its slices, are lent until the handler returns or the loop goes
// on; [Match.Clone] keeps one. Its strings may be kept.
type Match struct {
	Pattern int    // the number of the pattern
	Label   string // the datalog predicate that holds
	Kind    Kind
	Name    string // as written; for a processing instruction its target
	Start   int64  // the offset of the first byte in the decompressed input
	End     int64  // the offset after the last byte

	Line, Column int64  // of Start, from one; columns count bytes
	Path         string // as in /a/b/@c
	Attrs        []Attr // of an element, without namespace declarations
	Source       []byte // the input from Start to End, as UTF-8; in HTML, with the implied tags
	Text         []byte // the string value, as XPath defines it

	// Fields has the values of [Syntax.Fields] at the node.
	Fields []Value

	// Tuple has the nodes of a pattern whose [Pattern.Arity] is above one, by
	// column. The other fields then repeat the first.
	Tuple []Match

	// With [Options.Pieces], Continued tells that earlier calls gave a part of
	// Source and Text, and More that later calls will. End is in the last.
	Continued, More bool
}

// Attr returns the value of an attribute in m.Attrs, and whether it is there.
func (m *Match) Attr(name string) (string, bool) {
	for _, a := range m.Attrs {
		if a.Name == name {
			return a.Value, true
		}
	}
	return "", false
}

// Clone returns a copy of m that shares no memory with the run.
func (m *Match) Clone() *Match {
	c := *m
	c.Attrs = slices.Clone(m.Attrs)
	c.Source = slices.Clone(m.Source)
	c.Text = slices.Clone(m.Text)
	c.Tuple = slices.Clone(m.Tuple)
	c.Fields = slices.Clone(m.Fields)
	for i := range c.Fields {
		c.Fields[i] = c.Fields[i].clone()
	}
	for i := range c.Tuple {
		c.Tuple[i] = *c.Tuple[i].Clone()
	}
	return &c
}

// A Handler is called for each match, on the goroutine that runs the search. An
// error stops the search, which returns that error.
type Handler func(*Match) error
