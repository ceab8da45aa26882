package unpack

import (
	"bufio"
	"bytes"
	"encoding/binary"
	"errors"
	"hash/crc32"
	"io"
	"sync"

	"github.com/klauspost/compress/gzip"

	"github.com/pfgrep/pfgrep/stream/internal/inflate"
)

// A gzip file is a series of members, which in general can be told apart only by decoding them. Those that
// bgzip writes say how long they are, and so can be units.

const (
	gzipMagic = "\x1f\x8b"
	gzipStart = gzipMagic + "\x08" // The only method is deflate.
)

const (
	// The header of a member of bgzip is bgzipStart, six bytes that vary, bgzipExtra, and the member's length
	// less one in two bytes.
	bgzipStart      = gzipStart + "\x04"
	bgzipExtra      = "\x06\x00BC\x02\x00"
	bgzipExtraAt    = 10
	bgzipLengthAt   = bgzipExtraAt + len(bgzipExtra)
	bgzipHeaderSize = bgzipLengthAt + 2

	// A unit takes members until it has bgzipUnitSize bytes of them, as one alone is too little work for a
	// goroutine. bgzipUsualRatio is about how well XML compresses, so that a unit seldom has to pause.
	bgzipUnitSize   = 64 << 10
	bgzipUsualRatio = 8
)

var inflaters = sync.Pool{New: func() any { return new(inflate.Decoder) }}

// A gzipTrailer ends a member, and describes its content.
type gzipTrailer struct{ CRC, Size uint32 }

// update makes t describe some more content.
func (t *gzipTrailer) update(data []byte) {
	t.CRC = crc32.Update(t.CRC, crc32.IEEETable, data)
	t.Size += uint32(len(data))
}

func (t *gzipTrailer) verify(stated gzipTrailer) error {
	if *t != stated {
		return gzip.ErrChecksum
	}
	return nil
}

func decodeGzip(p *producer) error {
	for {
		if err := decodeNextMembers(p); err != nil {
			return err
		}
		if atEnd, err := skipGzipPadding(p); atEnd || err != nil {
			return err
		}
	}
}

// skipGzipPadding skips the zeros with which tapes and tar pad a file, and reports whether the input ends there.
func skipGzipPadding(p *producer) (atEnd bool, err error) {
	for {
		atEnd, err = p.atEnd()
		if atEnd || err != nil || buffered(p.input)[0] != 0 {
			return atEnd, err
		}
		skipBuffered(p.input, 1)
	}
}

// decodeNextMembers makes a unit of some members of bgzip, or else decodes one member itself.
func decodeNextMembers(p *producer) error {
	if size := measureBgzipUnit(buffered(p.input)); size > 0 && p.isParallel() {
		members := bytes.Clone(buffered(p.input)[:size])
		skipBuffered(p.input, size)
		return p.spawn(bgzipUsualRatio*size, func(out *output) error { return inflateBgzipUnit(out, members) })
	}

	// The checksum is left to the reader's goroutine, which has time to spare.
	var actual gzipTrailer
	p.out.check = func(data []byte) error {
		actual.update(data)
		return nil
	}
	stated, err := inflateMember(&p.out, p.input, func([]byte) {})
	if err != nil {
		return err
	}
	p.out.checkInOrder(func() error { return actual.verify(stated) })
	return nil
}

// measureBgzipUnit returns the length of the whole members of bgzip at the start of data that make a unit.
func measureBgzipUnit(data []byte) (size int) {
	for size < bgzipUnitSize {
		length := measureBgzipMember(data[size:])
		if length == 0 {
			break
		}
		size += length
	}
	return size
}

// measureBgzipMember returns the length of the whole member of bgzip that data begins with, or zero.
// Gzip ignores the stated length, so that is believed only if another member begins where it points.
func measureBgzipMember(data []byte) int {
	if len(data) < bgzipHeaderSize {
		return 0
	}
	if string(data[:len(bgzipStart)]) != bgzipStart || string(data[bgzipExtraAt:bgzipLengthAt]) != bgzipExtra {
		return 0
	}
	length := int(binary.LittleEndian.Uint16(data[bgzipLengthAt:])) + 1
	if length < bgzipHeaderSize || length > len(data) || !bytes.HasPrefix(data[length:], []byte(gzipStart)) {
		return 0
	}
	return length
}

func inflateBgzipUnit(out *output, members []byte) error {
	input := bufio.NewReaderSize(bytes.NewReader(members), len(members))
	for {
		if _, err := input.Peek(1); errors.Is(err, io.EOF) {
			return nil
		}
		var actual gzipTrailer
		stated, err := inflateMember(out, input, actual.update)
		if err != nil {
			return err
		}
		if err := actual.verify(stated); err != nil {
			return err
		}
	}
}

// inflateMember puts out the content of one member, and returns the trailer for the caller to verify.
// It also shows each piece of the content to observe.
func inflateMember(out *output, input *bufio.Reader, observe func([]byte)) (trailer gzipTrailer, err error) {
	if err := skipGzipHeader(input); err != nil {
		return trailer, err
	}
	if err := inflateStream(out, input, observe); err != nil {
		return trailer, err
	}
	err = binary.Read(input, binary.LittleEndian, &trailer)
	return trailer, err
}

// inflateStream decodes from the input's buffer straight into the output's chunks.
func inflateStream(out *output, input *bufio.Reader, observe func([]byte)) error {
	decoder := inflaters.Get().(*inflate.Decoder)
	defer inflaters.Put(decoder)
	decoder.Reset()
	needed := 1 // The bytes of input without which the decoder cannot go on.
	for !decoder.Done() {
		if err := out.makeRoom(inflate.Slack); err != nil {
			return err
		}
		if _, err := input.Peek(needed); err != nil {
			return err
		}
		data := buffered(input)
		end, taken, err := decoder.Decode(out.chunk[:], out.used, data)
		observe(out.chunk[out.used:end])
		out.used = end
		if err != nil {
			return err
		}
		skipBuffered(input, taken)
		needed = 1
		if len(out.room()) >= inflate.Slack { // So the decoder has stopped because the rest of data is too short.
			needed += len(data) - taken
		}
	}
	return nil
}
