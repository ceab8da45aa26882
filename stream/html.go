package stream

import (
	"io"
	"sort"

	"github.com/pfgrep/pfgrep/stream/internal/htmltree"
)

// An htmlReader makes the batches of a scanner for HTML. Their Data is the input as
// written, with the tags put in that it implies. The scanner's own batch then is the
// stretch of input that the reader's has come from.
type htmlReader struct {
	*Scanner
	builder htmltree.Builder
	built   Batch
	edits   []edit
	shelves [htmltree.Shelves][]postponed
	htmlInput
}

type htmlInput struct {
	taken, copied int   // of the bytes after the last batch; those between are not in Data yet
	retryAt       int   // the number of those bytes for which a long token is worth another try
	lastEnd       int64 // the offset in the input at which the last batch ended
	finished      bool
	htmlEncoding
}

// An edit is a stretch of Data, perhaps empty, that stands for other bytes of the input or for none.
type edit struct {
	from, to       int
	source, resume int        // the indexes in the input before and after it
	origin         *postponed // if it is from earlier in the input
}

type postponed struct {
	htmltree.Event
	markup     []byte
	start, end Place
}

func (h *htmlReader) reset() {
	h.built = Batch{Data: h.built.Data[:0], Tokens: h.built.Tokens[:0], scanner: h.Scanner, html: true}
	if cap(h.built.Data) > 4*readSize {
		h.built.Data = nil
	}
	h.edits, h.htmlInput = h.edits[:0], htmlInput{}
	clear(h.shelves[:])
	h.builder.Reset(h, h.options.Syntax == Tree)
}

func (h *htmlReader) leave() {
	b := &h.built
	if len(b.Data) > 0 {
		h.lastEnd = h.end(b.Offset + int64(len(b.Data)))
	}
	b.Offset += int64(len(b.Data))
	b.Data, b.Tokens, h.edits, h.taken, h.copied = b.Data[:0], b.Tokens[:0], h.edits[:0], 0, 0
}

func (h *htmlReader) next() (*Batch, error) {
	for h.err == nil && !h.finished {
		data, ok := h.decoded()
		final := h.closed && h.readErr == nil && len(data) == h.Scanner.end-h.start
		if !ok || len(data) < h.retryAt && !h.closed && len(data) <= h.options.MaxTag {
			return nil, h.err
		}
		done := h.batch.Offset+int64(len(data)) == 0 || h.builder.Feed(data, final)
		h.finished, h.retryAt = done && final, 0
		h.copy()
		h.batch.Data, h.start = data[:h.taken], h.start+h.taken
		if b := &h.built; len(b.Data) > 0 {
			b.Data = append(b.Data, make([]byte, padding-windowSize)...)[:len(b.Data)]
			return b, nil
		}
		if h.taken > 0 || h.finished {
			h.leaveBatch()
		} else if !h.wait(len(data)) {
			break
		}
	}
	if h.finished && h.err == nil {
		h.err = io.EOF
	}
	return nil, h.err
}

// wait follows a try that has found no whole token. It reports whether to try again at once.
func (h *htmlReader) wait(size int) (again bool) {
	const longToken = 16 << 10
	switch {
	case size > h.options.MaxTag:
		h.err = h.tooLong(0)
	case size < h.Scanner.end-h.start:
		h.reached = true
		return true
	case h.closed:
		h.err = &ReadError{h.place(size), h.readErr}
	case size > longToken: // which keeps the time linear
		h.retryAt = size + size/4
	}
	return false
}

// copy brings Data up to date.
func (h *htmlReader) copy() {
	h.built.Data, h.copied = append(h.built.Data, h.buf[h.start+h.copied:h.start+h.taken]...), h.taken
}

func (h *htmlReader) size() int { return len(h.built.Data) + h.taken - h.copied }

// Full implements [htmltree.Sink], as do the other exported methods.
func (h *htmlReader) Full() bool {
	return h.size() > readSize/2 || h.err != nil || h.nextCharset.Encoding != nil
}

func (h *htmlReader) Take(e htmltree.Event, n int) {
	if n > h.options.MaxTag && e.Kind != htmltree.Text && e.Kind != htmltree.Literal && h.err == nil {
		h.err = h.tooLong(h.taken)
	}
	if h.add(e, n) {
		h.taken += n
	}
}

func (h *htmlReader) Insert(e htmltree.Event, markup []byte) {
	if h.expanded += int64(len(markup)); h.expanded > freeExpansion && h.err == nil && h.expanded/int64(h.options.MaxAmplification) > h.batch.Offset+int64(h.taken) {
		h.err = h.amplified(h.taken, "implied tags")
	}
	h.insert(e, markup, nil)
}

func (h *htmlReader) insert(e htmltree.Event, markup []byte, origin *postponed) {
	if h.add(e, len(markup)) {
		h.copy()
		from := len(h.built.Data)
		h.built.Data, h.edits = append(h.built.Data, markup...), append(h.edits, edit{from, from + len(markup), h.taken, h.taken, origin})
	}
}

func (h *htmlReader) Postpone(s htmltree.Shelf, e htmltree.Event, n int) {
	if h.err != nil {
		return
	}
	h.copy()
	markup := append([]byte(nil), h.buf[h.start+h.taken:][:n]...)
	h.shelves[s] = append(h.shelves[s], postponed{e, markup, h.place(h.taken), h.place(h.taken + n)})
	h.edits = append(h.edits, edit{h.size(), h.size(), h.taken, h.taken + n, nil})
	h.taken, h.copied = h.taken+n, h.taken+n
}

func (h *htmlReader) Resume(s htmltree.Shelf) bool {
	shelf := h.shelves[s]
	for i := range shelf {
		h.insert(shelf[i].Event, shelf[i].markup, &shelf[i])
	}
	h.Drop(s)
	return shelf != nil
}

func (h *htmlReader) Drop(s htmltree.Shelf) { h.shelves[s] = nil }

func (h *htmlReader) Depart(how string) {
	if h.warned&otherTree == 0 && h.err == nil {
		h.warn(otherTree, h.taken, "%s; here and from now on, nodes stay where they are written. --browser-tree gives the browser's tree, in memory", how)
	}
}

// add makes a token of the next n bytes of Data, unless there has been an error.
func (h *htmlReader) add(e htmltree.Event, n int) (ok bool) {
	if e.Tag != nil && h.depth >= h.options.MaxDepth && h.err == nil {
		h.err = h.tooDeep(h.taken)
	}
	if h.err != nil || e.Kind == htmltree.Text {
		return h.err == nil
	}
	t := Token{Start: uint32(h.size()), End: uint32(h.size() + n), Depth: int32(h.depth)}
	switch e.Kind {
	case htmltree.Start:
		t.Name, t.Cut = h.nameOf(e), Cut(e.Space)<<spaceShift
		h.depth++
	case htmltree.Empty:
		t.Kind, t.Name, t.Cut = EmptyTag, h.nameOf(e), Cut(e.Space)<<spaceShift
	case htmltree.End:
		h.depth--
		t.Kind, t.Depth = EndTag, t.Depth-1
	case htmltree.Literal:
		t.Kind, t.Cut = CData, CutStart|CutEnd
	case htmltree.Comment:
		t.Kind = Comment
	default:
		if t.Kind, t.Cut = CData, bodiless; h.depth == 0 {
			t.Kind = Declaration
		}
	}
	h.built.Tokens = append(h.built.Tokens, t)
	return true
}

func (h *htmlReader) nameOf(e htmltree.Event) NameID {
	id := &e.Tag.IDs[e.Space]
	if *id == 0 {
		name := e.Tag.Name(e.Space)
		*id = uint16(h.names.list(append(make([]byte, 0, len(name)+8), name...)))
	}
	return NameID(*id)
}

// source returns where an index of Data is in the input, or the postponed event that it is in.
// Where two events meet, it takes the second, or for an end the first.
func (h *htmlReader) source(index int, isEnd bool) (int, *postponed) {
	slack := 0
	if isEnd {
		slack = 1
	}
	i := sort.Search(len(h.edits), func(i int) bool { return h.edits[i].from > index-slack }) - 1
	if i < 0 {
		return index, nil
	}
	e := &h.edits[i]
	if index-slack < e.to {
		return e.source, e.origin
	}
	return e.resume + index - e.to, nil
}

func (h *htmlReader) begin(offset int64) Place {
	at, origin := h.source(int(offset-h.built.Offset), false)
	if origin != nil {
		return origin.start
	}
	return h.place(at)
}

func (h *htmlReader) end(offset int64) int64 {
	if offset == h.built.Offset {
		return h.lastEnd
	}
	at, origin := h.source(int(offset-h.built.Offset), true)
	if origin != nil {
		return origin.end.Offset
	}
	return h.place(at).Offset
}

// scanned stops before the first node that is postponed.
func (h *htmlReader) scanned() int64 {
	offset := h.batchCursor.origin
	for _, shelf := range h.shelves {
		if shelf != nil && shelf[0].Kind != htmltree.End {
			offset = min(offset, shelf[0].start.Offset)
		}
	}
	return offset
}
