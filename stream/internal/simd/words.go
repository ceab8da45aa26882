package simd

import "math/bits"

// The functions in this file treat a word as a vector of eight bytes, the first in its low bits.

// EachByte times a byte is a word that has that byte eight times.
const EachByte = 0x0101010101010101

const highBits = 0x80 * EachByte

// nonZero sets the high bit of each byte of x that is not zero. The other bits are arbitrary.
func nonZero(x uint64) uint64 { return (x&^highBits + 0x7f*EachByte) | x }

// gatherClearHighBits returns a bit for each byte of x, which is set if the byte's high bit is clear.
func gatherClearHighBits(x uint64) uint64 { return (^x & highBits) * 0x0002040810204081 >> 56 }

// FlagZero sets the high bit of the first zero byte of x, and no bit before that.
func FlagZero(x uint64) uint64 { return (x - EachByte) &^ x & highBits }

// FlagSpaceOrLess sets the high bit of the first blank or control character of x, and no bit before that.
func FlagSpaceOrLess(x uint64) uint64 { return (x - '!'*EachByte) &^ x & highBits }

// FirstFlagged returns the index of the first of the 16 bytes in two words that is not zero, or 16.
func FirstFlagged(low, high uint64) uint32 {
	inLow := uint32(bits.TrailingZeros64(low)) / 8
	// The mask is all ones if the low word has no flag, which spares a branch.
	return inLow + uint32(bits.TrailingZeros64(high))/8&-(inLow/8)
}
