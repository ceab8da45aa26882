// Package htmltree builds the tree of an HTML document as a stream of events, by the
// tree construction stage of the HTML Standard with scripting on.
//
// It takes time linear in input plus output, and memory for the open elements. Where the
// standard moves a node that has been passed, the node stays where it is written, and the
// sink is told. Bytes are UTF-8, and are decoded only where the tree depends on them.
package htmltree

import (
	"bytes"
	"io"

	"golang.org/x/net/html"
	"golang.org/x/net/html/atom"
)

// A Kind is a kind of event.
type Kind uint8

// The kinds of event. Text has character references, and Literal has none. What is
// Ignored leaves no trace in the tree.
const (
	Start Kind = iota
	End
	Empty
	Text
	Literal
	Comment
	Ignored
)

// An Event is a step through the tree. Only Start and Empty have a Tag and a Space.
type Event struct {
	Tag   *Tag
	Kind  Kind
	Space Space
}

// A Shelf holds events that come later in the tree than in the input.
type Shelf uint8

// The standard lets head, body and html take more content after their end tags.
const (
	headEnd Shelf = iota
	pastHead
	bodyEnd
	pastBody
	htmlEnd
	pastHTML
	Shelves
)

// A Sink takes the events. Each byte of the input goes to Take or Postpone, in order.
type Sink interface {
	// Take makes an event of the next n bytes.
	Take(e Event, n int)
	// Insert adds an event that the input only implies.
	Insert(e Event, markup []byte)
	// Postpone is Take for a shelf. Resume plays what is on that, if anything, and Drop forgets it.
	Postpone(s Shelf, e Event, n int)
	Resume(s Shelf) bool
	Drop(s Shelf)

	// Depart says how the tree differs from the standard's at the next bytes.
	Depart(how string)
	// Meta shows the next bytes if they may declare an encoding.
	Meta(tag []byte)
	// Full makes [Builder.Feed] return after the current token.
	Full() bool
}

// A Builder takes one document at a time, after a [Builder.Reset].
type Builder struct {
	sink Sink
	tags tags
	stack
	active []formatting
	source source
	document
}

type document struct {
	mode mode

	rest       []byte // of the current token
	selfClosed bool
	hasNUL     bool // somewhere in the bytes at hand

	rawTag       *Tag // whose content the tokenizer reads as text
	form         reference
	postponed    int
	attributes   map[string]bool // of html and body
	standards    bool            // the document is not in quirks mode
	framesetOK   bool
	fosters      bool
	headIsClosed bool
	skipsNewline bool
	sawContent   bool
}

// Reset begins a document. If it is asWritten, it comes from [AppendTree].
func (b *Builder) Reset(sink Sink, asWritten bool) {
	b.sink, b.active, b.document = sink, b.active[:0], document{framesetOK: true}
	b.reset()
	if asWritten {
		b.mode = written
	}
}

// A source gives the tokenizer the bytes at hand, and notes when it wants more.
type source struct {
	prelude, data []byte
	dry           bool
}

func (s *source) Read(p []byte) (n int, err error) {
	if len(s.prelude) > 0 {
		n = copy(p, s.prelude)
		s.prelude = s.prelude[n:]
		return n, nil
	}
	if s.dry = len(s.data) == 0; s.dry {
		return 0, io.EOF
	}
	n = copy(p, s.data)
	s.data = s.data[n:]
	return n, nil
}

// Feed takes the tokens in data that no later bytes could change, or if it is final all. It
// reports whether it has got that far before the sink was full.
//
// A tokenizer cannot wait for input, so each call has a new one.
func (b *Builder) Feed(data []byte, final bool) (done bool) {
	b.source, b.hasNUL = source{data: data}, bytes.IndexByte(data, 0) >= 0
	z := html.NewTokenizer(&b.source)
	if b.rawTag != nil {
		b.source.prelude = b.rawTag.start
		z.Next()
	}
	for !b.sink.Full() {
		z.AllowCDATA(b.top().space != HTML)
		kind := z.Next()
		b.rest, data = data[:len(z.Raw())], data[len(z.Raw()):]
		switch {
		case b.source.dry && !final:
			if kind == html.TextToken && !b.isCDATA() {
				b.rest = b.rest[:b.settledText()]
				b.text()
			}
			return true
		case kind == html.ErrorToken:
			b.take(Ignored, len(b.rest))
			b.finish()
			return true
		}
		if b.token(kind); b.rawTag == nil {
			z.NextIsNotRawText()
		}
	}
	return false
}

func (b *Builder) token(kind html.TokenType) {
	if kind == html.TextToken {
		b.text()
		return
	}
	b.skipsNewline = false
	switch kind {
	case html.StartTagToken, html.SelfClosingTagToken:
		b.selfClosed = kind == html.SelfClosingTagToken
		for t := b.tags.named(TagName(b.rest), b.mode != written); b.startTag(t); {
			continue
		}
		b.sawContent = true
	case html.EndTagToken:
		for t := b.tags.named(TagName(b.rest[1:]), b.mode != written); b.endTag(t); {
			continue
		}
	case html.CommentToken:
		b.comment()
	default:
		if b.mode == initial {
			b.mode, b.standards = beforeHTML, !isQuirky(b.rest)
		}
	}
	b.take(Ignored, len(b.rest))
}

func (b *Builder) take(kind Kind, n int) { b.takeEvent(Event{Kind: kind}, n) }

func (b *Builder) takeEvent(e Event, n int) {
	if n > 0 {
		b.sink.Take(e, n)
		b.rest = b.rest[n:]
	}
}

// postpone reports whether the shelves have room.
func (b *Builder) postpone(s Shelf, kind Kind, n int) bool {
	const room, perComment = 1 << 20, 32
	if kind == Comment {
		b.postponed += perComment
	}
	if b.postponed += n; b.postponed > room && kind != End {
		return false
	}
	if kind == End {
		b.sink.Drop(s)
	}
	if n > 0 {
		b.sink.Postpone(s, Event{Kind: kind}, n)
		b.rest = b.rest[n:]
	}
	return true
}

func (b *Builder) comment() {
	if string(b.rest) == "</>" {
		return
	}
	switch b.mode {
	case afterHead:
		b.putAfterHead(Comment, len(b.rest))
	case afterBody, afterHTML, afterFramesetHTML:
		shelf := pastHTML
		if b.mode == afterBody {
			shelf = pastBody
		}
		if b.top().space == HTML && !b.postpone(shelf, Comment, len(b.rest)) {
			b.sink.Depart("a browser moves this comment behind the body")
		}
	default:
	}
	b.take(Comment, len(b.rest))
}

// finish ends the document.
func (b *Builder) finish() {
	if b.rawTag != nil {
		b.endRawText(false)
	}
	for ; b.innermost(atom.Template) > 0; b.resetMode() {
		b.close(b.innermost(atom.Template), false)
	}
	for b.mode <= afterHead {
		b.advance()
	}
	if b.mode != written {
		b.close(3, false)
		b.closeWith(2, bodyEnd, pastBody)
		b.closeWith(1, htmlEnd, pastHTML)
	}
}

// closeWith closes the element at an index, if it is open, with what was postponed.
func (b *Builder) closeWith(index int32, end, past Shelf) {
	if b.depth() == index && b.sink.Resume(end) {
		b.unlink()
	}
	b.close(index, false)
	b.sink.Resume(past)
}
