package locate

import (
	"bytes"
	"sort"

	"github.com/pfgrep/pfgrep/locate/internal/xmlout"
	"github.com/pfgrep/pfgrep/stream"
)

// A rewriter copies a batch so that it is XML which depends on no DTD, for [Standalone].
type rewriter struct {
	wanted bool
	data   []byte
	edits  []edit

	html bool
	open [][]byte // the names of the elements, in HTML
}

// An edit has put something of another length in place of a stretch of the batch.
type edit struct{ from, to, newFrom, newTo int }

// rewrite returns the batch's own data if that needs no change, as is usual.
func (w *rewriter) rewrite(b *stream.Batch, nesting int32) []byte {
	w.data, w.edits = w.data[:0], w.edits[:0]
	if w.html = b.IsHTML(); w.html {
		return w.translate(b, nesting)
	}
	references, copied, from := !xmlout.NeedsNoDTD(b.Data), 0, uint32(0)
	replace := func(from, to uint32, write func()) {
		w.data = append(w.data, b.Data[copied:from]...)
		start := len(w.data)
		write()
		w.edits, copied = append(w.edits, edit{int(from), int(to), start, len(w.data)}), int(to)
	}
	text := func(to uint32) {
		if nesting == 0 && len(bytes.TrimSpace(b.Data[from:to])) > 0 { // a byte-order mark
			replace(from, to, func() {})
		} else if references && !xmlout.NeedsNoDTD(b.Data[from:to]) {
			replace(from, to, func() { w.data = xmlout.AppendText(w.data, b.Text(from, to)) })
		}
	}
	for i := range b.Tokens {
		t := &b.Tokens[i]
		if references || nesting == 0 {
			text(t.Start)
		}
		if from, nesting = t.End, t.Depth; t.Kind == stream.StartTag {
			nesting++
		}
		if t.Kind == stream.Declaration {
			replace(t.Start, t.End, func() {})
		} else if t.Name != stream.Unnamed && (references && !xmlout.NeedsNoDTD(b.Data[t.Start:t.End]) || b.HasDTDAttributes() && b.Attributes(t).InDTD()) {
			replace(t.Start, t.End, func() { w.tag(b, t) })
		}
	}
	if text(uint32(len(b.Data))); len(w.edits) == 0 {
		return b.Data
	}
	w.data = append(w.data, b.Data[copied:]...)
	return w.data
}

func (w *rewriter) tag(b *stream.Batch, t *stream.Token) {
	w.data = append(append(w.data, '<'), b.Name(t)...)
	for a := b.Attributes(t); a.Next(); {
		w.data = xmlout.AppendAttribute(w.data, a.Name(), a.Value())
	}
	w.endTag(t)
}

func (w *rewriter) endTag(t *stream.Token) {
	if t.Kind == stream.EmptyTag {
		w.data = append(w.data, '/')
	}
	w.data = append(w.data, '>')
}

// translate writes all of a batch of HTML anew.
func (w *rewriter) translate(b *stream.Batch, nesting int32) []byte {
	from := uint32(0)
	note := func(to uint32, start int) {
		w.edits, from = append(w.edits, edit{int(from), int(to), start, len(w.data)}), to
	}
	text := func(to uint32) {
		if start := len(w.data); from < to {
			if nesting > 0 {
				w.data = xmlout.AppendText(w.data, xmlout.Characters(b.Text(from, to)))
			}
			note(to, start)
		}
	}
	for i := range b.Tokens {
		t := &b.Tokens[i]
		text(t.Start)
		start := len(w.data)
		switch nesting = t.Depth; t.Kind {
		case stream.StartTag:
			w.open, nesting = append(w.open, bytes.Clone(w.htmlTag(b, t))), nesting+1
		case stream.EmptyTag:
			w.htmlTag(b, t)
		case stream.EndTag:
			w.data, w.open = append(append(append(w.data, "</"...), w.open[t.Depth]...), '>'), w.open[:t.Depth]
		case stream.CData:
			w.data = xmlout.AppendText(w.data, xmlout.Characters(b.Body(t)))
		case stream.Comment:
			w.data = xmlout.AppendComment(w.data, b.Body(t))
		default:
		}
		note(t.End, start)
	}
	text(uint32(len(b.Data)))
	return w.data
}

// htmlTag returns the name that it has written. Of attributes whose names become the same, it keeps the first.
func (w *rewriter) htmlTag(b *stream.Batch, t *stream.Token) (name []byte) {
	name = xmlout.Name(b.Name(t))
	w.data = append(append(w.data, '<'), name...)
	var coerced map[string]bool
	for a := b.Attributes(t); a.Next(); {
		own := xmlout.Name(a.Name())
		if bytes.IndexByte(own, '_') >= 0 {
			if coerced[string(own)] {
				continue
			} else if coerced == nil {
				coerced = map[string]bool{}
			}
			coerced[string(own)] = true
		}
		w.data = xmlout.AppendAttribute(w.data, own, xmlout.Characters(a.Value()))
	}
	w.endTag(t)
	return name
}

// name returns that of an element as it is written in the copy.
func (w *rewriter) name(own string) string {
	if w.html {
		return string(xmlout.Name([]byte(own)))
	}
	return own
}

// moved returns where an index of the batch is in its copy.
func (w *rewriter) moved(index int) int {
	i := sort.Search(len(w.edits), func(i int) bool { return w.edits[i].from > index }) - 1
	switch {
	case i < 0:
		return index
	case index < w.edits[i].to:
		return w.edits[i].newFrom
	}
	return index - w.edits[i].to + w.edits[i].newTo
}
