package unpack

import (
	"errors"
	"io"
	"sync"

	"github.com/pfgrep/pfgrep/stream/internal/inflate"
)

// chunkSize is large so that the goroutines seldom wake each other.
const chunkSize = 256 << 10

// A chunk holds content. It has room in front for the earlier content that deflate may refer back to.
type chunk [inflate.History + chunkSize]byte

var chunks = sync.Pool{New: func() any { return new(chunk) }}

// An output is where the producer or a unit puts its content. Its chunk has these stretches:
//
//	| history | sent to the reader | not sent yet | room |
//	0         History              sent           used
//
// The bytes before sent do not change any more, so the reader and the decoder may both read them.
type output struct {
	to       chan message
	stopping <-chan struct{}

	chunk      *chunk // It is nil until the first makeRoom.
	sent, used int
	check      checkFunc // It goes with each message of content.
}

// room returns the part of the chunk that can be written. A decoder adds what it has written to used.
func (o *output) room() []byte { return o.chunk[o.used:] }

// makeRoom sees that the room has at least n bytes. A new chunk begins with the end of the old one.
func (o *output) makeRoom(n int) error {
	if o.chunk != nil && len(o.room()) >= n {
		return nil
	}
	next := chunks.Get().(*chunk)
	if o.chunk != nil {
		copy(next[:], o.chunk[o.used-inflate.History:o.used])
		if !o.releaseChunk() {
			return errStopped
		}
	}
	o.chunk = next
	o.sent, o.used = inflate.History, inflate.History
	return nil
}

// copyFrom puts out all that a decoder gives.
func (o *output) copyFrom(decoder io.Reader) error {
	for {
		if err := o.makeRoom(1); err != nil {
			return err
		}
		n, err := decoder.Read(o.room())
		o.used += n
		if errors.Is(err, io.EOF) {
			return nil
		}
		if err != nil {
			return err
		}
	}
}

// flush sends the content that is not sent yet.
func (o *output) flush() {
	if o.sent < o.used {
		o.send(o.takeUnsent())
	}
}

// checkInOrder has the reader call check once it has returned all content so far.
func (o *output) checkInOrder(check func() error) {
	o.flush()
	o.send(message{check: func([]byte) error { return check() }})
}

// end sends the rest of the content, and then the last message.
func (o *output) end(err error) {
	if o.chunk != nil {
		o.releaseChunk()
	}
	o.send(message{err: err})
}

// releaseChunk sends the rest of the chunk, which then belongs to the reader. It reports as send does.
func (o *output) releaseChunk() bool {
	var m message
	if o.sent < o.used {
		m = o.takeUnsent()
	}
	m.free = o.chunk
	return o.send(m)
}

func (o *output) takeUnsent() message {
	data := o.chunk[o.sent:o.used]
	o.sent = o.used
	return message{data: data, check: o.check}
}

// send waits until there is room for a message. It reports false if the reader has stopped instead.
func (o *output) send(m message) bool {
	select {
	case o.to <- m:
		return true
	case <-o.stopping:
		return false
	}
}
