package pending

import (
	"bytes"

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
	pinned int // the number of candidates that the pages in the list pin
}

// A page is a run of candidates in the file. What can still change stays in memory, and is pinned by the
// page: a candidate that is open or whose fields are being filled, and for each of the engine's groups its ticket
// and one proxy. So a page takes memory for the depth of the document, and not for the number of its candidates.
type page struct {
	position int64
	size     int
	pinned   []*Candidate

	isRewritten bool // so it lies in the file after pages that are later in the line
	isLoaded    bool
}

// Each entry of a page begins with one of these numbers.
const (
	pinnedEntry    = iota // followed by an index in pinned
	undecidedEntry        // followed by the index of its proxy, and by the candidate
	matchEntry            // followed by the candidate
)

// staysInMemory reports whether something points to c that a page cannot stand in for.
func (c *Candidate) staysInMemory() bool { return c.referrers&^(inLine|inParking) != 0 || c.isTicket }

// maxPagedValues is the size from which the values of a candidate are stowed rather than put in its page, so that
// reading a page never takes much more memory than its candidates did.
const maxPagedValues = 64 << 10

// A pageWriter makes the entries of one page.
type pageWriter struct {
	page      *page
	data      []byte
	indexes   map[*Candidate]int // in the page's pinned
	inherited string             // of the last candidate
}

func (l *line) beginPage(p *page) *pageWriter {
	l.pages.pinned -= len(p.pinned)
	p.pinned = nil
	return &pageWriter{page: p, data: l.pages.buffer[:0], indexes: map[*Candidate]int{}}
}

// writeEntry puts a candidate in a page. Unless it stays in memory, the line lets go of it.
func (l *line) writeEntry(w *pageWriter, c *Candidate, stays bool) error {
	switch {
	case stays:
		w.pin(pinnedEntry, c)
		return nil
	case c.IsRejected():
		l.drop(c)
		return nil
	case c.proxy != nil:
		w.pin(undecidedEntry, c.proxy)
	default:
		w.data = packed.AppendNumber(w.data, matchEntry)
	}
	if len(c.Fields) > maxPagedValues {
		if err := l.values.stow(c, nil, false); err != nil {
			return err
		}
	}
	w.data = c.appendTo(w.data)
	w.appendInherited(c.Inherited)
	l.values.unload(c)
	l.unrefer(c, inLine)
	return nil
}

func (l *line) endPage(w *pageWriter) error {
	l.pages.buffer = w.data
	l.pages.pinned += len(w.page.pinned)
	w.page.position = l.pages.spool.End()
	w.page.size = len(w.data)
	return l.pages.spool.Append(w.data)
}

// spill moves the candidates in waiting to a new page. It comes between batches, when all are retained.
// With pinsParked, the parked ones stay in memory, as delivery out of order must find each when it is filled.
func (l *line) spill(pinsParked bool) error {
	w := l.beginPage(&page{})
	spilled := l.waiting[l.front:]
	for _, c := range spilled {
		if pinsParked && c.is(inParking) && !c.IsRejected() {
			c.referrers |= inPage
		}
	}
	for _, c := range spilled {
		stays := c.staysInMemory() && !c.IsRejected()
		if !stays && c.verdict == pfa.Undecided && c.proxy == nil {
			w.page.substituteProxy(c)
		}
		if !stays && c.is(inParking) && !c.IsRejected() {
			l.parkPage(w.page, c.awaits)
		}
		if err := l.writeEntry(w, c, stays); err != nil {
			return err
		}
	}
	l.unlistRecent()
	l.waiting = l.waiting[:0]
	l.front, l.firstFresh = 0, 0
	l.weight = 0

	if len(w.data) == 0 {
		return nil
	}
	l.pages.list = append(l.pages.list, w.page)
	return l.endPage(w)
}

// rewritePage calls change for a copy of each candidate in the file of a page, and stores the copies in their place.
func (l *line) rewritePage(p *page, content *logs, change func(*Candidate) error) error {
	candidates, err := l.readPage(p, content)
	if err != nil {
		return err
	}
	p.isRewritten = true
	w := l.beginPage(p)
	for _, c := range candidates {
		isPinned := c.is(inPage)
		if !isPinned {
			if err := change(c); err != nil {
				return err
			}
		}
		if err := l.writeEntry(w, c, isPinned); err != nil {
			return err
		}
		if !isPinned && c.is(inParking) { // No list has the copy.
			l.unrefer(c, inParking)
		}
	}
	return l.endPage(w)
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

// appendInherited follows a candidate with its declarations, less those that it has in common with the last.
func (w *pageWriter) appendInherited(inherited string) {
	kept := min(len(inherited), len(w.inherited))
	if inherited[:kept] != w.inherited[:kept] {
		kept = 0
	}
	w.data = packed.AppendNumber(w.data, int64(kept))
	w.data = packed.AppendString(w.data, inherited[kept:])
	w.inherited = inherited
}

// offsets lists the fields of a candidate that a page stores as plain numbers.
func (c *Candidate) offsets() [12]*int64 {
	return [...]*int64{
		&c.Start, &c.End, &c.Origin, &c.OriginEnd, &c.Line, &c.Column,
		&c.source.from, &c.source.to, &c.source.held,
		&c.text.from, &c.text.to, &c.text.held,
	}
}

// appendTo writes a candidate that has ended and is filled or parked, for [pageReader.read].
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
	if c.need&Path != 0 {
		data = packed.AppendString(data, c.Path.String())
	}
	data = packed.AppendString(data, c.Attrs)
	if c.need&Fields != 0 {
		data = c.appendFieldsTo(data)
	}
	return data
}

func (c *Candidate) appendFieldsTo(data []byte) []byte {
	data = packed.AppendString(data, c.Fields)
	data = packed.AppendBool(data, c.stowage.counts)
	if c.stowage.counts {
		data = packed.AppendString(data, c.stowage.places)
		data = packed.AppendNumber(data, c.stowage.size)
	}
	data = packed.AppendBool(data, c.is(inParking))
	if c.is(inParking) {
		data = packed.AppendNumber(data, int64(c.awaits))
		data = packed.AppendNumber(data, int64(c.Task.Node))
		data = packed.AppendNumber(data, int64(c.Task.Done))
	}
	return data
}

// A pageReader takes the entries of a page apart.
type pageReader struct {
	packed.Reader
	content *logs
	// These are from the last candidate. Neighbours mostly have the same, which then need no allocation.
	name      string
	inherited sharedStrings
	path      *NodePath
}

func (r *pageReader) read(c *Candidate) {
	c.stage = reloaded
	c.Kind = constraint.Kind(r.Number())
	c.need = Need(r.Number())
	c.Output = int(r.Number())
	c.Depth = int(r.Number())
	c.FromEntity = r.Bool()
	for _, offset := range c.offsets() {
		*offset = r.Number()
	}
	if name := r.Bytes(); string(name) != r.name {
		r.name = string(name)
	}
	c.Name = r.name
	if c.need&Path != 0 {
		if written := r.Bytes(); r.path == nil || string(written) != r.path.written {
			r.path = &NodePath{written: string(written)}
		}
		c.Path = r.path
	}
	c.Attrs = append(c.Attrs, r.Bytes()...)
	if c.need&Fields != 0 {
		r.readFields(c)
	}
	kept := int(r.Number())
	c.Inherited = r.inherited.stringOf(kept, r.Bytes())

	if c.need&Source != 0 {
		c.source.log = r.content.forSource(c.need)
	}
	if c.need&Text != 0 {
		c.text.log = r.content.forText(c.Kind)
	}
}

func (r *pageReader) readFields(c *Candidate) {
	c.Fields = append(c.Fields, r.Bytes()...)
	if isStowed := r.Bool(); isStowed {
		c.stowage.counts = true
		c.stowage.places = bytes.Clone(r.Bytes())
		c.stowage.size = r.Number()
	}
	if isParked := r.Bool(); isParked {
		c.referrers |= inParking
		c.awaits = int32(r.Number())
		c.Task.Node = int32(r.Number())
		c.Task.Done = int32(r.Number())
	}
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
		l.values.inMemory += len(c.Fields)
		candidates = append(candidates, c)
	}
	return candidates, nil
}

// loadFirstPage brings the oldest page back to memory for good.
func (l *line) loadFirstPage(content *logs) (err error) {
	first := l.pages.list[0]
	l.pages.list = l.pages.list[1:]
	l.pages.pinned -= len(first.pinned)
	first.isLoaded = true
	if !first.isRewritten {
		l.pages.spool.Discard(first.position)
	}
	l.loaded, err = l.readPage(first, content)
	for _, c := range l.loaded {
		if c.is(inParking) && !c.is(inPage) {
			l.park(c)
		}
	}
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
			l.values.unload(c)
			l.unrefer(c, inLine)
		}
	}
	return err
}
