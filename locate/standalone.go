package locate

import (
	"bytes"
	"sort"

	"github.com/pfgrep/pfgrep/locate/internal/markup"
	"github.com/pfgrep/pfgrep/stream"
)

// A rewriter copies a batch so that it no longer depends on a DTD, for [Standalone].
type rewriter struct {
	wanted bool
	data   []byte
	edits  []edit
}

// An edit has put something of another length in place of a stretch of the batch.
type edit struct{ from, to, newFrom, newTo int }

// rewrite returns the batch's own data if that needs no change, as is usual.
func (w *rewriter) rewrite(b *stream.Batch, nesting int32) []byte {
	w.data, w.edits = w.data[:0], w.edits[:0]
	references, copied, from := !markup.NeedsNoDTD(b.Data), 0, uint32(0)
	replace := func(from, to uint32, write func()) {
		w.data = append(w.data, b.Data[copied:from]...)
		start := len(w.data)
		write()
		w.edits, copied = append(w.edits, edit{int(from), int(to), start, len(w.data)}), int(to)
	}
	text := func(to uint32) {
		if nesting == 0 && len(bytes.TrimSpace(b.Data[from:to])) > 0 { // a byte-order mark
			replace(from, to, func() {})
		} else if references && !markup.NeedsNoDTD(b.Data[from:to]) {
			replace(from, to, func() { w.data = markup.AppendText(w.data, b.Text(from, to)) })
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
		} else if t.Name != stream.Unnamed && (references && !markup.NeedsNoDTD(b.Data[t.Start:t.End]) || b.HasDTDAttributes() && b.Attributes(t).InDTD()) {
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
		w.data = markup.AppendAttribute(w.data, a.Name(), a.Value())
	}
	if t.Kind == stream.EmptyTag {
		w.data = append(w.data, '/')
	}
	w.data = append(w.data, '>')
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
