package format

import (
	"slices"

	"github.com/pfgrep/pfgrep/locate"
	"github.com/pfgrep/pfgrep/locate/internal/xmlout"
)

// AppendContent appends a match, or a piece of one, as content for an element. It needs
// [locate.Standalone]. An attribute becomes <attribute name="…">value</attribute>.
func AppendContent(dst []byte, m *locate.Match) []byte {
	if m.Kind != locate.AttributeNode {
		return append(dst, m.Source...)
	}
	if !m.Continued {
		dst = append(xmlout.AppendAttribute(append(dst, "<attribute"...), "name", m.Name), '>')
	}
	if dst = xmlout.AppendText(dst, m.Text); !m.More {
		dst = append(dst, "</attribute>"...)
	}
	return dst
}

// Indented returns a visitor that gives h each match in pieces, with each child on a line
// of its own in Source. A text node and an attribute also have their Text.
//
// It leaves alone the content of an element that has text of its own, or has xml:space set
// to preserve. To know that, it looks ahead by a few hundred kilobytes.
func Indented(h locate.Handler) locate.Visitor {
	in := &indenter{handler: h}
	return locate.Visitor{Event: in.event, Enter: func(m *locate.Match) error {
		in.match, in.open, in.begun = *m, append(in.open[:0], &level{}), false
		return nil
	}, Leave: func(m *locate.Match) error {
		in.match.End = m.End
		return in.flush(false)
	}}
}

type indenter struct {
	handler locate.Handler
	match   locate.Match
	open    []*level
	items   []item
	markup  []byte // of the items
	begun   bool   // the first item is written
	out     []byte
	text    []byte
}

// A level is the content of an element.
type level struct {
	outer               *level
	depth               int
	verbatim, hasMarkup bool
}

// An item is markup or text, which ends at an index.
type item struct {
	in                 *level // for an end tag, the one that it ends
	end                int
	isBlank, isEndTag  bool
	beginsLine, enters bool
}

func (in *indenter) event(e *locate.Event) error {
	const lookahead = 256 << 10
	top := in.open[len(in.open)-1]
	it := item{in: top, beginsLine: e.Begins}
	switch top.hasMarkup = top.hasMarkup || e.Begins; e.Kind {
	case locate.ElementNode:
		in.tag(e, &it)
	case locate.CommentNode:
		in.section(e, "<!--", "-->")
	case locate.InstructionNode:
		in.section(e, "<?"+e.Name+" ", "?>")
	default:
		if in.match.Kind == e.Kind {
			in.text, top.verbatim = append(in.text, e.Text...), true
		}
		in.markup, it.isBlank, it.beginsLine = xmlout.AppendText(in.markup, e.Text), isBlank(e.Text), false
		top.verbatim = top.verbatim || !it.isBlank
	}
	it.end = len(in.markup)
	if in.items = append(in.items, it); it.end > lookahead && !it.enters && !it.isBlank || it.end > 2*lookahead {
		return in.flush(true)
	}
	return nil
}

func (in *indenter) tag(e *locate.Event, it *item) {
	switch last := len(in.items) - 1; {
	case e.Begins:
		in.markup = append(append(in.markup, '<'), e.Name...)
		for _, a := range e.Attrs {
			in.markup = xmlout.AppendAttribute(in.markup, a.Name, a.Value)
		}
		preserves := slices.Contains(e.Attrs, locate.Attr{Name: "xml:space", Value: "preserve"})
		in.markup, in.open, it.enters = append(in.markup, '>'), append(in.open, &level{outer: it.in, depth: len(in.open), verbatim: preserves}), true
		return
	case last >= 0 && in.items[last].enters:
		in.items[last].end--
		in.markup = append(in.markup[:len(in.markup)-1], "/>"...)
	default:
		in.markup = append(append(append(in.markup, "</"...), e.Name...), '>')
	}
	in.open, it.isEndTag, it.beginsLine = in.open[:len(in.open)-1], true, it.in.hasMarkup
}

func (in *indenter) section(e *locate.Event, opener, closer string) {
	if e.Begins {
		in.markup = append(in.markup, opener...)
	}
	if in.markup = append(in.markup, e.Text...); e.Ends {
		in.markup = append(in.markup, closer...)
	}
}

func (in *indenter) flush(more bool) error {
	const deepest = 64 // so that the output stays linear in the input
	from := 0
	for _, it := range in.items {
		l, depth := it.in, it.in.depth
		if l.verbatim = l.verbatim || l.outer != nil && l.outer.verbatim; it.isEndTag {
			depth--
		}
		if it.beginsLine && !l.verbatim && in.begun {
			in.out = append(in.out, '\n')
			for range min(depth, deepest) {
				in.out = append(in.out, "  "...)
			}
		}
		if !it.isBlank || l.verbatim || !l.hasMarkup {
			in.out = append(in.out, in.markup[from:it.end]...)
		}
		from, in.begun = it.end, true
	}
	m := in.match
	if m.Text, m.More = in.text, more; m.Kind != locate.AttributeNode {
		m.Source = in.out
	}
	in.items, in.markup, in.out, in.text, in.match.Continued = in.items[:0], in.markup[:0], in.out[:0], in.text[:0], true
	return in.handler(&m)
}
