package bunzip

import "io"

// A block has several Huffman codes, and selects one for each group of symbols.
const (
	minCodes  = 2
	maxCodes  = 6
	groupSize = 50
)

// The first two symbols, RUNA and RUNB, are the digits 1 and 2 of the length of a run of the front byte, lowest
// digit first. The last symbol ends the block. Any other symbol s stands for the byte of rank s-1 in the
// move-to-front list.
const runB = 1

// readCodes reads what stands before a block's symbols, and returns the symbol that ends the block.
func (d *Decoder) readCodes(r *bitReader) (endOfBlock int, err error) {
	usedBytes := d.readUsedBytes(r)
	codes := r.take(3)
	groups := r.take(15)
	if codes < minCodes || codes > maxCodes || usedBytes == 0 {
		return 0, errCorrupt
	}
	if err := d.readSelectors(r, groups, codes); err != nil {
		return 0, err
	}
	endOfBlock = usedBytes + 1
	lengths := make([]byte, endOfBlock+1)
	for i := range codes {
		if err := d.codes[i].read(r, lengths); err != nil {
			return 0, err
		}
	}
	return endOfBlock, nil
}

// readUsedBytes starts the move-to-front list with the bytes that the block uses, and returns their number.
// They are given as a bitmap of 16 rows, after a bit for each row that says whether the row is there.
func (d *Decoder) readUsedBytes(r *bitReader) int {
	const side, first = 16, 1 << 15
	used := d.recent[:0]
	rows := r.take(side)
	for row := range side {
		if rows&(first>>row) == 0 {
			continue
		}
		columns := r.take(side)
		for column := range side {
			if columns&(first>>column) != 0 {
				used = append(used, byte(side*row+column))
			}
		}
	}
	return len(used)
}

// readSelectors reads the code of each group, which is given in unary as a rank in a move-to-front list.
func (d *Decoder) readSelectors(r *bitReader, groups, codes int) error {
	recentCodes := [maxCodes]byte{0, 1, 2, 3, 4, 5}
	d.selectors = d.selectors[:0]
	for range groups {
		rank := 0
		for r.take(1) != 0 {
			rank++
			if rank == codes {
				return errCorrupt
			}
		}
		moveToFront(recentCodes[:], rank)
		d.selectors = append(d.selectors, recentCodes[0])
	}
	return nil
}

func moveToFront(list []byte, rank int) {
	moved := list[rank]
	copy(list[1:], list[:rank])
	list[0] = moved
}

// readSymbols reads a block's codes and symbols, which must end by the bit to. It fills the low bytes of the
// links and the counts, and returns the number of links.
func (d *Decoder) readSymbols(r *bitReader, to int) (size int, err error) {
	endOfBlock, err := d.readCodes(r)
	if err != nil {
		return 0, err
	}
	clear(d.counts[:])
	run := 0    // The copies of the front byte that are still to be written.
	weight := 1 // The weight of the run's next digit.
	for _, selector := range d.selectors {
		if r.at > to {
			return 0, io.ErrUnexpectedEOF
		}
		code := &d.codes[selector]
		for range groupSize {
			bits := r.peek()
			found := code.short[bits>>(64-tableBits)]
			if found == 0 {
				found = code.matchLong(bits)
			}
			if found == 0 {
				return 0, errCorrupt
			}
			r.at += found.length()
			symbol := found.symbol()
			if symbol <= runB {
				run += weight << symbol
				weight *= 2
				if size+run > maxBlockSize {
					return 0, errCorrupt
				}
				continue
			}
			d.writeRun(size, run)
			size += run
			if symbol == endOfBlock {
				return size, nil
			}
			if size == maxBlockSize {
				return 0, errCorrupt
			}
			moveToFront(d.recent[:], symbol-1)
			run, weight = 1, 1 // The byte that has moved is the first of the next run.
		}
	}
	return 0, errCorrupt
}

// writeRun puts copies of the front byte in the links, from the index at on.
func (d *Decoder) writeRun(at, length int) {
	front := d.recent[0]
	links := d.links[at : at+length]
	for i := range links {
		links[i] = uint32(front)
	}
	d.counts[front] += uint32(length)
}
