package locate

import (
	"cmp"
	"context"
	"io"

	"github.com/pfgrep/pfgrep/stream"
)

// A Visitor takes each match as events, so that none has to fit in memory. Any of its
// functions may be nil. What they are given is lent until they return.
type Visitor struct {
	// Enter gets the match without Source, Text and End, and Leave with End.
	Enter, Leave Handler
	// Event gets the match's node and all inside it, in order.
	Event func(*Event) error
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
	w := &visit{Visitor: v, scanner: stream.NewScanner(p.tuning.kernel), options: stream.Options{
		Encoding: "UTF-8", Recover: true, MaxDepth: cmp.Or(o.MaxDepth, stream.DefaultMaxDepth) + 1, MaxTag: 1 << 30,
	}}
	o.Want, o.Pieces, o.Trim = o.Want&^(Text|Content)|Standalone, true, false
	return p.Run(ctx, r, o, w.match)
}

// A visit scans the markup of each match again, inside an element of its own.
type visit struct {
	Visitor
	scanner *stream.Scanner
	options stream.Options
	open    []string
	event   Event
	attrs   []Attr
	packed  []byte
}

func (v *visit) match(m *Match) error {
	bare := *m
	bare.Source, bare.Text, bare.Continued, bare.More = nil, nil, false, false
	if !m.Continued && v.Enter != nil {
		entered := bare
		entered.End = 0
		if err := v.Enter(&entered); err != nil {
			return err
		}
	}
	if v.Event != nil {
		if err := v.piece(m); err != nil {
			return err
		}
	}
	if m.More || v.Leave == nil {
		return nil
	}
	return v.Leave(&bare)
}

func (v *visit) piece(m *Match) (err error) {
	if m.Kind == AttributeNode {
		return v.send(Event{Kind: m.Kind, Name: m.Name, Text: m.Text, Begins: !m.Continued, Ends: !m.More})
	}
	if !m.Continued {
		v.scanner.Reset(v.options)
		err = v.scan([]byte("<_>"), false)
	}
	if err == nil {
		err = v.scan(m.Source, m.Kind != DocumentNode)
	}
	if err == nil && !m.More {
		err = v.scan([]byte("</_>"), m.Kind != DocumentNode)
	}
	return err
}

func (v *visit) scan(source []byte, textAtTop bool) error {
	for len(source) > 0 {
		n := copy(v.scanner.Space(), source)
		v.scanner.Filled(n)
		source = source[n:]
		for b, err := v.scanner.Next(); b != nil || err != nil; b, err = v.scanner.Next() {
			if err == nil {
				err = v.batch(b, textAtTop)
			}
			if err != nil {
				return err
			}
		}
	}
	return nil
}

func (v *visit) batch(b *stream.Batch, textAtTop bool) (err error) {
	from := uint32(0)
	text := func(piece []byte) {
		if len(piece) > 0 && (textAtTop || len(v.open) > 0) && err == nil {
			err = v.send(Event{Kind: TextNode, Text: piece})
		}
	}
	for i := 0; i < len(b.Tokens) && err == nil; i++ {
		t := &b.Tokens[i]
		if text(b.Text(from, t.Start)); t.Kind == stream.CData {
			text(b.Body(t))
		} else if t.Depth > 0 && err == nil {
			err = v.token(b, t)
		}
		from = t.End
	}
	text(b.Text(from, uint32(len(b.Data))))
	return err
}

func (v *visit) token(b *stream.Batch, t *stream.Token) error {
	e := Event{Kind: CommentNode, Begins: t.Cut&stream.CutStart == 0, Ends: t.Cut&stream.CutEnd == 0}
	switch t.Kind {
	case stream.StartTag, stream.EmptyTag:
		v.packed = v.packed[:0]
		for a := b.Attributes(t); a.Next(); {
			v.packed = appendField(appendField(v.packed, a.Name()), a.Value())
		}
		v.attrs = unpackAttrs(v.attrs[:0], v.packed)
		v.open = append(v.open, v.name(t.Name, b.Name(t)))
		if err := v.send(Event{Kind: ElementNode, Name: v.open[len(v.open)-1], Attrs: v.attrs, Begins: true}); err != nil || t.Kind == stream.StartTag {
			return err
		}
		fallthrough
	case stream.EndTag:
		e, v.open = Event{Kind: ElementNode, Name: v.open[len(v.open)-1], Ends: true}, v.open[:len(v.open)-1]
	case stream.Instruction:
		if e.Kind, e.Name = InstructionNode, v.event.Name; e.Begins {
			e.Name = string(b.Name(t))
		}
		fallthrough
	case stream.Comment:
		e.Text = b.Body(t)
	default:
		return nil
	}
	return v.send(e)
}

func (v *visit) name(id stream.NameID, written []byte) string {
	if id == stream.Unlisted {
		return string(written)
	}
	return v.scanner.Names().String(id)
}

func (v *visit) send(e Event) error {
	v.event = e
	return v.Event(&v.event)
}
