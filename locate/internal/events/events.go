// Package events gives the inside of a match as decoded events, straight from the tokens.
//
// A match that is delivered during its batch is read from that batch. For one that must wait, the events
// are written to a log, from which they come back with no scanning. Both take time linear in the match.
// The events are those of XML: names and characters of HTML that XML forbids are replaced.
package events

import (
	"sort"

	"github.com/pfgrep/pfgrep/constraint"
	"github.com/pfgrep/pfgrep/locate/internal/packed"
	"github.com/pfgrep/pfgrep/locate/internal/xmlout"
	"github.com/pfgrep/pfgrep/stream"
)

// An Event stands for one token, or for the text between two. Its bytes are lent until the next event.
type Event struct {
	// Kind is zero for a token that is no part of a node, such as a declaration.
	Kind constraint.Kind
	// Begins and Ends are both set for an empty tag, and for a comment or an instruction that is not cut.
	Begins, Ends bool
	// Name is set where an element or an instruction begins.
	Name string
	// Data has the attributes of a tag, as [packed] pairs, and otherwise the text.
	Data []byte

	id  stream.NameID // of Name, or Unlisted
	end int64         // the offset after its bytes in the stream of batches
}

// A Span is a stretch of a match: either entries from a log, or a range of the current batch.
//
// A range begins and ends between tokens or in text. Where a wrong end tag ends several elements, all but
// the outermost get tokens without bytes. Those at the end of a range are left out, so the caller
// must end the elements that are still open when a match is over.
type Span struct {
	Log []byte

	Batch    *stream.Batch
	From, To uint32
}

// IsEmpty reports whether s is sure to have no event.
func (s *Span) IsEmpty() bool { return len(s.Log) == 0 && s.From == s.To }

// A Reader makes the events of spans. It belongs to one goroutine.
type Reader struct {
	// Names is the list by which the tokens are numbered.
	Names *stream.Names

	event  Event
	buffer []byte // for the Data of the event
	entry  []byte // for the log
}

// Each calls visit for the events of a span, until that fails.
func (r *Reader) Each(span *Span, visit func(*Event) error) error {
	if span.Batch == nil {
		return r.eachInLog(span.Log, visit)
	}
	b, at := span.Batch, span.From
	first := sort.Search(len(b.Tokens), func(i int) bool { return b.Tokens[i].Start >= at })
	for i := first; i < len(b.Tokens) && b.Tokens[i].Start < span.To; i++ {
		t := &b.Tokens[i]
		if at < t.Start {
			if err := visit(r.text(b, at, t.Start)); err != nil {
				return err
			}
		}
		if err := visit(r.token(b, t)); err != nil {
			return err
		}
		at = t.End
	}
	if at < span.To {
		return visit(r.text(b, at, span.To))
	}
	return nil
}

// begin starts on the event that ends at an index of a batch.
func (r *Reader) begin(kind constraint.Kind, b *stream.Batch, end uint32) *Event {
	r.event = Event{Kind: kind, id: stream.Unlisted, end: b.Offset + int64(end)}
	return &r.event
}

func (r *Reader) text(b *stream.Batch, from, to uint32) *Event {
	e := r.begin(constraint.Text, b, to)
	e.Data = b.Text(from, to)
	if b.IsHTML() {
		e.Data = xmlout.Characters(e.Data)
	}
	return e
}

func (r *Reader) token(b *stream.Batch, t *stream.Token) *Event {
	switch t.Kind {
	case stream.StartTag, stream.EmptyTag:
		return r.startTag(b, t)
	case stream.EndTag:
		e := r.begin(constraint.Element, b, t.End)
		e.Ends = true
		return e
	case stream.CData:
		e := r.begin(constraint.Text, b, t.End)
		e.Data = b.Body(t)
		if b.IsHTML() {
			e.Data = xmlout.Characters(e.Data)
		}
		return e
	case stream.Comment:
		return r.aside(constraint.Comment, b, t)
	case stream.Instruction:
		return r.aside(constraint.Instruction, b, t)
	default:
		return r.begin(0, b, t.End)
	}
}

func (r *Reader) startTag(b *stream.Batch, t *stream.Token) *Event {
	e := r.begin(constraint.Element, b, t.End)
	e.Begins = true
	e.Ends = t.Kind == stream.EmptyTag
	if t.Name != stream.Unlisted {
		e.id = t.Name
		e.Name = r.Names.String(t.Name)
	} else {
		e.Name = string(b.Name(t))
	}

	r.buffer = r.buffer[:0]
	if b.IsHTML() {
		if allowed := xmlout.Name(b.Name(t)); string(allowed) != e.Name {
			e.id = stream.Unlisted
			e.Name = string(allowed)
		}
		for name, value := range xmlout.HTMLAttributes(b.Attributes(t)) {
			r.buffer = packed.AppendPair(r.buffer, name, value)
		}
	} else {
		for attrs := b.Attributes(t); attrs.Next(); {
			r.buffer = packed.AppendPair(r.buffer, attrs.Name(), attrs.Value())
		}
	}
	e.Data = r.buffer
	return e
}

// aside makes the event for a comment or a processing instruction, or for a piece of one.
func (r *Reader) aside(kind constraint.Kind, b *stream.Batch, t *stream.Token) *Event {
	e := r.begin(kind, b, t.End)
	e.Begins = t.Cut&stream.CutStart == 0
	e.Ends = t.Cut&stream.CutEnd == 0
	if kind == constraint.Instruction && e.Begins {
		e.Name = string(b.Name(t))
	}
	e.Data = b.Body(t)
	if b.IsHTML() {
		r.buffer = xmlout.AppendCommentText(r.buffer[:0], e.Data)
		e.Data = r.buffer
	}
	return e
}
