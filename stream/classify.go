package stream

import (
	"encoding/binary"
	"math/bits"
	"unicode/utf8"
)

// windowSize is the most input that one call classifies. Its positions fit 15 bits.
const windowSize = 1 << 15

// A window has room for loads of a whole vector at any position, and its size
// lets the compiler drop bounds checks. Bytes past the input are arbitrary.
type window [windowSize + 64]byte

// A mark is the position of a <, > or ' in a window, doubled, plus the parity
// of the number of " before it. Within a tag, a mark whose parity differs from
// that of the tag's < lies in double quotes.
type mark = uint16

type markList [1 << 16]mark

// A Kernel is one implementation of the scanner's inner loops. All give the same
// results; the zero value stands for the fastest that the CPU has.
type Kernel struct {
	Name string
	// classify lists the marks in the first blocks × 64 bytes, and counts them.
	classify func(w *window, blocks int, marks *markList) int
	// commonTags makes tokens of the tags and comments at marks[i:n] for as long as they are
	// plainly right, and returns the index of a < that it leaves to markup, or n.
	commonTags func(s *Scanner, w *window, i, n int) int
	// findName returns the first index in data at which name begins, or -1, and
	// whether that is plainly outside quotes. It reads into the buffer's padding.
	findName func(data []byte, name *Sought) (at int, outside bool)
	// forms returns the union of special over raw. It reads into the buffer's padding.
	forms func(raw []byte) textForm
	// isUTF8 is [utf8.Valid]. It reads into the buffer's padding.
	isUTF8 func(text []byte) bool
}

// Kernels lists the kernels that can run here, the fastest first.
func Kernels() []Kernel {
	return append(vectorKernels(), Kernel{"portable", classifyPortable, commonTagsPortable, findNamePortable, formsPortable, utf8.Valid})
}

// marks lists the marks in the first n bytes of w, and counts them.
func (k Kernel) marks(w *window, n int, marks *markList) int {
	count := k.classify(w, (n+63)/64, marks)
	for count > 0 && int(marks[count-1]>>1) >= n {
		count--
	}
	return count
}

func classifyPortable(w *window, blocks int, marks *markList) int {
	var count uint16
	var carry uint64
	for base := 0; base < 64*blocks; base += 64 {
		block := (*[64]byte)(w[base:])
		var found, parity uint64
		for i := 56; i >= 0; i -= 8 {
			x := binary.LittleEndian.Uint64(block[i:])
			found = found<<8 | clearHighBits(nonZero((x|2*eachByte)^'>'*eachByte)&nonZero(x^'\''*eachByte))
			parity = parity<<8 | clearHighBits(nonZero(x^'"'*eachByte))
		}
		parity ^= parity << 1
		parity ^= parity << 2
		parity ^= parity << 4
		parity ^= parity << 8
		parity ^= parity << 16
		parity ^= parity<<32 ^ carry
		carry = uint64(int64(parity) >> 63)
		for ; found != 0; found &= found - 1 {
			i := bits.TrailingZeros64(found)
			marks[count] = mark(2*(base+i)) | mark(parity>>(i&63)&1)
			count++
		}
	}
	return int(count)
}
