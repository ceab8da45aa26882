package inflate

import "encoding/binary"

// A cursor is a place in both buffers, for one call of Decode. The assembly uses its fields by name.
type cursor struct {
	in, out  []byte
	bit      int // The next bit of in. Bits count from the lowest of each byte.
	at       int // The next byte of out.
	earliest int // The first byte of out that a match may refer to.
}

// peek returns at least 57 bits, the next in the lowest place. Past the end of the input they are zeros.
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

// take reads a number of n bits. It may overrun the input.
func (c *cursor) take(n int) int {
	bits := c.peek() & (1<<n - 1)
	c.bit += n
	return int(bits)
}

func (c *cursor) alignToByte() { c.bit = (c.bit + 7) &^ 7 }

// overran reports whether more bits have been taken than the input has.
func (c *cursor) overran() bool { return c.bit > 8*len(c.in) }
