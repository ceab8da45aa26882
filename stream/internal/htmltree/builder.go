// Package htmltree builds the tree of an HTML document as a stream of events, by the tree construction stage of
// the HTML Standard (section 13.2.6) with scripting on.
//
// It takes time linear in input plus output, and memory for the open elements. Where the standard moves a node
// that has been passed, the node stays where it is written, and [Sink.Depart] is told. Bytes are UTF-8, and are
// decoded only where the tree depends on them.
//
// The tokens come from the tokenizer of golang.org/x/net/html. The standard's concepts are in these files:
//
//	insertion modes                         modes.go, head.go, body.go, table.go, text.go
//	the stack of open elements, scopes      stack.go
//	inserting and closing elements          insert.go
//	the list of active formatting elements  formatting.go
//	foreign content (SVG and MathML)        foreign.go, spelling.go
//	the categories of elements              tags.go
//	quirks mode                             quirks.go
//	signs that the document is XML          xhtml.go
//	character references                    references.go
package htmltree

import "golang.org/x/net/html/atom"

// A Builder takes one document at a time, after a [Builder.Reset]. Its own fields keep their memory from one
// document to the next.
type Builder struct {
	sink Sink
	tags tagTable
	stack
	active []formatting // The list of active formatting elements.
	input  tokenizerInput
	document
}

// A document is the state that is reset for each document.
type document struct {
	mode mode

	// token is the part of the current token that has not gone to the sink yet. What is left of it after the
	// rules have run is ignored.
	token      []byte
	selfClosed bool // The current start tag ends in />.
	hasNUL     bool // The bytes that are being fed have a NUL somewhere.

	rawTag     *Tag            // The open element whose content the tokenizer reads as text, or nil.
	form       reference       // The standard's form element pointer.
	postponed  int             // The bytes that have gone to the shelves, in the measure of maxPostponed.
	attributes map[string]bool // The attributes of html and body, each as "element attribute".

	noQuirks        bool // The document is not in quirks mode.
	framesetOK      bool // The standard's frameset-ok flag: a frameset could still replace the body.
	fosterParenting bool // The standard would move a node that is inserted into a table in front of that.
	headIsClosed    bool // The head has ended in the tree, and not only by its end tag.
	skipsNewline    bool // A newline is dropped if it comes next, as after <pre>.
	sawStartTag     bool

	declaresXML bool // The document begins with an XML declaration.
	hasLeftOpen bool // The sink has been told of a self-closed tag that stays open.
}

// Reset begins a document. If asWritten is set, the document comes from [AppendTree], and is not repaired.
func (b *Builder) Reset(sink Sink, asWritten bool) {
	b.sink = sink
	b.resetStack()
	b.active = b.active[:0]
	b.document = document{framesetOK: true}
	if asWritten {
		b.mode = inWrittenTree
	}
}

// take makes an event without a tag of the next n bytes of the token, unless n is zero.
func (b *Builder) take(kind Kind, n int) { b.takeEvent(Event{Kind: kind}, n) }

func (b *Builder) takeEvent(e Event, n int) {
	if n > 0 {
		b.sink.Take(e, n)
		b.token = b.token[n:]
	}
}

const (
	// maxPostponed bounds the memory of the shelves. Real pages have a few comments after their end tags.
	maxPostponed = 1 << 20
	// commentOverhead is added to the size of each comment, so that tiny ones cannot pile up without bound.
	commentOverhead = 32
)

// postpone puts the next n bytes of the token on a shelf, and reports whether the shelves had room for them.
func (b *Builder) postpone(s Shelf, kind Kind, n int) bool {
	b.postponed += n
	if kind == Comment {
		b.postponed += commentOverhead
	}
	if b.postponed > maxPostponed {
		return false
	}
	b.shelve(s, kind, n)
	return true
}

// postponeEndTag puts the token on a shelf. It replaces any earlier end tag there, and so always has room.
func (b *Builder) postponeEndTag(s Shelf) {
	b.postponed += len(b.token)
	b.sink.Drop(s)
	b.shelve(s, End, len(b.token))
}

func (b *Builder) shelve(s Shelf, kind Kind, n int) {
	if n > 0 {
		b.sink.Postpone(s, Event{Kind: kind}, n)
		b.token = b.token[n:]
	}
}

// closePostponed closes the element at an index, if it is open, by the end tag on one shelf if that has one.
// Then it resumes the events on the shelf for what came past that end tag.
func (b *Builder) closePostponed(index int32, end, past Shelf) {
	if b.depth() == index && b.sink.Resume(end) {
		b.pop()
	}
	b.close(index, implied)
	b.sink.Resume(past)
}

// finish ends the document.
func (b *Builder) finish() {
	if b.rawTag != nil {
		b.endRawText(implied)
	}
	for b.hasOpenTemplate() {
		b.close(b.innermost(atom.Template), implied)
		b.resetMode()
	}
	for b.mode <= afterHead {
		b.nextModeBeforeBody()
	}
	if b.mode != inWrittenTree {
		b.close(headOrBodyIndex+1, implied)
		b.closePostponed(headOrBodyIndex, bodyEnd, pastBody)
		b.closePostponed(htmlIndex, htmlEnd, pastHTML)
	}
}
