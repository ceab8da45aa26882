package unpack

import (
	"bufio"
	"cmp"
	"errors"
	"io"

	"github.com/pfgrep/pfgrep/stream/internal/inflate"
)

// An outlet is where a goroutine puts content. Of its chunk, the bytes from sent to used
// are not delivered yet.
type outlet struct {
	*pipe
	to         chan delivery
	chunk      *chunk
	sent, used int
	check      func(data []byte) error // for each delivery
}

// deliver sends d, after the content so far. It reports whether anyone still reads.
func (o *outlet) deliver(d delivery) bool {
	if o.sent < o.used {
		data := delivery{data: o.chunk[o.sent:o.used], check: o.check}
		if o.sent = o.used; d.free != nil {
			data.free = d.free
			return o.send(data)
		}
		o.send(data)
	}
	return d.unit == nil && d.check == nil && d.err == nil && d.free == nil || o.send(d)
}

func (o *outlet) send(d delivery) bool {
	select {
	case o.to <- d:
		return true
	case <-o.stopping:
		return false
	}
}

// makeRoom sees that the chunk has so many bytes left. A new one begins with the end of the old.
func (o *outlet) makeRoom(n int) error {
	if o.chunk != nil && len(o.chunk)-o.used >= n {
		return nil
	}
	next := chunks.Get().(*chunk)
	if o.chunk != nil {
		copy(next[:], o.chunk[o.used-inflate.History:o.used])
		if !o.deliver(delivery{free: o.chunk}) {
			return errStopped
		}
	}
	o.chunk, o.sent, o.used = next, inflate.History, inflate.History
	return nil
}

func (o *outlet) drain(decoder io.Reader) error {
	for {
		if err := o.makeRoom(1); err != nil {
			return err
		}
		n, err := decoder.Read(o.chunk[o.used:])
		if o.used += n; errors.Is(err, io.EOF) {
			return nil
		} else if err != nil {
			return err
		}
	}
}

func (o *outlet) end(err error) {
	o.deliver(delivery{free: o.chunk})
	o.deliver(delivery{err: err})
}

// newUnit starts to decode one, of which at most so many bytes wait to be read.
func (p *pipe) newUnit(size int, decode func(*outlet) error) *unit {
	const markers = 4
	o := &outlet{pipe: p, to: make(chan delivery, size/chunkSize+markers)}
	p.running.Go(func() { o.end(cmp.Or(decode(o), errUnitDone)) })
	return &unit{deliveries: o.to}
}

// A producer is the goroutine that goes through the input.
type producer struct {
	outlet
	input   *bufio.Reader
	readErr error // from the source, as opposed to a decoder
}

func (p *producer) run(f *format) {
	p.input.Reset(p)
	switch err := f.decode(p); {
	case err == nil:
		p.end(io.EOF)
	case p.readErr != nil && !errors.Is(p.readErr, io.EOF):
		p.end(p.readErr)
	default:
		p.end(f.explain(err))
	}
	if !errors.Is(p.readErr, errStopped) { // in which case the buffer may be lent
		p.input.Reset(nil)
		inputs.Put(p.input)
	}
}

// Read is how the input's buffer is filled.
func (p *producer) Read(room []byte) (int, error) {
	if p.readErr != nil {
		return 0, p.readErr
	}
	p.deliver(delivery{})
	p.hunger <- room
	select {
	case result := <-p.filled:
		p.readErr = result.err
		return result.n, result.err
	case <-p.stopping:
		p.readErr = errStopped
		return 0, errStopped
	}
}

// buffered returns the input at hand.
func (p *producer) buffered() []byte {
	data, _ := p.input.Peek(p.input.Buffered()) // which cannot fail
	return data
}

// atEnd reports whether no input is left.
func (p *producer) atEnd() (bool, error) {
	_, err := p.input.Peek(1)
	if errors.Is(err, io.EOF) {
		return true, nil
	}
	return false, err
}

// post waits until there is room for one more unit, and then has it made.
func (p *producer) post(makeUnit func() *unit) error {
	p.deliver(delivery{})
	select {
	case p.turns <- struct{}{}:
	case <-p.stopping:
		return errStopped
	}
	if !p.deliver(delivery{unit: makeUnit()}) {
		return errStopped
	}
	return nil
}

// spawn decodes some input as a unit.
func (p *producer) spawn(size int, decode func(*outlet) error) error {
	return p.post(func() *unit { return p.newUnit(size, decode) })
}
