package pending

import (
	"github.com/pfgrep/pfgrep/constraint"
	"github.com/pfgrep/pfgrep/locate/internal/packed"
	"github.com/pfgrep/pfgrep/locate/internal/spool"
	"github.com/pfgrep/pfgrep/pfa"
)

// pages is the section of a line that is in a temporary file.
type pages struct {
	spool  spool.Spool
	list   []*page
	buffer []byte
}

// A page is a run of candidates in the file. What can still change stays in memory, and is pinned by the
// page: a candidate that is open or unfilled, and for each of the engine's groups its ticket and one proxy.
// So a page takes memory for the depth of the document, and not for the number of its candidates.
type page struct {
	position int64
	size     int
	pinned   []*Candidate
}

// Each entry of a page begins with one of these numbers.
const (
	pinnedEntry    = iota // followed by an index in pinned
	undecidedEntry        // followed by the index of its proxy, and by the candidate
	matchEntry            // followed by the candidate
)

// staysInMemory reports whether something other than the line points to c.
func (c *Candidate) staysInMemory() bool { return c.referrers&^inLine != 0 || c.isTicket }

// A pageWriter makes the entries of one page.
type pageWriter struct {
	page    *page
	data    []byte
	indexes map[*Candidate]int // in the page's pinned
}

// spill moves the candidates in waiting to a new page. It comes between batches, when all are retained.
func (l *line) spill() error {
	w := pageWriter{page: &page{position: l.pages.spool.End()}, data: l.pages.buffer[:0], indexes: map[*Candidate]int{}}
	for _, c := range l.waiting[l.front:] {
		switch {
		case c.IsRejected():
		case c.staysInMemory():
			w.pin(pinnedEntry, c)
			continue
		case c.verdict == pfa.Undecided:
			if c.proxy == nil {
				w.page.substituteProxy(c)
			}
			w.pin(undecidedEntry, c.proxy)
			w.data = c.appendTo(w.data)
		default:
			w.data = packed.AppendNumber(w.data, matchEntry)
			w.data = c.appendTo(w.data)
		}
		l.unrefer(c, inLine)
	}
	*l = line{loaded: l.loaded, pages: l.pages, waiting: l.waiting[:0], pool: l.pool}

	l.pages.buffer = w.data
	if len(w.data) == 0 {
		return nil
	}
	w.page.size = len(w.data)
	l.pages.list = append(l.pages.list, w.page)
	return l.pages.spool.Append(w.data)
}

// pin begins an entry that points to a candidate in memory.
func (w *pageWriter) pin(entry int64, c *Candidate) {
	index, isPinned := w.indexes[c]
	if !isPinned {
		index = len(w.page.pinned)
		w.indexes[c] = index
		w.page.pinned = append(w.page.pinned, c)
		c.referrers |= inPage
	}
	w.data = packed.AppendNumber(w.data, entry)
	w.data = packed.AppendNumber(w.data, int64(index))
}

// substituteProxy puts one proxy in the ring of a member, in place of all its members that go to p.
// If a, b and c go, and X and the ticket T stay:
//
//	T ─> a ─> X ─> b ─> c ─> T    becomes    T ─> proxy ─> X ─> T
func (p *page) substituteProxy(member *Candidate) {
	ticket := member
	for !ticket.isTicket {
		ticket = ticket.next
	}
	proxy := &Candidate{verdict: pfa.Undecided, referrers: inPage, page: p}
	hasProxy := false
	lastKept := ticket
	for c := ticket.next; c != ticket; c = c.next {
		switch {
		case c.staysInMemory():
			lastKept.next, lastKept = c, c
		case hasProxy:
			c.proxy = proxy
		default:
			c.proxy = proxy
			hasProxy = true
			lastKept.next, lastKept = proxy, proxy
		}
	}
	lastKept.next = ticket
}

// offsets lists the fields of a candidate that a page stores as plain numbers.
func (c *Candidate) offsets() [12]*int64 {
	return [...]*int64{
		&c.Start, &c.End, &c.Origin, &c.OriginEnd, &c.Line, &c.Column,
		&c.source.from, &c.source.to, &c.source.held,
		&c.text.from, &c.text.to, &c.text.held,
	}
}

// appendTo writes a candidate that has ended and is filled, for [pageReader.read].
func (c *Candidate) appendTo(data []byte) []byte {
	data = packed.AppendNumber(data, int64(c.Kind))
	data = packed.AppendNumber(data, int64(c.need))
	data = packed.AppendNumber(data, int64(c.Output))
	data = packed.AppendNumber(data, int64(c.Depth))
	data = packed.AppendBool(data, c.FromEntity)
	for _, offset := range c.offsets() {
		data = packed.AppendNumber(data, *offset)
	}
	data = packed.AppendString(data, c.Name)
	data = packed.AppendString(data, c.Inherited)
	if c.need&Path != 0 {
		data = packed.AppendString(data, c.Path.String())
	}
	data = packed.AppendString(data, c.Attrs)
	return packed.AppendString(data, c.Fields)
}

// A pageReader takes the entries of a page apart.
type pageReader struct {
	packed.Reader
	content *logs
	// These are from the last candidate. Neighbours mostly have the same, which then need no allocation.
	name, inherited string
	path            *NodePath
}

func (r *pageReader) read(c *Candidate) {
	c.stage = retained
	c.Kind = constraint.Kind(r.Number())
	c.need = Need(r.Number())
	c.Output = int(r.Number())
	c.Depth = int(r.Number())
	c.FromEntity = r.Bool()
	for _, offset := range c.offsets() {
		*offset = r.Number()
	}
	c.Name = r.stringLike(&r.name)
	c.Inherited = r.stringLike(&r.inherited)
	if c.need&Path != 0 {
		if written := r.Bytes(); r.path == nil || string(written) != r.path.written {
			r.path = &NodePath{written: string(written)}
		}
		c.Path = r.path
	}
	c.Attrs = append(c.Attrs, r.Bytes()...)
	c.Fields = append(c.Fields, r.Bytes()...)

	if c.need&Source != 0 {
		c.source.log = r.content.forSource(c.need)
	}
	if c.need&Text != 0 {
		c.text.log = r.content.forText(c.Kind)
	}
}

// stringLike reads a string, and keeps it in *last unless that has it already.
func (r *pageReader) stringLike(last *string) string {
	if text := r.Bytes(); string(text) != *last {
		*last = string(text)
	}
	return *last
}

// readPage returns the candidates of a page, in order.
func (l *line) readPage(p *page, content *logs) (candidates []*Candidate, err error) {
	l.pages.buffer, err = l.pages.spool.Read(l.pages.buffer[:0], p.position, p.size)
	if err != nil {
		return nil, err
	}
	r := pageReader{Reader: packed.Reader{Data: l.pages.buffer}, content: content}
	for r.More() {
		entry := r.Number()
		if entry == pinnedEntry {
			candidates = append(candidates, p.pinned[r.Number()])
			continue
		}
		c := l.get()
		c.verdict = pfa.Matches
		if entry == undecidedEntry {
			c.proxy = p.pinned[r.Number()]
		}
		r.read(c)
		candidates = append(candidates, c)
	}
	return candidates, nil
}

// loadFirstPage brings the oldest page back to memory for good.
func (l *line) loadFirstPage(content *logs) (err error) {
	first := l.pages.list[0]
	l.pages.list = l.pages.list[1:]
	l.pages.spool.Discard(first.position)
	l.loaded, err = l.readPage(first, content)
	return err
}

// eachBehind calls visit for copies of the candidates that a proxy stands for, until that fails.
func (l *line) eachBehind(proxy *Candidate, content *logs, visit func(*Candidate) error) error {
	candidates, err := l.readPage(proxy.page, content)
	for _, c := range candidates {
		if c.proxy == proxy && err == nil {
			err = visit(c)
		}
		if !c.is(inPage) {
			l.unrefer(c, inLine)
		}
	}
	return err
}
