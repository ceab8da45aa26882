package unpack

import (
	"bufio"
	"errors"
	"io"
	"sync"
)

// inputSize is large for the same reason as chunkSize: each refill wakes the reader.
const inputSize = 256 << 10

var inputBuffers = sync.Pool{New: func() any { return bufio.NewReaderSize(nil, inputSize) }}

// A producer is the goroutine that goes through the compressed input.
type producer struct {
	pipeline *pipeline
	out      output
	input    *bufio.Reader // It is refilled by the producer's own Read.
	readErr  error         // The sticky error of the input, as opposed to that of a decoder.
}

// produce is the producer's whole life.
func produce(pipeline *pipeline, format *format) {
	p := &producer{
		pipeline: pipeline,
		out:      output{to: pipeline.messages, stopping: pipeline.stopping},
		input:    inputBuffers.Get().(*bufio.Reader),
	}
	p.input.Reset(p)
	err := format.decode(p)
	switch {
	case err == nil:
		p.out.end(io.EOF)
	case p.readErr != nil && !errors.Is(p.readErr, io.EOF):
		p.out.end(p.readErr)
	default:
		p.out.end(format.explain(err))
	}
	if !errors.Is(p.readErr, errStopped) { // Otherwise the buffer may still be lent to the reader.
		p.input.Reset(nil)
		inputBuffers.Put(p.input)
	}
}

// Read has the reader fill the input's buffer. The content so far goes out first, as input may be long in coming.
func (p *producer) Read(buffer []byte) (int, error) {
	if p.readErr != nil {
		return 0, p.readErr
	}
	p.out.flush()
	p.pipeline.inputWanted <- buffer
	select {
	case result := <-p.pipeline.inputRead:
		p.readErr = result.err
		return result.n, result.err
	case <-p.pipeline.stopping:
		p.readErr = errStopped
		return 0, errStopped
	}
}

// atEnd reports whether no input is left. If some is, at least one byte is buffered afterwards.
func (p *producer) atEnd() (bool, error) {
	_, err := p.input.Peek(1)
	if errors.Is(err, io.EOF) {
		return true, nil
	}
	return false, err
}

// isParallel reports whether units are worth their cost.
func (p *producer) isParallel() bool { return p.pipeline.jobs > 1 }

// queue waits for a free slot, and then starts a unit, whose content follows all content so far.
func (p *producer) queue(start func() *unit) error {
	p.out.flush()
	select {
	case p.pipeline.slots <- struct{}{}:
	case <-p.pipeline.stopping:
		return errStopped
	}
	if !p.out.send(message{unit: start()}) {
		return errStopped
	}
	return nil
}

// spawn queues a unit that runs decode, as for [pipeline.startUnit].
func (p *producer) spawn(maxWaiting int, decode func(*output) error) error {
	return p.queue(func() *unit { return p.pipeline.startUnit(maxWaiting, decode) })
}

// buffered returns the input that is at hand, without reading.
func buffered(input *bufio.Reader) []byte {
	data, _ := input.Peek(input.Buffered()) // Peeking at buffered bytes cannot fail.
	return data
}

// skipBuffered drops n bytes that are at hand.
func skipBuffered(input *bufio.Reader, n int) {
	_, _ = input.Discard(n) // Discarding buffered bytes cannot fail.
}
