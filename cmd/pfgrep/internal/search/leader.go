package search

import (
	"context"

	"github.com/pfgrep/pfgrep/cmd/pfgrep/internal/console"
	"github.com/pfgrep/pfgrep/cmd/pfgrep/internal/walk"
)

// The leader walks the files, and prints straight to the report. So before it searches a document itself, it
// drains the pool of the work that comes earlier.
type leader struct {
	searcher
	pool      *filePool
	meter     *console.Meter
	delegates bool // files may be posted to the pool
}

func newLeader(plan *Plan, dest *destination, r *report) *leader {
	shared := searcher{plan: plan, kind: plan.Output.Kind(), dest: dest, bytesRead: &r.meter.BytesRead}
	shared.filled = newFilledFields(plan.Output)
	l := &leader{searcher: shared, meter: r.meter, delegates: plan.Reading.Jobs > 1 && !shared.kind.SpansInputs}
	cores := &coreShare{total: plan.Reading.Jobs}
	l.pool = newFilePool(r, plan.Reading.Jobs, func(out *relay) *worker { return newWorker(shared, out, cores) })
	l.outlet = outlet{r.out, l.pool}
	l.totals = &r.meter.Done
	l.onProgress = func(matches int64) {
		r.meter.CurrentMatches = matches
		r.keepAlive()
	}
	l.createOutput()
	return l
}

func (l *leader) searchAll() error {
	defer l.pool.close()
	for file := range l.plan.Files.Files() {
		if err := l.dispatch(file); err != nil {
			return err
		}
	}
	return l.pool.drain()
}

func (l *leader) dispatch(file walk.File) error {
	switch {
	case file.Err != nil:
		return l.trouble(file.Name, file.Err)
	case file.Concurrent && l.delegates:
		return l.pool.post(filesAhead, func(ctx context.Context, w *worker) error { return w.searchFile(ctx, file) })
	}
	return l.searchFile(file)
}

// searchFile searches a file with all jobs. The small members of an archive still go to the pool.
func (l *leader) searchFile(file walk.File) error {
	// Earlier output must not wait, and even opening a pipe can block.
	if err := l.pool.drain(); err != nil {
		return err
	}
	in, err := l.open(file)
	if in == nil {
		return err
	}
	defer in.Close()
	reading := l.reading(l.plan.Reading.Jobs)
	if l.delegates {
		reading.Later = l.postMember
	}
	if err := l.reportWalkError(in.Documents(reading, l.visit)); err != nil {
		return err
	}
	return l.pool.drain() // Members can only be read while the file is open.
}

func (l *leader) postMember(member walk.Member) error {
	return l.pool.post(membersAhead, func(ctx context.Context, w *worker) error { return w.searchMember(ctx, member) })
}

func (l *leader) visit(doc walk.Document) error {
	if err := l.pool.drain(); err != nil {
		return err
	}
	err := l.searchDocument(context.Background(), doc, l.plan.Reading.Jobs)
	l.meter.CurrentMatches = 0 // They are in the totals.
	return err
}
