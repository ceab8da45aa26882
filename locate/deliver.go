package locate

import (
	"encoding/binary"
	"math"

	"github.com/pfgrep/pfgrep/constraint/value"
	"github.com/pfgrep/pfgrep/pfa"
	"github.com/pfgrep/pfgrep/stream"
)

// delivery is the queue's state towards the handler.
type delivery struct {
	match        Match
	delivered    int64
	sourceBuffer []byte
	textBuffer   []byte
	opened       []byte // a first piece, with the declarations that it inherits
	values       []Value
	texts        [][]byte   // of the values
	trimmed      [2]trimmer // of the source and the text
	last         extent     // of the last match, or of a candidate that may have been one
}

// A trimmer collapses white space across the pieces of one match.
type trimmer struct {
	spacing value.Spacing
	buffer  []byte
}

func (t *trimmer) trim(piece []byte, continued bool) []byte {
	if !continued {
		t.spacing = 0
	}
	if len(piece) == 0 {
		return piece
	}
	t.buffer = t.spacing.Collapse(t.buffer[:0], piece)
	return t.buffer
}

type extent struct {
	kind             Kind
	start, end       int64
	isRoot, borrowed bool
}

// covers reports whether rec lies inside the node e, and is not that node itself.
func (e extent) covers(rec *record) bool {
	return rec.start < e.end && (rec.start != e.start || rec.kind != e.kind)
}

// release delivers matches for as long as nothing before them is undecided.
func (q *queue) release() error {
	if err := q.releaseReady(); err != nil {
		return err
	}
	if err := q.releaseTuples(false); err != nil {
		return err
	}
	for {
		rec, err := q.head()
		if rec == nil || rec.fate() == pfa.Undecided {
			return err
		}
		if rec.fate() == pfa.Matches && !q.hidden(rec) {
			if rec.unfilled {
				return nil
			} else if rec.open {
				return q.streamHead(rec)
			}
			if err := q.deliver(rec); err != nil {
				return err
			}
		}
		q.pop(rec)
	}
}

func (q *queue) hidden(rec *record) bool { return q.run.Outermost && q.last.covers(rec) }

// releaseReady delivers out of order, and leaves the records to be dropped in order.
func (q *queue) releaseReady() error {
	for _, rec := range q.ready {
		var err error
		if rec.page != nil {
			err = q.deliverPage(rec)
		} else if rec.part == nil || rec.part.users > 0 {
			err = q.deliver(rec)
		}
		if rec.verdict = pfa.Fails; err != nil {
			return err
		}
	}
	q.ready = q.ready[:0]
	return nil
}

// streamHead passes on what there is of a long match that has not ended. A short
// one waits, so that input that breaks off rarely leaves half a match behind.
func (q *queue) streamHead(rec *record) error {
	r := q.run
	if !r.Pieces || r.Unordered || q.source.end()-rec.start < int64(r.pattern.tuning.pieceBytes) {
		return nil
	}
	if err := q.deliver(rec); err != nil {
		return err
	}
	if rec.streaming {
		rec.source.letGo()
		rec.text.letGo()
	}
	return nil
}

// salvage delivers, after bad input, the complete matches behind candidates that
// will now stay undecided or unfinished.
func (q *queue) salvage() error {
	if err := q.releaseTuples(true); err != nil {
		return err
	}
	for {
		rec, err := q.head()
		if rec == nil {
			return err
		}
		switch fate := rec.fate(); {
		case fate == pfa.Fails || q.hidden(rec):
		case rec.open:
			q.last = extent{kind: rec.kind, start: rec.start, end: math.MaxInt64}
		case fate == pfa.Undecided || rec.unfilled:
			q.last = extent{kind: rec.kind, start: rec.start, end: rec.end}
		default:
			if err := q.deliver(rec); err != nil {
				return err
			}
		}
		q.pop(rec)
	}
}

// capture takes from the record's first batch what is not on a tape.
func (q *queue) capture(rec *record) {
	if rec.captured {
		return
	}
	rec.captured = true
	b := q.run.batch
	place := stream.Place{Offset: rec.start, Line: 1, Column: 1}
	if rec.kind != DocumentNode && (rec.want&Position != 0 || q.run.mapsOffsets()) {
		place = q.run.scanner.Place(rec.start)
	}
	if rec.origin = place.Offset; rec.want&Position != 0 {
		rec.line, rec.column = place.Line, place.Column
	}
	q.checkSourceOf(rec)
	if rec.want&Attrs == 0 || rec.kind != ElementNode {
		return
	}
	for attrs := b.Attributes(&rec.token); attrs.Next(); {
		if _, declares := stream.Declares(attrs.Name()); !declares {
			rec.attrs = appendField(appendField(rec.attrs, attrs.Name()), attrs.Value())
		}
	}
}

func (q *queue) checkSourceOf(rec *record) {
	if rec.source.tape != nil && rec.open {
		q.checkSource(rec.start, q.source.end())
	} else if rec.source.tape != nil {
		q.checkSource(rec.start, rec.end)
	}
}

// checkSource warns if the batch's part of some source is not UTF-8.
func (q *queue) checkSource(from, to int64) {
	if from = max(from, q.source.base, q.checkedTo); from < to && q.run.Warn != nil {
		q.run.batch.CheckText(int(from-q.source.base), int(to-q.source.base))
		q.checkedTo = to
	}
}

func appendField[T string | []byte](dst []byte, field T) []byte {
	return append(binary.AppendUvarint(dst, uint64(len(field))), field...)
}

// cutField takes the field that starts at data[at:], and returns its bounds.
func cutField(data []byte, at int) (from, to int) {
	length, size := binary.Uvarint(data[at:])
	return at + size, at + size + int(length)
}

func unpackAttrs(attrs []Attr, packed []byte) []Attr {
	all := string(packed)
	for at := 0; at < len(packed); {
		nameFrom, nameTo := cutField(packed, at)
		valueFrom, valueTo := cutField(packed, nameTo)
		attrs, at = append(attrs, Attr{all[nameFrom:nameTo], all[valueFrom:valueTo]}), valueTo
	}
	return attrs
}

// deliver calls the handler with all that there is of a match.
func (q *queue) deliver(rec *record) error {
	r, m := q.run, &q.match
	q.capture(rec)
	limit := int64(math.MaxInt64)
	if r.Pieces {
		limit = int64(r.pattern.tuning.pieceBytes)
	} else if err := q.checkMemory(rec.source.size() + rec.text.size()); err != nil {
		return err
	}
	if rec.streaming {
		q.checkSourceOf(rec)
	}
	for {
		source, err := rec.source.piece(&q.sourceBuffer, limit)
		if err != nil {
			return err
		}
		text, err := rec.text.piece(&q.textBuffer, limit)
		if err != nil || rec.open && len(source)+len(text) == 0 {
			return err
		}
		if rec.inherited != "" && !rec.streaming {
			q.opened = append(append(append(append(q.opened[:0], '<'), r.rewriter.name(rec.name)...), rec.inherited...), source...)
			source = q.opened
		}
		if r.Trim {
			source, text = q.trimmed[0].trim(source, rec.streaming), q.trimmed[1].trim(text, rec.streaming)
		}
		o := r.pattern.outputs[rec.output]
		// Field by field, as a copy would stall on the fresh stores.
		m.Pattern, m.Label, m.Kind, m.Name, m.Start, m.End = o.pattern, o.label, rec.kind, rec.name, rec.origin, 0
		m.Line, m.Column, m.Path, m.Source, m.Text, m.Fields, m.Tuple = rec.line, rec.column, "", source, text, nil, nil
		m.Continued, m.More = rec.streaming, rec.open || rec.source.size()+rec.text.size() > 0
		if m.Attrs = m.Attrs[:0]; len(rec.attrs) > 0 {
			m.Attrs = unpackAttrs(m.Attrs, rec.attrs)
		}
		if r.holder != nil {
			m.Fields = q.unpackFields(rec)
		}
		if rec.want&Path != 0 {
			m.Path = rec.path.String()
		}
		if rec.part != nil {
			m.End = rec.originEnd
			rec.part.match = m.Clone()
			q.held += rec.part.weight()
			return q.checkMemory(0)
		}
		more := m.More
		if rec.streaming = true; !more {
			m.End = rec.originEnd
			q.last.kind, q.last.start, q.last.end, q.last.isRoot, q.last.borrowed = rec.kind, rec.start, rec.end, rec.depth == 1, rec.borrowed
			q.delivered++
		}
		if err := q.call(); err != nil || !more {
			return err
		}
	}
}

func (q *queue) checkMemory(more int64) error {
	if q.held+more <= q.run.MaxMemory {
		return nil
	}
	return q.run.overLimit("matches need more than %d bytes of memory", q.run.MaxMemory, "--max-memory", "MaxMemory")
}

func (q *queue) call() error {
	r := q.run
	select {
	case <-r.ctx.Done():
		return r.ctx.Err()
	default:
	}
	if err := r.handler(&q.match); err != nil {
		return err
	}
	if r.Limit > 0 && q.delivered >= r.Limit {
		return errEnough
	}
	return nil
}
