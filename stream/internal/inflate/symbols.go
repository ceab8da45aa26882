package inflate

// symbols decodes to the end of the block, or just one symbol if onlyOne is set. It is the portable twin of
// fastSymbols, and takes all that that leaves. It moves the cursor only over whole symbols.
func (d *Decoder) symbols(c *cursor, onlyOne bool) error {
	out, endBit := c.out, 8*len(c.in)
	for more := true; more; more = !onlyOne {
		at := c.at
		if at+Slack > len(out) {
			return errShort
		}
		bits := c.peek() // A match takes at most 48 bits.
		used := 0

		e := d.literals[bits%(1<<literalBits)]
		if e&isPointer != 0 {
			bits >>= literalBits
			used = literalBits
			e = d.literals[e.value(bits)]
		}
		used += e.size()
		if e&(isLiteral|isSpecial) != 0 {
			switch {
			case c.bit+used > endBit:
				return errShort
			case e&isLiteral != 0:
				out[at] = byte(e.base())
				c.at = at + 1
				c.bit += used
				continue
			case e.base() != endOfBlock:
				return ErrCorrupt
			}
			c.bit += used
			d.endBlock()
			return nil
		}
		length := e.value(bits)
		bits >>= e & shiftMask

		e = d.distances[bits%(1<<distanceBits)]
		if e&isPointer != 0 {
			bits >>= distanceBits
			used += distanceBits
			e = d.distances[e.value(bits)]
		}
		from := at - e.value(bits)
		used += e.size()
		if c.bit+used > endBit {
			return errShort
		}
		if e&isSpecial != 0 || from < c.earliest {
			return ErrCorrupt
		}
		c.at = at + length
		c.bit += used
		copyMatch(out[from:at+Slack], at-from, length)
	}
	return nil
}

// copyMatch copies length bytes from the start of window to distance bytes further on. Where the two overlap,
// the bytes repeat. It may write up to 15 bytes too many.
func copyMatch(window []byte, distance, length int) {
	const step = 16 // The compiler copies this many bytes with one load and one store.
	if distance < step {
		for i := range length {
			window[distance+i] = window[i]
		}
		return
	}
	for i := 0; i < length; i += step {
		*(*[step]byte)(window[distance+i:]) = *(*[step]byte)(window[i:])
	}
}
