package search

import (
	"context"
	"sync/atomic"

	"github.com/pfgrep/pfgrep/cmd/pfgrep/internal/console"
	"github.com/pfgrep/pfgrep/cmd/pfgrep/internal/memory"
	"github.com/pfgrep/pfgrep/cmd/pfgrep/internal/printer"
	"github.com/pfgrep/pfgrep/cmd/pfgrep/internal/walk"
)

// A worker searches files or members for the filePool, on a goroutine of its own. All that it prints, says and
// counts goes through its relay.
type worker struct {
	searcher
	relay *relay
	cores *coreShare

	isFirst bool // it knows that all earlier tasks are done
}

// newWorker takes a searcher with only the fields that the whole search shares.
func newWorker(shared searcher, r *relay, cores *coreShare) *worker {
	w := &worker{searcher: shared, relay: r, cores: cores}
	out := printer.New(r, shared.dest.style)
	w.outlet = outlet{out, r}
	w.totals = &console.Totals{}
	w.onProgress = func(int64) {
		out.FlushIfOlder(maxOutputDelay)
		w.yieldMemory()
	}
	w.createOutput()
	return w
}

// yieldMemory waits for all earlier tasks if memory is tight, so that only one search at a time holds much.
func (w *worker) yieldMemory() {
	if !w.isFirst && memory.IsTight(w.plan.Reading.MaxMemory, w.cores.total) {
		w.relay.awaitTurn()
		w.isFirst = true
	}
}

// run does a task. Its last effect brings the figures, and the error if the task has ended the search.
func (w *worker) run(ctx context.Context, t *task) {
	w.relay.effects = t.effects
	w.isFirst = false
	err := t.work(ctx, w)
	figures := *w.totals
	*w.totals = console.Totals{}
	// A relay only fails once the search has ended.
	_ = w.out.Flush()
	_ = w.relay.inOrder(func(r *report) error {
		r.meter.Done.Add(figures)
		return err
	})
}

func (w *worker) searchFile(ctx context.Context, file walk.File) error {
	in, err := w.open(file)
	if in == nil {
		return err
	}
	defer in.Close()
	jobs, release := w.cores.claim(in.Info.Size())
	defer release()
	return w.reportWalkError(in.Documents(w.reading(jobs), w.visitor(ctx, jobs)))
}

func (w *worker) searchMember(ctx context.Context, member walk.Member) error {
	return w.reportWalkError(member(w.visitor(ctx, 1)))
}

func (w *worker) visitor(ctx context.Context, jobs int) walk.Visitor {
	return func(doc walk.Document) error { return w.searchDocument(ctx, doc, jobs) }
}

// largeFile is the size from which a worker uses several cores for one file. Smaller files keep the cores busy
// by their number, but one large file could be left running alone at the end.
const largeFile = 16 << 20

// A coreShare divides the cores among the large files that are being searched.
type coreShare struct {
	total int
	large atomic.Int64
}

// claim returns the jobs for a file of some size. The caller calls release when it is done with the file.
func (c *coreShare) claim(size int64) (jobs int, release func()) {
	if size < largeFile {
		return 1, func() {}
	}
	sharers := int(c.large.Add(1))
	return max(c.total/sharers, 1), func() { c.large.Add(-1) }
}
