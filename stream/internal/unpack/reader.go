package unpack

import (
	"errors"
	"io"

	"github.com/pfgrep/pfgrep/stream/internal/source"
)

var errNoEnd = errors.New("a block has no end")

// A reader is the caller's end of a pipeline. It also fetches the input for the producer, since a Read that
// blocks cannot be interrupted, and would keep the producer's goroutine from ending.
//
// It takes the producer's messages until one has a unit, then that unit's messages up to the last, and then the
// producer's again.
type reader struct {
	pipeline *pipeline
	format   *format
	input    io.Reader
	lent     []byte // The producer's buffer, while the producer waits for input.

	current message // Its data is what has not been returned yet. Its err is sticky.
	unit    *unit   // The unit whose messages are being taken, or nil for the producer's.

	short    *unit // A unit that was cut too short, and waits to be joined with the next.
	shortErr error // The error of that unit.
}

// startReader starts the producer. The caller must call stop in the end.
func startReader(format *format, input io.Reader, jobs int) *reader {
	pipeline := newPipeline(jobs)
	pipeline.running.Go(func() { produce(pipeline, format) })
	return &reader{pipeline: pipeline, format: format, input: input}
}

// stop ends the other goroutines, and waits for them. It may be called again.
func (r *reader) stop() {
	if errors.Is(r.current.err, errStopped) {
		return
	}
	close(r.pipeline.stopping)
	r.pipeline.running.Wait()
	r.current = message{err: errStopped}
}

func (r *reader) Read(p []byte) (int, error) {
	r.advance(true)
	if len(r.current.data) == 0 {
		return 0, r.current.err
	}
	n := copy(p, r.current.data)
	r.current.data = r.current.data[n:]
	return n, nil
}

// Ready answers [source.Ready].
func (r *reader) Ready() bool { return r.advance(false) }

// advance takes messages until there is data or an error to return, and reports whether it has got that far.
// It always does if it may wait.
func (r *reader) advance(mayWait bool) bool {
	for len(r.current.data) == 0 && r.current.err == nil {
		if r.current.free != nil {
			chunks.Put(r.current.free)
		}
		r.current = message{}
		messages := r.pipeline.messages
		if r.unit != nil {
			messages = r.unit.messages
		}
		if r.shouldFetch(mayWait) {
			r.fetch()
		}
		if !mayWait && len(messages)+len(r.pipeline.inputWanted) == 0 {
			return false
		}
		r.receive(messages)
	}
	return true
}

// shouldFetch reports whether to read input for the producer now. A read that may block comes only after all
// that is decoded has been returned. With several jobs, one that cannot block comes at once, to keep them busy.
func (r *reader) shouldFetch(mayWait bool) bool {
	if r.lent == nil {
		return false
	}
	isIdle := r.unit == nil && len(r.pipeline.messages) == 0
	return mayWait && isIdle || r.pipeline.jobs > 1 && source.Ready(r.input)
}

func (r *reader) fetch() {
	n, err := source.ReadSome(r.input, r.lent)
	r.lent = nil
	r.pipeline.inputRead <- readResult{n, err}
}

// receive waits for a message or for the producer's request for input. If both are there, it takes the request.
func (r *reader) receive(messages <-chan message) {
	select {
	case r.lent = <-r.pipeline.inputWanted:
		return
	default:
	}
	select {
	case r.lent = <-r.pipeline.inputWanted:
	case m := <-messages:
		r.take(m)
	}
}

func (r *reader) take(m message) {
	if m.check != nil {
		if err := m.check(m.data); err != nil {
			r.current.err = r.format.explain(err)
			return
		}
	}
	if r.unit != nil {
		r.takeFromUnit(m)
	} else {
		r.takeFromProducer(m)
	}
}

func (r *reader) takeFromProducer(m message) {
	switch {
	case r.short != nil && m.unit != nil:
		<-r.pipeline.slots // The two units become one.
		r.unit = r.short.join(m.unit)
		r.short = nil
		if r.unit == nil {
			r.current.err = r.format.damaged(errNoEnd)
		}
	case r.short != nil && errors.Is(m.err, io.EOF):
		r.current.err = r.format.explain(r.shortErr)
	case m.unit != nil:
		r.unit = m.unit
	default:
		r.current = m
	}
}

func (r *reader) takeFromUnit(m message) {
	switch {
	case m.err == nil:
		r.current = m
	case errors.Is(m.err, errUnitDone):
		<-r.pipeline.slots
		r.unit = nil
	case r.unit.join != nil && errors.Is(m.err, io.ErrUnexpectedEOF):
		r.short, r.shortErr = r.unit, m.err
		r.unit = nil
	default:
		r.current.err = r.format.damaged(m.err)
	}
}
