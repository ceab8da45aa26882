package stream

import "math/bits"

// These treat a word as eight bytes, the first in its low bits.

const (
	eachByte = 0x0101010101010101
	highBits = 0x80 * eachByte
)

// nonZero sets the high bit of each byte of x that is not zero; other bits are arbitrary.
func nonZero(x uint64) uint64 { return (x&^highBits + 0x7f*eachByte) | x }

// clearHighBits gathers in one byte the high bits of x's bytes, inverted.
func clearHighBits(x uint64) uint64 { return (^x & highBits) * 0x0002040810204081 >> 56 }

// zeroBytes sets the high bit of x's first zero byte, and of none before it.
func zeroBytes(x uint64) uint64 { return (x - eachByte) &^ x & highBits }

// spaceOrLess does the same for a blank or a control character.
func spaceOrLess(x uint64) uint64 { return (x - '!'*eachByte) &^ x & highBits }

// firstFlagged returns the index of the first of 16 bytes that is not zero, or 16.
func firstFlagged(low, high uint64) uint32 {
	n := uint32(bits.TrailingZeros64(low)) / 8
	return n + uint32(bits.TrailingZeros64(high))/8&-(n/8)
}
