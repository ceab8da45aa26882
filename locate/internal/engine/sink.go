package engine

import (
	"github.com/pfgrep/pfgrep/constraint"
	"github.com/pfgrep/pfgrep/stream"
)

// A Sink is told about each candidate, which is a node that may match. This is its life:
//
//	Open ──> Merge, any number of times ──> Accept or Reject
//	  └────> Close, if the sink has asked for that in its Demand
//
// The two lines are independent: the verdict may come before the node ends, or long after. Candidates
// open in document order. If the input is well-formed, each gets exactly one verdict.
//
// A sink only takes notes in these calls. It does its work between batches, where it can fail.
type Sink interface {
	// Demand returns the same pointer throughout an input.
	Demand() *Demand
	// Open reports a candidate for one of the automaton's outputs, and returns a ticket for it.
	Open(output int, node Node) Ticket
	// Close reports that the node at a depth ends before an offset in the stream of batches. It comes once
	// for the node, however many candidates that is.
	Close(depth int, end int64)
	// Merge takes back two tickets whose candidates will get the same verdict, and returns one for all.
	Merge(earlier, later Ticket) Ticket
	// Accept takes back a ticket whose candidates match.
	Accept(Ticket)
	// Reject takes back a ticket whose candidates do not match.
	Reject(Ticket)
}

// A TupleSink is the sink for a pattern with several columns. For it, the output in Open is the
// [constraint.Columns] that the node fills, and a ticket stands for parts of tuples until Complete.
type TupleSink interface {
	Sink
	// Multiply returns a ticket for each part of one ticket joined with each part of another.
	// The engine keeps both of those.
	Multiply(outer, inner Ticket) Ticket
	// Complete takes back a ticket whose parts have all columns, and returns one for them as tuples.
	Complete(parts Ticket) Ticket
}

// A Ticket is a sink's own handle on some candidates. The engine only keeps it and hands it back.
// A pointer makes a good ticket, as it needs no allocation.
type Ticket any

// A Node is a candidate as it begins in the current batch.
type Node struct {
	Kind  constraint.Kind
	Start uint32 // the index of its first byte in the batch
	Depth int    // zero for the document node, one for a root element, two for an attribute of that
	Name  string
	Token *stream.Token // of an element, a comment or an instruction; lent as the batch is
}

// A Demand is what a sink needs at the moment. The sink keeps it up to date, and the engine reads it
// for most tokens, which would be too often to call a method. The less a sink demands, the more
// tokens the engine can pass over.
type Demand struct {
	// CloseDepth is the depth of the innermost open node whose end the sink waits for, or else zero.
	// The end of the document node is always reported.
	CloseDepth int
	// Muted says that the sink wants no new candidates. The nodes that are passed over are not counted.
	Muted bool
	// Text gets the content of text nodes. AsideText gets that of attributes, comments and processing
	// instructions, which is no part of the string value of an element. Of these it may get only the candidates.
	Text, AsideText Recording
}

// A Recording is a buffer to which the engine appends decoded text for as long as it has readers.
// The sink counts the readers and empties the buffer.
type Recording struct {
	Readers int
	Bytes   []byte
}

// Conditions answers the tests that are not regular, for which the automaton has no states.
type Conditions interface {
	// Holds reports whether a test holds at the node that begins at an offset in the stream of batches.
	// The offsets of one test never fall.
	Holds(test int, start int64, kind constraint.Kind, name []byte) bool
}
