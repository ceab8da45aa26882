package locate

import (
	"github.com/pfgrep/pfgrep/locate/internal/budget"
	"github.com/pfgrep/pfgrep/locate/internal/engine"
	"github.com/pfgrep/pfgrep/locate/internal/fields"
	"github.com/pfgrep/pfgrep/locate/internal/pending"
	"github.com/pfgrep/pfgrep/locate/internal/tuples"
	"github.com/pfgrep/pfgrep/stream"
)

// A sink is what becomes of the matches of one input, as a [run] sees it. One that takes candidates is
// also an [engine.Sink]. Most are a [pending.Queue] with a consumer, or are built on one.
type sink interface {
	// BeginBatch comes before the engine takes a batch, and EndBatch after. The batch is valid in between.
	BeginBatch(*stream.Batch)
	EndBatch() error
	// EndInput comes once the engine has ended the document, and Salvage instead if the input is bad.
	EndInput() error
	Salvage() error
	// FirstWaiting returns the offset in the input of the first candidate that is not dealt with, if any.
	FirstWaiting() (origin int64, found bool, err error)
	// Found returns the number of matches so far.
	Found() int64
}

// A counter is the sink that takes no candidates, and so lets the engine go at its fastest.
type counter struct {
	engine *engine.Engine
	limit  int64
}

func newCounter(r *run) sink { return &counter{engine: r.engine, limit: r.options.Limit} }

func (c *counter) EndBatch() error {
	if c.limit > 0 && c.engine.Count() >= c.limit {
		return errEnough
	}
	return nil
}

func (c *counter) Found() int64 {
	if c.limit > 0 {
		return min(c.engine.Count(), c.limit)
	}
	return c.engine.Count()
}

// A counter holds nothing, so the other steps have nothing to do.

func (*counter) BeginBatch(*stream.Batch)           {}
func (*counter) EndInput() error                    { return nil }
func (*counter) Salvage() error                     { return nil }
func (*counter) FirstWaiting() (int64, bool, error) { return 0, false, nil }

// handling makes the sink that calls a [Handler] for each match.
type handling struct {
	handler Handler
	// These are as in [pending.Options].
	needByOutput []pending.Need
	batchOffsets bool
}

func (h handling) newSink(r *run) sink {
	if h.handler == nil {
		return newCounter(r)
	}
	if r.pattern.columns != nil {
		return h.newTupleSink(r)
	}
	o := r.queueOptions(func(c *pending.Candidate, piece *pending.Piece) error {
		return r.deliver(h.handler, c, piece)
	})
	o.NeedByOutput = h.needByOutput
	o.BatchOffsets = h.batchOffsets
	return r.beginQueue(o)
}

func (h handling) newTupleSink(r *run) sink {
	need := r.options.Want.need()
	if h.needByOutput != nil {
		need |= h.needByOutput[0] // A pattern with columns has only that output.
	}
	var match Match
	return tuples.New(r.queue, &r.budget, tuples.Options[Match]{
		Columns:        len(r.pattern.columns),
		Need:           need,
		Limit:          r.options.Limit,
		ChecksEncoding: r.options.Warn != nil,
		Keep: func(c *pending.Candidate, piece *pending.Piece) (*Match, int) {
			node := r.matches.make(c, piece).Clone()
			return node, len(node.Source) + len(node.Text) + len(node.Path) + len(c.Attrs)
		},
		Consumer: func(tuple []Match) error {
			match = tuple[0]
			match.Tuple = tuple
			return r.call(h.handler, &match)
		},
	})
}

// queueOptions returns the options by which a queue gives a consumer the matches as the user wants them.
func (r *run) queueOptions(consumer pending.Consumer) pending.Options {
	o := pending.Options{
		Consumer:       consumer,
		Need:           r.options.Want.need(),
		Limit:          r.options.Limit,
		Outermost:      r.options.Outermost,
		Unordered:      r.options.Unordered,
		Pieces:         r.options.Pieces,
		ChecksEncoding: r.options.Warn != nil,
	}
	if r.holder != nil {
		o.Need |= pending.Fields
	}
	return o
}

// beginQueue returns the run's queue as a sink, behind the holder if the pattern has fields.
func (r *run) beginQueue(o pending.Options) sink {
	r.queue.Begin(o)
	if r.holder == nil {
		return r.queue
	}
	r.holder.Prepare(fields.Options{HoldAncestors: r.options.HoldAncestors, Warn: r.options.Warn, Doubts: r.doubts()})
	return r.holder
}

// deliver gives a handler the match for a candidate with a piece of its content.
func (r *run) deliver(h Handler, c *pending.Candidate, piece *pending.Piece) error {
	size := len(c.Fields) + len(piece.Source) + len(piece.Text)
	if size > budget.LargeSlice && !piece.Continued { // The handler may well make a copy.
		budget.Reclaim(int64(size), r.budget.MaxContent())
	}
	err := r.call(h, r.matches.make(c, piece))
	if size > budget.LargeSlice && !piece.More {
		r.matches.forget()
	}
	return err
}

// call gives a match to a handler, unless the search is cancelled.
func (r *run) call(h Handler, m *Match) error {
	select {
	case <-r.ctx.Done():
		return r.ctx.Err()
	default:
		return h(m)
	}
}
