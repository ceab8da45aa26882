package bunzip

import (
	"encoding/binary"
	"hash/crc32"
	"io"
	"math/bits"
	"sync"
)

// A Block reads the content of one. It undoes the last coding, of runs, and checks the sum at the end.
type Block struct {
	Sum uint32

	room     *[maxSymbols]byte
	runs     []byte
	last     byte
	repeated int // the times that last has stood in a row
	owed     int // more copies of it
	crc      uint32
}

var rooms = sync.Pool{New: func() any { return new([maxSymbols]byte) }}

func newBlock(size int, sum uint32) *Block {
	room := rooms.Get().(*[maxSymbols]byte)
	return &Block{Sum: sum, room: room, runs: room[:size]}
}

// Close lets another block have the memory.
func (b *Block) Close() {
	rooms.Put(b.room)
	b.room, b.runs = nil, nil
}

func (b *Block) Read(p []byte) (n int, err error) {
	const shortestRun = 4
	runs, last, repeated, owed := b.runs, b.last, b.repeated, b.owed
	for n < len(p) && owed+len(runs) > 0 {
		switch {
		case owed > 0:
			p[n], n, owed = last, n+1, owed-1
		case repeated == shortestRun:
			owed, runs, repeated = int(runs[0]), runs[1:], 0
		default:
			if runs[0] != last {
				repeated = 0
			}
			last, runs, repeated = runs[0], runs[1:], repeated+1
			p[n], n = last, n+1
		}
	}
	b.runs, b.last, b.repeated, b.owed = runs, last, repeated, owed
	if b.addToSum(p[:n]); owed+len(runs) > 0 {
		return n, nil
	} else if bits.Reverse32(b.crc) != b.Sum {
		return n, ErrChecksum
	}
	return n, io.EOF
}

// addToSum has package crc32 do the work, which takes the bits of each byte in the other order.
func (b *Block) addToSum(data []byte) {
	reverseBits(data)
	b.crc = crc32.Update(b.crc, crc32.IEEETable, data)
	reverseBits(data)
}

func reverseBits(data []byte) {
	for ; len(data) >= 8; data = data[8:] {
		binary.BigEndian.PutUint64(data, bits.Reverse64(binary.LittleEndian.Uint64(data)))
	}
	for i, c := range data {
		data[i] = bits.Reverse8(c)
	}
}
