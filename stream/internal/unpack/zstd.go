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

// With a concurrency of one, a decoder has no goroutine and needs no Close.
var zstdDecoders = sync.Pool{New: func() any {
	const longestWindow = 1 << 31 // of zstd --long=31, which large dumps use
	decoder, _ := zstd.NewReader(nil, zstd.WithDecoderConcurrency(1), zstd.WithDecoderMaxWindow(longestWindow))
	return decoder
}}

func (o *outlet) decodeFrames(frames io.Reader) error {
	decoder := zstdDecoders.Get().(*zstd.Decoder)
	defer zstdDecoders.Put(decoder)
	if err := decoder.Reset(frames); err != nil {
		return err
	}
	return errors.Join(o.drain(decoder), decoder.Reset(nil))
}

// decodeZstd waits for the end of a frame only after one that was short, so that a single
// frame on a live pipe is decoded as it comes.
func decodeZstd(p *producer) error {
	const longestUnit, waitingContent = 2 << 20, 4 << 20
	for inParts := false; ; {
		if atEnd, err := p.atEnd(); atEnd || err != nil {
			return err
		}
		f := &frame{input: p.input}
		var head bytes.Buffer
		if inParts {
			_, _ = head.ReadFrom(io.LimitReader(f, longestUnit)) // the frame keeps its error
		}
		var err error
		if inParts && errors.Is(f.err, io.EOF) {
			err = p.spawn(waitingContent, func(o *outlet) error { return o.decodeFrames(bytes.NewReader(head.Bytes())) })
		} else if err = p.decodeFrames(io.MultiReader(&head, f)); err == nil && !errors.Is(f.err, io.EOF) {
			err = cmp.Or(f.err, io.ErrUnexpectedEOF) // the decoder takes a cut in a header for the end
		}
		if err != nil {
			return err
		}
		inParts = p.jobs > 1 && f.size <= longestUnit && (inParts || !f.skippable)
	}
}

// A frame reads the bytes of one, by the lengths in its headers.
type frame struct {
	input         *bufio.Reader
	left, size    int64
	trailer       int64
	begun, isLast bool
	skippable     bool
	err           error
}

func (f *frame) Read(p []byte) (n int, err error) {
	if f.left == 0 && f.err == nil {
		f.err = f.measure()
	}
	if f.err != nil {
		return 0, f.err
	}
	n, err = f.input.Read(p[:min(int64(len(p)), f.left)])
	f.left, f.size, f.err = f.left-int64(n), f.size+int64(n), unexpected(err)
	return n, f.err
}

func unexpected(err error) error {
	if errors.Is(err, io.EOF) {
		return io.ErrUnexpectedEOF
	}
	return err
}

// measure finds the length of the next header, with what belongs to that.
func (f *frame) measure() error {
	const blockHeader, runLength = 3, 1
	if f.isLast {
		return io.EOF
	} else if !f.begun {
		return f.measureHeader()
	}
	head, err := f.input.Peek(blockHeader)
	if err != nil {
		return unexpected(err)
	}
	bits := int64(head[0]) | int64(head[1])<<8 | int64(head[2])<<16
	if f.left = blockHeader + bits>>3; bits>>1&3 == runLength {
		f.left = blockHeader + 1
	}
	if f.isLast = bits&1 != 0; f.isLast {
		f.left += f.trailer
	}
	return nil
}

func (f *frame) measureHeader() error {
	var h zstd.Header
	for size := 4; ; size++ {
		head, err := f.input.Peek(size)
		if err != nil {
			return unexpected(err)
		}
		if err = h.Decode(head); err == nil {
			break
		} else if !errors.Is(err, io.ErrUnexpectedEOF) {
			return err
		}
	}
	f.begun, f.skippable, f.isLast, f.left = true, h.Skippable, h.Skippable, int64(h.HeaderSize)+int64(h.SkippableSize)
	if h.HasCheckSum {
		f.trailer = 4
	}
	return nil
}
