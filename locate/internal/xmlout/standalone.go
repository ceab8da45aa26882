package xmlout

import (
	"bytes"
	"iter"
	"sort"

	"github.com/pfgrep/pfgrep/stream"
)

// A Rewriter copies each batch of an input as XML that depends on no DTD, so that any element cut out of
// the copy is well-formed but for the namespaces around it. The zero value is ready for the first batch.
// The copy as a whole does not depend on where the batches end.
type Rewriter struct {
	batch   *stream.Batch
	data    []byte
	copied  uint32 // the index in the batch up to which data stands for it
	changes []change

	seam    seam
	nesting int32    // the number of open elements
	open    [][]byte // their names in the copy, for HTML
}

// A change has put something of another length in place of a stretch of the batch.
type change struct{ from, to, newFrom, newTo int }

// Reset prepares for another input, and keeps the memory.
func (w *Rewriter) Reset() { *w = Rewriter{data: w.data, changes: w.changes} }

// Rewrite returns the copy of the next batch, which is valid as long as the batch is. As most XML needs
// no change, that is usually the batch's own data.
func (w *Rewriter) Rewrite(b *stream.Batch) []byte {
	w.batch = b
	w.data = w.data[:0]
	w.copied = 0
	w.changes = w.changes[:0]
	if b.IsHTML() {
		w.translateHTML()
	} else {
		w.expandXML()
	}
	if len(w.changes) == 0 {
		return b.Data
	}
	w.data = append(w.data, b.Data[w.copied:]...)
	return w.data
}

// Moved returns where an index of the batch is in its copy. An index inside a stretch that was replaced
// moves to the start of the replacement.
func (w *Rewriter) Moved(index int) int {
	after := sort.Search(len(w.changes), func(i int) bool { return w.changes[i].from > index })
	if after == 0 {
		return index
	}
	latest := w.changes[after-1]
	if index < latest.to {
		return latest.newFrom
	}
	return index - latest.to + latest.newTo
}

// beginChange copies the batch up to an index. What is appended until endChange takes the place of what follows.
func (w *Rewriter) beginChange(from uint32) {
	w.data = append(w.data, w.batch.Data[w.copied:from]...)
	w.changes = append(w.changes, change{from: int(from), newFrom: len(w.data)})
}

func (w *Rewriter) endChange(to uint32) {
	last := &w.changes[len(w.changes)-1]
	last.to, last.newTo = int(to), len(w.data)
	w.copied = to
}

// follow keeps the nesting up to date as the copy passes a token.
func (w *Rewriter) follow(t *stream.Token) {
	w.nesting = t.Depth
	if t.Kind == stream.StartTag {
		w.nesting++
	}
}

// expandXML drops declarations, and writes out the entities and the attributes that come from the DTD.
func (w *Rewriter) expandXML() {
	b := w.batch
	hasEntities := !NeedsNoDTD(b.Data)
	closer := nextCloser(b.Data, 0)
	textStart := uint32(0)
	for i := range b.Tokens {
		t := &b.Tokens[i]
		if hasEntities || closer < t.Start || i == 0 || w.nesting == 0 { // The first text may go on from the last batch.
			w.expandText(textStart, t.Start)
			w.seam = seam{}
		}
		textStart = t.End
		if closer < textStart {
			closer = nextCloser(b.Data, textStart)
		}
		w.follow(t)
		if t.Kind == stream.Declaration {
			w.replace(t.Start, t.End, "")
		} else if t.Name != stream.Unnamed && (hasEntities || b.HasDTDAttributes()) {
			w.expandTag(t, hasEntities)
		}
	}
	w.expandText(textStart, uint32(len(b.Data)))
}

func (w *Rewriter) expandTag(t *stream.Token, mayHaveEntities bool) {
	b := w.batch
	hasEntities := mayHaveEntities && !NeedsNoDTD(b.Data[t.Start:t.End])
	if !hasEntities && (!b.HasDTDAttributes() || !b.Attributes(t).InDTD()) {
		return
	}
	w.beginChange(t.Start)
	w.data = OpenTag(w.data, b.Name(t))
	for attrs := b.Attributes(t); attrs.Next(); {
		w.data = AppendAttribute(w.data, attrs.Name(), attrs.Value())
	}
	w.data = CloseTag(w.data, t.Kind == stream.EmptyTag)
	w.endChange(t.End)
}

// translateHTML writes all of a batch anew.
func (w *Rewriter) translateHTML() {
	b := w.batch
	for i := range b.Tokens {
		t := &b.Tokens[i]
		w.translateText(t.Start)
		w.follow(t)
		w.beginChange(t.Start)
		w.translateToken(t)
		w.endChange(t.End)
	}
	w.translateText(uint32(len(b.Data)))
}

// translateText takes the text up to an index.
func (w *Rewriter) translateText(to uint32) {
	from := w.copied
	if from == to {
		return
	}
	w.beginChange(from)
	if w.nesting > 0 {
		w.data = AppendText(w.data, Characters(w.batch.Text(from, to)))
	}
	w.endChange(to)
}

func (w *Rewriter) translateToken(t *stream.Token) {
	b := w.batch
	switch t.Kind {
	case stream.StartTag, stream.EmptyTag:
		name := Name(b.Name(t))
		w.data = OpenTag(w.data, name)
		for attrName, value := range HTMLAttributes(b.Attributes(t)) {
			w.data = AppendAttribute(w.data, attrName, value)
		}
		w.data = CloseTag(w.data, t.Kind == stream.EmptyTag)
		if t.Kind == stream.StartTag {
			w.open = append(w.open, bytes.Clone(name))
		}
	case stream.EndTag:
		w.data = AppendEndTag(w.data, w.open[t.Depth])
		w.open = w.open[:t.Depth]
	case stream.CData:
		w.data = AppendText(w.data, Characters(b.Body(t)))
	case stream.Comment:
		w.data = AppendComment(w.data, b.Body(t))
	default:
	}
}

// HTMLAttributes lists the attributes of a tag of HTML with names and values that XML allows. Of those
// whose names become the same, it gives the first.
func HTMLAttributes(attrs *stream.Attributes) iter.Seq2[[]byte, []byte] {
	return func(yield func(name, value []byte) bool) {
		var mayClash map[string]bool // Only names with an underscore can, as that is what Name puts in.
		for attrs.Next() {
			name := Name(attrs.Name())
			if bytes.IndexByte(name, '_') >= 0 {
				if mayClash[string(name)] {
					continue
				}
				if mayClash == nil {
					mayClash = map[string]bool{}
				}
				mayClash[string(name)] = true
			}
			if !yield(name, Characters(attrs.Value())) {
				return
			}
		}
	}
}
