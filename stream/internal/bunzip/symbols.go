package bunzip

import "io"

const longestCode, tableBits = 20, 10

// A code is a canonical Huffman code.
type code struct {
	short   [1 << tableBits]uint16 // a symbol times 32 plus its length; zero if that is longer
	limits  [longestCode + 1]int32 // by length, the first code after those, as longestCode bits
	offsets [longestCode + 1]int32 // from a code to its index in sorted
	sorted  [258]uint16
}

func (c *code) build(lengths []byte) error {
	clear(c.short[:])
	next, index := int32(0), int32(0)
	for length := 1; length <= longestCode; length++ {
		c.offsets[length] = index - next
		for symbol, own := range lengths {
			if int(own) != length {
				continue
			} else if next >= 1<<length {
				return errCorrupt
			}
			for i := range int32(1<<tableBits) >> length {
				c.short[next<<(tableBits-length)+i] = uint16(symbol<<5 | length)
			}
			c.sorted[index], next, index = uint16(symbol), next+1, index+1
		}
		c.limits[length] = next << (longestCode - length)
		next *= 2
	}
	return nil
}

// long is for the codes that are not in the table. It returns zero for none.
func (c *code) long(bits uint64) uint16 {
	top := int32(bits >> (64 - longestCode))
	for length := tableBits + 1; length <= longestCode; length++ {
		if top < c.limits[length] {
			return c.sorted[top>>(longestCode-length)+c.offsets[length]]<<5 | uint16(length)
		}
	}
	return 0
}

// readCodes returns the number of symbols.
func (d *Decoder) readCodes(r *bitReader) (symbols int, err error) {
	used := d.front[:0]
	for rows, row := r.take(16), 0; row < 16; row++ {
		for column, columns := 0, r.take(16*(rows>>(15-row)&1)); column < 16; column++ {
			if columns>>(15-column)&1 != 0 {
				used = append(used, byte(16*row+column))
			}
		}
	}
	codes, selectors, order := r.take(3), r.take(15), [...]byte{0, 1, 2, 3, 4, 5}
	if codes < 2 || codes > len(d.codes) || len(used) == 0 {
		return 0, errCorrupt
	}
	for d.selectors = d.selectors[:0]; len(d.selectors) < selectors; {
		rank := 0
		for r.take(1) != 0 {
			if rank++; rank == codes {
				return 0, errCorrupt
			}
		}
		d.selectors = append(d.selectors, moveToFront(order[:], rank))
	}
	lengths := make([]byte, len(used)+2)
	for i := 0; i < codes && err == nil; i++ {
		length := r.take(5)
		for symbol := range lengths {
			for length >= 1 && length <= longestCode && r.take(1) != 0 {
				length += 1 - 2*r.take(1)
			}
			if length < 1 || length > longestCode {
				return 0, errCorrupt
			}
			lengths[symbol] = byte(length)
		}
		err = d.codes[i].build(lengths)
	}
	return len(lengths), err
}

func moveToFront(list []byte, rank int) byte {
	c := list[rank]
	copy(list[1:], list[:rank])
	list[0] = c
	return c
}

// readSymbols fills the low bytes of the links, and returns how many.
func (d *Decoder) readSymbols(r *bitReader, to int) (size int, err error) {
	const groupSize = 50
	symbols, err := d.readCodes(r)
	if err != nil {
		return 0, err
	}
	clear(d.counts[:])
	run, weight := 0, 1
	for _, selector := range d.selectors {
		if r.at > to {
			return 0, io.ErrUnexpectedEOF
		}
		c := &d.codes[selector]
		for range groupSize {
			bits := r.peek()
			entry := c.short[bits>>(64-tableBits)]
			if entry == 0 {
				if entry = c.long(bits); entry == 0 {
					return 0, errCorrupt
				}
			}
			r.at += int(entry & 31)
			symbol := int(entry >> 5)
			if symbol < 2 { // a digit of the length of a run
				run += weight << symbol
				if weight *= 2; size+run > maxSymbols {
					return 0, errCorrupt
				}
				continue
			}
			same := d.front[0]
			for i := range d.links[size : size+run] {
				d.links[size+i] = uint32(same)
			}
			d.counts[same] += uint32(run)
			if size += run; symbol == symbols-1 {
				return size, nil
			} else if size == maxSymbols {
				return 0, errCorrupt
			}
			moveToFront(d.front[:], symbol-1)
			run, weight = 1, 1
		}
	}
	return 0, errCorrupt
}
