package locate

import (
	"errors"

	"github.com/pfgrep/pfgrep/locate/internal/spool"
	"github.com/pfgrep/pfgrep/pfa"
	"github.com/pfgrep/pfgrep/stream"
)

// A record is a candidate with what its match would need.
type record struct {
	next    *record // in its group, or among the spare ones
	proxy   *record // has the verdict, for a record that was in a page
	page    *page   // for a proxy, where its records are
	verdict pfa.Verdict

	part   *tupleSet // for a node that is a part of tuples
	tuples *tupleSet // for a record that stands for whole tuples, and has no more than a verdict

	output            int
	kind              Kind
	want              Want
	name              string
	start, end        int64 // in the stream of batches
	origin, originEnd int64 // in the input
	line, column      int64
	path              *path
	attrs             []byte // names and values, each after its length
	source, text      stretch
	inherited         string // the namespace declarations that a standalone element gets
	fields            []byte // see unpackFields
	filled            int    // the number of those

	token stream.Token // of an element, during its first batch
	depth int

	open      bool // its end is wanted and has not come
	unfilled  bool // the holder has it, for its fields
	borrowed  bool // an end of it lies in an entity
	queued    bool
	captured  bool // it needs nothing more from its first batch
	retained  bool // its stretches are held
	streaming bool // its first piece has gone out
	pinned    bool // a page refers to it
}

func (rec *record) fate() pfa.Verdict {
	if rec.proxy != nil {
		return rec.proxy.verdict
	}
	return rec.verdict
}

// A list is a chain of records.
type list struct{ first, last *record }

func (l *list) push(rec *record) {
	rec.next = nil
	l.join(list{rec, rec})
}

func (l *list) join(more list) {
	switch {
	case more.first == nil:
	case l.first == nil:
		*l = more
	default:
		l.last.next, l.last = more.first, more.last
	}
}

// A queue holds the candidates in document order until they can be delivered:
// first those of loaded, then those in pages on file, then those of waiting.
type queue struct {
	run *run

	loaded  []*record
	pages   pages
	waiting []*record // from index front; from index fresh they are of this batch
	front   int
	fresh   int
	weight  int // roughly the bytes that the retained ones in waiting take

	opens       []*record // innermost last
	openMatches int
	ready       []*record // for an unordered run
	spare       *record

	tuples  []*record
	pending []*tupleSet // for letGo

	disk      spool.Disk
	held      int64 // the bytes of the parts of tuples
	checkedTo int64 // of the source, for its encoding

	source tape
	text   tape // of elements, text nodes and the document
	aside  tape // of the other kinds
	markup tape // for Standalone

	unfilledFailed bool // since the holder last looked

	delivery
}

func (q *queue) init(r *run) {
	q.run = r
	for _, t := range q.tapes() {
		t.spool.Budget, t.spool.Disk = r.pattern.tuning.waitingBytes, &q.disk
	}
	q.pages.spool.Disk = &q.disk
}

func (q *queue) tapes() [4]*tape { return [...]*tape{&q.source, &q.text, &q.aside, &q.markup} }

func (q *queue) reset() error {
	err := errors.Join(q.source.reset(false), q.markup.reset(false), q.text.reset(true), q.aside.reset(true), q.pages.spool.Close())
	q.loaded, q.pages.list, q.waiting, q.opens, q.ready = nil, nil, q.waiting[:0], q.opens[:0], q.ready[:0]
	q.tuples, q.pending, q.held, q.checkedTo = nil, nil, 0, 0
	q.front, q.fresh, q.weight, q.openMatches, q.delivery = 0, 0, 0, 0, delivery{}
	return err
}

func (q *queue) newRecord() *record {
	rec := q.spare
	if rec == nil {
		return &record{verdict: pfa.Undecided, queued: true}
	}
	q.spare = rec.next
	attrs, fields := rec.attrs[:0], rec.fields[:0]
	*rec = record{}
	rec.verdict, rec.queued, rec.attrs, rec.fields = pfa.Undecided, true, attrs, fields
	return rec
}

// recycle keeps a record for reuse once nothing refers to it.
func (q *queue) recycle(rec *record) {
	const maxKept = 512
	if rec.queued || rec.open || rec.unfilled || rec.pinned {
		return
	}
	if cap(rec.attrs)+cap(rec.fields) > maxKept {
		rec.attrs, rec.fields = nil, nil
	}
	rec.next, q.spare = q.spare, rec
}

// add appends the node of the innermost level.
func (q *queue) add(output int, n *node) *record {
	r, rec := q.run, q.newRecord()
	want := r.Want
	if r.wants != nil {
		want |= r.wants[r.pattern.outputs[output].pattern]
	}
	rec.output, rec.kind, rec.want, rec.name = output, n.kind, want.of(n.kind), r.nameString(n)
	rec.start = q.source.base + int64(n.start)
	if n.kind == ElementNode {
		rec.token = *n.token
	}
	if rec.want&Path != 0 {
		rec.path = r.paths.of(n.kind, rec.name)
	}
	if rec.want&Standalone != 0 {
		from := q.moved(rec.start)
		if n.kind == ElementNode {
			if rec.inherited = r.scopes.inherited(n.start); rec.inherited != "" {
				from += int64(len("<") + len(rec.name))
			}
		}
		rec.source.begin(&q.markup, from)
	} else if rec.want&Source != 0 {
		rec.source.begin(&q.source, rec.start)
	}
	if rec.unfilled = r.holder != nil && r.pattern.fields[output].programs != nil; rec.unfilled {
		r.holder.fresh = append(r.holder.fresh, rec)
	}
	rec.borrowed = r.deletes && n.kind != DocumentNode && r.scanner.Expanded(rec.start)
	if rec.want&Text != 0 {
		t := q.textTape(n.kind)
		rec.text.begin(t, t.end())
	}
	if rec.want&End != 0 {
		rec.open, rec.depth = true, r.depth
		q.opens = append(q.opens, rec)
	}
	q.waiting = append(q.waiting, rec)
	return rec
}

// moved returns the place on the tape of markup for an offset in the batch.
func (q *queue) moved(offset int64) int64 {
	if offset == q.source.base {
		return q.markup.base
	}
	return q.markup.base + int64(q.run.rewriter.moved(int(offset-q.source.base)))
}

func (q *queue) textTape(kind Kind) *tape {
	if kind&(ElementNode|TextNode|DocumentNode) != 0 {
		return &q.text
	}
	return &q.aside
}

func (q *queue) openDepth() int {
	if len(q.opens) == 0 {
		return 0
	}
	return q.opens[len(q.opens)-1].depth
}

// closeRecords ends those of the node at a depth.
func (q *queue) closeRecords(depth int, end int64) {
	first := len(q.opens)
	for first > 0 && q.opens[first-1].depth == depth {
		first--
	}
	originEnd := end
	if q.run.mapsOffsets() {
		originEnd = q.run.scanner.End(end)
	}
	for _, rec := range q.opens[first:] {
		rec.open, rec.end, rec.originEnd = false, end, originEnd
		if rec.source.open {
			if rec.retained {
				q.checkSource(rec.start, end)
			}
			if rec.want&Standalone != 0 {
				rec.source.close(q.moved(end))
			} else {
				rec.source.close(end)
			}
		}
		if q.run.deletes && end > q.source.base {
			rec.borrowed = rec.borrowed || q.run.scanner.Expanded(end-1)
		}
		if rec.text.open {
			rec.text.close(rec.text.tape.end())
		}
		if rec.part != nil {
			rec.part.record = nil
			q.decide(rec, rec.verdict != pfa.Fails)
		} else if rec.verdict == pfa.Matches {
			q.openMatches--
			q.complete(rec)
		}
		q.recycle(rec)
	}
	q.opens = q.opens[:first]
}

func (q *queue) decide(rec *record, matches bool) {
	if !matches {
		rec.verdict, q.unfilledFailed = pfa.Fails, q.unfilledFailed || rec.unfilled && rec.retained
		rec.source.abandon()
		if rec.text.abandon(); rec.tuples != nil {
			q.letGo(rec.tuples)
		}
		return
	}
	if rec.verdict = pfa.Matches; rec.open {
		q.openMatches++
	} else {
		q.complete(rec)
	}
}

// complete notes a match that has ended.
func (q *queue) complete(rec *record) {
	if (q.run.Unordered || rec.part != nil) && !rec.unfilled {
		q.ready = append(q.ready, rec)
	}
}

// fill notes that a candidate has its fields.
func (q *queue) fill(rec *record) {
	if rec.unfilled = false; rec.retained && !rec.pinned {
		q.weight += len(rec.fields)
	}
	if rec.verdict == pfa.Matches && !rec.open {
		q.complete(rec)
	}
	q.recycle(rec)
}

// head returns the first record in the queue, or nil.
func (q *queue) head() (*record, error) {
	for len(q.loaded) == 0 && len(q.pages.list) > 0 {
		if err := q.loadPage(); err != nil {
			return nil, err
		}
	}
	switch {
	case len(q.loaded) > 0:
		return q.loaded[0], nil
	case q.front < len(q.waiting):
		return q.waiting[q.front], nil
	}
	for _, t := range q.tapes() {
		t.spool.Discard(t.spool.End())
	}
	q.pages.spool.Discard(q.pages.spool.End())
	return nil, nil
}

// pop removes the head.
func (q *queue) pop(rec *record) {
	if len(q.loaded) > 0 {
		q.loaded = q.loaded[1:]
	} else if q.front++; rec.retained {
		q.weight -= rec.weight()
	}
	for _, s := range [...]*stretch{&rec.source, &rec.text} {
		if s.tape != nil && rec.retained {
			s.tape.spool.Discard(s.held)
		}
	}
	if rec.queued = false; rec.unfilled { // it is inside another match
		rec.verdict = pfa.Fails
	}
	q.recycle(rec)
}

func (rec *record) weight() int {
	const recordBytes = 256
	if rec.unfilled {
		return recordBytes + len(rec.attrs)
	}
	return recordBytes + len(rec.attrs) + len(rec.fields)
}

// endBatch delivers what it can, and saves from the batch what the rest will need.
func (q *queue) endBatch() error {
	if err := q.release(); err != nil {
		return err
	}
	if q.source.holders+q.markup.holders > 0 {
		q.checkSource(0, q.source.end())
	}
	for _, t := range q.tapes() {
		if err := t.carryOver(); err != nil {
			return err
		}
	}
	if err := q.retainFresh(); err != nil {
		return err
	}
	q.source.nextWindow(false)
	q.markup.nextWindow(false)
	q.text.nextWindow(true)
	q.aside.nextWindow(true)
	if q.weight > q.run.pattern.tuning.waitingBytes {
		return q.spill()
	}
	return q.run.ctx.Err()
}

func (q *queue) retainFresh() error {
	kept := max(q.front, q.fresh)
	for _, rec := range q.waiting[kept:] {
		if rec.verdict == pfa.Fails {
			rec.queued = false
			q.recycle(rec)
			continue
		}
		q.capture(rec)
		if !rec.streaming {
			if err := errors.Join(rec.source.hold(), rec.text.hold()); err != nil {
				return err
			}
		}
		rec.retained = true
		q.weight += rec.weight()
		q.waiting[kept] = rec
		kept++
	}
	q.waiting = q.waiting[:kept]
	if 2*q.front >= kept {
		q.waiting, q.front = append(q.waiting[:0], q.waiting[q.front:]...), 0
	}
	q.fresh = len(q.waiting)
	return nil
}
