package unpack

import (
	"errors"
	"fmt"
	"io"
)

// formats has a row for each kind of compression.
var formats = []format{
	{name: "gzip", decode: decodeGzip, magics: []magic{{bytes: gzipMagic}}},
	{name: "zstd", decode: decodeZstd, magics: []magic{
		{bytes: "\x28\xb5\x2f\xfd"},
		{bytes: "\x50\x2a\x4d\x18", ignored: "\x0f"}, // A skippable frame has one of sixteen numbers.
	}},
	// "BZh" alone could begin a text, so the magic number of a block or of the end must follow the block size.
	{name: "bzip2", decode: decodeBzip2, magics: []magic{
		{bytes: "BZh?\x31\x41\x59\x26\x53\x59", ignored: "\x00\x00\x00\xff"},
		{bytes: "BZh?\x17\x72\x45\x38\x50\x90", ignored: "\x00\x00\x00\xff"},
	}},
	{name: "xz", decode: decodeXz, magics: []magic{{bytes: xzMagic}}},
}

// A format is a kind of compression.
type format struct {
	name   string
	magics []magic
	// decode reads all of the producer's input, and puts out the content or starts units that do. For a decoder
	// that is an [io.Reader], it need only call [output.copyFrom].
	decode func(p *producer) error
}

// A magic is what the input of a format may begin with.
type magic struct {
	bytes   string
	ignored string // For the first of the bytes, it has the bits that may have any value.
}

// agreesWith reports whether head and m are the same as far as both go.
func (m magic) agreesWith(head []byte) bool {
	for i := range min(len(head), len(m.bytes)) {
		difference := head[i] ^ m.bytes[i]
		if i < len(m.ignored) {
			difference &^= m.ignored[i]
		}
		if difference != 0 {
			return false
		}
	}
	return true
}

// recognize returns the format of an input that begins with head, or nil. It also reports whether more bytes
// could still change that answer.
func recognize(head []byte) (f *format, undecided bool) {
	for i := range formats {
		for _, m := range formats[i].magics {
			if !m.agreesWith(head) {
				continue
			}
			if len(head) >= len(m.bytes) {
				return &formats[i], false
			}
			undecided = true
		}
	}
	return nil, undecided
}

// explain words a decoder's error for the user.
func (f *format) explain(err error) error {
	if errors.Is(err, io.ErrUnexpectedEOF) || errors.Is(err, io.EOF) {
		return fmt.Errorf("the %s stream is cut off: %w", f.name, io.ErrUnexpectedEOF)
	}
	return f.damaged(err)
}

// damaged is like explain for an error that does not come from the end of the input.
func (f *format) damaged(cause error) error {
	if errors.Is(cause, errors.ErrUnsupported) {
		return fmt.Errorf("the %s stream cannot be read: %w", f.name, cause)
	}
	return fmt.Errorf("the %s stream is damaged: %w", f.name, cause)
}

// noEOF is for a place where the input must not end.
func noEOF(err error) error {
	if errors.Is(err, io.EOF) {
		return io.ErrUnexpectedEOF
	}
	return err
}
