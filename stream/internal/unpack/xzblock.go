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

// An xzCheck is the kind of checksum that the blocks of a stream end with.
type xzCheck byte

const (
	xzNoCheck xzCheck = 0
	xzCRC32   xzCheck = 1
	xzCRC64   xzCheck = 4
	xzSHA256  xzCheck = 10
)

// xzCheckSizes has the size of each kind of checksum that is not reserved.
var xzCheckSizes = map[xzCheck]int64{xzNoCheck: 0, xzCRC32: crc32.Size, xzCRC64: crc64.Size, xzSHA256: sha256.Size}

func (c xzCheck) size() int64 { return xzCheckSizes[c] }

func (c xzCheck) isKnown() bool {
	_, isKnown := xzCheckSizes[c]
	return isKnown
}

// newHash returns nil if the blocks have no checksum.
func (c xzCheck) newHash() hash.Hash {
	switch c {
	case xzCRC32:
		return crc32.NewIEEE()
	case xzCRC64:
		return crc64.New(crc64.MakeTable(crc64.ECMA))
	case xzSHA256:
		return sha256.New()
	default:
		return nil
	}
}

// encode returns a checksum as a file has it.
func (c xzCheck) encode(checksum hash.Hash) []byte {
	encoded := checksum.Sum(nil)
	if c != xzSHA256 {
		slices.Reverse(encoded) // A CRC is stored with its lowest byte first.
	}
	return encoded
}

// An xzBlock is a header, data in LZMA2, padding and a checksum.
type xzBlock struct {
	headerSize int64
	// These are the sizes of the data and of the content. Each is negative if the header does not state it, until
	// the block is decoded.
	compressedSize, size int64

	dictionarySize int64
	check          xzCheck
}

// trailerSize returns the size of what follows data of the given size.
func (b *xzBlock) trailerSize(compressedSize int64) int64 {
	return xzPadding(compressedSize) + b.check.size()
}

func readXzBlockHeader(r io.Reader, check xzCheck) (*xzBlock, error) {
	const (
		moreFilters       = 0x03 // These bits of the flags count the filters after the first.
		reservedFlags     = 0x3C
		hasCompressedSize = 0x40
		hasSize           = 0x80

		lzma2Filter = "\x21\x01" // This is its ID, and the size of its one property, the dictionary's size.
	)
	first, err := readBytes(r, 1)
	if err != nil {
		return nil, err
	}
	headerSize := xzAlignment * (int64(first[0]) + 1)
	rest, err := readBytes(r, headerSize-1)
	if err != nil {
		return nil, err
	}
	if !endsWithItsCRC(slices.Concat(first, rest)) {
		return nil, errXzLayout
	}

	block := &xzBlock{headerSize: headerSize, check: check}
	flags, fields := rest[0], rest[1:len(rest)-crc32.Size]
	block.compressedSize, fields = cutXzSize(fields, flags&hasCompressedSize != 0)
	block.size, fields = cutXzSize(fields, flags&hasSize != 0)
	properties, isLZMA2 := bytes.CutPrefix(fields, []byte(lzma2Filter))
	if flags&moreFilters != 0 || !isLZMA2 || len(properties) == 0 {
		return nil, fmt.Errorf("it has a filter beside LZMA2; pipe it through xz -d (%w)", errors.ErrUnsupported)
	}
	if flags&reservedFlags != 0 || !isZeros(properties[1:]) {
		return nil, errXzLayout
	}
	block.dictionarySize, err = lzma.DecodeDictCap(properties[0])
	return block, err
}

// cutXzSize takes an optional size from the start of a header's fields. Without one, the size is -1.
func cutXzSize(fields []byte, isPresent bool) (size int64, rest []byte) {
	n, length := binary.Uvarint(fields)
	if !isPresent || length <= 0 {
		return -1, fields
	}
	return int64(n), fields[length:]
}

// decode reads what follows the block's header, and puts out the content. It verifies and sets the sizes.
func (b *xzBlock) decode(out *output, r io.Reader) error {
	var compressedSize, size byteCounter
	observer := io.Writer(&size)
	checksum := b.check.newHash()
	if checksum != nil {
		observer = io.MultiWriter(observer, checksum)
	}
	decoder, err := b.newDecoder(io.TeeReader(r, &compressedSize))
	if err != nil {
		return err
	}
	if err := out.copyFrom(io.TeeReader(decoder, observer)); err != nil {
		return err
	}
	trailer, err := readBytes(r, b.trailerSize(int64(compressedSize)))
	switch {
	case err != nil:
		return err
	case compressedSize.contradicts(b.compressedSize) || size.contradicts(b.size):
		return errXzLayout
	case !isZeros(trailer[:xzPadding(int64(compressedSize))]):
		return errors.New("the padding of a block is not zero")
	case checksum != nil && !bytes.HasSuffix(trailer, b.check.encode(checksum)):
		return errors.New("a block has the wrong checksum")
	}
	b.compressedSize, b.size = int64(compressedSize), int64(size)
	return nil
}

func (b *xzBlock) newDecoder(data io.Reader) (io.Reader, error) {
	dictionarySize := b.dictionarySize
	if b.size >= 0 {
		dictionarySize = min(dictionarySize, b.size) // The decoder allocates all of it at once.
	}
	config := lzma.Reader2Config{DictCap: int(max(dictionarySize, lzma.MinDictCap))}
	return config.NewReader2(data)
}

// A byteCounter counts the bytes that are written to it.
type byteCounter int64

func (c *byteCounter) Write(p []byte) (int, error) {
	*c += byteCounter(len(p))
	return len(p), nil
}

// contradicts reports whether a header has stated another size than was counted.
func (c *byteCounter) contradicts(stated int64) bool { return stated >= 0 && stated != int64(*c) }
