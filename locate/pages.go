package locate

import (
	"encoding/binary"

	"github.com/pfgrep/pfgrep/locate/internal/spool"
	"github.com/pfgrep/pfgrep/pfa"
)

// pages is the part of a queue that is in a temporary file.
type pages struct {
	spool  spool.Spool
	list   []*page
	buffer []byte
}

// A page is a run of records in the file. What can still change stays in memory:
// a record that is open, and one proxy for all that wait in the same group.
type page struct {
	position int64
	size     int
	pinned   []*record
}

// Each entry of a page begins with one of these. The index of a pinned record
// follows the first two, and the fields of the record follow the last two.
const (
	pinnedEntry = iota
	undecidedEntry
	matchEntry
)

// spill moves the records in waiting to a new page.
func (q *queue) spill() error {
	p := &page{position: q.pages.spool.End()}
	for i := range q.run.groups {
		p.substitute(&q.run.groups[i].members)
	}
	data, indexes := q.pages.buffer[:0], map[*record]uint64{}
	pin := func(entry byte, rec *record) {
		if _, ok := indexes[rec]; !ok {
			indexes[rec], rec.pinned = uint64(len(p.pinned)), true
			p.pinned = append(p.pinned, rec)
		}
		data = binary.AppendUvarint(append(data, entry), indexes[rec])
	}
	for _, rec := range q.waiting[q.front:] {
		switch {
		case rec.verdict == pfa.Fails:
		case rec.open || rec.unfilled:
			pin(pinnedEntry, rec)
			continue
		case rec.proxy != nil:
			pin(undecidedEntry, rec.proxy)
			data = rec.appendFields(data)
		default:
			data = rec.appendFields(append(data, matchEntry))
		}
		rec.queued = false
		q.recycle(rec)
	}
	q.waiting, q.front, q.fresh, q.weight = q.waiting[:0], 0, 0, 0
	if p.size, q.pages.buffer = len(data), data; p.size == 0 {
		return nil
	}
	q.pages.list = append(q.pages.list, p)
	return q.pages.spool.Append(data)
}

// substitute puts one proxy in a group in place of its members that go to p.
func (p *page) substitute(members *list) {
	var staying list
	var proxy, next *record
	for rec := members.first; rec != nil; rec = next {
		if next = rec.next; rec.pinned || rec.open || rec.unfilled {
			staying.push(rec)
			continue
		}
		if proxy == nil {
			proxy = &record{verdict: pfa.Undecided, page: p}
			staying.push(proxy)
		}
		rec.proxy = proxy
	}
	*members = staying
}

// numbers lists the fields of a record that a page stores as numbers.
func (rec *record) numbers() [12]*int64 {
	s, t := &rec.source, &rec.text
	return [...]*int64{&rec.start, &rec.end, &rec.origin, &rec.originEnd, &rec.line, &rec.column, &s.from, &s.to, &s.held, &t.from, &t.to, &t.held}
}

func (rec *record) appendFields(data []byte) []byte {
	data = binary.AppendUvarint(append(data, byte(rec.kind)), uint64(rec.want))
	data = binary.AppendUvarint(binary.AppendUvarint(data, uint64(rec.output)), uint64(rec.depth))
	if data = append(data, 0); rec.borrowed {
		data[len(data)-1] = 1
	}
	for _, n := range rec.numbers() {
		data = binary.AppendUvarint(data, uint64(*n))
	}
	written := ""
	if rec.want&Path != 0 {
		written = rec.path.String()
	}
	data = appendField(appendField(appendField(data, rec.name), written), rec.inherited)
	return appendField(appendField(data, rec.attrs), rec.fields)
}

// A pageReader takes the entries of a page apart.
type pageReader struct {
	data []byte
	// Neighbours mostly have the same of these.
	name, inherited string
	path            *path
}

func (r *pageReader) number() uint64 {
	n, size := binary.Uvarint(r.data)
	r.data = r.data[size:]
	return n
}

func (r *pageReader) field() []byte {
	from, to := cutField(r.data, 0)
	field := r.data[from:to]
	r.data = r.data[to:]
	return field
}

func (r *pageReader) fields(rec *record, q *queue) {
	rec.kind, rec.want, rec.captured, rec.retained = Kind(r.number()), Want(r.number()), true, true
	rec.output, rec.depth, rec.borrowed = int(r.number()), int(r.number()), r.number() == 1
	for _, n := range rec.numbers() {
		*n = int64(r.number())
	}
	if name := r.field(); string(name) != r.name {
		r.name = string(name)
	}
	if written := r.field(); r.path == nil || string(written) != r.path.written {
		r.path = &path{written: string(written)}
	}
	if inherited := r.field(); string(inherited) != r.inherited {
		r.inherited = string(inherited)
	}
	rec.name, rec.path, rec.inherited = r.name, r.path, r.inherited
	rec.attrs, rec.fields = append(rec.attrs, r.field()...), append(rec.fields, r.field()...)
	if rec.want&Standalone != 0 {
		rec.source.tape = &q.markup
	} else if rec.want&Source != 0 {
		rec.source.tape = &q.source
	}
	if rec.want&Text != 0 {
		rec.text.tape = q.textTape(rec.kind)
	}
}

func (q *queue) readPage(p *page) (records []*record, err error) {
	if q.pages.buffer, err = q.pages.spool.Read(q.pages.buffer[:0], p.position, p.size); err != nil {
		return nil, err
	}
	for r := (pageReader{data: q.pages.buffer}); len(r.data) > 0; {
		entry := r.number()
		if entry == pinnedEntry {
			records = append(records, p.pinned[r.number()])
			continue
		}
		rec := q.newRecord()
		if rec.verdict = pfa.Matches; entry == undecidedEntry {
			rec.proxy = p.pinned[r.number()]
		}
		r.fields(rec, q)
		records = append(records, rec)
	}
	return records, nil
}

// loadPage brings the first page back to memory.
func (q *queue) loadPage() (err error) {
	p := q.pages.list[0]
	q.pages.list = q.pages.list[1:]
	q.pages.spool.Discard(p.position)
	q.loaded, err = q.readPage(p)
	return err
}

// deliverPage delivers, out of order, the records that a proxy stands for.
func (q *queue) deliverPage(proxy *record) error {
	records, err := q.readPage(proxy.page)
	for _, rec := range records {
		if rec.proxy == proxy && err == nil {
			err = q.deliver(rec)
		}
		if !rec.pinned {
			rec.queued = false
			q.recycle(rec)
		}
	}
	return err
}
