package locate

import (
	"cmp"
	"context"
	"errors"
	"io"
	"iter"
	"math"

	"github.com/pfgrep/pfgrep/constraint"
	"github.com/pfgrep/pfgrep/locate/internal/spool"
	"github.com/pfgrep/pfgrep/stream"
)

// errEnough ends a run that has all the matches that are asked for.
var errEnough = errors.New("enough matches")

// Run calls h for each match in r, which may be compressed. For an archive, see [stream.Walker].
//
// For bad input it returns a [*SyntaxError], a [*LimitError] or a [*ReadError],
// after all matches
// that were settled and complete by then. Unless o.Jobs is set, it reads r on the caller's
// goroutine only. It looks at ctx between reads and between matches: it cannot interrupt
// a Read that blocks. No goroutine outlives it.
func (p *Pattern) Run(ctx context.Context, r io.Reader, o Options, h Handler) error {
	_, err := p.search(ctx, r, job{Options: o, handler: h})
	return err
}

// Matches is [Pattern.Run] as an iterator. An error comes last, with a nil match.
func (p *Pattern) Matches(ctx context.Context, r io.Reader, o Options) iter.Seq2[*Match, error] {
	return func(yield func(*Match, error) bool) {
		stopped := false
		err := p.Run(ctx, r, o, func(m *Match) error {
			if stopped = !yield(m, nil); stopped {
				return errEnough
			}
			return nil
		})
		if err != nil && !stopped {
			yield(nil, err)
		}
	}
}

// Count returns the number of matches in r; with an error, of those settled
// before it. It holds no match, and stops reading once o.Limit of them are
// certain, even if earlier candidates are not. Only o.Outermost makes it keep a
// list of those that wait.
func (p *Pattern) Count(ctx context.Context, r io.Reader, o Options) (int64, error) {
	j := job{Options: o}
	j.Want, j.Outermost, j.Unordered = 0, false, false
	// One match at all means one outermost match.
	if o.Outermost && o.Limit != 1 && p.columns == nil {
		j.Outermost, j.handler = true, func(*Match) error { return nil }
	}
	count, err := p.search(ctx, r, j)
	if count == math.MaxInt64 {
		err = cmp.Or(err, errTooManyTuples)
	}
	return count, err
}

// A job is what one search is to do. Without a handler, it counts.
type job struct {
	Options
	handler Handler
	wants   []Want // by pattern, in addition to Want
	// exactNesting gives offsets in the stream of batches, where nodes from one entity differ too.
	exactNesting      bool
	forValue, deletes bool
}

func (p *Pattern) search(ctx context.Context, source io.Reader, j job) (found int64, err error) {
	if p.IsValue() && !j.forValue {
		return 0, errIsValue
	}
	p, in, err := p.open(source, &j.Options)
	if err != nil {
		return 0, err
	}
	r := p.begin(ctx, j)
	defer func() {
		found = r.found()
		err = cmp.Or(err, r.end())
	}()
	return 0, pump(ctx, in, r.feeder(), r.intake(), j.Progress, func() (int64, bool, error) {
		more, err := r.drain()
		return r.found(), more, err
	})
}

func (r *run) feeder() *stream.Feeder {
	first := r
	if r.ahead != nil {
		first = r.ahead.scout
	}
	// An empty cache is slow, and the first answers should not wait for a full buffer.
	return &stream.Feeder{Scanner: first.scanner, Jobs: r.Jobs, NewExaminer: first.examiner, Gently: r.pattern.table == nil, BlockSize: r.pattern.tuning.blockBytes}
}

// open also returns the pattern to run on the input.
func (p *Pattern) open(source io.Reader, o *Options) (_ *Pattern, in input, err error) {
	if in, err = open(source, o); err == nil {
		if p, err = p.forFormat(o.Format); err != nil {
			err = errors.Join(err, in.Close())
		}
	}
	return p, in, err
}

// pump has f feed an input to an intake, and calls drain after each step for as long as that
// wants more. It closes the input.
func pump(ctx context.Context, in input, f *stream.Feeder, to stream.Intake, progress func(bytes, matches int64), drain func() (found int64, more bool, err error)) (err error) {
	defer func() {
		f.Close()
		err = cmp.Or(err, in.Close())
	}()
	f.Reader = in.Reader
	var read, found int64
	for more := true; more; {
		if err := ctx.Err(); err != nil {
			return err
		}
		read += int64(f.Feed(to))
		if found, more, err = drain(); progress != nil {
			progress(read, found)
		}
	}
	return err
}

// drain runs over all input so far, and reports whether the run goes on.
func (r *run) drain() (more bool, err error) {
	defer constraint.Catch(&err)
	if r.ahead != nil {
		more, err = r.follow()
	} else {
		more, err = r.drainScanner()
	}
	return more, r.explainLimit(err)
}

func (r *run) explainLimit(err error) error {
	if errors.Is(err, spool.ErrLimit) {
		return r.overLimit("waiting matches need more than %d bytes of temporary files", r.MaxTemp, "--max-temp", "MaxTemp")
	}
	return err
}

func (r *run) drainScanner() (more bool, err error) {
	for err == nil {
		var batch *stream.Batch
		switch batch, err = r.scanner.Next(); {
		case errors.Is(err, io.EOF) && !errors.As(err, new(*ReadError)):
			err = cmp.Or(r.finish(), errEnough)
		case err != nil:
			err = cmp.Or(r.noteSettled(), r.queue.salvage(), err)
		case batch == nil:
			err = r.noteSettled()
			return err == nil, err
		default:
			err = r.feed(batch)
		}
	}
	if errors.Is(err, errEnough) {
		err = nil
	}
	return false, err
}

func (r *run) noteSettled() error {
	rec, err := r.queue.head()
	if r.settled = r.scanner.Scanned(); rec != nil {
		r.settled = rec.origin
	}
	return err
}
