package stream

import "cmp"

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
	// Syntax is XML unless it is set. DTD, Strict and Recover apply only to XML.
	Syntax Syntax
	// Encoding, if set, is a label that overrides what the input says or seems to be.
	Encoding string
	// DTD, if set, adds its declarations to those of each document.
	DTD *DTD
	// Strict refuses all input that XML 1.0 and Namespaces in XML refuse.
	Strict bool
	// Recover goes on after a wrong end tag, with a warning for each.
	Recover bool

	MaxDepth         int // of elements
	MaxTag           int // the bytes of a tag or a DOCTYPE; more than 1 GiB counts as 1 GiB
	MaxAmplification int // how many times the input so far all entities may expand to

	// Warn, if set, is told once about each kind of input that is let pass although
	// it may not be read as intended.
	Warn func(*SyntaxError)
}

// These are the limits that zero stands for. They are meant to stop only hostile or broken input.
const (
	DefaultMaxDepth         = 100_000
	defaultMaxTag           = 256 << 20
	defaultMaxAmplification = 100
)

const (
	// highestMaxTag keeps a batch within the 32 bits of a token's bounds.
	highestMaxTag     = 1 << 30
	highestMaxTagName = "1G"
	// freeExpansion is the number of bytes that any input may expand by, so that a small document with a large
	// DTD is not refused. Expat has the same threshold and the same default factor.
	freeExpansion = 8 << 20
)

func (o Options) withDefaults() Options {
	o.MaxDepth = cmp.Or(o.MaxDepth, DefaultMaxDepth)
	o.MaxTag = min(cmp.Or(o.MaxTag, defaultMaxTag), highestMaxTag)
	o.MaxAmplification = cmp.Or(o.MaxAmplification, defaultMaxAmplification)
	o.Recover = o.Recover && !o.Strict
	if o.Syntax != XML {
		o.DTD, o.Strict = nil, false
	}
	return o
}
