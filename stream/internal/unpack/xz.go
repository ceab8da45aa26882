package unpack

import (
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"hash/crc32"
	"io"
	"slices"
)

// An xz file is a series of streams, each with a header, blocks, an index of those, and a footer. That framing
// is read here, as no library gives the blocks apart. A block that states its sizes, as xz -T writes them, can
// be a unit.

const (
	xzMagic       = "\xfd7zXZ\x00"
	xzFooterMagic = "YZ"
	xzFlagsSize   = 2
	xzHeaderSize  = len(xzMagic) + xzFlagsSize + crc32.Size

	// xzIndexMark begins the index, in the place where a block would have the size of its header.
	xzIndexMark = 0
	// All parts of a file are padded with zeros to a multiple of xzAlignment bytes.
	xzAlignment = 4

	// xzMaxUnitSize bounds a unit's input and its content. It admits the blocks of xz's default level, of 24 MB.
	xzMaxUnitSize = 64 << 20
)

var errXzLayout = errors.New("a header, the index or the footer is wrong")

func decodeXz(p *producer) error {
	for {
		if err := decodeXzStream(p); err != nil {
			return err
		}
		if atEnd, err := skipXzPadding(p); atEnd || err != nil {
			return err
		}
	}
}

// skipXzPadding skips the zeros after a stream, and reports whether the input ends there.
func skipXzPadding(p *producer) (atEnd bool, err error) {
	for {
		if atEnd, err := p.atEnd(); atEnd || err != nil {
			return atEnd, err
		}
		next, err := p.input.Peek(xzAlignment)
		if err != nil || string(next) != "\x00\x00\x00\x00" {
			return false, err
		}
		skipBuffered(p.input, xzAlignment)
	}
}

func decodeXzStream(p *producer) error {
	header, err := readBytes(p.input, int64(xzHeaderSize))
	if err != nil {
		return err
	}
	afterMagic, hasMagic := bytes.CutPrefix(header, []byte(xzMagic))
	if !hasMagic || !endsWithItsCRC(afterMagic) {
		return errXzLayout
	}
	flags := afterMagic[:xzFlagsSize]
	check := xzCheck(flags[1])
	if flags[0] != 0 || !check.isKnown() {
		return fmt.Errorf("it has a reserved flag or kind of checksum (%w)", errors.ErrUnsupported)
	}

	index, err := decodeXzBlocks(p, check)
	if err != nil {
		return err
	}
	// The blocks determine each byte that follows them, so those bytes are compared and not parsed.
	want := index.encodeWithFooter(flags)
	got, err := readBytes(p.input, int64(len(want)))
	if err != nil {
		return err
	}
	if !bytes.Equal(got, want) {
		return errXzLayout
	}
	return nil
}

// decodeXzBlocks decodes the blocks of a stream, and returns the index that must follow them.
func decodeXzBlocks(p *producer, check xzCheck) (*xzIndex, error) {
	index := &xzIndex{}
	for {
		next, err := p.input.Peek(1)
		if err != nil {
			return nil, err
		}
		if next[0] == xzIndexMark {
			return index, nil
		}
		block, err := readXzBlockHeader(p.input, check)
		if err != nil {
			return nil, err
		}
		if err := decodeXzBlock(p, block); err != nil {
			return nil, err
		}
		index.add(block)
	}
}

// decodeXzBlock makes a unit of a block if it can, and else decodes it. Either way, its sizes are known after.
func decodeXzBlock(p *producer, block *xzBlock) error {
	statesSizes := block.compressedSize >= 0 && block.size >= 0
	if !p.isParallel() || !statesSizes || max(block.compressedSize, block.size) > xzMaxUnitSize {
		return block.decode(&p.out, p.input)
	}
	data, err := readBytes(p.input, block.compressedSize+block.trailerSize(block.compressedSize))
	if err != nil {
		// The content before the cut still counts, as it does with one job.
		return errors.Join(block.decode(&p.out, bytes.NewReader(data)), err)
	}
	own := *block // The unit changes its block while the producer reads this one for the index.
	err = p.spawn(int(block.size), func(out *output) error { return own.decode(out, bytes.NewReader(data)) })
	if err != nil {
		return err
	}
	// The unit holds a dictionary beside its content, so an empty unit takes up a second slot for it.
	return p.spawn(0, func(*output) error { return nil })
}

// An xzIndex lists the sizes of a stream's blocks.
type xzIndex struct {
	blocks  uint64
	records []byte
}

func (x *xzIndex) add(block *xzBlock) {
	unpaddedSize := block.headerSize + block.compressedSize + block.check.size()
	x.blocks++
	x.records = binary.AppendUvarint(x.records, uint64(unpaddedSize))
	x.records = binary.AppendUvarint(x.records, uint64(block.size))
}

// encodeWithFooter returns the bytes that end a stream with these flags.
func (x *xzIndex) encodeWithFooter(flags []byte) []byte {
	index := binary.AppendUvarint([]byte{xzIndexMark}, x.blocks)
	index = append(index, x.records...)
	index = append(index, make([]byte, xzPadding(int64(len(index))))...)
	index = append(index, crcOf(index)...)

	footer := binary.LittleEndian.AppendUint32(nil, uint32(len(index)/xzAlignment-1))
	footer = append(footer, flags...)
	return slices.Concat(index, crcOf(footer), footer, []byte(xzFooterMagic))
}

// xzPadding returns the number of zeros that follow a part of this size.
func xzPadding(size int64) int64 { return -size & (xzAlignment - 1) }

func isZeros(data []byte) bool { return len(bytes.TrimLeft(data, "\x00")) == 0 }

func crcOf(data []byte) []byte {
	return binary.LittleEndian.AppendUint32(nil, crc32.ChecksumIEEE(data))
}

func endsWithItsCRC(data []byte) bool {
	return bytes.HasSuffix(data, crcOf(data[:len(data)-crc32.Size]))
}

// readBytes reads n bytes, or returns those that there are with an error. It takes memory only as bytes arrive,
// since n may come from a damaged header.
func readBytes(r io.Reader, n int64) ([]byte, error) {
	var buffer bytes.Buffer
	_, err := io.CopyN(&buffer, r, n)
	return buffer.Bytes(), noEOF(err)
}
