package unpack

import (
	"bytes"
	"io"
	"math/bits"
	"slices"

	"github.com/pfgrep/pfgrep/stream/internal/bunzip"
)

// A block of bzip2 begins at any bit, with a magic number, and nothing says how long it is. So the input is cut
// wherever a magic number stands, and each piece is a unit. If the number stood inside a block by chance, the
// piece before it proves too short, and is joined with the next.

// bzip2UsualContent lets the unit of nearly any block finish without a pause. A block has 900 KB of content,
// and more only by its runs of equal bytes.
const bzip2UsualContent = 2 << 20

// A bzip2Piece is a block or the end of a stream, unless it was cut in the wrong place.
type bzip2Piece struct {
	data     []byte
	from, to int  // The bits at which the piece begins and ends, in the first and the last byte of data.
	isLast   bool // The input ends with the piece.
}

func (p bzip2Piece) joinedWith(next bzip2Piece) bzip2Piece {
	wholeBytes := p.to / 8 // A byte in which the pieces meet is in both.
	return bzip2Piece{
		data:   slices.Concat(p.data[:wholeBytes], next.data),
		from:   p.from,
		to:     8*wholeBytes + next.to,
		isLast: next.isLast,
	}
}

// A bzip2Cutter cuts the input at its magic numbers.
type bzip2Cutter struct {
	data     []byte // The input from the byte in which the next piece begins.
	from     int    // The bit at which that piece begins.
	searched int    // No magic number begins between from and this bit.
}

// next returns the next piece, if the magic number after that has arrived.
func (c *bzip2Cutter) next() (piece bzip2Piece, ok bool) {
	to := bunzip.NextMagic(c.data, c.searched)
	if to < 0 {
		c.searched = max(c.searched, 8*len(c.data)-bunzip.MagicBits)
		return piece, false
	}
	piece = bzip2Piece{data: bytes.Clone(c.data[:(to+7)/8]), from: c.from, to: to}
	c.data = c.data[to/8:]
	c.from = to % 8
	c.searched = c.from + 1
	return piece, true
}

// dropLongPadding keeps the zeros after a stream from filling the memory. It waits until they are longer than any
// block, as before that the magic number of the end may stand inside one.
func (c *bzip2Cutter) dropLongPadding() {
	if len(c.data) > bunzip.LongestBlock && bunzip.EndsStream(c.data, c.from) {
		c.data = bunzip.WithoutPadding(c.data, c.from)
		c.searched = c.from + 1
	}
}

func decodeBzip2(p *producer) error {
	decoder := newBzip2Decoder(p.pipeline)
	queue := func(piece bzip2Piece) error {
		return p.queue(func() *unit { return decoder.start(piece) })
	}
	cutter := bzip2Cutter{from: bunzip.HeaderBits, searched: bunzip.HeaderBits + 1}
	for {
		atEnd, err := p.atEnd()
		if err != nil {
			return err
		}
		more := buffered(p.input)
		cutter.data = append(cutter.data, more...)
		skipBuffered(p.input, len(more))
		for piece, ok := cutter.next(); ok; piece, ok = cutter.next() {
			if err := queue(piece); err != nil {
				return err
			}
		}
		cutter.dropLongPadding()
		// A piece that is longer than any block will fail, so there is no need to read on.
		if atEnd || len(cutter.data) > bunzip.LongestBlock {
			return queue(bzip2Piece{data: cutter.data, from: cutter.from, to: 8 * len(cutter.data), isLast: atEnd})
		}
	}
}

// A bzip2Decoder is what the units of one input share.
type bzip2Decoder struct {
	pipeline *pipeline
	// idle has a block decoder for each job that is not at work. A decoder is large, so it is nil until needed.
	idle chan *bunzip.Decoder
	// checksum is that of the current stream so far. Only checks use it, and so only the reader's goroutine.
	checksum uint32
}

func newBzip2Decoder(pipeline *pipeline) *bzip2Decoder {
	d := &bzip2Decoder{pipeline: pipeline, idle: make(chan *bunzip.Decoder, pipeline.jobs)}
	for range pipeline.jobs {
		d.idle <- nil
	}
	return d
}

// start starts the unit for a piece.
func (d *bzip2Decoder) start(piece bzip2Piece) *unit {
	u := d.pipeline.startUnit(bzip2UsualContent, func(out *output) error {
		if bunzip.EndsStream(piece.data, piece.from) {
			return d.endStream(out, piece)
		}
		return d.copyBlock(out, piece)
	})
	u.piece = piece
	u.join = func(next *unit) *unit {
		if piece.isLast || len(piece.data) > bunzip.LongestBlock {
			return nil
		}
		d.pipeline.discard(next)
		return d.start(piece.joinedWith(next.piece.(bzip2Piece)))
	}
	return u
}

func (d *bzip2Decoder) endStream(out *output, piece bzip2Piece) error {
	stated, err := bunzip.StreamEnd(piece.data, piece.from, piece.to, piece.isLast)
	if err != nil {
		return err
	}
	out.checkInOrder(func() error {
		if d.checksum != stated {
			return bunzip.ErrChecksum
		}
		d.checksum = 0 // Another stream may follow.
		return nil
	})
	return nil
}

func (d *bzip2Decoder) copyBlock(out *output, piece bzip2Piece) error {
	block, err := d.decodeBlock(piece)
	if err != nil {
		return err
	}
	err = out.copyFrom(block)
	block.Close()
	if err != nil {
		return err
	}
	out.checkInOrder(func() error {
		d.checksum = bits.RotateLeft32(d.checksum, 1) ^ block.Checksum
		if piece.isLast {
			return io.ErrUnexpectedEOF // The end of the stream is missing.
		}
		return nil
	})
	return nil
}

// decodeBlock waits for a block decoder, and gives it back before any content is sent. Otherwise later blocks,
// which wait for the reader, could hold all decoders while the reader waits for an earlier block.
func (d *bzip2Decoder) decodeBlock(piece bzip2Piece) (*bunzip.Block, error) {
	var decoder *bunzip.Decoder
	select {
	case decoder = <-d.idle:
	case <-d.pipeline.stopping:
		return nil, errStopped
	}
	if decoder == nil {
		decoder = new(bunzip.Decoder)
	}
	block, err := decoder.Decode(piece.data, piece.from, piece.to)
	d.idle <- decoder
	return block, err
}
