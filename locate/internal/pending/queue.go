// Package pending holds candidates until they can be delivered in document order.
//
// A [Queue] is the sink for every search that wants its matches. It gives a match to a [Consumer] once
// that and all before it are settled, together with the parts that were asked for. Most matches are
// delivered during the batch in which they begin, straight from its bytes. The others have what they need
// copied out, once even where they nest, and past a budget that goes to temporary files.
//
//	candidate.go   a candidate, and its life
//	sink.go        what the queue does when the engine reports
//	deliver.go     giving matches to the consumer
//	line.go        the document order
//	pages.go       the part of that order that is on file
//	values.go      the values of fields, in memory or on file
//	parking.go     candidates whose fields wait for an ancestor
//	bytelog.go     source and text that outlast their batch
//	eventlog.go    the same for events
//	paths.go       the paths of candidates
//	standalone.go  the namespace declarations that a match takes along
package pending

import (
	"errors"

	"github.com/pfgrep/pfgrep/locate/internal/budget"
	"github.com/pfgrep/pfgrep/locate/internal/engine"
	"github.com/pfgrep/pfgrep/locate/internal/namespaces"
	"github.com/pfgrep/pfgrep/locate/internal/spool"
	"github.com/pfgrep/pfgrep/locate/internal/xmlout"
	"github.com/pfgrep/pfgrep/stream"
)

// ErrEnough ends a search that has all the matches that are asked for. It is no failure.
var ErrEnough = errors.New("enough matches")

// Sizes may change speed and memory, but never an answer.
type Sizes struct {
	// Waiting is how many bytes stay in memory, for each of the candidates, their source and their text.
	Waiting int
	// Piece is how many bytes a piece of a long match has.
	Piece int
}

// Options say what a queue does for one input.
type Options struct {
	Consumer Consumer
	// Need is what to give for every match. NeedByOutput, unless it is nil, adds to that. A consumer may
	// take needs out of it for the candidates that are still to come.
	Need         Need
	NeedByOutput []Need

	// Limit, if positive, makes the queue return [ErrEnough] after so many matches.
	Limit int64
	// Outermost leaves out the matches inside another match. It overrides Unordered.
	Outermost bool
	// Unordered delivers each match as soon as it is settled and complete.
	Unordered bool
	// Pieces lets a long match be delivered in several calls. Unless Unordered is set, those begin while
	// it is still being read.
	Pieces bool
	// ChecksEncoding has the scanner warn about source that is not UTF-8.
	ChecksEncoding bool
	// OmitsInherited leaves [Candidate.Inherited] empty, for a consumer that has no use for namespaces.
	OmitsInherited bool
	// BatchOffsets makes the origin of a match its offset in the stream of batches, in which nodes from
	// one entity differ too.
	BatchOffsets bool
}

// A Queue is an [engine.Sink]. It serves one input at a time, and belongs to one goroutine:
//
//	Begin  (BeginBatch  the engine's reports  EndBatch)...  EndInput or Salvage  Reset
type Queue struct {
	scanner *stream.Scanner
	budget  *budget.Budget
	sizes   Sizes
	demand  engine.Demand

	line     line
	open     []*Candidate // those whose end is awaited, the innermost last
	ready    []*Candidate // the complete matches of this batch, if they are delivered out of order
	unfilled []*Candidate // those of this batch that need fields

	logs      logs
	paths     pathTracker
	scopes    namespaces.Tracker
	rewriter  xmlout.Rewriter
	inherited inheritance

	piece   Piece
	buffers struct{ source, text, withInherited []byte } // for the piece

	progress
}

// progress is the state that lasts for just one input and has no memory worth keeping.
type progress struct {
	Options
	anyNeed Need // what some output needs
	batch   *stream.Batch
	account budget.Account

	openMatches      int    // the accepted candidates whose end is awaited
	delivered        int64  // the number of matches
	last             extent // of the last match, or of a candidate that may have been one
	checkedTo        int64  // how far the encoding of the source is checked
	unfilledRejected bool   // see [Queue.TakeRejections]
}

// New returns a queue for the batches of a scanner. It counts what it holds in a budget.
func New(scanner *stream.Scanner, b *budget.Budget, sizes Sizes) *Queue {
	q := &Queue{scanner: scanner, budget: b, sizes: sizes}
	q.logs.init(&q.demand, scanner.Names(), &b.Disk, sizes.Waiting)
	q.line.pages.spool.Disk = &b.Disk
	q.line.values.spool = spool.Spool{Budget: sizes.Waiting, Disk: &b.Disk}
	q.paths.names = scanner.Names()
	return q
}

// Begin prepares for an input.
func (q *Queue) Begin(o Options) {
	if o.Outermost {
		o.Unordered = false
		o.Need |= End
	}
	q.Options = o
	q.anyNeed = o.Need
	for _, need := range o.NeedByOutput {
		q.anyNeed |= need
	}
}

// Reset drops all candidates and removes the temporary files. It keeps memory for the next input.
func (q *Queue) Reset() error {
	q.progress = progress{}
	q.open = q.open[:0]
	q.ready = q.ready[:0]
	q.unfilled = q.unfilled[:0]
	q.scopes = namespaces.Tracker{}
	q.rewriter.Reset()
	q.piece = Piece{}
	q.shrinkBuffers()
	q.updateDemand()
	return errors.Join(q.logs.reset(), q.line.reset())
}

// Found returns the number of matches that have been delivered.
func (q *Queue) Found() int64 { return q.delivered }

// ChecksSource reports whether the queue will check the encoding of the source of some matches.
func (q *Queue) ChecksSource() bool {
	return q.ChecksEncoding && q.anyNeed&(Source|Content|Standalone|Events) != 0
}

// BeginBatch comes before the engine takes a batch.
func (q *Queue) BeginBatch(b *stream.Batch) {
	q.batch = b
	q.logs.source.window.Bytes = b.Data
	if q.anyNeed&(Standalone|Events) != 0 && !q.OmitsInherited {
		q.scopes.Take(b)
	}
	if q.anyNeed&Standalone != 0 {
		q.logs.markup.window.Bytes = q.rewriter.Rewrite(b)
	}
	if q.anyNeed&Events != 0 {
		q.logs.events.beginBatch(b)
	}
	if q.anyNeed&Path != 0 {
		q.paths.beginBatch(b)
	}
}

// EndBatch delivers what it can, and saves from the batch what the other candidates will need.
func (q *Queue) EndBatch() error {
	if err := q.Release(); err != nil {
		return err
	}
	if q.logs.holdsSource() {
		q.checkEncoding(0, q.logs.source.end())
	}
	if err := q.logs.carryOver(); err != nil {
		return err
	}
	if err := q.line.retainFresh(q.retain); err != nil {
		return err
	}
	if err := q.logs.endBatch(); err != nil {
		return err
	}
	if q.anyNeed&Path != 0 {
		q.paths.endBatch()
	}
	if q.line.weight > q.sizes.Waiting {
		if err := q.line.spill(q.Unordered); err != nil {
			return err
		}
	}
	return q.budget.Update(&q.account, budget.Matches, 0, int64(q.line.pages.pinned)*candidateBytes)
}

// retain copies out of the batch what a candidate that has begun in it will need.
func (q *Queue) retain(c *Candidate) error {
	if c.need&LatePosition != 0 {
		c.need |= Position
	}
	q.capture(c)
	c.stage = retained
	if c.hasBegun {
		return nil // All that it has so far is delivered.
	}
	if c.need&Events != 0 {
		return errors.Join(q.logs.events.hold(&c.source), c.text.hold())
	}
	return errors.Join(c.source.hold(), c.text.hold())
}

// EndInput delivers the remaining matches, once the engine has ended the document.
func (q *Queue) EndInput() error { return q.Release() }

// FirstWaiting returns the origin of the first candidate that is not delivered, if there is one.
// It is for use between batches.
func (q *Queue) FirstWaiting() (origin int64, found bool, err error) {
	c, err := q.head()
	if c == nil {
		return 0, false, err
	}
	return c.Origin, true, err
}

// head returns the first candidate in document order, or nil.
func (q *Queue) head() (*Candidate, error) {
	c, err := q.line.head(&q.logs)
	if c == nil && err == nil {
		q.logs.discardAll()
	}
	return c, err
}
