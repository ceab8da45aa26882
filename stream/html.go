package stream

import (
	"io"

	"github.com/pfgrep/pfgrep/stream/internal/htmltree"
)

// An htmlFrontEnd reads the syntaxes HTML and Tree. It gives the input to a tree builder, and as that one's
// [htmltree.Sink] makes batches of the events. Their Data is the input as written, with the implied tags put in.
type htmlFrontEnd struct {
	batchBuilder
	tree    htmltree.Builder
	dialect htmlDialect
	htmlProgress
}

// htmlProgress is the part of an htmlFrontEnd that starts anew with each input.
type htmlProgress struct {
	encoding   htmlEncoding
	shelves    [htmltree.Shelves][]postponedEvent
	retryAt    int // the number of unread bytes at which a long unfinished token is worth another try
	isFinished bool
}

// A postponedEvent comes later in the tree than in the input.
type postponedEvent struct {
	htmltree.Event
	markup []byte
	origin span
}

func newHTMLFrontEnd(in *input, batch *Batch) *htmlFrontEnd {
	return &htmlFrontEnd{batchBuilder: batchBuilder{input: in, batch: batch}}
}

func (h *htmlFrontEnd) reset() {
	isTree := h.input.options.Syntax == Tree
	h.batchBuilder.reset()
	h.htmlProgress = htmlProgress{}
	h.tree.Reset(h, isTree)
	h.dialect.isTree = isTree
	h.batch.dialect = &h.dialect
}

func (h *htmlFrontEnd) next() (*Batch, error) {
	h.leave()
	for h.err == nil && !h.isFinished {
		data, ok := h.readable()
		if !ok {
			return nil, h.err
		}
		h.feed(data)
		isStuck := h.used == 0 && !h.isFinished
		if batch := h.flush(); batch != nil {
			return batch, nil
		}
		if isStuck && !h.unstick(len(data)) {
			return nil, h.err
		}
	}
	h.fail(io.EOF)
	return nil, h.err
}

// readable returns the unread bytes whose encoding is known, and whether to give them to the tree builder.
func (h *htmlFrontEnd) readable() (data []byte, ok bool) {
	if !h.begin() {
		return nil, false
	}
	data, ok, h.err = h.encoding.readable(h.input)
	isTooSoon := len(data) < h.retryAt && len(data) <= h.input.options.MaxTag && !h.input.isClosed
	// A try also comes before the buffer grows, so that it does not grow for a token that is whole.
	return data, ok && (!isTooSoon || h.input.buffer.IsFull())
}

// feed has the tree builder call the methods of the sink for the whole tokens in data.
func (h *htmlFrontEnd) feed(data []byte) {
	in := h.input
	if len(data) > htmltree.LongTag && h.feedStart(data) {
		return
	}
	isFinal := in.isClosed && in.readErr == nil && len(data) == len(h.unread())
	isDone := true
	if in.buffer.Offset() > 0 || len(data) > 0 { // An empty input has no tree, not even an implied one.
		isDone = h.tree.Feed(data, isFinal)
	}
	h.isFinished = isDone && isFinal
	h.retryAt = 0
}

// feedStart gives the tree builder only the start of much data, and reports whether that has got anywhere.
// So what has piled up behind a long token goes on in pieces, and the next long token comes first in its data.
func (h *htmlFrontEnd) feedStart(data []byte) bool {
	isDone := h.tree.Feed(data[:htmltree.LongTag], false)
	h.retryAt = 0
	return !isDone || h.used > 0
}

// unstick follows a try that has found no whole token in size bytes. It reports whether to try again at once.
func (h *htmlFrontEnd) unstick(size int) (again bool) {
	// Each try reads an unfinished token from its start. Up to this length that is cheap, and a live pipe gets its
	// answer at once. Beyond it the token must grow by a share of its length first, which keeps the time linear.
	const longToken = 16 << 10
	switch {
	case size > h.input.options.MaxTag:
		h.err = h.input.tooLong(0)
	case size < len(h.unread()):
		h.encoding.isNeeded = true
		return true
	case h.input.isClosed:
		h.err = h.input.readError(size)
	case size > longToken:
		h.retryAt = size + size/4
	}
	return false
}

// scanned stops before the first node that is postponed.
func (h *htmlFrontEnd) scanned() int64 {
	offset := h.batchBuilder.scanned()
	for _, shelf := range h.shelves {
		if shelf != nil && shelf[0].Kind != htmltree.End {
			offset = min(offset, shelf[0].origin.start.Offset)
		}
	}
	return offset
}

// Full implements [htmltree.Sink], as do the other exported methods. A change of the encoding also ends a batch.
func (h *htmlFrontEnd) Full() bool { return h.encoding.next.Encoding != nil || h.isFull() }

func (h *htmlFrontEnd) Take(e htmltree.Event, n int) {
	if e.Kind == htmltree.Text {
		h.take(n)
		return
	}
	if e.Kind != htmltree.Literal {
		h.checkLength(n)
	}
	h.addToken(e, n)
	h.take(n)
}

func (h *htmlFrontEnd) Keep(n int) []byte { return h.keep(n) }

func (h *htmlFrontEnd) Insert(e htmltree.Event, markup []byte) {
	h.checkAmplification(len(markup), "implied tags")
	h.addToken(e, len(markup))
	h.insert(markup, nil)
}

func (h *htmlFrontEnd) Postpone(s htmltree.Shelf, e htmltree.Event, n int) {
	if h.err != nil {
		return
	}
	markup := append([]byte(nil), h.unread()[:n]...)
	origin := span{h.input.place(h.used), h.input.place(h.used + n)}
	h.shelves[s] = append(h.shelves[s], postponedEvent{e, markup, origin})
	h.skip(n)
}

func (h *htmlFrontEnd) Resume(s htmltree.Shelf) bool {
	shelf := h.shelves[s]
	for i := range shelf {
		postponed := &shelf[i]
		h.addToken(postponed.Event, len(postponed.markup))
		h.insert(postponed.markup, &postponed.origin)
	}
	h.Drop(s)
	return shelf != nil
}

func (h *htmlFrontEnd) Drop(s htmltree.Shelf) { h.shelves[s] = nil }

func (h *htmlFrontEnd) Depart(how string) {
	const format = "%s; here and from now on, nodes stay where they are written. " +
		"--browser-tree gives the browser's tree, in memory"
	// The warning has the same test, but only after its argument has been moved to the heap.
	if !h.input.hasWarned(otherTree) && h.err == nil {
		h.input.warn(otherTree, h.used, format, how)
	}
}

func (h *htmlFrontEnd) LeaveOpen(name []byte) {
	const format = "HTML leaves <%s/> open, so it takes in what follows; if the input is XHTML, --xml reads it as such"
	if h.err == nil {
		h.input.warn(everyTime, h.used, format, excerpt(name))
	}
}

func (h *htmlFrontEnd) Meta(tag []byte) {
	if err := h.encoding.readMeta(h.input, tag, h.used); err != nil {
		h.err = err
	}
}

// addToken makes the token for an event of n bytes, unless that is plain text.
func (h *htmlFrontEnd) addToken(e htmltree.Event, n int) {
	if h.err != nil {
		return
	}
	var t Token
	switch e.Kind {
	case htmltree.Text:
		return
	case htmltree.Start:
		t = Token{Kind: StartTag, Name: h.nameOf(e), Cut: Cut(e.Space) << namespaceShift}
	case htmltree.Empty:
		t = Token{Kind: EmptyTag, Name: h.nameOf(e), Cut: Cut(e.Space) << namespaceShift}
	case htmltree.End:
		t = Token{Kind: EndTag}
	case htmltree.Literal:
		t = Token{Kind: CData, Cut: CutStart | CutEnd}
	case htmltree.Comment:
		t = Token{Kind: Comment}
	case htmltree.Ignored:
		t = Token{Kind: CData, Cut: ignored}
		if h.depth == 0 {
			t.Kind = Declaration
		}
	}
	h.token(t, n)
}

// nameOf returns the number of a tag's name, which the tree builder remembers for the next time.
func (h *htmlFrontEnd) nameOf(e htmltree.Event) NameID {
	id := &e.Tag.IDs[e.Space]
	if *id == 0 {
		*id = uint16(h.nameID(e.Tag.Name(e.Space)))
	}
	return NameID(*id)
}
