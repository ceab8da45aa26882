package locate

import (
	"context"
	"errors"
	"fmt"
	"io"
	"strconv"
	"strings"
	"unicode/utf8"

	"github.com/pfgrep/pfgrep/constraint/value"
	"github.com/pfgrep/pfgrep/stream"
)

// An Outline is the tree of the distinct paths to elements and attributes in some
// inputs, with a count and a sample value for each. The zero value has seen no input.
// It belongs to one goroutine.
//
// Its memory is bounded: past 20,000 paths or 200 levels, further ones are only counted.
type Outline struct {
	scanner *stream.Scanner
	root    shape
	paths   int
	crowded map[branch]*shape // the children of those with many
	text    []byte            // the start of the text so far, collapsed, if the innermost wants a sample
	spacing value.Spacing
	open    []*shape // the root first; nil inside an element that is not listed
}

const maxOutlinePaths, maxOutlineDepth = 20_000, 200

// A shape stands for all nodes with one path.
type shape struct {
	name                 string
	id                   stream.NameID
	count                int64
	sample               string
	attributes, children shapes
}

// shapes are in order of appearance.
type shapes struct {
	listed   []*shape
	unlisted int64 // the number of nodes for whose paths there was no room
}

type branch struct {
	*shapes
	name string
}

// Add takes in what r has, up to any error. It reads as [Pattern.Run] does, and ignores
// the options that are about matches.
func (o *Outline) Add(ctx context.Context, r io.Reader, options Options) error {
	if o.scanner == nil {
		o.scanner, o.crowded = stream.NewScanner(stream.Kernel{}), map[branch]*shape{}
	}
	in, err := open(r, &options)
	if err != nil {
		return err
	}
	o.scanner.Reset(options.forScanner())
	o.open, o.text, o.spacing = append(o.open[:0], &o.root), nil, 0
	return pump(ctx, in, &stream.Feeder{Scanner: o.scanner, Jobs: options.Jobs}, o.scanner, options.Progress, func() (found int64, more bool, err error) {
		for {
			switch b, err := o.scanner.Next(); {
			case b != nil:
				o.take(b)
			case errors.Is(err, io.EOF) && !errors.As(err, new(*ReadError)):
				return 0, false, nil
			default:
				return 0, err == nil, err
			}
		}
	})
}

// wantsSample gives up on a path after a while, as most elements never have text of their own.
func (s *shape) wantsSample() bool {
	const patience = 1000
	return s != nil && s.sample == "" && s.count <= patience
}

const longest = 60 // the characters of a sample

func (s *shape) offer(text []byte) {
	var spacing value.Spacing
	sample := spacing.Collapse(nil, text)
	if s.sample = string(sample); utf8.RuneCount(sample) > longest {
		s.sample = string([]rune(s.sample)[:longest]) + "…"
	}
}

func (o *Outline) take(b *stream.Batch) {
	from := uint32(0)
	for i := range b.Tokens {
		t, parent := &b.Tokens[i], o.open[len(o.open)-1]
		if o.listens() {
			if o.hear(b.Text(from, t.Start)); t.Kind == stream.CData {
				o.hear(b.Body(t))
			} else if len(o.text) > 0 {
				parent.offer(o.text)
				o.text, o.spacing = o.text[:0], 0
			}
		}
		switch from = t.End; t.Kind {
		case stream.StartTag:
			o.open = append(o.open, o.element(parent, b, t))
		case stream.EmptyTag:
			o.element(parent, b, t)
		case stream.EndTag:
			o.open = o.open[:len(o.open)-1]
		default:
		}
	}
	if o.listens() {
		o.hear(b.Text(from, uint32(len(b.Data))))
	}
}

func (o *Outline) listens() bool { return len(o.open) > 1 && o.open[len(o.open)-1].wantsSample() }

func (o *Outline) hear(piece []byte) {
	if len(o.text) <= longest*utf8.UTFMax {
		o.text = o.spacing.Collapse(o.text, piece)
	}
}

func (o *Outline) element(parent *shape, b *stream.Batch, t *stream.Token) *shape {
	if parent == nil {
		return nil
	}
	s := parent.children.common(t.Name)
	if s == nil {
		if s = o.find(&parent.children, t.Name, b.Name(t)); s == nil {
			return nil
		}
	}
	s.count++
	for a := b.Attributes(t); a.Next(); {
		attribute := s.attributes.common(a.ID)
		if attribute == nil {
			if attribute = o.find(&s.attributes, a.ID, a.Name()); attribute == nil {
				continue
			}
		}
		if attribute.count++; attribute.wantsSample() {
			attribute.offer(a.Value())
		}
	}
	return s
}

// common looks among the first few, which is faster than a map.
func (all *shapes) common(id stream.NameID) *shape {
	const few = 24
	for _, s := range all.listed[:min(len(all.listed), few)] {
		if s.id == id && id != stream.Unlisted {
			return s
		}
	}
	return nil
}

// find adds the path if it is new and there is room.
func (o *Outline) find(all *shapes, id stream.NameID, name []byte) *shape {
	const longestName = 1 << 10
	s := o.crowded[branch{all, string(name)}]
	switch {
	case s != nil:
	case o.paths == maxOutlinePaths || len(o.open) > maxOutlineDepth || len(name) > longestName:
		all.unlisted++
	default:
		s = &shape{name: string(name), id: id}
		o.crowded[branch{all, s.name}], all.listed, o.paths = s, append(all.listed, s), o.paths+1
	}
	return s
}

// String gives a line for each path: its count, its last step indented by its depth,
// and its sample in quotes.
func (o *Outline) String() string {
	type line struct {
		count int64
		text  string
	}
	var lines []line
	var list func(all *shapes, indent, sign string)
	list = func(all *shapes, indent, sign string) {
		for _, s := range all.listed {
			text := indent + sign + s.name
			if s.sample != "" {
				text += "  " + strconv.Quote(s.sample)
			}
			lines = append(lines, line{s.count, text})
			list(&s.attributes, indent+"  ", "@")
			list(&s.children, indent+"  ", "")
		}
		if all.unlisted > 0 {
			lines = append(lines, line{all.unlisted, indent + sign + "(others)"})
		}
	}
	list(&o.root.children, "", "")
	var most int64
	for _, l := range lines {
		most = max(most, l.count)
	}
	var b strings.Builder
	for _, l := range lines {
		fmt.Fprintf(&b, "%*d  %s\n", len(strconv.FormatInt(most, 10)), l.count, l.text)
	}
	return b.String()
}
