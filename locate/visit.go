package locate

import (
	"context"
	"io"

	"github.com/pfgrep/pfgrep/locate/internal/events"
	"github.com/pfgrep/pfgrep/locate/internal/pending"
)

// A Visitor takes each match as events, so that none has to fit in memory. Any of its
// functions may be nil. What they are given is lent until they return.
type Visitor struct {
	// Enter gets the match without Source, Text and End, and Leave with End. A match in which
	// the input breaks off is not left, and the complete matches inside it may still be entered.
	Enter, Leave Handler
	// Event gets the match's node and all inside it, in order.
	Event func(*Event) error
	// OmitInherited leaves the namespace declarations around a match out of its [Event.Attrs], which saves
	// time in proportion to their number at each match.
	OmitInherited bool
}

// An Event is a tag, an attribute that is itself a match, or a piece of text, of a
// comment or of a processing instruction.
type Event struct {
	Kind Kind
	Name string
	// Attrs has those of a start tag with its namespace declarations, and in the
	// match's own tag also the declarations around it.
	Attrs []Attr
	Text  []byte
	// Begins and Ends tell a start tag from an end tag, and mark the first and last piece
	// of a comment or an instruction. Text has neither: events in a row make one node.
	Begins, Ends bool
}

// Visit is [Pattern.Run] with a visitor. A match inside another is visited after it.
func (p *Pattern) Visit(ctx context.Context, r io.Reader, o Options, v Visitor) error {
	if p.columns != nil {
		return refusal("tuples cannot be visited")
	}
	o.Want &^= Source | Text | Content | Standalone
	o.Pieces = true
	o.Trim = false
	_, err := p.searchMatches(ctx, r, job{o, (&visit{Visitor: v}).newSink})
	return err
}

// A visit is the consumer that turns the pieces of matches into calls of a visitor.
type visit struct {
	Visitor
	reader events.Reader

	// These are about the current match.
	kind      Kind
	inherited string   // the declarations for its own tag, until that has come
	open      []string // the names of the open elements in it
	target    string   // of the latest instruction, whose later pieces lack it

	entered Match
	event   Event
	attrs   []Attr
	pairs   []byte
}

func (v *visit) newSink(r *run) sink {
	v.reader.Names = r.scanner.Names()
	o := r.queueOptions(func(c *pending.Candidate, piece *pending.Piece) error {
		return r.deliver(func(m *Match) error { return v.takePiece(m, c, piece) }, c, piece)
	})
	o.Need |= pending.Events
	o.OmitsInherited = v.OmitInherited
	return r.beginQueue(o)
}

// takePiece gets a piece of a match, both as a [Match] and as it comes from the queue.
func (v *visit) takePiece(m *Match, c *pending.Candidate, piece *pending.Piece) error {
	m.Source, m.Text = nil, nil
	m.Continued, m.More = false, false
	if !piece.Continued {
		v.kind = c.Kind
		v.inherited = c.Inherited
		v.open = v.open[:0] // The input may have broken off inside the last match.
		if err := v.enter(m); err != nil {
			return err
		}
	}
	if v.Event != nil {
		if err := v.sendPiece(c, piece); err != nil {
			return err
		}
	}
	if piece.More || v.Leave == nil {
		return nil
	}
	return v.Leave(m)
}

// enter gives the visitor a copy of the match, since that must not have its end yet.
func (v *visit) enter(m *Match) error {
	if v.Enter == nil {
		return nil
	}
	v.entered = *m
	v.entered.End = 0
	return v.Enter(&v.entered)
}

func (v *visit) sendPiece(c *pending.Candidate, piece *pending.Piece) error {
	if c.Kind == AttributeNode {
		return v.send(Event{Kind: c.Kind, Name: c.Name, Text: piece.Text, Begins: !piece.Continued, Ends: !piece.More})
	}
	err := v.reader.Each(&piece.Events, v.takeEvent)
	// A wrong end tag may have ended elements that have no event for that in the match.
	for err == nil && !piece.More && len(v.open) > 0 {
		err = v.endElement()
	}
	return err
}

func (v *visit) takeEvent(e *events.Event) error {
	switch e.Kind {
	case ElementNode:
		if e.Begins {
			if err := v.beginElement(e); err != nil || !e.Ends {
				return err
			}
		}
		return v.endElement()
	case TextNode:
		isOutsideRoot := v.kind == DocumentNode && len(v.open) == 0
		if len(e.Data) == 0 || isOutsideRoot {
			return nil
		}
		return v.send(Event{Kind: TextNode, Text: e.Data})
	case CommentNode:
		return v.send(Event{Kind: CommentNode, Text: e.Data, Begins: e.Begins, Ends: e.Ends})
	case InstructionNode:
		if e.Begins {
			v.target = e.Name
		}
		return v.send(Event{Kind: InstructionNode, Name: v.target, Text: e.Data, Begins: e.Begins, Ends: e.Ends})
	default:
		return nil
	}
}

func (v *visit) beginElement(e *events.Event) error {
	pairs := e.Data
	if v.inherited != "" {
		v.pairs = append(v.pairs[:0], v.inherited...)
		v.pairs = append(v.pairs, e.Data...)
		pairs = v.pairs
		v.inherited = ""
	}
	v.attrs = appendAttrs(v.attrs[:0], pairs)
	v.open = append(v.open, e.Name)
	return v.send(Event{Kind: ElementNode, Name: e.Name, Attrs: v.attrs, Begins: true})
}

func (v *visit) endElement() error {
	if len(v.open) == 0 {
		return nil // The tag has no bytes, and belongs to an element before the match.
	}
	name := v.open[len(v.open)-1]
	v.open = v.open[:len(v.open)-1]
	return v.send(Event{Kind: ElementNode, Name: name, Ends: true})
}

func (v *visit) send(e Event) error {
	v.event = e
	return v.Event(&v.event)
}
