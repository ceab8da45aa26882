package inflate

import (
	"math/bits"
	"sync"
)

// The next bits of input index a table. A longer code leads on to a second one.
const (
	literalBits, distanceBits       = 11, 8
	literalSymbols, distanceSymbols = 288, 32
	longestCode                     = 15
)

// An entry has in its first byte the bits of its code and the extra bits after that, then in
// four bits those of the code alone, flags, and in its upper half the least value. The value of
// a pointer is an index in the second table.
type entry uint32

const (
	isLiteral entry = 1 << 15
	isPointer entry = 1 << 14
	isSpecial entry = 1 << 13 // the end of the block, or no symbol

	endOfBlock = 1
)

func (e entry) size() int { return int(uint8(e)) }

func (e entry) value(input uint64) int { return int(e>>16) + int(input&(1<<(e&63)-1)>>(e>>8&15)) }

// meanings has an entry for each symbol, as if its code had no bits.
type meanings struct {
	literals  [literalSymbols]entry
	distances [distanceSymbols]entry
	lengths   [19]entry
}

var allMeanings = sync.OnceValue(func() *meanings {
	m := &meanings{}
	for i := range m.literals {
		m.literals[i] = entry(i)<<16 | isLiteral
	}
	copy(m.lengths[:], m.literals[:])
	for i, least := 0, 3; i < 28; i++ {
		extra := max(i/4-1, 0)
		m.literals[257+i], least = entry(least<<16|extra), least+1<<extra
	}
	for i, least := 0, 1; i < 30; i++ {
		extra := max(i/2-1, 0)
		m.distances[i], least = entry(least<<16|extra), least+1<<extra
	}
	m.literals[256], m.literals[285] = endOfBlock<<16|isSpecial, 258<<16
	m.literals[286], m.literals[287], m.distances[30], m.distances[31] = isSpecial, isSpecial, isSpecial, isSpecial
	return m
})

// build fills a table for the canonical code with some lengths, and reports whether there is one.
// As in zlib, only a code of one symbol or none may leave bits unused.
func build(table []entry, tableBits int, lengths []byte, meanings []entry) bool {
	var counts, next [longestCode + 2]int
	longest := 0
	for _, length := range lengths {
		counts[length]++
		longest = max(longest, int(length))
	}
	for length := 1; length <= longestCode; length++ {
		next[length+1] = 2 * (next[length] + counts[length])
	}
	if used := next[longestCode+1]; used != 2<<longestCode && used != 0 && (longest != 1 || counts[1] != 1) {
		return false
	}
	first, secondBits := table[:1<<tableBits], longest-tableBits
	for i := 0; i < len(first) && (secondBits > 0 || longest <= 1); i++ {
		first[i] = isSpecial | 1
	}
	free := len(first)
	for symbol, length := range lengths {
		if length == 0 {
			continue
		}
		size, within := int(length), first
		code := int(bits.Reverse16(uint16(next[size])) >> (16 - size))
		if next[size]++; size > tableBits {
			pointer := &first[code%len(first)]
			if *pointer&isPointer == 0 {
				*pointer, free = entry(free<<16|secondBits)|isPointer, free+1<<secondBits
			}
			within, code, size = table[*pointer>>16:][:1<<secondBits], code>>tableBits, size-tableBits
		}
		for e := meanings[symbol] + entry(size<<8+size); code < len(within); code += 1 << size {
			within[code] = e
		}
	}
	return true
}

// readHeader may find a fault only because it has overrun its input.
func (d *Decoder) readHeader(c *cursor) error {
	var lengths [literalSymbols + distanceSymbols]byte
	literals, distances := literalSymbols, distanceSymbols
	d.isFinal, d.phase = c.take(1) == 1, inCodes
	switch c.take(2) {
	case 0:
		c.bit = (c.bit + 7) &^ 7
		if d.phase, d.stored = inStored, c.take(16); d.stored^c.take(16) != 0xFFFF {
			return ErrCorrupt
		}
		return nil
	case 1:
		from := 0
		for _, fixed := range [...][2]int{{144, 8}, {256, 9}, {280, 7}, {literalSymbols, 8}, {len(lengths), 5}} {
			for ; from < fixed[0]; from++ {
				lengths[from] = byte(fixed[1])
			}
		}
	case 2:
		literals = 257 + c.take(5)
		distances = 1 + c.take(5)
		if literals > 286 || distances > 30 || !readLengths(c, lengths[:literals+distances]) {
			return ErrCorrupt
		}
	default:
		return ErrCorrupt
	}
	m := allMeanings()
	if c.overran() || !build(d.literals[:], literalBits, lengths[:literals], m.literals[:]) || !build(d.distances[:], distanceBits, lengths[literals:][:distances], m.distances[:]) {
		return ErrCorrupt
	}
	return nil
}

func readLengths(c *cursor, lengths []byte) bool {
	const tableBits = 7
	var own [19]byte
	for _, symbol := range []byte{16, 17, 18, 0, 8, 7, 9, 6, 10, 5, 11, 4, 12, 3, 13, 2, 14, 1, 15}[:4+c.take(4)] {
		own[symbol] = byte(c.take(3))
	}
	var table [1 << tableBits]entry
	if !build(table[:], tableBits, own[:], allMeanings().lengths[:]) {
		return false
	}
	for i := 0; i < len(lengths); {
		e := table[c.peek()%uint64(len(table))]
		c.bit += e.size()
		length, times := byte(e>>16), 1
		switch {
		case e&isSpecial != 0 || length == 16 && i == 0:
			return false
		case length == 16:
			length, times = lengths[i-1], 3+c.take(2)
		case length == 17:
			length, times = 0, 3+c.take(3)
		case length == 18:
			length, times = 0, 11+c.take(7)
		}
		if i+times > len(lengths) {
			return false
		}
		for ; times > 0; times-- {
			lengths[i], i = length, i+1
		}
	}
	return true
}
