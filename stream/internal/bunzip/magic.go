package bunzip

import (
	"bytes"
	"errors"
	"io"
)

const (
	// MagicBits is the length of the magic numbers that begin a block and the end of a stream.
	MagicBits = 48
	// HeaderBits is the length of a stream's header, which is "BZh" and a digit for the size of its blocks.
	HeaderBits = 32

	streamMagic = "BZh"
	blockMagic  = 0x314159265359
	endMagic    = 0x177245385090
)

// magicAt returns the bits that a magic number would take, from the bit at on.
func magicAt(data []byte, at int) uint64 {
	r := bitReader{data: data, at: at}
	return r.peek() >> (64 - MagicBits)
}

// magicShifts lets NextMagic pass over most bytes with one lookup. A magic number that begins at any bit of a
// byte covers the whole next byte. For each value of that next byte, the table has a bit for each place in the
// first byte at which a magic number could begin.
var magicShifts = func() (shifts [256]uint8) {
	for shift := range 8 {
		for _, magic := range []uint64{blockMagic, endMagic} {
			shifts[byte(magic>>(MagicBits-16+shift))] |= 1 << shift
		}
	}
	return shifts
}()

// NextMagic returns the first bit, not before from, at which a whole magic number stands, or else -1.
// Such a number may also stand by chance inside a block.
func NextMagic(data []byte, from int) int {
	for i := from / 8; i+MagicBits/8 <= len(data); i++ {
		at := 8 * i
		for shifts := magicShifts[data[i+1]]; shifts != 0; shifts >>= 1 {
			if shifts&1 != 0 && at >= from && hasMagic(data, at) {
				return at
			}
			at++
		}
	}
	return -1
}

func hasMagic(data []byte, at int) bool {
	magic := magicAt(data, at)
	return (magic == blockMagic || magic == endMagic) && at+MagicBits <= 8*len(data)
}

// EndsStream reports whether the magic number at a bit is that of the end of a stream.
func EndsStream(data []byte, at int) bool { return magicAt(data, at) == endMagic }

// WithoutPadding removes the zeros after the end of a stream whose magic number stands at a bit. It works in place.
func WithoutPadding(data []byte, at int) []byte {
	r := bitReader{data: data, at: at + MagicBits}
	r.takeChecksum()
	r.alignToByte()
	end := min(r.at/8, len(data))
	return append(data[:end], bytes.TrimLeft(data[end:], "\x00")...)
}

// StreamEnd reads the end of a stream, from its magic number on, and returns the stream's checksum.
// If isLast is set, the input ends at the bit to. Otherwise the next magic number stands there, and so the
// header of another stream must come just before it. Zeros may pad a stream.
func StreamEnd(data []byte, from, to int, isLast bool) (checksum uint32, err error) {
	r := bitReader{data: data, at: from + MagicBits}
	checksum = r.takeChecksum()
	r.alignToByte()
	for r.at+8 <= to && data[r.at/8] == 0 {
		r.at += 8
	}
	if isLast && r.at == to {
		return checksum, nil
	}
	header := data[min(r.at/8, len(data)):]
	known := min(len(header), len(streamMagic))
	switch {
	case string(header[:known]) != streamMagic[:known]:
		return 0, errors.New("something else follows it")
	case isLast || r.at+HeaderBits > to:
		return 0, io.ErrUnexpectedEOF
	case r.at+HeaderBits < to:
		return 0, errCorrupt
	}
	return checksum, nil
}
