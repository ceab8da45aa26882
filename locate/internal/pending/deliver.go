package pending

import (
	"math"

	"github.com/pfgrep/pfgrep/constraint"
	"github.com/pfgrep/pfgrep/locate/internal/budget"
	"github.com/pfgrep/pfgrep/locate/internal/events"
	"github.com/pfgrep/pfgrep/locate/internal/packed"
	"github.com/pfgrep/pfgrep/pfa"
	"github.com/pfgrep/pfgrep/stream"
)

// A Consumer takes a match, or a piece of one. Both are lent until it returns. An error ends the search.
type Consumer func(*Candidate, *Piece) error

// A Piece is the content of a match, or with [Options.Pieces] the next part of that. A match with [Events]
// that has outlasted a batch may come in several pieces even without that option.
type Piece struct {
	Source, Text []byte
	Events       events.Span
	// Continued tells that pieces have come before, and More that others will follow. The end of the
	// match is known in the last.
	Continued, More bool
}

// An extent is where a node lies in the stream of batches.
type extent struct {
	kind       constraint.Kind
	start, end int64
}

// covers reports whether a later candidate lies inside the node e, and is not that node itself.
func (e extent) covers(c *Candidate) bool {
	return c.Start < e.end && (c.Start != e.start || c.Kind != e.kind)
}

// isHidden reports whether the head of the line is left out for being inside another match.
func (q *Queue) isHidden(c *Candidate) bool { return q.Outermost && q.last.covers(c) }

// Release delivers matches for as long as nothing before them is undecided.
func (q *Queue) Release() error {
	if err := q.releaseReady(); err != nil {
		return err
	}
	for {
		c, err := q.head()
		if c == nil || c.fate() == pfa.Undecided {
			return err
		}
		if c.fate() == pfa.Matches && !q.isHidden(c) {
			if c.IsUnfilled() {
				return nil
			}
			if c.IsOpen() {
				return q.streamHead(c)
			}
			if err := q.deliver(c); err != nil {
				return err
			}
		}
		q.line.pop(c)
	}
}

// releaseReady delivers out of order, and leaves the candidates to be dropped in order.
func (q *Queue) releaseReady() error {
	for _, c := range q.ready {
		var err error
		if c.page != nil {
			err = q.line.eachBehind(c, &q.logs, q.deliver)
		} else if !c.IsRejected() {
			err = q.deliver(c)
			q.line.values.forget(c)
		}
		c.verdict = pfa.Fails
		if err != nil {
			return err
		}
	}
	q.ready = q.ready[:0]
	return nil
}

// streamHead passes on what there is of a long match that has not ended. A short one waits, so that
// input that breaks off rarely leaves half a match behind.
func (q *Queue) streamHead(c *Candidate) error {
	isLong := q.logs.source.end()-c.Start >= int64(q.sizes.Piece)
	if !q.Pieces || q.Unordered || !isLong {
		return nil
	}
	if err := q.deliver(c); err != nil {
		return err
	}
	if c.hasBegun { // From now on, it is delivered from each batch directly.
		c.source.stopHolding()
		c.text.stopHolding()
	}
	return nil
}

// Salvage delivers, after bad input, the complete matches behind candidates that will now stay undecided
// or unfinished. With Outermost, it leaves out what lies inside those, as they might have matched.
func (q *Queue) Salvage() error {
	for {
		c, err := q.head()
		if c == nil {
			return err
		}
		switch {
		case c.fate() == pfa.Fails || q.isHidden(c):
		case c.IsOpen():
			q.last = extent{kind: c.Kind, start: c.Start, end: math.MaxInt64}
		case c.fate() == pfa.Undecided || c.IsUnfilled():
			q.last = extent{kind: c.Kind, start: c.Start, end: c.End}
		default:
			if err := q.deliver(c); err != nil {
				return err
			}
		}
		q.line.pop(c)
	}
}

// deliver calls the consumer with all that there is of a match so far.
func (q *Queue) deliver(c *Candidate) error {
	q.capture(c)
	limit := int64(math.MaxInt64)
	if q.Pieces {
		limit = int64(q.sizes.Piece)
	} else if size := c.undelivered(); size > 0 && !q.budget.FitsMatch(size) {
		return budget.OutOfMemory(budget.Matches)
	}
	if c.stowage.size > 0 {
		if err := q.line.values.fetch(c, q.budget); err != nil {
			return err
		}
	}
	if c.hasBegun {
		q.checkEncodingOf(c)
	}
	for piece := &q.piece; ; {
		if err := q.takePiece(c, limit); err != nil {
			return err
		}
		if c.IsOpen() && len(piece.Source)+len(piece.Text) == 0 && piece.Events.IsEmpty() {
			return nil
		}
		if c.Inherited != "" && !c.hasBegun && c.need.rewritesSource() {
			piece.Source = q.withInherited(c, piece.Source)
		}
		piece.Continued = c.hasBegun
		piece.More = c.IsOpen() || c.undelivered() > 0
		c.hasBegun = true
		if !piece.More {
			return q.deliverLastPiece(c)
		}
		if err := q.Consumer(c, piece); err != nil {
			return err
		}
	}
}

func (q *Queue) deliverLastPiece(c *Candidate) error {
	q.last.kind = c.Kind
	q.last.start, q.last.end = c.Start, c.End
	q.delivered++
	if err := q.Consumer(c, &q.piece); err != nil {
		return err
	}
	q.shrinkBuffers()
	if q.Limit > 0 && q.delivered >= q.Limit {
		return ErrEnough
	}
	return nil
}

// shrinkBuffers lets go of the memory for a large match, which the budget counts only while that is delivered.
func (q *Queue) shrinkBuffers() {
	b := &q.buffers
	if cap(b.source)+cap(b.text)+cap(b.withInherited) > maxKeptBuffers {
		b.source, b.text = nil, nil
		b.withInherited = nil
		q.piece = Piece{}
	}
}

// maxKeptBuffers is so much that a match which needs more takes far longer to read than its buffer to allocate.
const maxKeptBuffers = 4 << 20

// undelivered returns the bytes of content that c has so far and that no piece has had.
func (c *Candidate) undelivered() int64 { return c.source.size() + c.text.size() }

// takePiece moves the next content of c, about so many bytes of each kind at most, to the queue's piece.
func (q *Queue) takePiece(c *Candidate, limit int64) (err error) {
	piece := &q.piece
	if c.need&Events != 0 {
		piece.Source = nil
		piece.Events, err = q.logs.events.take(&c.source, &q.buffers.source, limit)
	} else {
		piece.Events = events.Span{}
		piece.Source, err = c.source.take(&q.buffers.source, limit)
	}
	if err != nil {
		return err
	}
	piece.Text, err = c.text.take(&q.buffers.text, limit)
	return err
}

// capture takes from a candidate's first batch what is in no log. That waits until the candidate is
// delivered or the batch ends, since many are rejected before then.
func (q *Queue) capture(c *Candidate) {
	if c.stage != fresh {
		return
	}
	c.stage = captured
	place := stream.Place{Offset: c.Start, Line: 1, Column: 1}
	if c.Kind != constraint.Document && (c.need&Position != 0 || q.mapsOffsets()) {
		place = q.scanner.Place(c.Start)
	}
	c.Origin = place.Offset
	if c.need&Position != 0 {
		c.Line, c.Column = place.Line, place.Column
	}
	q.checkEncodingOf(c)
	if c.need&Attrs == 0 || c.Kind != constraint.Element {
		return
	}
	for attrs := q.batch.Attributes(&c.token); attrs.Next(); {
		if _, declares := stream.Declares(attrs.Name()); !declares {
			c.Attrs = packed.AppendPair(c.Attrs, attrs.Name(), attrs.Value())
		}
	}
}

// checkEncodingOf checks the part of a candidate's source that is in the batch, if source is needed.
func (q *Queue) checkEncodingOf(c *Candidate) {
	switch {
	case c.source.log == nil:
	case c.IsOpen():
		q.checkEncoding(c.Start, q.logs.source.end())
	default:
		q.checkEncoding(c.Start, c.End)
	}
}

// checkEncoding warns if the batch's part of some source is not UTF-8. It checks no byte twice.
func (q *Queue) checkEncoding(from, to int64) {
	base := q.logs.source.base
	from = max(from, base, q.checkedTo)
	if from < to && q.ChecksEncoding {
		q.batch.CheckText(int(from-base), int(to-base))
		q.checkedTo = to
	}
}
