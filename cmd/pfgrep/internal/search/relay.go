package search

import (
	"context"
	"sync"
)

// A relay turns what a worker writes and says into effects of its current task.
type relay struct {
	ctx     context.Context // ends with the search
	backlog *backlog
	effects chan<- effect
}

func (r *relay) inOrder(e effect) error {
	select {
	case r.effects <- e:
		return nil
	case <-r.ctx.Done():
		return r.ctx.Err()
	}
}

// awaitTurn returns once the effects of all earlier tasks are applied, or the search has ended.
func (r *relay) awaitTurn() {
	turn := make(chan struct{})
	// If this fails, the context has ended.
	_ = r.inOrder(func(*report) error {
		close(turn)
		return nil
	})
	select {
	case <-turn:
	case <-r.ctx.Done():
	}
}

// Write takes a buffer from the worker's printer.
func (r *relay) Write(printed []byte) (int, error) {
	backlog := r.backlog
	held := backlog.hold(printed)
	return len(printed), r.inOrder(func(report *report) error {
		defer backlog.release(held)
		return report.out.Forward(*held)
	})
}

// A backlog holds the output of workers until it is its turn. Any goroutine may use it.
type backlog struct {
	limit   int
	buffers sync.Pool // of *[]byte

	changed *sync.Cond // its lock guards the fields below
	bytes   int
	closed  bool
}

func newBacklog(limit int) *backlog {
	return &backlog{limit: limit, changed: sync.NewCond(&sync.Mutex{})}
}

// hold returns a copy of some output. It never waits, as the leader may be waiting for just this output.
func (b *backlog) hold(printed []byte) *[]byte {
	held, _ := b.buffers.Get().(*[]byte)
	if held == nil {
		// Full buffers differ a little in length, and the spare room lets this one take the next.
		held = new(make([]byte, 0, len(printed)+len(printed)/8))
	}
	*held = append((*held)[:0], printed...)
	b.add(len(printed))
	return held
}

// release takes back a copy that has been printed.
func (b *backlog) release(held *[]byte) {
	b.add(-len(*held))
	b.buffers.Put(held)
}

func (b *backlog) add(bytes int) {
	b.changed.L.Lock()
	defer b.changed.L.Unlock()
	b.bytes += bytes
	b.changed.Broadcast()
}

// awaitRoom waits until the backlog is within its limit, or closed.
func (b *backlog) awaitRoom() {
	b.changed.L.Lock()
	defer b.changed.L.Unlock()
	for b.bytes > b.limit && !b.closed {
		b.changed.Wait()
	}
}

func (b *backlog) close() {
	b.changed.L.Lock()
	defer b.changed.L.Unlock()
	b.closed = true
	b.changed.Broadcast()
}
