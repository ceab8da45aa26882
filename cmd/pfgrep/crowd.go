package main

import (
	"cmp"
	"context"
	"math"
	"sync"
	"sync/atomic"
	"time"
)

// A crowd searches several files at once. Its workers only send effects, which
// the leading searcher applies file by file, so the output is as from one.
type crowd struct {
	leader  *searcher
	tasks   chan *task
	pending []*task
	buffers sync.Pool
	ticks   <-chan time.Time
	large   atomic.Int64 // the tasks at work that use several cores
	stop    context.CancelFunc
	workers sync.WaitGroup
	size    int

	hasRoom sync.Cond
	waiting int // the bytes of output that are not passed on yet, under its lock
}

// How far the leader goes ahead of the output, for each worker. A long way evens out the sizes
// of files, but a member may wait in memory.
const filesEach, membersEach, bytesEach = 64, 4, 1 << 20

// A task is work on one file or member. Its effects close when that is done.
type task struct {
	work    func(*searcher) error
	effects chan effect
}

// An effect is what a worker would have done to the output. An error ends the search.
type effect func(leader *searcher) error

func newCrowd(leader *searcher, size int) *crowd {
	ctx, stop := context.WithCancel(leader.ctx)
	c := &crowd{leader: leader, stop: stop, ticks: time.Tick(patience), tasks: make(chan *task, filesEach*size), size: size}
	c.hasRoom.L = new(sync.Mutex)
	for range size {
		own, out := *leader.config, *leader.out
		own.header = false
		w := &searcher{config: &own, ctx: ctx, out: &out, meter: leader.meter.share(), crowd: c}
		out.out, out.buffer, out.relayed = relay{w}, make([]byte, 0, cap(out.buffer)), true
		w.job = leader.jobFor(w)
		c.workers.Go(func() { c.serve(w) })
	}
	return c
}

func (c *crowd) serve(w *searcher) {
	for c.awaitRoom(); ; c.awaitRoom() {
		if w.task = <-c.tasks; w.task == nil {
			return
		}
		if w.ctx.Err() == nil {
			err := w.task.work(w)
			_ = w.out.flush() // a relay only fails once the search has ended
			matched, counted := w.matched, w.meter.totals
			w.meter.totals = totals{}
			_ = w.inOrder(func(leader *searcher) error {
				leader.matched = leader.matched || matched
				leader.meter.add(counted)
				return err
			})
		}
		close(w.task.effects)
	}
}

// awaitRoom comes before a task is taken, so that the first without its output is always under way.
func (c *crowd) awaitRoom() {
	c.hasRoom.L.Lock()
	defer c.hasRoom.L.Unlock()
	for c.waiting > c.size*bytesEach {
		c.hasRoom.Wait()
	}
}

func (c *crowd) addWaiting(bytes int) {
	c.hasRoom.L.Lock()
	defer c.hasRoom.L.Unlock()
	c.waiting += bytes
	c.hasRoom.Broadcast()
}

// takeTurn comes before the leader writes anything of its own.
func (s *searcher) takeTurn() error {
	if s.crowd == nil || s.task != nil {
		return nil
	}
	return s.crowd.catchUp(0)
}

// inOrder applies an effect after all that earlier files have.
func (s *searcher) inOrder(e effect) error {
	if s.task == nil {
		if err := s.takeTurn(); err != nil {
			return err
		}
		return e(s)
	}
	select {
	case s.task.effects <- e:
		return nil
	case <-s.ctx.Done():
		return s.ctx.Err()
	}
}

// tell has something said on standard error, after the output so far.
func (s *searcher) tell(say func(leader *searcher)) {
	_ = s.out.flush()                            // the printer keeps its error
	_ = s.inOrder(func(leader *searcher) error { // which only fails once the search has ended
		err := leader.out.flush()
		say(leader)
		return err
	})
}

// post has a worker do something.
func (c *crowd) post(ahead int, work func(*searcher) error) error {
	const waitingEffects = 4 // each has at most one buffer
	if len(c.pending) >= ahead*c.size {
		if err := c.catchUp(ahead * c.size / 2); err != nil {
			return err
		}
	}
	t := &task{work, make(chan effect, waitingEffects)}
	c.pending = append(c.pending, t)
	c.tasks <- t
	return nil
}

// catchUp applies the effects of all tasks but some last ones.
func (c *crowd) catchUp(leave int) error {
	if len(c.pending) <= leave {
		return nil
	}
	waiting := c.pending
	c.pending = nil // so that the effects find nothing before them
	for ; len(waiting) > leave; waiting = waiting[1:] {
		if err := c.apply(waiting[0]); err != nil {
			return err
		}
	}
	c.pending = waiting
	return nil
}

func (c *crowd) apply(t *task) (err error) {
	for more := true; more && err == nil; err = cmp.Or(err, c.leader.out.err) {
		var e effect
		select {
		case e, more = <-t.effects:
		case <-c.ticks:
			c.leader.showProgress()
		}
		if e != nil {
			err = e(c.leader)
		}
	}
	return err
}

// coresFor shares the cores out among the large files. The caller calls done after its file.
func (c *crowd) coresFor(size int64) (cores int, done func()) {
	const large = 16 << 20
	if size < large {
		return 1, func() {}
	}
	return max(c.leader.reading.Jobs/int(c.large.Add(1)), 1), func() { c.large.Add(-1) }
}

func (c *crowd) close() {
	c.stop()
	c.addWaiting(math.MinInt / 2)
	close(c.tasks)
	c.workers.Wait()
}

// A relay is the output of a worker.
type relay struct{ worker *searcher }

func (r relay) Write(data []byte) (int, error) {
	c := r.worker.crowd
	own, _ := c.buffers.Get().(*[]byte)
	if own == nil {
		own = new(make([]byte, 0, len(data)+len(data)/8))
	}
	*own = append((*own)[:0], data...)
	c.addWaiting(len(data))
	return len(data), r.worker.inOrder(func(leader *searcher) error {
		defer c.buffers.Put(own)
		defer c.addWaiting(-len(*own))
		return leader.out.pass(*own)
	})
}

// delegates reports whether others may search files for s.
func (s *searcher) delegates() bool { return s.task == nil && s.reading.Jobs > 1 && !s.spansInputs }

func (s *searcher) delegate(ahead int, work func(*searcher) error) error {
	if !s.delegates() {
		return work(s)
	} else if s.crowd == nil {
		s.crowd = newCrowd(s, s.reading.Jobs)
	}
	return s.crowd.post(ahead, work)
}
