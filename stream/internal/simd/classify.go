package simd

import (
	"encoding/binary"
	"math/bits"
)

// WindowSize is the most input that one call classifies. Its positions have 15 bits, so that a [Mark] has 16.
const WindowSize = 1 << 15

// blockSize is the number of bytes that one mask of 64 bits describes.
const blockSize = 64

// A Window is a view of the input with room for a load of a whole vector at any position. Its fixed size lets
// the compiler drop bounds checks. Bytes past the input are arbitrary.
type Window [WindowSize + Overread]byte

// Word returns the eight bytes at a position, the first in the low bits.
func (w *Window) Word(at uint32) uint64 { return binary.LittleEndian.Uint64(w[at : at+8]) }

// A Mark is the position of a <, > or ' in a window, doubled, plus the parity of the number of " before it.
// Within a tag, a mark whose parity differs from that of the tag's < lies in double quotes.
type Mark uint16

// At returns the position of the mark in its window.
func (m Mark) At() uint32 { return uint32(m >> 1) }

// Parity returns 1 if the window has an odd number of " before the mark, and else 0.
func (m Mark) Parity() Mark { return m & 1 }

// Marks has room for the marks of any window. An index of type uint16 needs no bounds check.
type Marks [1 << 16]Mark

// Classify lists the marks in the first size bytes of w, and returns their number.
func (l *Loops) Classify(w *Window, size int, marks *Marks) int {
	count := l.classify(w, (size+blockSize-1)/blockSize, marks)
	for count > 0 && int(marks[count-1].At()) >= size {
		count--
	}
	return count
}

func classifyPortable(w *Window, blocks int, marks *Marks) int {
	var count uint16
	var carry uint64 // all ones if the blocks so far have an odd number of "
	for base := 0; base < blockSize*blocks; base += blockSize {
		block := (*[blockSize]byte)(w[base:])
		var found, parity uint64
		for i := blockSize - 8; i >= 0; i -= 8 {
			x := binary.LittleEndian.Uint64(block[i:])
			notBracket := nonZero((x | 2*EachByte) ^ '>'*EachByte) // < and > differ only in bit 1.
			notApostrophe := nonZero(x ^ '\''*EachByte)
			found = found<<8 | gatherClearHighBits(notBracket&notApostrophe)
			parity = parity<<8 | gatherClearHighBits(nonZero(x^'"'*EachByte))
		}
		// This prefix sum turns the mask of quotes into their running parity.
		parity ^= parity << 1
		parity ^= parity << 2
		parity ^= parity << 4
		parity ^= parity << 8
		parity ^= parity << 16
		parity ^= parity<<32 ^ carry
		carry = uint64(int64(parity) >> 63)
		for ; found != 0; found &= found - 1 {
			i := bits.TrailingZeros64(found)
			marks[count] = Mark(2*(base+i)) | Mark(parity>>(i&63)&1)
			count++
		}
	}
	return int(count)
}
