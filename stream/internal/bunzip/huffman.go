package bunzip

const (
	maxCodeLength = 20
	maxSymbols    = 258

	// tableBits is the length up to which a code takes one lookup. With it, the tables of a block's six codes
	// take 12 KB, and stay in the first-level cache.
	tableBits = 10
)

// A match is a symbol and the length of its code, which is in the low bits. The zero value is no match.
type match uint16

const lengthBits = 5

func newMatch(symbol, length int) match { return match(symbol<<lengthBits | length) }

func (m match) symbol() int { return int(m >> lengthBits) }
func (m match) length() int { return int(m & (1<<lengthBits - 1)) }

// A code is a canonical Huffman code.
type code struct {
	// short is indexed by the next bits of input. It has no match where the code is longer than tableBits.
	short [1 << tableBits]match

	// The other fields serve the longer codes. The first two are indexed by length.
	limits  [maxCodeLength + 1]int32 // The first code after those of the length, padded to maxCodeLength bits.
	offsets [maxCodeLength + 1]int32 // What to add to a code of the length to get its index in sorted.
	sorted  [maxSymbols]uint16       // The symbols, in the order of their codes.
}

// build makes the code in which the symbols have the given lengths. The code may be incomplete.
func (c *code) build(lengths []byte) error {
	clear(c.short[:])
	var nextCode, index int32
	for length := 1; length <= maxCodeLength; length++ {
		c.offsets[length] = index - nextCode
		for symbol := range lengths {
			if int(lengths[symbol]) != length {
				continue
			}
			if nextCode >= 1<<length {
				return errCorrupt
			}
			// This loop has no round for a long code.
			for i := range int32(1<<tableBits) >> length {
				c.short[nextCode<<(tableBits-length)+i] = newMatch(symbol, length)
			}
			c.sorted[index] = uint16(symbol)
			index++
			nextCode++
		}
		c.limits[length] = nextCode << (maxCodeLength - length)
		nextCode *= 2
	}
	return nil
}

// matchLong looks for a code that is longer than tableBits, at the top of bits.
func (c *code) matchLong(bits uint64) match {
	top := int32(bits >> (64 - maxCodeLength))
	for length := tableBits + 1; length <= maxCodeLength; length++ {
		if top < c.limits[length] {
			index := top>>(maxCodeLength-length) + c.offsets[length]
			return newMatch(int(c.sorted[index]), length)
		}
	}
	return 0
}

// read reads the lengths for a code of len(lengths) symbols, and builds the code.
func (c *code) read(r *bitReader, lengths []byte) error {
	isValid := func(length int) bool { return 1 <= length && length <= maxCodeLength }
	length := r.take(5)
	for symbol := range lengths {
		// Each length starts from the one before. The bits 10 add one, 11 take one away, and 0 ends the length.
		for isValid(length) && r.take(1) != 0 {
			length += 1 - 2*r.take(1)
		}
		if !isValid(length) {
			return errCorrupt
		}
		lengths[symbol] = byte(length)
	}
	return c.build(lengths)
}
