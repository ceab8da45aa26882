package unpack

import (
	"bytes"
	"crypto/sha256"
	"encoding/binary"
	"errors"
	"fmt"
	"hash"
	"hash/crc32"
	"hash/crc64"
	"io"
	"slices"

	"github.com/ulikunitz/xz/lzma"
)

// The container of xz is read here, as no library gives its blocks apart.

const xzMagic, xzFooterMagic, xzHeaderSize = "\xfd7zXZ\x00", "YZ", 12

var errXzLayout = errors.New("a header, the index or the footer is wrong")

func decodeXz(p *producer) error {
	for {
		if err := p.xzStream(); err != nil {
			return err
		}
		for padded := true; padded; {
			if atEnd, err := p.atEnd(); atEnd || err != nil {
				return err
			}
			next, err := p.input.Peek(4)
			if err != nil {
				return err
			}
			if padded = string(next) == "\x00\x00\x00\x00"; padded {
				_, _ = p.input.Discard(4) // they are at hand
			}
		}
	}
}

func readBytes(r io.Reader, n int64) ([]byte, error) {
	var b bytes.Buffer
	_, err := io.CopyN(&b, r, n)
	return b.Bytes(), unexpected(err)
}

// isSealed reports whether data ends with the CRC-32 of the rest.
func isSealed(data []byte) bool {
	return binary.LittleEndian.Uint32(data[len(data)-4:]) == crc32.ChecksumIEEE(data[:len(data)-4])
}

func (p *producer) xzStream() error {
	header, err := readBytes(p.input, xzHeaderSize)
	if err != nil {
		return err
	} else if !bytes.HasPrefix(header, []byte(xzMagic)) || !isSealed(header[len(xzMagic):]) {
		return errXzLayout
	}
	flags := header[len(xzMagic):][:2]
	var records []byte // as the index must have them
	var blocks uint64
	for ; ; blocks++ {
		if next, err := p.input.Peek(1); err != nil {
			return err
		} else if next[0] == 0 {
			break
		}
		b, err := readXzBlock(p.input, flags[1])
		if err == nil {
			err = p.xzBlock(b)
		}
		if err != nil {
			return err
		}
		records = binary.AppendUvarint(binary.AppendUvarint(records, uint64(b.header+b.packed+b.checkSize())), uint64(b.unpacked))
	}
	index := slices.Concat([]byte{0}, binary.AppendUvarint(nil, blocks), records)
	index = append(index, make([]byte, -len(index)&3)...)
	index = binary.LittleEndian.AppendUint32(index, crc32.ChecksumIEEE(index))
	footer := append(binary.LittleEndian.AppendUint32(nil, uint32(len(index)/4-1)), flags...)
	want := slices.Concat(index, binary.LittleEndian.AppendUint32(nil, crc32.ChecksumIEEE(footer)), footer, []byte(xzFooterMagic))
	got, err := readBytes(p.input, int64(len(want)))
	if err == nil && !bytes.Equal(got, want) {
		return errXzLayout
	}
	return err
}

type xzBlock struct {
	header, packed, unpacked int64 // sizes; the last two are -1 until they are known
	dictionary               int64
	check                    byte
}

func (b *xzBlock) checkSize() int64 {
	if b.check == 0 {
		return 0
	}
	return 4 << ((b.check&15 - 1) / 3)
}

func readXzBlock(r io.Reader, check byte) (*xzBlock, error) {
	const hasPacked, hasUnpacked, lzma2 = 0x40, 0x80, "\x21\x01"
	header, err := readBytes(r, 1)
	if err == nil {
		var rest []byte
		rest, err = readBytes(r, 4*int64(header[0])+3)
		header = append(header, rest...)
	}
	if err != nil {
		return nil, err
	} else if !isSealed(header) {
		return nil, errXzLayout
	}
	b, fields := &xzBlock{header: int64(len(header)), check: check}, header[2:]
	size := func(flag byte) int64 {
		n, length := binary.Uvarint(fields)
		if header[1]&flag == 0 || length <= 0 {
			return -1
		}
		fields = fields[length:]
		return int64(n)
	}
	b.packed = size(hasPacked)
	b.unpacked = size(hasUnpacked)
	if header[1]&3 != 0 || !bytes.HasPrefix(fields, []byte(lzma2)) || len(fields) <= len(lzma2) {
		return nil, fmt.Errorf("it has a filter beside LZMA2; pipe it through xz -d (%w)", errors.ErrUnsupported)
	}
	b.dictionary, err = lzma.DecodeDictCap(fields[len(lzma2)])
	return b, err
}

func (p *producer) xzBlock(b *xzBlock) error {
	const longestUnit = 64 << 20
	if p.jobs == 1 || b.packed < 0 || b.unpacked < 0 || max(b.packed, b.unpacked) > longestUnit {
		return b.decode(&p.outlet, p.input)
	}
	data, err := readBytes(p.input, b.packed+-b.packed&3+b.checkSize())
	if err != nil { // what there is of it still counts
		return errors.Join(b.decode(&p.outlet, bytes.NewReader(data)), err)
	}
	own := *b
	// A unit holds a dictionary and its content, so it takes two turns.
	return errors.Join(p.spawn(int(b.unpacked), func(o *outlet) error { return own.decode(o, bytes.NewReader(data)) }), p.spawn(0, func(*outlet) error { return nil }))
}

type counter int64

func (c *counter) Write(p []byte) (int, error) {
	*c += counter(len(p))
	return len(p), nil
}

func (b *xzBlock) decode(o *outlet, r io.Reader) error {
	var packed, unpacked counter
	var sum hash.Hash
	content := io.Writer(&unpacked)
	switch b.check {
	case 1:
		sum = crc32.NewIEEE()
	case 4:
		sum = crc64.New(crc64.MakeTable(crc64.ECMA))
	case 10:
		sum = sha256.New()
	}
	if sum != nil {
		content = io.MultiWriter(content, sum)
	}
	if b.unpacked >= 0 {
		b.dictionary = min(b.dictionary, b.unpacked)
	}
	decoder, err := lzma.Reader2Config{DictCap: int(max(b.dictionary, lzma.MinDictCap))}.NewReader2(io.TeeReader(r, &packed))
	if err == nil {
		err = o.drain(io.TeeReader(decoder, content))
	}
	if err != nil {
		return err
	}
	trailer, err := readBytes(r, int64(-packed&3)+b.checkSize())
	switch {
	case err != nil:
		return err
	case b.packed >= 0 && b.packed != int64(packed) || b.unpacked >= 0 && b.unpacked != int64(unpacked):
		return errXzLayout
	case sum != nil:
		want := sum.Sum(nil)
		if len(want) <= 8 {
			slices.Reverse(want)
		}
		if !bytes.HasSuffix(trailer, want) {
			return errors.New("a block has the wrong checksum")
		}
	}
	b.packed, b.unpacked = int64(packed), int64(unpacked)
	return nil
}
