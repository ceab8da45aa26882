package stream

import (
	"cmp"
	"fmt"
)

// A Syntax is a way to write a tree.
type Syntax uint8

// The syntaxes.
const (
	XML Syntax = iota
	// HTML is read as the HTML Standard says, with scripting on. Where that would move a node
	// which has been passed, the node stays, and there is one warning. Names are in the tree's
	// own letter case, and tags that are implied have the place of their cause.
	HTML
	// Tree is what [AppendTree] writes.
	Tree
)

// Options shape how a [Scanner] reads. The zero value reads leniently, within the default limits.
type Options struct {
	// Syntax is XML unless it is set. DTD, Strict and Recover only apply to that.
	Syntax Syntax
	// Encoding, if set, is a label that overrides what the input says or seems to be.
	Encoding string
	// DTD, if set, adds its declarations to those of each document.
	DTD *DTD
	// Strict refuses all that XML 1.0 and Namespaces do.
	Strict bool
	// Recover goes on after a wrong end tag, with a warning for each.
	Recover bool

	MaxDepth         int // of elements
	MaxTag           int // the bytes of a tag or a DOCTYPE
	MaxAmplification int // how many times the input so far all entities may expand to

	// Warn, if set, is told once about each kind of input that is let pass although
	// it may not be read as intended.
	Warn func(*SyntaxError)
}

// The limits that zero stands for.
const (
	DefaultMaxDepth         = 100_000
	defaultMaxTag           = 256 << 20
	defaultMaxAmplification = 100
)

func (o Options) withDefaults() Options {
	const longestTag = 1 << 30 // offsets in a batch have 32 bits
	o.MaxDepth, o.MaxAmplification = cmp.Or(o.MaxDepth, DefaultMaxDepth), cmp.Or(o.MaxAmplification, defaultMaxAmplification)
	o.MaxTag, o.Recover = min(cmp.Or(o.MaxTag, defaultMaxTag), longestTag), o.Recover && !o.Strict
	if o.Syntax != XML {
		o.DTD, o.Strict = nil, false
	}
	return o
}

// A LimitError says that the input needs more than a limit allows.
type LimitError struct {
	Place
	Cause  string
	Flag   string // that raises the limit in the command
	Option string // and the field of the options that does
}

func (e *LimitError) Error() string {
	return fmt.Sprintf("%v: %s; %s (Options.%s) raises the limit", e.Place, e.Cause, e.Flag, e.Option)
}

func (s *Scanner) tooDeep(at int) error {
	return &LimitError{s.place(at), fmt.Sprintf("elements nest more than %d deep", s.options.MaxDepth), "--max-depth", "MaxDepth"}
}

func (s *Scanner) tooLong(at int) error {
	return &LimitError{s.place(at), fmt.Sprintf("this markup is longer than %d bytes, or lacks a quote", s.options.MaxTag), "--max-tag", "MaxTag"}
}

func (s *Scanner) amplified(at int, what string) error {
	cause := fmt.Sprintf("%s expand to more than %d times the input", what, s.options.MaxAmplification)
	return &LimitError{s.place(at), cause, "--max-amplification", "MaxAmplification"}
}

// overLimit finds the first token in a batch that is too deep or too long.
func (s *Scanner) overLimit(data []byte) (at int, err error) {
	if s.depth+s.count <= s.options.MaxDepth && len(data) <= s.options.MaxTag {
		return 0, nil
	}
	for _, t := range s.tokens[:s.count] {
		switch {
		case t.Kind >= CData && t.Kind != Declaration:
		case int(t.End-t.Start) > s.options.MaxTag:
			return int(t.Start), s.tooLong(int(t.Start))
		case t.Name != Unnamed && int(t.Depth) >= s.options.MaxDepth:
			return int(t.Start), s.tooDeep(int(t.Start))
		}
	}
	return 0, nil
}
