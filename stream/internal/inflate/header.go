package inflate

// The types of block.
const (
	storedBlock = iota
	fixedBlock
	dynamicBlock
)

// codeLengths has the lengths of a block's codes: those of the literals, directly followed by those of the
// distances.
type codeLengths [literalSymbols + distanceSymbols]byte

// readHeader reads the header of a block, and builds its tables. It may overrun the input, and then its error
// means nothing.
func (d *Decoder) readHeader(c *cursor) error {
	d.isFinal = c.take(1) == 1
	d.phase = inCodes
	ok := false
	switch c.take(2) {
	case storedBlock:
		d.phase = inStored
		ok = d.readStoredLength(c)
	case fixedBlock:
		ok = d.useFixedCodes()
	case dynamicBlock:
		ok = d.readDynamicCodes(c)
	}
	if !ok {
		return ErrCorrupt
	}
	return nil
}

func (d *Decoder) readStoredLength(c *cursor) bool {
	c.alignToByte()
	d.storedLeft = c.take(16)
	complement := c.take(16)
	return d.storedLeft^complement == 0xFFFF
}

// useFixedCodes builds the tables for the codes of section 3.2.6 of the RFC.
func (d *Decoder) useFixedCodes() bool {
	var lengths codeLengths
	symbol := 0
	for _, stretch := range [...]struct {
		end    int
		length byte
	}{{144, 8}, {256, 9}, {280, 7}, {literalSymbols, 8}, {len(lengths), 5}} {
		for ; symbol < stretch.end; symbol++ {
			lengths[symbol] = stretch.length
		}
	}
	return d.buildTables(lengths[:literalSymbols], lengths[literalSymbols:])
}

// readDynamicCodes reads the codes that a block defines for itself (section 3.2.7).
func (d *Decoder) readDynamicCodes(c *cursor) bool {
	literals := firstLengthSymbol + c.take(5)
	distances := 1 + c.take(5)
	if literals > validLiteralSymbols || distances > validDistanceSymbols && !d.isDeflate64 {
		return false
	}
	var all codeLengths
	lengths := all[:literals+distances]
	if !readCodeLengths(c, lengths) || c.overran() {
		return false
	}
	return d.buildTables(lengths[:literals], lengths[literals:])
}

func (d *Decoder) buildTables(literalLengths, distanceLengths []byte) bool {
	a := theAlphabets()
	if d.isDeflate64 {
		a = theAlphabets64()
	}
	return buildTable(d.literals[:], literalBits, literalLengths, a.literals[:]) &&
		buildTable(d.distances[:], distanceBits, distanceLengths, a.distances[:])
}

// codeLengthOrder is the order in which a header gives the lengths of the code for code lengths.
var codeLengthOrder = [codeLengthSymbols]byte{16, 17, 18, 0, 8, 7, 9, 6, 10, 5, 11, 4, 12, 3, 13, 2, 14, 1, 15}

// The symbols of the code for code lengths that stand for a run. Each lower symbol stands for itself.
const (
	repeatPrevious = 16
	fewZeros       = 17
	manyZeros      = 18
)

// readCodeLengths reads the code for code lengths, and with that fills lengths.
func readCodeLengths(c *cursor, lengths []byte) bool {
	const rootBits = 7 // No code for a code length is longer, so there are no subtables.
	var ownLengths [codeLengthSymbols]byte
	count := 4 + c.take(4)
	for _, symbol := range codeLengthOrder[:count] {
		ownLengths[symbol] = byte(c.take(3))
	}
	var table [1 << rootBits]entry
	if !buildTable(table[:], rootBits, ownLengths[:], theAlphabets().codeLengths[:]) {
		return false
	}
	for i := 0; i < len(lengths); {
		e := table[c.peek()%uint64(len(table))]
		c.bit += e.size()
		symbol := byte(e.base())
		length, times := symbol, 1
		switch {
		case e&isSpecial != 0 || symbol == repeatPrevious && i == 0:
			return false
		case symbol == repeatPrevious:
			length, times = lengths[i-1], 3+c.take(2)
		case symbol == fewZeros:
			length, times = 0, 3+c.take(3)
		case symbol == manyZeros:
			length, times = 0, 11+c.take(7)
		}
		if i+times > len(lengths) {
			return false
		}
		for range times {
			lengths[i] = length
			i++
		}
	}
	return true
}
