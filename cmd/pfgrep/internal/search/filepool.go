package search

import (
	"cmp"
	"context"
	"sync"
	"time"
)

// These bound how far the search runs ahead of the report. Each is for one worker.
const (
	// filesAhead is large because a file that waits costs only its name, and a long queue evens out the sizes.
	filesAhead = 64
	// membersAhead is small because a member of an archive may wait in memory.
	membersAhead = 4
	// bytesAhead is the output that may wait for its turn before workers stop taking tasks.
	bytesAhead = 1 << 20
	// effectsAhead is how many effects a task may queue before its worker waits. Each holds at most one buffer.
	effectsAhead = 4
)

// A task is the work on one file or member:
//
//	posted by the leader -> taken by a worker, which sends effects and then closes the channel
//	                     -> its effects are applied, once those of all earlier tasks are
type task struct {
	work    func(context.Context, *worker) error
	effects chan effect
}

// A filePool searches several files at once, and applies their effects to the report in the order in which the
// files were posted. Only the leader calls its methods. The workers start with the first task.
//
// It cannot deadlock: tasks are taken in order, and a worker waits for room before it takes one and not after.
// So the task that the leader waits for is under way, or else no later one is, and the backlog is empty.
type filePool struct {
	report    *report
	size      int
	newWorker func(*relay) *worker
	pending   []*task // posted and not yet applied, the oldest first

	// These are set by start.
	tasks   chan *task
	backlog *backlog
	ticks   <-chan time.Time
	cancel  context.CancelFunc
	workers sync.WaitGroup
}

func newFilePool(r *report, size int, newWorker func(*relay) *worker) *filePool {
	return &filePool{report: r, size: size, newWorker: newWorker}
}

func (p *filePool) start() {
	ctx, cancel := context.WithCancel(context.Background())
	p.cancel = cancel
	p.tasks = make(chan *task, filesAhead*p.size)
	p.backlog = newBacklog(bytesAhead * p.size)
	p.ticks = time.Tick(maxOutputDelay)
	for range p.size {
		w := p.newWorker(&relay{ctx: ctx, backlog: p.backlog})
		p.workers.Go(func() { p.serve(ctx, w) })
	}
}

// serve is the loop of a worker's goroutine.
func (p *filePool) serve(ctx context.Context, w *worker) {
	for {
		p.backlog.awaitRoom()
		t, ok := <-p.tasks
		if !ok {
			return
		}
		if ctx.Err() == nil {
			w.run(ctx, t)
		}
		close(t.effects)
	}
}

// post queues work. If ahead tasks for each worker are pending, it first applies half of them, so that the leader
// does not wake up for every single task.
func (p *filePool) post(ahead int, work func(context.Context, *worker) error) error {
	if p.tasks == nil {
		p.start()
	}
	if limit := ahead * p.size; len(p.pending) >= limit {
		if err := p.applyUntil(limit / 2); err != nil {
			return err
		}
	}
	t := &task{work, make(chan effect, effectsAhead)}
	p.pending = append(p.pending, t)
	p.tasks <- t
	return nil
}

// drain waits for all pending tasks, and applies their effects.
func (p *filePool) drain() error { return p.applyUntil(0) }

func (p *filePool) inOrder(e effect) error {
	if err := p.drain(); err != nil {
		return err
	}
	return e(p.report)
}

// applyUntil applies the oldest tasks until only some are left. After an error, none is ever applied.
func (p *filePool) applyUntil(left int) error {
	for len(p.pending) > left {
		if err := p.apply(p.pending[0]); err != nil {
			p.pending = nil
			return err
		}
		p.pending = p.pending[1:]
	}
	return nil
}

// apply applies the effects of a task as they come.
func (p *filePool) apply(t *task) error {
	for {
		var err error
		select {
		case e, ok := <-t.effects:
			if !ok {
				return p.report.out.Err()
			}
			err = e(p.report)
		case <-p.ticks:
			p.report.keepAlive()
		}
		if err := cmp.Or(err, p.report.out.Err()); err != nil {
			return err
		}
	}
}

// close abandons the pending tasks, and waits until the workers have ended.
func (p *filePool) close() {
	if p.tasks == nil {
		return
	}
	p.cancel()
	p.backlog.close()
	close(p.tasks)
	p.workers.Wait()
}
