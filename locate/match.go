package locate

import (
	"slices"

	"github.com/pfgrep/pfgrep/constraint"
	"github.com/pfgrep/pfgrep/stream"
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

// of returns the parts to give for a kind of node.
func (w Want) of(kind Kind) Want {
	switch {
	case w&Standalone != 0 && kind == AttributeNode:
		w = w&^Standalone | Text
	case w&Standalone != 0:
		w |= Source
	case w&Content == 0:
	case kind&(AttributeNode|TextNode) != 0:
		w |= Text
	default:
		w |= Source
	}
	if w&(Source|Text) != 0 {
		w |= End
	}
	return w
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
	c.Attrs, c.Source, c.Text = slices.Clone(m.Attrs), slices.Clone(m.Source), slices.Clone(m.Text)
	c.Tuple, c.Fields = slices.Clone(m.Tuple), slices.Clone(m.Fields)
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

// Options shape one search. The zero value gives every match in document order,
// with only its pattern, kind, name and start. Outermost, Unordered and Pieces do
// not apply to tuples, which come in the order in which they are complete.
type Options struct {
	Want Want
	// Limit, if positive, ends the search without an error after so many matches.
	Limit int64
	// Outermost leaves out the matches inside another match.
	Outermost bool
	// Unordered gives matches in the order in which they are settled and have all
	// that is wanted, so that none waits for another. Outermost overrides it.
	Unordered bool
	// Pieces lets a long match arrive in several calls, cut between UTF-8
	// sequences and while it is still being read, so that it need not fit in
	// memory. If the input breaks off inside it, its last piece never comes.
	Pieces bool
	// Trim applies XPath's normalize-space to Source, Text and Fields.
	Trim bool
	// HoldAncestors makes a field that reads children of an ancestor, such as ../title,
	// wait for the end of that. Otherwise it sees those before the match, and a later
	// one gives a warning.
	HoldAncestors bool
	// Progress, if set, is told after each read how many decompressed bytes and how many
	// matches there have been.
	Progress func(bytes, matches int64)
	// Warn, if set, is told about input that may not be read as its author meant.
	Warn func(*SyntaxError)

	// Jobs, if above one, spreads decompression and the scanning of a long input over that many
	// goroutines, which changes no answer. The input is then read ahead, as a [stream.Feeder] does.
	Jobs int
	// Format tells XML from HTML. DTD, Strict and Recover do not apply to HTML.
	Format Format
	// Encoding, if set, is a label that overrides what the input says or seems to be.
	Encoding string
	// DTD, from [stream.ParseDTD], adds its declarations to those of each document.
	DTD *stream.DTD
	// Strict refuses all that XML 1.0 and Namespaces do. It overrides Recover.
	Strict bool
	// Recover goes on after a wrong end tag, with a warning for each.
	Recover bool
	// TempDir is where waiting matches go; by default it is [os.TempDir].
	TempDir string

	// Past a limit, the search ends with a [*LimitError]. Zero stands for the default.
	MaxDepth         int   // of elements; 100,000
	MaxTag           int   // the bytes of a tag or a DOCTYPE; 256 MiB
	MaxAmplification int   // how many times the input so far entities may expand to; 100
	MaxMemory        int64 // the bytes of a match that is not in pieces, of all parts of tuples, or of held nodes; 1 GiB
	MaxTemp          int64 // the bytes in temporary files; 64 GiB
}

// DefaultMaxMemory is what zero stands for in [Options.MaxMemory].
const DefaultMaxMemory = 1 << 30

const defaultMaxTemp = 64 << 30

// forReading drops the options that are about matches.
func (o Options) forReading() Options {
	o.Want, o.Limit, o.Outermost, o.Unordered, o.Pieces, o.Trim, o.HoldAncestors = 0, 0, false, false, false, false, true
	return o
}

func (o Options) forScanner() stream.Options {
	syntax := stream.HTML
	if o.Format < HTML {
		syntax = stream.XML
	} else if o.Format == serialisedTree {
		syntax = stream.Tree
	}
	return stream.Options{
		Syntax: syntax, Encoding: o.Encoding, DTD: o.DTD, Strict: o.Strict, Recover: o.Recover, Warn: o.Warn,
		MaxDepth: o.MaxDepth, MaxTag: o.MaxTag, MaxAmplification: o.MaxAmplification,
	}
}
