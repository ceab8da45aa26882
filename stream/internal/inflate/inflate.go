// Package inflate decodes deflate (RFC 1951) from one buffer straight into another.
//
// It can stop and go on between any two symbols, so the caller owns both buffers and nothing is copied twice.
// It takes linear time and allocates nothing. Its inner loop is in assembly, which makes it faster than
// klauspost/compress, the reference in its tests and benchmarks. The assembly changes no output and no error.
//
// [NewReader64] reads the variant Deflate64, in Go alone.
package inflate

import "errors"

const (
	// History is how much of the output before a position Decode may need. It is deflate's longest distance.
	History = 32 << 10
	// Slack is the room in the output without which Decode takes no further symbol. It covers the longest
	// match, of 258 bytes, and the 64 bytes by which a vector copy may overshoot.
	Slack = 512
)

// ErrCorrupt is the error for any bad input.
var ErrCorrupt = errors.New("invalid deflate data")

// errShort says that the next step needs more input or more room. It does not leave the package.
var errShort = errors.New("short")

// A phase says what comes next in a stream. Each block goes from atHeader to inStored or inCodes, and then
// back to atHeader, or to done if it was the final one.
type phase uint8

const (
	atHeader phase = iota
	inStored
	inCodes
	done
)

// A Decoder takes one stream at a time. The zero value is at the start of a stream.
type Decoder struct {
	// The tables for the codes of the current block. Each has room for its root and for all its subtables.
	literals  [1<<literalBits + literalSymbols<<(maxCodeLength-literalBits)]entry
	distances [1<<distanceBits + distanceSymbols<<(maxCodeLength-distanceBits)]entry

	phase      phase
	isFinal    bool // The current block is the stream's last.
	storedLeft int  // The bytes that a stored block has left.
	usedBits   int  // The bits that are used up in the first byte of the next input.
	history    int  // The length of the output so far, up to the longest distance.

	isDeflate64 bool
}

// Reset begins a stream.
func (d *Decoder) Reset() {
	d.phase = atHeader
	d.usedBits = 0
	d.history = 0
}

// Done reports whether the stream has ended.
func (d *Decoder) Done() bool { return d.phase == done }

// Decode writes to out from the index at on. The last [History] bytes of the output so far must stand before
// that index. It goes on until the stream ends, in has no whole symbol left, or out has less room than [Slack].
//
// It returns the index after the new output, beyond which it may have spoilt out, and the number of bytes of
// in that it is done with. The next call must begin with the other bytes of in.
func (d *Decoder) Decode(out []byte, at int, in []byte) (end, taken int, err error) {
	c := &cursor{in: in, out: out, bit: d.usedBits, at: at, earliest: at - d.history}
	for err == nil && d.phase != done {
		switch d.phase {
		case atHeader:
			err = d.tryHeader(c)
		case inStored:
			err = d.copyStored(c)
		default:
			err = d.codes(c)
		}
	}
	if d.phase == done {
		c.alignToByte()
	}
	d.history = min(c.at-c.earliest, d.longestDistance())
	d.usedBits = c.bit % 8
	if errors.Is(err, errShort) {
		err = nil
	}
	return c.at, c.bit / 8, err
}

// codes decodes some symbols of the current block.
func (d *Decoder) codes(c *cursor) error {
	if d.isDeflate64 {
		return d.symbols64(c)
	}
	fastSymbols(d, c)
	// After the assembly, one symbol is enough to get past whatever it stopped at.
	return d.symbols(c, useAssembly)
}

func (d *Decoder) longestDistance() int {
	if d.isDeflate64 {
		return history64
	}
	return History
}

// tryHeader reads the header of a block if the input has all of it, and otherwise takes nothing.
func (d *Decoder) tryHeader(c *cursor) error {
	start := c.bit
	err := d.readHeader(c)
	if c.overran() {
		c.bit = start
		d.phase = atHeader
		return errShort
	}
	return err
}

// copyStored copies as much of a stored block as both buffers allow.
func (d *Decoder) copyStored(c *cursor) error {
	in := c.in[c.bit/8:]
	n := copy(c.out[c.at:], in[:min(d.storedLeft, len(in))])
	c.at += n
	c.bit += 8 * n
	d.storedLeft -= n
	if d.storedLeft > 0 {
		return errShort
	}
	d.endBlock()
	return nil
}

func (d *Decoder) endBlock() {
	d.phase = atHeader
	if d.isFinal {
		d.phase = done
	}
}
