package bunzip

import "encoding/binary"

// A bitReader reads from the highest bit of each byte down. Past the end of its data it gives zeros, so its
// user checks for an overrun once in a while, and not at each step.
type bitReader struct {
	data []byte
	at   int // The next bit.
}

// peek returns at least 57 bits, the next in the highest place.
func (r *bitReader) peek() uint64 {
	if i := r.at >> 3; i+8 <= len(r.data) {
		return binary.BigEndian.Uint64(r.data[i:]) << (r.at & 7)
	}
	return r.peekAtEnd()
}

func (r *bitReader) peekAtEnd() uint64 {
	var last [8]byte
	copy(last[:], r.data[min(r.at>>3, len(r.data)):])
	return binary.BigEndian.Uint64(last[:]) << (r.at & 7)
}

// take reads a number of n bits, which must be fewer than 32.
func (r *bitReader) take(n int) int {
	bits := r.peek() >> (64 - n)
	r.at += n
	return int(bits)
}

func (r *bitReader) takeChecksum() uint32 {
	checksum := uint32(r.peek() >> 32)
	r.at += 32
	return checksum
}

func (r *bitReader) alignToByte() { r.at = (r.at + 7) &^ 7 }
