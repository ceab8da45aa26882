// Package inflate decodes deflate (RFC 1951) from one buffer straight into another.
//
// It can stop and go on between any two symbols, so the caller owns both buffers and
// nothing is copied twice. Its loop is in assembly, which makes it faster than
// klauspost/compress, the reference in its tests.
package inflate

import (
	"encoding/binary"
	"errors"
)

const (
	// History is how much of the output before a position Decode may need.
	History = 32 << 10
	// Slack is the room without which it does not go on.
	Slack = 512
)

// ErrCorrupt is the error for any bad input.
var ErrCorrupt = errors.New("invalid deflate data")

type phase uint8

const (
	atHeader phase = iota
	inStored
	inCodes
	done
)

// A Decoder takes one stream at a time.
type Decoder struct {
	literals  [1<<literalBits + 2*literalSymbols*16]entry
	distances [1<<distanceBits + distanceSymbols*128]entry

	phase   phase
	isFinal bool
	stored  int // the bytes that a stored block has left
	skip    int // the bits of the next byte that are used
	known   int // the output so far, up to History
}

// Reset begins a stream.
func (d *Decoder) Reset() { d.phase, d.skip, d.known = atHeader, 0, 0 }

// Done reports whether the stream has ended.
func (d *Decoder) Done() bool { return d.phase == done }

// A cursor is a place in both buffers. The assembly knows its layout.
type cursor struct {
	in, out  []byte
	bit      int
	at       int
	earliest int // in out, of the stream's own bytes
}

// peek returns at least 57 bits, with zeros past the end.
func (c *cursor) peek() uint64 {
	if i := c.bit >> 3; i+8 <= len(c.in) {
		return binary.LittleEndian.Uint64(c.in[i:]) >> (c.bit & 7)
	}
	return c.peekAtEnd()
}

func (c *cursor) peekAtEnd() uint64 {
	var last [8]byte
	copy(last[:], c.in[min(c.bit>>3, len(c.in)):])
	return binary.LittleEndian.Uint64(last[:]) >> (c.bit & 7)
}

func (c *cursor) take(n int) int {
	bits := c.peek() & (1<<n - 1)
	c.bit += n
	return int(bits)
}

func (c *cursor) overran() bool { return c.bit > 8*len(c.in) }

// errShort says that the next step needs more input or more room.
var errShort = errors.New("short")

// Decode writes to out from an index on, before which must be the output so far. It goes on until
// the stream ends, in has no whole symbol left, or out has less than [Slack]. It returns the new
// index, and how much of in it has no more need for.
func (d *Decoder) Decode(out []byte, at int, in []byte) (_, taken int, err error) {
	c := &cursor{in: in, out: out, bit: d.skip, at: at, earliest: at - d.known}
	for err == nil && d.phase != done {
		switch before := c.bit; d.phase {
		case atHeader:
			if err = d.readHeader(c); c.overran() {
				c.bit, d.phase, err = before, atHeader, errShort
			}
		case inStored:
			n := copy(out[c.at:], in[c.bit/8:][:min(d.stored, len(in)-c.bit/8)])
			if c.at, c.bit, d.stored = c.at+n, c.bit+8*n, d.stored-n; d.stored > 0 {
				err = errShort
			} else {
				d.endBlock()
			}
		default:
			fastSymbols(d, c)
			err = d.symbols(c, vectorLoop)
		}
	}
	if d.phase == done {
		c.bit += 7
	}
	if d.known, d.skip = min(c.at-c.earliest, History), c.bit&7; errors.Is(err, errShort) {
		err = nil
	}
	return c.at, c.bit / 8, err
}

func (d *Decoder) endBlock() {
	if d.phase = atHeader; d.isFinal {
		d.phase = done
	}
}

// symbols decodes to the end of the block, or if once is set just one. It is the portable twin
// of fastSymbols, and takes what that leaves.
func (d *Decoder) symbols(c *cursor, once bool) error {
	out, end := c.out, 8*len(c.in)
	for more := true; more; more = !once {
		at, bits := c.at, c.peek()
		if at+Slack > len(out) {
			return errShort
		}
		e, used := d.literals[bits%(1<<literalBits)], 0
		if e&isPointer != 0 {
			bits, used = bits>>literalBits, literalBits
			e = d.literals[e.value(bits)]
		}
		if used += e.size(); e&(isLiteral|isSpecial) != 0 {
			switch {
			case c.bit+used > end:
				return errShort
			case e&isLiteral != 0:
				out[at], c.at, c.bit = byte(e>>16), at+1, c.bit+used
				continue
			case e>>16 != endOfBlock:
				return ErrCorrupt
			}
			c.bit += used
			d.endBlock()
			return nil
		}
		length := e.value(bits)
		bits >>= e & 63
		if e = d.distances[bits%(1<<distanceBits)]; e&isPointer != 0 {
			bits, used = bits>>distanceBits, used+distanceBits
			e = d.distances[e.value(bits)]
		}
		from := at - e.value(bits)
		if used += e.size(); c.bit+used > end {
			return errShort
		} else if e&isSpecial != 0 || from < c.earliest {
			return ErrCorrupt
		}
		c.at, c.bit = at+length, c.bit+used
		repeat(out[from:at+Slack], at-from, length)
	}
	return nil
}

// repeat copies from the start of window to some distance further on, and may copy too much.
func repeat(window []byte, distance, length int) {
	const step = 16
	if distance < step {
		for i := range length {
			window[distance+i] = window[i]
		}
		return
	}
	for i := 0; i < length; i += step {
		*(*[step]byte)(window[distance+i:]) = *(*[step]byte)(window[i:])
	}
}
