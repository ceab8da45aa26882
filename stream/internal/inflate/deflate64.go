package inflate

import (
	"bufio"
	"errors"
	"io"
	"sync"
)

// Deflate64 is a method of zip, which Windows uses for large files. It differs from deflate in two points: the
// last two symbols for distances reach back twice as far, and the last symbol for lengths has 16 extra bits.
const (
	history64 = 2 * History
	// slack64 covers the longest match, and the bytes by which its copy may overshoot.
	slack64 = 1<<16 + Slack
	// window64 is large enough that moving the history to its front takes a small share of the time.
	window64 = 8 * history64
)

var theAlphabets64 = sync.OnceValue(func() *alphabets {
	const minLength, extraBits = 3, 16
	a := *theAlphabets()
	a.literals[validLiteralSymbols-1] = newEntry(minLength, extraBits)
	fillRanges(a.distances[:], 1, 2)
	return &a
})

// symbols64 decodes Deflate64 to the end of the block. It moves the cursor only over whole symbols.
func (d *Decoder) symbols64(c *cursor) error {
	for d.phase == inCodes {
		if c.at+slack64 > len(c.out) {
			return errShort
		}
		start := c.bit
		symbol, value := c.takeSymbol(d.literals[:], literalBits)
		var distanceSymbol entry
		var distance int
		if symbol&(isLiteral|isSpecial) == 0 {
			distanceSymbol, distance = c.takeSymbol(d.distances[:], distanceBits)
		}
		switch {
		case c.overran():
			c.bit = start
			return errShort
		case symbol&isLiteral != 0:
			c.out[c.at] = byte(value)
			c.at++
		case symbol&isSpecial != 0 && symbol.base() == endOfBlock:
			d.endBlock()
		case (symbol|distanceSymbol)&isSpecial != 0 || c.at-distance < c.earliest:
			return ErrCorrupt
		default:
			copyMatch(c.out[c.at-distance:], distance, value)
			c.at += value
		}
	}
	return nil
}

// takeSymbol reads a code and its extra bits. It may overrun the input.
func (c *cursor) takeSymbol(table []entry, rootBits int) (e entry, value int) {
	bits := c.peek()
	e = table[bits&(1<<rootBits-1)]
	if e&isPointer != 0 {
		bits >>= rootBits
		c.bit += rootBits
		e = table[e.value(bits)]
	}
	c.bit += e.size()
	return e, e.value(bits)
}

// A reader64 decodes into its window, where the history stands before the content that is not returned yet.
type reader64 struct {
	decoder Decoder
	input   *bufio.Reader
	needed  int // The bytes of input without which the decoder cannot go on.

	window        [window64]byte
	returned, end int
	err           error // It is sticky, and comes after the content in the window.
}

// NewReader64 returns the content of a stream in Deflate64. It takes no byte past the stream's end from input.
func NewReader64(input *bufio.Reader) io.Reader {
	r := &reader64{input: input, needed: 1}
	r.decoder.isDeflate64 = true
	return r
}

func (r *reader64) Read(p []byte) (int, error) {
	for r.returned == r.end {
		if r.err != nil {
			return 0, r.err
		}
		r.err = r.decodeMore()
	}
	n := copy(p, r.window[r.returned:r.end])
	r.returned += n
	return n, nil
}

// decodeMore decodes the input that is at hand. All content so far must have been returned.
func (r *reader64) decodeMore() error {
	if r.decoder.Done() {
		return io.EOF
	}
	if r.end+slack64 > window64 {
		r.end = copy(r.window[:], r.window[r.end-history64:r.end])
		r.returned = r.end
	}
	_, err := r.input.Peek(r.needed)
	if errors.Is(err, io.EOF) {
		return io.ErrUnexpectedEOF
	}
	if err != nil {
		return err
	}
	data, _ := r.input.Peek(r.input.Buffered()) // Neither peeking at buffered bytes nor discarding them can fail.
	end, taken, err := r.decoder.Decode(r.window[:], r.end, data)
	_, _ = r.input.Discard(taken)
	r.end = end
	r.needed = 1
	if end+slack64 <= window64 { // So the decoder has stopped because the rest of data is too short.
		r.needed += len(data) - taken
	}
	return err
}
