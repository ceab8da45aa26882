package unpack

import (
	"bufio"
	"encoding/binary"
	"errors"
	"hash/crc32"
	"io"

	"github.com/klauspost/compress/gzip"
)

// The bits in the flags of a member's header (RFC 1952).
const (
	gzipHasHeaderCRC = 1 << 1
	gzipHasExtra     = 1 << 2
	gzipHasName      = 1 << 3
	gzipHasComment   = 1 << 4
	gzipReserved     = 7 << 5

	gzipFixedHeaderSize = 10
)

// A gzipHeaderReader reads the fields of a header, and keeps their checksum. Its first error sticks.
// Package gzip would refuse a name or a comment of over 511 bytes, on which the format sets no limit.
type gzipHeaderReader struct {
	input *bufio.Reader
	crc   uint32
	err   error
}

func skipGzipHeader(input *bufio.Reader) error {
	r := gzipHeaderReader{input: input}
	fixed := r.take(gzipFixedHeaderSize)
	flags := fixed[len(gzipStart)]
	if r.err == nil && (string(fixed[:len(gzipStart)]) != gzipStart || flags&gzipReserved != 0) {
		return gzip.ErrHeader
	}
	if flags&gzipHasExtra != 0 {
		r.take(int(r.takeUint16()))
	}
	if flags&gzipHasName != 0 {
		r.skipString()
	}
	if flags&gzipHasComment != 0 {
		r.skipString()
	}
	if flags&gzipHasHeaderCRC != 0 {
		actual := uint16(r.crc)
		stated := r.takeUint16()
		if r.err == nil && actual != stated {
			return gzip.ErrHeader
		}
	}
	return r.err
}

// take returns the next n bytes, which mean nothing after an error.
func (r *gzipHeaderReader) take(n int) []byte {
	field := make([]byte, n)
	if r.err == nil {
		_, r.err = io.ReadFull(r.input, field)
		r.crc = crc32.Update(r.crc, crc32.IEEETable, field)
	}
	return field
}

func (r *gzipHeaderReader) takeUint16() uint16 { return binary.LittleEndian.Uint16(r.take(2)) }

// skipString skips a string of any length, and the zero that ends it.
func (r *gzipHeaderReader) skipString() {
	for r.err == nil {
		piece, err := r.input.ReadSlice(0)
		r.crc = crc32.Update(r.crc, crc32.IEEETable, piece)
		if !errors.Is(err, bufio.ErrBufferFull) {
			r.err = err
			return
		}
	}
}
