package unpack

import (
	"bytes"
	"io"
	"math/bits"

	"github.com/pfgrep/pfgrep/stream/internal/bunzip"
)

// Blocks of bzip2 begin at any bit, with a magic number, and nothing says how long they are. So
// the input is cut wherever a magic number stands, and a piece that proves too short is joined
// with the next.

// A bzipPiece runs from a bit of its first byte to one of its last.
type bzipPiece struct {
	data     []byte
	from, to int
	isLast   bool
}

type bzipStreams struct {
	*pipe
	decoders chan *bunzip.Decoder // one for each job, or nil until it is needed
	sum      uint32               // of the stream so far; only for the reading goroutine
}

func decodeBzip2(p *producer) error {
	s := &bzipStreams{pipe: p.pipe, decoders: make(chan *bunzip.Decoder, p.jobs)}
	for range p.jobs {
		s.decoders <- nil
	}
	piece, searched := bzipPiece{from: 8 * len("BZh9")}, 8*len("BZh9")+1
	for {
		atEnd, err := p.atEnd()
		if err != nil {
			return err
		}
		more := p.buffered()
		piece.data = append(piece.data, more...)
		_, _ = p.input.Discard(len(more)) // they are at hand
		for piece.to = bunzip.NextMagic(piece.data, searched); piece.to >= 0; piece.to = bunzip.NextMagic(piece.data, searched) {
			whole := bzipPiece{bytes.Clone(piece.data[:(piece.to+7)/8]), piece.from, piece.to, false}
			if err := p.post(func() *unit { return s.unit(whole) }); err != nil {
				return err
			}
			piece = bzipPiece{data: piece.data[piece.to/8:], from: piece.to % 8}
			searched = piece.from + 1
		}
		if searched = max(searched, 8*len(piece.data)-bunzip.MagicBits); atEnd || len(piece.data) > bunzip.LongestBlock {
			piece.to, piece.isLast = 8*len(piece.data), atEnd
			return p.post(func() *unit { return s.unit(piece) })
		}
	}
}

func (s *bzipStreams) unit(piece bzipPiece) *unit {
	const usualContent = 2 << 20
	u := s.newUnit(usualContent, func(o *outlet) error { return s.decode(o, piece) })
	u.part, u.join = piece, func(next *unit) *unit {
		more := next.part.(bzipPiece)
		if piece.isLast || len(piece.data) > bunzip.LongestBlock {
			return nil
		}
		s.running.Go(func() { s.discard(next) })
		return s.unit(bzipPiece{append(bytes.Clone(piece.data[:piece.to/8]), more.data...), piece.from, piece.to/8*8 + more.to, more.isLast})
	}
	return u
}

func (s *bzipStreams) discard(u *unit) {
	for {
		select {
		case d := <-u.deliveries:
			if d.err != nil {
				return
			}
		case <-s.stopping:
			return
		}
	}
}

func (s *bzipStreams) decode(o *outlet, piece bzipPiece) error {
	if bunzip.EndsStream(piece.data, piece.from) {
		sum, err := bunzip.StreamEnd(piece.data, piece.from, piece.to, piece.isLast)
		if err == nil {
			o.deliver(delivery{check: func([]byte) (err error) {
				if s.sum != sum {
					err = bunzip.ErrChecksum
				}
				s.sum = 0
				return err
			}})
		}
		return err
	}
	var d *bunzip.Decoder
	select {
	case d = <-s.decoders:
	case <-s.stopping:
		return errStopped
	}
	if d == nil {
		d = new(bunzip.Decoder)
	}
	// The decoder is given back before any content waits, or a later block could starve an earlier.
	block, err := d.Decode(piece.data, piece.from, piece.to)
	s.decoders <- d
	if err == nil {
		err = o.drain(block)
		block.Close()
	}
	if err != nil {
		return err
	}
	o.deliver(delivery{check: func([]byte) error {
		s.sum = bits.RotateLeft32(s.sum, 1) ^ block.Checksum
		if piece.isLast {
			return io.ErrUnexpectedEOF
		}
		return nil
	}})
	return nil
}
