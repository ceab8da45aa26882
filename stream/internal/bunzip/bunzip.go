// Package bunzip decodes single blocks of bzip2, which libraries do not offer, so that the blocks of one stream
// can be decoded side by side.
//
// Each block's content is checked against its checksum. Time is linear in input plus output. A [Decoder] takes
// 4 MB, and a [Block] that waits to be read takes 900 KB.
//
// Decoding undoes the steps of compression in this order:
//
//  1. Huffman codes (huffman.go)
//  2. runs of the front byte, and move-to-front (symbols.go)
//  3. the Burrows-Wheeler transform (this file)
//  4. runs of four or more equal bytes (block.go)
//
// A block begins at any bit, so all places in the input are counted in bits.
package bunzip

import (
	"errors"
	"io"
)

// These are the errors for bad input. Input that ends too soon gives [io.ErrUnexpectedEOF].
var (
	ErrChecksum = errors.New("invalid checksum")
	errCorrupt  = errors.New("invalid data")
)

const (
	// LongestBlock is more bytes than any encoder takes for a block. The longest codes for all its symbols come
	// to 2.25 MB.
	LongestBlock = 4 << 20

	// maxBlockSize is the most bytes that the format lets the transform work on.
	maxBlockSize = 900_000
)

// A Decoder has the memory to decode one block at a time.
type Decoder struct {
	// The low byte of a link is a byte of the transform's last column. Above that, invertTransform puts the
	// index of the link that comes next in the text. The length is a power of two so that a mask can take the
	// place of a bounds check.
	links  [1 << 20]uint32
	counts [256]uint32 // How often each byte occurs in the last column.

	codes     [maxCodes]code
	selectors []byte    // For each group of symbols, the index of its code.
	recent    [256]byte // The move-to-front list of the bytes that the block uses.
}

// Decode decodes the block whose magic number is at the bit from. The block must end at the bit to, or shortly
// before it if that is the end of data. The result does not depend on d or data any more.
func (d *Decoder) Decode(data []byte, from, to int) (*Block, error) {
	r := &bitReader{data: data, at: from + MagicBits}
	checksum := r.takeChecksum()
	isRandomized := r.take(1) != 0 // This variant is obsolete, and is not supported.
	origin := r.take(24)
	size, err := d.readSymbols(r, to)
	if r.at > to {
		return nil, io.ErrUnexpectedEOF
	}
	if err != nil {
		return nil, err
	}
	// Input that is cut off may end in a part of the next magic number.
	endsInPlace := r.at == to || to == 8*len(data) && to-r.at < MagicBits
	if isRandomized || origin >= size || !endsInPlace {
		return nil, errCorrupt
	}
	block := newBlock(size, checksum)
	d.invertTransform(block.encoded, origin)
	return block, nil
}

// invertTransform fills text by undoing the Burrows-Wheeler transform. The origin is the place of the text
// itself among its sorted rotations.
func (d *Decoder) invertTransform(text []byte, origin int) {
	const mask = len(d.links) - 1
	var nextRow [256]uint32 // For each byte, the next of the sorted rotations that begin with it.
	for c := 1; c < len(nextRow); c++ {
		nextRow[c] = nextRow[c-1] + d.counts[c-1]
	}
	for i := range text {
		c := byte(d.links[i&mask])
		d.links[int(nextRow[c])&mask] |= uint32(i) << 8
		nextRow[c]++
	}
	link := d.links[origin]
	for i := range text {
		link = d.links[int(link>>8)&mask]
		text[i] = byte(link)
	}
}
