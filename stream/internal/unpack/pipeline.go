package unpack

import (
	"errors"
	"sync"
)

var (
	errStopped  = errors.New("read after close")
	errUnitDone = errors.New("the unit is done")
)

const (
	// unitsPerJob lets each job go on with a unit while its previous one waits to be read.
	unitsPerJob = 2
	// chunksAhead is how far the producer may decode ahead of the reader. It evens out their speeds for 1.5 MB.
	chunksAhead = 6
	// spareMessages is the room in a unit's channel beside its full chunks: for a last chunk, a check, the
	// return of that chunk, and the end.
	spareMessages = 4
)

// A pipeline is what the goroutines of one input share. None of them waits on a channel for good: the producer
// and the units also watch stopping, and the reader waits only for what one of those will send.
type pipeline struct {
	jobs     int
	messages chan message // From the producer to the reader.

	// The producer lends its buffer on inputWanted, and waits until the reader answers on inputRead.
	inputWanted chan []byte
	inputRead   chan readResult

	// slots bounds the memory. The producer puts in a token before it starts a unit, and the reader takes one
	// out when it is done with a unit.
	slots chan struct{}

	stopping chan struct{} // The reader closes it to end all other goroutines.
	running  sync.WaitGroup
}

type readResult struct {
	n   int
	err error
}

func newPipeline(jobs int) *pipeline {
	return &pipeline{
		jobs:        jobs,
		messages:    make(chan message, chunksAhead+unitsPerJob*jobs),
		inputWanted: make(chan []byte, 1),
		inputRead:   make(chan readResult, 1),
		slots:       make(chan struct{}, unitsPerJob*jobs),
		stopping:    make(chan struct{}),
	}
}

// A message goes to the reader. It has content, or a unit, or an end.
type message struct {
	data  []byte
	check checkFunc // If it is set, the reader calls it before it returns the data, which may be empty.
	free  *chunk    // If it is set, no later message refers to this chunk.

	unit *unit // The unit's content comes next.

	// err makes this the sender's last message. If all went well, it is io.EOF from the producer, and errUnitDone
	// from a unit.
	err error
}

// A checkFunc runs on the reader's goroutine, in the order of the content. So it can keep a running checksum.
type checkFunc func(data []byte) error

// A unit is a piece of the input that is decoded on a goroutine of its own.
type unit struct {
	messages chan message

	// join is set by a format that can only guess where its pieces end. If such a unit fails with
	// io.ErrUnexpectedEOF, which must be before any content, the reader calls join with the next unit.
	// That starts a unit for both pieces together, or returns nil to give up.
	join  func(next *unit) *unit
	piece any // The unit's input, for the join of the unit before it.
}

// startUnit runs decode on a new goroutine. That pauses once about maxWaiting bytes of content wait to be read.
func (p *pipeline) startUnit(maxWaiting int, decode func(*output) error) *unit {
	out := &output{to: make(chan message, maxWaiting/chunkSize+spareMessages), stopping: p.stopping}
	p.running.Go(func() {
		err := decode(out)
		if err == nil {
			err = errUnitDone
		}
		out.end(err)
	})
	return &unit{messages: out.to}
}

// discard drops the messages of a unit that will not be read, so that its goroutine can end.
func (p *pipeline) discard(u *unit) {
	p.running.Go(func() {
		for {
			select {
			case m := <-u.messages:
				if m.err != nil {
					return
				}
			case <-p.stopping:
				return
			}
		}
	})
}
