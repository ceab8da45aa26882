package inflate

import (
	"math/bits"
	"sync"
)

// A code is decoded by table. The next bits of input index the table's root. For a code with more bits than
// that, the root has a pointer to a subtable, which the remaining bits index.
//
// These are the bits that index each root, as in libdeflate. The two roots take 9 KB, so they stay in the
// first-level cache and are quick to fill for each block.
const (
	literalBits  = 11
	distanceBits = 8
)

// The sizes of deflate's three alphabets, and its longest code.
const (
	literalSymbols    = 288 // They are the 256 bytes, the end of a block, and the lengths of matches.
	distanceSymbols   = 32
	codeLengthSymbols = 19
	maxCodeLength     = 15
)

// The last two symbols for lengths and for distances have a place in the fixed codes, but no meaning.
const (
	endOfBlockSymbol     = 256
	firstLengthSymbol    = 257
	validLiteralSymbols  = 286
	validDistanceSymbols = 30
)

// An entry of a table says what a code means. The assembly depends on its layout:
//
//	bits 0-7    the size: the length of the code plus the number of extra bits that follow it
//	bits 8-11   the length of the code alone
//	bits 13-15  the flags below; an entry without any is a length or a distance
//	bits 16-31  the base, to which the extra bits are added
//
// In a subtable, the lengths leave out the bits that index the root. A pointer has its subtable's start for a
// base, and the bits that index the subtable for extra bits.
type entry uint32

const (
	isLiteral entry = 1 << 15
	isPointer entry = 1 << 14
	isSpecial entry = 1 << 13 // The code is the end of the block if the base is endOfBlock, and else invalid.

	endOfBlock = 1

	codeLengthShift = 8
	baseShift       = 16

	// shiftMask takes the size from an entry so that the compiler sees that a shift by it needs no check.
	shiftMask = 63
)

// newEntry returns an entry whose code has no bits yet.
func newEntry(base, extraBits int) entry { return entry(base<<baseShift | extraBits) }

func (e entry) withCodeLength(length int) entry { return e + entry(length<<codeLengthShift+length) }

func (e entry) size() int { return int(uint8(e)) }
func (e entry) base() int { return int(e >> baseShift) }

// value returns the base plus the extra bits, for input that begins with the entry's code.
func (e entry) value(input uint64) int {
	codeAndExtra := input & (1<<(e&shiftMask) - 1)
	return e.base() + int(codeAndExtra>>(e>>codeLengthShift&15))
}

// alphabets has an entry for each symbol, as if its code had no bits.
type alphabets struct {
	literals    [literalSymbols]entry
	distances   [distanceSymbols]entry
	codeLengths [codeLengthSymbols]entry
}

// theAlphabets computes the tables of section 3.2.5 of the RFC.
var theAlphabets = sync.OnceValue(func() *alphabets {
	const minLength, maxLength = 3, 258
	a := &alphabets{}
	for symbol := range endOfBlockSymbol {
		a.literals[symbol] = newEntry(symbol, 0) | isLiteral
	}
	copy(a.codeLengths[:], a.literals[:])
	a.literals[endOfBlockSymbol] = newEntry(endOfBlock, 0) | isSpecial
	fillRanges(a.literals[firstLengthSymbol:validLiteralSymbols], minLength, 4)
	a.literals[validLiteralSymbols-1] = newEntry(maxLength, 0)
	fillRanges(a.distances[:validDistanceSymbols], 1, 2)
	for i := range literalSymbols - validLiteralSymbols {
		a.literals[validLiteralSymbols+i] = isSpecial
		a.distances[validDistanceSymbols+i] = isSpecial
	}
	return a
})

// fillRanges gives symbols adjoining ranges of values, from base on. The first two groups of symbols have no
// extra bits, and each further group has one more.
func fillRanges(symbols []entry, base, groupSize int) {
	for i := range symbols {
		extraBits := max(i/groupSize-1, 0)
		symbols[i] = newEntry(base, extraBits)
		base += 1 << extraBits
	}
}

// firstCodes returns the first canonical code of each length (section 3.2.2), and the longest length in use.
// It also reports whether the lengths make a valid code. As in zlib, only a code with one symbol or with none
// may be incomplete.
func firstCodes(lengths []byte) (first [maxCodeLength + 2]int, longest int, ok bool) {
	var counts [maxCodeLength + 1]int
	for _, length := range lengths {
		counts[length]++
		longest = max(longest, int(length))
	}
	for length := 1; length <= maxCodeLength; length++ {
		first[length+1] = 2 * (first[length] + counts[length])
	}
	isComplete := first[maxCodeLength+1] == 2<<maxCodeLength
	return first, longest, isComplete || longest == 0 || longest == 1 && counts[1] == 1
}

// buildTable fills a table for the canonical code in which the symbols of an alphabet have the given lengths.
// It reports whether there is such a code.
func buildTable(table []entry, rootBits int, lengths []byte, alphabet []entry) bool {
	nextCode, longest, ok := firstCodes(lengths)
	if !ok {
		return false
	}
	root := table[:1<<rootBits]
	subtableBits := longest - rootBits
	if subtableBits > 0 || longest <= 1 {
		// An old pointer must not be taken for a new one, and an incomplete code leaves entries unset.
		for i := range root {
			root[i] = isSpecial | newEntry(0, 1)
		}
	}
	nextSubtable := len(root)
	for symbol := range lengths {
		length := int(lengths[symbol])
		if length == 0 {
			continue
		}
		// The input has the highest bit of a code first, so the index is the code reversed.
		index := int(bits.Reverse16(uint16(nextCode[length])) >> (16 - length))
		nextCode[length]++
		target := root
		if length > rootBits {
			pointer := &root[index%len(root)]
			if *pointer&isPointer == 0 {
				*pointer = newEntry(nextSubtable, subtableBits) | isPointer
				nextSubtable += 1 << subtableBits
			}
			target = table[pointer.base():][:1<<subtableBits]
			index >>= rootBits
			length -= rootBits
		}
		e := alphabet[symbol].withCodeLength(length)
		for ; index < len(target); index += 1 << length {
			target[index] = e
		}
	}
	return true
}
