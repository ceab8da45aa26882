package stream

import (
	"bufio"
	"bytes"
	"errors"
	"fmt"
	"hash/crc32"
	"io"
	"sync"

	"github.com/klauspost/compress/gzip"
)

// Large chunks keep the two goroutines from waking each other often.
const (
	chunkSize     = 512 << 10
	chunkCount    = 4
	sourceSize    = 1 << 20
	deliveryCount = 64 // each gzip member makes one, and members may be small
)

type inflaterBuffers struct {
	chunks [chunkCount][chunkSize]byte
	source *bufio.Reader
}

var inflaterPool = sync.Pool{New: func() any { return &inflaterBuffers{source: bufio.NewReaderSize(nil, sourceSize)} }}

// A delivery carries inflated bytes to the reader, and says what to do after them.
type delivery struct {
	data     []byte
	free     []byte    // a chunk that is used up
	fill     []byte    // room for compressed input, which the inflater waits for
	expected *checksum // of all since the last
	err      error     // the end
}

// A checksum is the trailer of a gzip member.
type checksum struct{ CRC, Size uint32 }

type readResult struct {
	n   int
	err error
}

// An inflater is the reading side of a goroutine that decompresses. It also
// fetches that goroutine's input, since a Read that blocks cannot be interrupted
// and would keep the goroutine from ending.
type inflater struct {
	format  *format
	sum     checksum
	source  io.Reader
	current delivery
	buffers *inflaterBuffers

	deliveries chan delivery
	free       chan []byte
	filled     chan readResult
	stopping   chan struct{}
	running    sync.WaitGroup
}

func startInflater(f *format, source io.Reader) *inflater {
	in := &inflater{
		format:     f,
		source:     source,
		buffers:    inflaterPool.Get().(*inflaterBuffers),
		deliveries: make(chan delivery, deliveryCount),
		free:       make(chan []byte, chunkCount),
		filled:     make(chan readResult, 1),
		stopping:   make(chan struct{}),
	}
	for i := 1; i < chunkCount; i++ {
		in.free <- in.buffers.chunks[i][:]
	}
	in.running.Go(func() { (&producer{inflater: in, chunk: in.buffers.chunks[0][:]}).run() })
	return in
}

func (in *inflater) Read(p []byte) (int, error) {
	for len(in.current.data) == 0 {
		switch d := in.current; {
		case d.err != nil:
			return 0, d.err
		case d.expected != nil && *d.expected != in.sum:
			return 0, in.format.damaged(gzip.ErrChecksum)
		case d.expected != nil:
			in.sum = checksum{}
		case d.free != nil:
			in.free <- d.free
		case d.fill != nil:
			n, err := ReadSome(in.source, d.fill)
			in.filled <- readResult{n, err}
		}
		in.current = <-in.deliveries
	}
	n := copy(p, in.current.data)
	in.current.data = in.current.data[n:]
	if in.format.summed {
		in.sum = checksum{crc32.Update(in.sum.CRC, crc32.IEEETable, p[:n]), in.sum.Size + uint32(n)}
	}
	return n, nil
}

var errStopped = errors.New("read after close")

func (in *inflater) stop() {
	if in.buffers == nil {
		return
	}
	close(in.stopping)
	in.running.Wait()
	in.buffers.source.Reset(nil)
	inflaterPool.Put(in.buffers)
	in.buffers, in.current = nil, delivery{err: errStopped}
}

// A producer is the goroutine's side. Of its chunk, the bytes from sent to used
// are inflated but not yet delivered.
type producer struct {
	*inflater
	chunk      []byte
	sent, used int
	readErr    error   // from the source, as opposed to the decoder
	last       [2]byte // of the source so far, without zeros at its end
}

func (p *producer) run() {
	f := p.format
	p.buffers.source.Reset(p)
	err := f.inflate(p.buffers.source, p)
	switch {
	case err == nil:
		err = io.EOF
	case p.readErr != nil && !errors.Is(p.readErr, io.EOF):
		err = p.readErr
	case errors.Is(err, io.ErrUnexpectedEOF), errors.Is(err, io.EOF):
		err = fmt.Errorf("the %s stream is cut off: %w", f.name, io.ErrUnexpectedEOF)
	default:
		err = f.damaged(err)
	}
	p.deliver(delivery{err: err})
}

func (f *format) damaged(cause error) error {
	return fmt.Errorf("the %s stream is damaged: %w", f.name, cause)
}

func (p *producer) deliver(d delivery) {
	d.data, p.sent = p.chunk[p.sent:p.used], p.used
	select {
	case p.deliveries <- d:
	case <-p.stopping:
	}
}

func (p *producer) drain(decoder io.Reader) error {
	for {
		if p.used == len(p.chunk) {
			p.deliver(delivery{free: p.chunk})
			select {
			case p.chunk = <-p.free:
				p.sent, p.used = 0, 0
			case <-p.stopping:
				return errStopped
			}
		}
		n, err := decoder.Read(p.chunk[p.used:])
		if p.used += n; errors.Is(err, io.EOF) {
			return nil
		} else if err != nil {
			return err
		}
	}
}

// Read is how the decoder gets its input. What it has inflated goes out first,
// because the input may be long in coming.
func (p *producer) Read(room []byte) (int, error) {
	if p.readErr != nil {
		return 0, p.readErr
	}
	p.deliver(delivery{fill: room})
	select {
	case result := <-p.filled:
		p.readErr = result.err
		data := bytes.TrimRight(room[:result.n], "\x00")
		for _, c := range data[max(len(data)-2, 0):] {
			p.last = [2]byte{p.last[1], c}
		}
		return result.n, result.err
	case <-p.stopping:
		return 0, errStopped
	}
}
