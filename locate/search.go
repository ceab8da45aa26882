package locate

import (
	"cmp"
	"context"
	"errors"
	"io"
	"iter"
	"math"

	"github.com/pfgrep/pfgrep/locate/internal/pending"
	"github.com/pfgrep/pfgrep/stream"
)

// errEnough ends a search that has all the matches that are asked for.
var errEnough = pending.ErrEnough

var errTooManyTuples = errors.New("there are too many tuples to count in 63 bits")

// Run calls h for each match in r, which may be compressed. For an archive, see [stream.Walker].
//
// For bad input it returns a [*SyntaxError], a [*LimitError] or a [*ReadError], after all matches that
// were settled and complete by then. Unless o.Jobs is set, it reads r on the caller's goroutine only.
// It looks at ctx between reads and between matches: it cannot interrupt a Read that blocks. No goroutine
// outlives it.
func (p *Pattern) Run(ctx context.Context, r io.Reader, o Options, h Handler) error {
	_, err := p.searchMatches(ctx, r, job{o, handling{handler: h}.newSink})
	return err
}

// Matches is [Pattern.Run] as an iterator. An error comes last, with a nil match.
func (p *Pattern) Matches(ctx context.Context, r io.Reader, o Options) iter.Seq2[*Match, error] {
	return func(yield func(*Match, error) bool) {
		stopped := false
		err := p.Run(ctx, r, o, func(m *Match) error {
			if !yield(m, nil) {
				stopped = true
				return errEnough
			}
			return nil
		})
		if err != nil && !stopped {
			yield(nil, err)
		}
	}
}

// Count returns the number of matches in r; with an error, of those settled before it. It holds no match,
// and stops reading once o.Limit of them are certain, even if earlier candidates are not. Only o.Outermost
// makes it keep a list of those that wait.
func (p *Pattern) Count(ctx context.Context, r io.Reader, o Options) (int64, error) {
	j := job{o, newCounter}
	j.Want = 0
	j.Unordered = false
	// If there is a match at all, there is an outermost one, so a limit of one needs no list.
	j.Outermost = o.Outermost && o.Limit != 1 && p.columns == nil
	if j.Outermost {
		j.newSink = handling{handler: func(*Match) error { return nil }}.newSink
	}
	count, err := p.searchMatches(ctx, r, j)
	if count == math.MaxInt64 {
		err = cmp.Or(err, errTooManyTuples)
	}
	return count, err
}

// A job is what one search is to do.
type job struct {
	Options
	// newSink makes the sink, once the run has its options.
	newSink func(*run) sink
}

// A search takes one input piece by piece: the caller gives a piece to the intake and calls drain, for as
// long as that wants more. It is a plain [run], or a [delayedRun] for a pattern with a prepass.
type search interface {
	intake() stream.Intake
	// takeEvent offers one event in place of input, as [stream.Scanner.TakeEvent] does.
	takeEvent(markup []byte) bool
	// newFeeder returns a feeder for the intake, which lacks only its reader.
	newFeeder() *stream.Feeder
	// drain goes through all input so far, and reports whether the search goes on.
	drain() (more bool, err error)
	// found returns the number of matches so far.
	found() int64
	// settled returns the offset in the input before which, after drain, no match is still to come.
	settled() int64
	// end frees what the search holds. No method may be called after it.
	end() error
}

// begin returns a search that is ready for input.
func (p *Pattern) begin(ctx context.Context, j job) search {
	if p.prepass != nil {
		return p.beginDelayed(ctx, j)
	}
	r := p.prepareRun(ctx, j)
	r.start(nil)
	return r
}

// searchMatches is searchReader for the methods that make no sense for a value.
func (p *Pattern) searchMatches(ctx context.Context, source io.Reader, j job) (found int64, err error) {
	if p.IsValue() {
		return 0, errIsValue
	}
	return p.searchReader(ctx, source, j)
}

// searchReader does a job on all that a reader has, and returns the number of matches.
func (p *Pattern) searchReader(ctx context.Context, source io.Reader, j job) (found int64, err error) {
	p, in, err := p.open(source, &j.Options)
	if err != nil {
		return 0, err
	}
	s := p.begin(ctx, j)
	defer func() {
		found = s.found()
		err = cmp.Or(err, s.end())
	}()
	return 0, pump(ctx, in, s, j.Progress)
}

// open is the function open, and also returns the pattern to run on the input.
func (p *Pattern) open(source io.Reader, o *Options) (*Pattern, input, error) {
	in, err := open(source, o)
	if err != nil {
		return nil, in, err
	}
	p, err = p.forFormat(o.Format)
	if err != nil {
		return nil, in, errors.Join(err, in.Close())
	}
	return p, in, nil
}

// A reading is the part of a [search] that pump needs.
type reading interface {
	intake() stream.Intake
	newFeeder() *stream.Feeder
	drain() (more bool, err error)
	found() int64
}

// pump feeds an input to a reading for as long as that wants more, and then closes the input.
func pump(ctx context.Context, in input, to reading, progress func(bytes, matches int64)) (err error) {
	feeder := to.newFeeder()
	feeder.Reader = in.Reader
	defer func() {
		feeder.Close()
		err = cmp.Or(err, in.Close())
	}()
	var bytesRead int64
	for more := true; more; {
		if err := ctx.Err(); err != nil {
			return err
		}
		bytesRead += int64(feeder.Feed(to.intake()))
		more, err = to.drain()
		if progress != nil {
			progress(bytesRead, to.found())
		}
	}
	return err
}
