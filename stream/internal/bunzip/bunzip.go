// Package bunzip decodes single blocks of bzip2, which libraries do not offer.
package bunzip

import (
	"encoding/binary"
	"errors"
	"io"
)

// Errors for bad input. One that ends too soon gives [io.ErrUnexpectedEOF].
var (
	ErrChecksum = errors.New("invalid checksum")
	errCorrupt  = errors.New("invalid data")
)

const (
	// MagicBits is the length of the number that begins a block or the end of a stream.
	MagicBits = 48
	// LongestBlock is more bytes than any block takes.
	LongestBlock = 4 << 20

	blockMagic = 0x314159265359
	endMagic   = 0x177245385090

	maxSymbols = 900_000
)

// A bitReader gives zeros past the end of its data.
type bitReader struct {
	data []byte
	at   int
}

// peek returns at least 57 bits, the first in the highest place.
func (r *bitReader) peek() uint64 {
	if i := r.at >> 3; i+8 <= len(r.data) {
		return binary.BigEndian.Uint64(r.data[i:]) << (r.at & 7)
	}
	return r.peekAtEnd()
}

func (r *bitReader) peekAtEnd() uint64 {
	var last [8]byte
	copy(last[:], r.data[min(r.at>>3, len(r.data)):])
	return binary.BigEndian.Uint64(last[:]) << (r.at & 7)
}

func (r *bitReader) take(n int) int {
	bits := r.peek() >> (64 - n)
	r.at += n
	return int(bits)
}

func (r *bitReader) magic() uint64 { return r.peek() >> (64 - MagicBits) }

// secondBytes has, for a byte, the shifts at which it is the second of a magic number.
var secondBytes = func() (shifts [256]uint8) {
	for shift := range 8 {
		for _, magic := range []uint64{blockMagic, endMagic} {
			shifts[byte(magic>>(32+shift))] |= 1 << shift
		}
	}
	return shifts
}()

// NextMagic returns the first bit from some bit on at which a magic number stands, or -1.
func NextMagic(data []byte, from int) int {
	for i := from / 8; i+MagicBits/8 <= len(data); i++ {
		for shift, shifts := 0, secondBytes[data[i+1]]; shifts != 0; shift, shifts = shift+1, shifts>>1 {
			r := bitReader{data, 8*i + shift}
			if shifts&1 != 0 && (r.magic() == blockMagic || r.magic() == endMagic) && r.at >= from && r.at+MagicBits <= 8*len(data) {
				return r.at
			}
		}
	}
	return -1
}

// EndsStream reports whether the magic number at a bit is that of an end.
func EndsStream(data []byte, at int) bool { return (&bitReader{data, at}).magic() == endMagic }

// StreamEnd reads the bits of an end, and unless it is the last of the next stream's
// header. It returns the stream's checksum.
func StreamEnd(data []byte, from, to int, isLast bool) (uint32, error) {
	r := bitReader{data, from + MagicBits}
	sum := uint32(r.take(16))<<16 | uint32(r.take(16))
	if r.at = (r.at + 7) &^ 7; isLast && r.at == to {
		return sum, nil
	}
	const header = "BZh"
	rest := data[min(r.at/8, len(data)):]
	switch known := min(len(rest), len(header)); {
	case string(rest[:known]) != header[:known]:
		return 0, errors.New("something else follows it")
	case isLast || r.at+8*(len(header)+1) > to:
		return 0, io.ErrUnexpectedEOF
	case r.at+8*(len(header)+1) < to:
		return 0, errCorrupt
	}
	return sum, nil
}

// A Decoder has the memory for one block at a time.
type Decoder struct {
	// An entry has a byte of the sorted rotations' last column, and above that the index of the next.
	links     [1 << 20]uint32
	counts    [256]uint32
	codes     [6]code
	selectors []byte
	front     [256]byte // the bytes in use, the last one used first
}

// Decode takes the bits of a block, from its magic number on. They must all belong to it.
func (d *Decoder) Decode(data []byte, from, to int) (*Block, error) {
	r := &bitReader{data, from + MagicBits}
	sum := uint32(r.take(16))<<16 | uint32(r.take(16))
	randomised, origin := r.take(1), r.take(24)
	size, err := d.readSymbols(r, to)
	switch {
	case r.at > to:
		return nil, io.ErrUnexpectedEOF
	case err != nil:
		return nil, err
	case randomised != 0 || origin >= size || to-r.at >= MagicBits || r.at < to && to != 8*len(data):
		return nil, errCorrupt
	}
	b := newBlock(size, sum)
	d.unsort(b.runs, origin)
	return b, nil
}

// unsort undoes the Burrows-Wheeler transform.
func (d *Decoder) unsort(text []byte, origin int) {
	const mask = len(d.links) - 1
	var next [256]uint32
	for c := 1; c < len(next); c++ {
		next[c] = next[c-1] + d.counts[c-1]
	}
	for i := range text {
		c := byte(d.links[i&mask])
		d.links[int(next[c])&mask] |= uint32(i) << 8
		next[c]++
	}
	link := d.links[origin]
	for i := range text {
		link = d.links[int(link>>8)&mask]
		text[i] = byte(link)
	}
}
