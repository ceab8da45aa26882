package unpack

import (
	"bufio"
	"bytes"
	"cmp"
	"errors"
	"io"
	"sync"

	"github.com/klauspost/compress/zstd"
)

// A zstd file is a series of frames that stand alone (RFC 8878). Most files have a single one. Where there are
// many short ones, as pzstd writes them, each is a unit.

const (
	// zstdMaxWindow is that of zstd --long=31, which large dumps use.
	zstdMaxWindow = 1 << 31

	// These two bound the memory of a unit, which holds its whole frame and the content that waits to be read.
	zstdMaxUnitSize = 2 << 20
	zstdMaxWaiting  = 4 << 20
)

// With a concurrency of one, a decoder has no goroutine and needs no Close.
var zstdDecoders = sync.Pool{New: func() any {
	decoder, _ := zstd.NewReader(nil, zstd.WithDecoderConcurrency(1), zstd.WithDecoderMaxWindow(zstdMaxWindow))
	return decoder // The options are valid, so there is no error.
}}

// decodeZstd reads a frame ahead to make a unit of it only after a frame that was short. So a single frame on
// a live pipe is decoded as it comes.
func decodeZstd(p *producer) error {
	expectShort := false
	for {
		if atEnd, err := p.atEnd(); atEnd || err != nil {
			return err
		}
		frame := &zstdFrame{input: p.input}
		if err := decodeZstdFrame(p, frame, expectShort); err != nil {
			return err
		}
		// A skippable frame has no content, and so is no sign that short frames follow.
		expectShort = p.isParallel() && frame.size <= zstdMaxUnitSize && (expectShort || !frame.isSkippable)
	}
}

// decodeZstdFrame makes a unit of a frame that is expected to be short and proves so. It decodes any other.
func decodeZstdFrame(p *producer, frame *zstdFrame, expectShort bool) error {
	var head bytes.Buffer
	if expectShort {
		_, _ = head.ReadFrom(io.LimitReader(frame, zstdMaxUnitSize)) // The frame keeps its error.
		if frame.isComplete() {
			return p.spawn(zstdMaxWaiting, func(out *output) error {
				return copyZstd(out, bytes.NewReader(head.Bytes()))
			})
		}
	}
	if err := copyZstd(&p.out, io.MultiReader(&head, frame)); err != nil {
		return err
	}
	if !frame.isComplete() { // The library takes a cut inside a header for the end.
		return cmp.Or(frame.err, io.ErrUnexpectedEOF)
	}
	return nil
}

// copyZstd puts out the content of a frame.
func copyZstd(out *output, frame io.Reader) error {
	decoder := zstdDecoders.Get().(*zstd.Decoder)
	defer zstdDecoders.Put(decoder)
	if err := decoder.Reset(frame); err != nil {
		return err
	}
	err := out.copyFrom(decoder)
	return errors.Join(err, decoder.Reset(nil))
}

// A zstdFrame reads the bytes of one frame without decoding them. It goes section by section: first the frame's
// header, and then each block, whose own header says how long it is.
type zstdFrame struct {
	input *bufio.Reader
	size  int64 // The bytes that have been read.
	left  int64 // The bytes that the current section has left.
	err   error // It is sticky, and io.EOF at the end of the frame.

	sawHeader     bool
	inLastSection bool
	isSkippable   bool
	hasChecksum   bool
}

func (f *zstdFrame) isComplete() bool { return errors.Is(f.err, io.EOF) }

func (f *zstdFrame) Read(p []byte) (int, error) {
	if f.left == 0 && f.err == nil {
		f.err = f.nextSection()
	}
	if f.err != nil {
		return 0, f.err
	}
	n, err := f.input.Read(p[:min(int64(len(p)), f.left)])
	f.left -= int64(n)
	f.size += int64(n)
	f.err = noEOF(err)
	return n, f.err
}

// nextSection sets left to the length of the next section.
func (f *zstdFrame) nextSection() error {
	switch {
	case f.inLastSection:
		return io.EOF
	case f.sawHeader:
		return f.measureBlock()
	}
	return f.measureHeader()
}

func (f *zstdFrame) measureHeader() error {
	header, err := peekZstdHeader(f.input)
	if err != nil {
		return err
	}
	f.sawHeader = true
	f.hasChecksum = header.HasCheckSum
	f.isSkippable = header.Skippable
	f.inLastSection = header.Skippable // A skippable frame is a single section.
	f.left = int64(header.HeaderSize) + int64(header.SkippableSize)
	return nil
}

// peekZstdHeader tries one more byte at a time, so that it never waits for input beyond the header.
func peekZstdHeader(input *bufio.Reader) (header zstd.Header, err error) {
	const magicSize = 4
	for size := magicSize; ; size++ {
		head, err := input.Peek(size)
		if err != nil {
			return header, noEOF(err)
		}
		err = header.Decode(head)
		if !errors.Is(err, io.ErrUnexpectedEOF) {
			return header, err
		}
	}
}

func (f *zstdFrame) measureBlock() error {
	const (
		headerSize   = 3
		checksumSize = 4
		rleBlock     = 1 // A block of this type has a single byte, and its size says how often that repeats.
	)
	head, err := f.input.Peek(headerSize)
	if err != nil {
		return noEOF(err)
	}
	header := int64(head[0]) | int64(head[1])<<8 | int64(head[2])<<16
	f.inLastSection = header&1 != 0
	blockType, size := header>>1&3, header>>3
	if blockType == rleBlock {
		size = 1
	}
	f.left = headerSize + size
	if f.inLastSection && f.hasChecksum {
		f.left += checksumSize
	}
	return nil
}
