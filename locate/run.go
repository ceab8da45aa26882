package locate

import (
	"cmp"
	"context"
	"errors"
	"io"
	"sync"
	"weak"

	"github.com/pfgrep/pfgrep/constraint"
	"github.com/pfgrep/pfgrep/locate/internal/budget"
	"github.com/pfgrep/pfgrep/locate/internal/doubts"
	"github.com/pfgrep/pfgrep/locate/internal/engine"
	"github.com/pfgrep/pfgrep/locate/internal/fields"
	"github.com/pfgrep/pfgrep/locate/internal/parts"
	"github.com/pfgrep/pfgrep/locate/internal/pending"
	"github.com/pfgrep/pfgrep/locate/internal/spool"
	"github.com/pfgrep/pfgrep/stream"
)

// A run wires a scanner, an engine and a sink together, and moves batches from the first to the last.
//
// Making these costs far more than searching a small document. So a run serves one input after another,
// and waits in its pattern's pool in between.
type run struct {
	pattern *Pattern
	scanner *stream.Scanner
	engine  *engine.Engine
	team    *parts.Team // nil if other goroutines can only scan for this pattern
	budget  budget.Budget
	// Sinks are built on these two. The holder is nil for a pattern without fields.
	queue  *pending.Queue
	holder *fields.Holder

	names       nameSampler
	rootedPaths []rootedPath
	isIdle      bool // it is in the pool

	runState
}

// runState is what a run has for just one input.
type runState struct {
	ctx      context.Context
	options  Options
	sink     sink
	matches  matchMaker
	roots    rootWatch
	reporter doubts.Reporter // see [run.doubts]
	given    doubts.Given    // for the reporter, unless the run shares another's

	batchOffset int64 // that of the current batch, or between batches that of the next
	settledTo   int64 // see [search]
}

func (p *Pattern) newRun() *run {
	program := engine.Program{
		Automaton:  p.automaton,
		Table:      p.table,
		CacheBytes: p.tuning.cacheBytes,
		Tuples:     p.columns != nil,
		FoldsCase:  p.syntax.html,
	}
	r := &run{pattern: p, scanner: stream.NewScanner(p.tuning.kernel), names: newNameSampler(p.automaton)}
	r.rootedPaths = p.rootedPaths()
	r.engine = engine.New(program, r.scanner)
	if program.CanSummarize() && p.prepass == nil {
		r.team = parts.NewTeam(program)
	}
	r.queue = pending.New(r.scanner, &r.budget, pending.Sizes{Waiting: p.tuning.waitingBytes, Piece: p.tuning.pieceBytes})
	if p.fields != nil {
		r.holder = fields.NewHolder(p.fields, r.queue, r.scanner, &r.budget)
	}
	return r
}

// prepareRun returns a run that has its options and its sink. It is ready for input after [run.start].
func (p *Pattern) prepareRun(ctx context.Context, j job) *run {
	r := p.idle.get()
	if r == nil {
		r = p.newRun()
	}
	r.ctx = ctx
	r.options = j.Options
	r.matches = matchMaker{pattern: p, trims: j.Trim}
	r.budget = j.newBudget()
	r.scanner.Reset(j.forScanner())
	r.reporter = doubts.Reporter{Scanner: r.scanner, Warn: j.Warn, Given: &r.given}
	r.sink = j.newSink(r)
	r.beginRootWatch()
	return r
}

// doubts returns what warns of values that are taken for numbers in vain, or nil if no warning is wanted.
func (r *run) doubts() *doubts.Reporter {
	if r.reporter.Warn == nil {
		return nil
	}
	return &r.reporter
}

// start enters the document node. Conditions are needed if the pattern has a prepass.
func (r *run) start(conditions engine.Conditions) {
	// Only a sink that implements engine.Sink takes candidates. For any other, the engine just counts.
	candidates, takesCandidates := r.sink.(engine.Sink)
	if r.team != nil {
		r.team.Begin(parts.Goal{Counts: !takesCandidates, ChecksEncoding: r.queue.ChecksSource()})
	}
	r.engine.Begin(engine.Task{
		Sink:       candidates,
		Conditions: conditions,
		Doubts:     r.doubts(),
		Eager:      r.options.Unordered && !r.options.Outermost && r.pattern.columns == nil,
	})
}

// newSpool returns an empty spool that counts in the run's budget.
func (r *run) newSpool() spool.Spool {
	return spool.Spool{Budget: r.pattern.tuning.waitingBytes, Disk: &r.budget.Disk}
}

// The rest of the methods make a run a [search].

func (r *run) intake() stream.Intake { return r.scanner }

func (r *run) takeEvent(markup []byte) bool { return r.scanner.TakeEvent(markup) }

func (r *run) newFeeder() *stream.Feeder {
	feeder := &stream.Feeder{
		Scanner:   r.scanner,
		Jobs:      r.options.Jobs,
		BlockSize: r.pattern.tuning.blockBytes,
		// An empty cache is slow, and the first answers should not wait for a full buffer.
		Gently: r.pattern.table == nil,
	}
	if r.team != nil {
		feeder.NewExaminer = r.team.NewExaminer
	}
	return feeder
}

func (r *run) found() int64 { return r.sink.Found() }

func (r *run) settled() int64 { return r.settledTo }

func (r *run) drain() (more bool, err error) {
	more, err = r.takeBatches()
	return more && err == nil, r.outcome(err)
}

// takeBatches goes on until the scanner needs more input, or the search ends.
func (r *run) takeBatches() (more bool, err error) {
	defer constraint.Catch(&err)
	for err == nil {
		var batch *stream.Batch
		batch, err = r.scanner.Next()
		switch {
		case isEnd(err):
			return false, r.endInput()
		case err != nil:
			return false, r.breakOff(err)
		case batch == nil:
			return true, r.noteSettled()
		}
		err = r.takeBatch(batch)
	}
	return false, err
}

// isEnd reports whether an error from a scanner is the proper end of its input.
func isEnd(err error) bool { return errors.Is(err, io.EOF) && !errors.As(err, new(*ReadError)) }

// takeBatch runs the engine over a batch, and then has the sink give the matches that are settled.
func (r *run) takeBatch(b *stream.Batch) (err error) {
	r.batchOffset = b.Offset
	r.sink.BeginBatch(b)
	if r.engine.Count() == 0 { // The names are for hints, which only a search without a match needs.
		r.names.sample(b)
	}
	r.watchRoots(b)

	r.engine.BeginBatch(b)
	if r.team != nil {
		err = r.team.Walk(r.engine, b)
	} else {
		err = r.engine.Walk(0, len(b.Tokens))
	}
	if err != nil {
		return err
	}
	r.engine.EndBatch()

	if err := r.sink.EndBatch(); err != nil {
		return err
	}
	r.batchOffset += int64(len(b.Data))
	return r.ctx.Err()
}

func (r *run) endInput() error {
	if wasDocument := r.engine.EndInput(); !wasDocument {
		return nil
	}
	return r.sink.EndInput()
}

// breakOff gives the matches that are safe after bad input, and returns the error that ends the search.
func (r *run) breakOff(cause error) error {
	errSettled := r.noteSettled()
	errSalvage := r.sink.Salvage()
	return cmp.Or(errSettled, errSalvage, cause)
}

func (r *run) noteSettled() error {
	origin, isWaiting, err := r.sink.FirstWaiting()
	r.settledTo = r.scanner.Scanned()
	if isWaiting {
		r.settledTo = origin
	}
	return err
}

// outcome turns an error that has ended the search into that for the user, which may be none.
func (r *run) outcome(err error) error {
	if err == nil || errors.Is(err, errEnough) {
		return nil
	}
	return r.budget.Explain(err, func() stream.Place { return r.scanner.Place(r.batchOffset) })
}

func (r *run) end() error {
	if r.found() == 0 {
		r.names.report(r.scanner.Names(), &r.pattern.hints)
	}
	err := r.queue.Reset()
	if r.holder != nil {
		r.holder.Forget()
	}
	r.engine.Reset()
	r.scanner.Reset(stream.Options{})
	r.runState = runState{}
	// A scanner keeps its names, and is slow for those that no longer fit. So one that has met many retires.
	if r.scanner.Names().Len() < stream.MaxNames/2 {
		r.pattern.idle.put(r)
	}
	return err
}

// idleRuns is a pool in which any goroutine finds the last run. A [sync.Pool] alone hides that from all
// but one core, and the others would make new ones. So a run may be in both places, and isIdle tells
// whether it is still to be had.
type idleRuns struct {
	mu   sync.Mutex
	last weak.Pointer[run]
	all  sync.Pool
}

// get returns an idle run, or nil.
func (i *idleRuns) get() *run {
	i.mu.Lock()
	defer i.mu.Unlock()
	r := i.last.Value()
	for r == nil || !r.isIdle {
		r, _ = i.all.Get().(*run)
		if r == nil {
			return nil
		}
	}
	r.isIdle = false
	return r
}

func (i *idleRuns) put(r *run) {
	i.mu.Lock()
	defer i.mu.Unlock()
	r.isIdle = true
	i.last = weak.Make(r)
	i.all.Put(r)
}
