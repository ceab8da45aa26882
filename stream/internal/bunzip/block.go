package bunzip

import (
	"encoding/binary"
	"hash/crc32"
	"io"
	"math/bits"
	"sync"
)

// minRun is the number of equal bytes after which the next byte counts further copies.
const minRun = 4

// A Block is a reader of one block's content. It expands the runs as it is read, since they can make the
// content fifty times as long. Its last Read gives [ErrChecksum] if the content is damaged.
type Block struct {
	// Checksum is the checksum that the block states for its content.
	Checksum uint32

	buffer  *[maxBlockSize]byte
	encoded []byte // The unread part of buffer.
	last    byte   // The last byte of the content so far.
	repeats int    // How many times in a row encoded has had last.
	pending int    // The copies of last that are still to be given.
	crc     uint32 // The checksum of the content so far, with its bits reversed.
}

var buffers = sync.Pool{New: func() any { return new([maxBlockSize]byte) }}

func newBlock(size int, checksum uint32) *Block {
	buffer := buffers.Get().(*[maxBlockSize]byte)
	return &Block{Checksum: checksum, buffer: buffer, encoded: buffer[:size]}
}

// Close lets another block have the memory. It must be called only once.
func (b *Block) Close() {
	buffers.Put(b.buffer)
	b.buffer, b.encoded = nil, nil
}

func (b *Block) Read(p []byte) (int, error) {
	n := b.expand(p)
	b.updateCRC(p[:n])
	switch {
	case b.pending+len(b.encoded) > 0:
		return n, nil
	case bits.Reverse32(b.crc) != b.Checksum:
		return n, ErrChecksum
	}
	return n, io.EOF
}

// expand fills p as far as the content goes, and returns the number of bytes.
func (b *Block) expand(p []byte) (n int) {
	// The loop works on copies of the fields, which can stay in registers.
	encoded, last := b.encoded, b.last
	repeats, pending := b.repeats, b.pending
	for n < len(p) && pending+len(encoded) > 0 {
		switch {
		case pending > 0:
			p[n] = last
			n++
			pending--
		case repeats == minRun:
			pending = int(encoded[0])
			encoded = encoded[1:]
			repeats = 0
		default:
			if encoded[0] != last {
				repeats = 0
			}
			last = encoded[0]
			encoded = encoded[1:]
			repeats++
			p[n] = last
			n++
		}
	}
	b.encoded, b.last = encoded, last
	b.repeats, b.pending = repeats, pending
	return n
}

// updateCRC lets package crc32 do the work, since that has vector code. It takes the bits of each byte in the
// other order than bzip2 does, so they are reversed for the call.
func (b *Block) updateCRC(data []byte) {
	reverseBits(data)
	b.crc = crc32.Update(b.crc, crc32.IEEETable, data)
	reverseBits(data)
}

// reverseBits reverses the bits in each byte.
func reverseBits(data []byte) {
	for ; len(data) >= 8; data = data[8:] {
		binary.BigEndian.PutUint64(data, bits.Reverse64(binary.LittleEndian.Uint64(data)))
	}
	for i, c := range data {
		data[i] = bits.Reverse8(c)
	}
}
