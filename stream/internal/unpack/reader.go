package unpack

import (
	"bufio"
	"errors"
	"fmt"
	"io"
	"sync"

	"github.com/pfgrep/pfgrep/stream/internal/inflate"
	"github.com/pfgrep/pfgrep/stream/internal/source"
)

// Large chunks keep the goroutines from waking each other often.
const (
	chunkSize = 256 << 10
	inputSize = 256 << 10
)

// A chunk has room in front for what deflate may refer back to.
type chunk [inflate.History + chunkSize]byte

var (
	chunks = sync.Pool{New: func() any { return new(chunk) }}
	inputs = sync.Pool{New: func() any { return bufio.NewReaderSize(nil, inputSize) }}
)

// A delivery is content, or a unit that has some, and what to do after it.
type delivery struct {
	data []byte
	unit *unit
	free *chunk // that is used up
	// check is called on the reading goroutine, in the order of the content.
	check func(data []byte) error
	err   error // the end
}

// A unit is a part of the input that is decoded on a goroutine of its own.
type unit struct {
	deliveries chan delivery // the last has an error, if only errUnitDone
	// join, if set, is for a unit that has failed before it gave anything, perhaps as it was cut
	// in the wrong place. It returns one for this and the next together, or nil.
	join func(next *unit) *unit
	part any
}

type readResult struct {
	n   int
	err error
}

// A reader is the side that takes the content. It also fetches the input, since a Read
// that blocks cannot be interrupted and would keep a goroutine from ending.
type reader struct {
	*pipe
	format *format
	source io.Reader

	current delivery
	unit    *unit // that is being read
	failed  *unit
	failure error
	room    []byte // for input, which the producer waits for
}

// A pipe is what the goroutines share.
type pipe struct {
	jobs       int
	deliveries chan delivery
	hunger     chan []byte
	filled     chan readResult
	turns      chan struct{} // has a token for each unit that is not read to its end
	stopping   chan struct{}
	running    sync.WaitGroup
}

func start(f *format, input io.Reader, jobs int) *reader {
	const ahead = 6
	r := &reader{format: f, source: input, pipe: &pipe{
		jobs:       jobs,
		deliveries: make(chan delivery, ahead+2*jobs),
		hunger:     make(chan []byte, 1),
		filled:     make(chan readResult, 1),
		turns:      make(chan struct{}, 2*jobs),
		stopping:   make(chan struct{}),
	}}
	p := &producer{outlet: outlet{pipe: r.pipe, to: r.deliveries}, input: inputs.Get().(*bufio.Reader)}
	r.running.Go(func() { p.run(f) })
	return r
}

func (r *reader) Read(p []byte) (int, error) {
	if r.advance(true); len(r.current.data) == 0 {
		return 0, r.current.err
	}
	n := copy(p, r.current.data)
	r.current.data = r.current.data[n:]
	return n, nil
}

// Ready is for [source.Ready].
func (r *reader) Ready() bool { return r.advance(false) }

// advance reports whether it has come to data or to the end.
func (r *reader) advance(wait bool) bool {
	for len(r.current.data) == 0 && r.current.err == nil {
		if r.current.free != nil {
			chunks.Put(r.current.free)
		}
		r.current = delivery{}
		from := r.deliveries
		if r.unit != nil {
			from = r.unit.deliveries
		}
		// What is decoded goes out first if the input may be long in coming.
		if r.room != nil && (wait && r.unit == nil && len(from) == 0 || r.jobs > 1 && source.Ready(r.source)) {
			r.fill()
		}
		if !wait && len(from)+len(r.hunger) == 0 {
			return false
		}
		select {
		case r.room = <-r.hunger:
			continue
		default:
		}
		select {
		case r.room = <-r.hunger:
		case d := <-from:
			r.take(d)
		}
	}
	return true
}

func (r *reader) fill() {
	n, err := source.ReadSome(r.source, r.room)
	r.room = nil
	r.filled <- readResult{n, err}
}

func (r *reader) take(d delivery) {
	if d.check != nil {
		if err := d.check(d.data); err != nil {
			r.current.err = r.format.explain(err)
			return
		}
	}
	switch failed := r.failed; {
	case failed != nil && d.unit != nil:
		<-r.turns
		if r.unit, r.failed = failed.join(d.unit), nil; r.unit == nil {
			r.current.err = r.format.damaged(errNoEnd)
		}
	case failed != nil && errors.Is(d.err, io.EOF):
		r.current.err = r.format.explain(r.failure)
	case d.unit != nil:
		r.unit = d.unit
	case r.unit == nil || d.err == nil:
		r.current = d
	case errors.Is(d.err, errUnitDone):
		<-r.turns
		r.unit = nil
	case r.unit.join != nil && errors.Is(d.err, io.ErrUnexpectedEOF):
		r.unit, r.failed, r.failure = nil, r.unit, d.err
	default:
		r.current.err = r.format.damaged(d.err)
	}
}

func (f *format) explain(err error) error {
	if errors.Is(err, io.ErrUnexpectedEOF) || errors.Is(err, io.EOF) {
		return fmt.Errorf("the %s stream is cut off: %w", f.name, io.ErrUnexpectedEOF)
	}
	return f.damaged(err)
}

var (
	errStopped  = errors.New("read after close")
	errNoEnd    = errors.New("a block has no end")
	errUnitDone = errors.New("the unit is done")
)

func (r *reader) stop() {
	if !errors.Is(r.current.err, errStopped) {
		close(r.stopping)
		r.running.Wait()
		r.current = delivery{err: errStopped}
	}
}
