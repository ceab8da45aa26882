// Package unpack undoes compression, on other goroutines than the one that reads.
//
// One goroutine goes through the compressed input. What must be decoded in order, it decodes
// itself. Where the input has parts that stand alone, it makes a unit of each, and those are
// decoded side by side.
package unpack

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/pfgrep/pfgrep/stream/internal/source"
)

// A format is a kind of compression.
type format struct {
	name string
	// decode has p deliver the content of all its input.
	decode func(p *producer) error
}

func (f *format) damaged(cause error) error {
	if errors.Is(cause, errors.ErrUnsupported) {
		return fmt.Errorf("the %s stream cannot be read: %w", f.name, cause)
	}
	return fmt.Errorf("the %s stream is damaged: %w", f.name, cause)
}

var magicNumbers = []struct {
	magic string
	format
}{
	{"\x1f\x8b", format{"gzip", decodeGzip}},
	{"\x28\xb5\x2f\xfd", format{"zstd", decodeZstd}},
	{"\x50\x2a\x4d\x18", format{"zstd", decodeZstd}},
	{"BZh1AY&SY", format{"bzip2", decodeBzip2}},
	{"BZh\x17rE8P\x90", format{"bzip2", decodeBzip2}},
	{xzMagic, format{"xz", decodeXz}},
}

// recognize returns the format of input that begins with head, and whether more
// bytes could still change that answer.
func recognize(head []byte) (f *format, undecided bool) {
	head = head[:min(len(head), 16)]
	if len(head) > 0 && head[0]&0xf0 == 0x50 {
		// zstd's skippable frames have sixteen magic numbers.
		head = append([]byte{0x50}, head[1:]...)
	}
	if len(head) > 3 && string(head[:3]) == "BZh" {
		head = slices.Concat(head[:3], head[4:]) // without the size of its blocks
	}
	for i := range magicNumbers {
		m := &magicNumbers[i]
		if bytes.HasPrefix(head, []byte(m.magic)) {
			return &m.format, false
		}
		undecided = undecided || strings.HasPrefix(m.magic, string(head))
	}
	return nil, undecided
}

// A Content is an input, decompressed if it needs to be.
type Content struct {
	source  io.Reader
	jobs    int
	content io.Reader // nil until the first Read
}

// New reads nothing yet.
func New(r io.Reader, jobs int) *Content { return &Content{source: r, jobs: max(jobs, 1)} }

func (c *Content) Read(p []byte) (int, error) {
	if c.content == nil {
		const headSize = 1 << 9 // which also serves those who look at the content's start
		var head []byte
		head, c.content = source.Peek(c.source, headSize, func(head []byte) bool {
			_, undecided := recognize(head)
			return !undecided
		})
		if f, _ := recognize(head); f != nil {
			c.content = start(f, c.content, c.jobs)
		}
	}
	return c.content.Read(p)
}

// Unwrap implements [source.Wrapper].
func (c *Content) Unwrap() io.Reader { return c.content }

// IsCompressed is known after the first Read.
func (c *Content) IsCompressed() bool {
	_, ok := c.content.(*reader)
	return ok
}

// Close ends the goroutines, and does not close the input.
func (c *Content) Close() error {
	if r, ok := c.content.(*reader); ok {
		r.stop()
	}
	return nil
}
