// Package unpack undoes gzip, zstd, bzip2 and xz, on other goroutines than the one that reads.
//
// The number of jobs does not change the content. The content before a fault is returned before the error, and
// content that is decoded does not wait for more input, so a live pipe stays live. Memory is the decoder's window
// and a few chunks, plus the input and the content of at most two units for each job.
//
// Three kinds of goroutine take part:
//
//	producer ---- messages with content, or with a unit ----> reader
//	    |                                                       ^
//	    +-- starts --> unit ---- messages with content ---------+
//
// The producer goes through the compressed input. What must be decoded in order, it decodes itself. Where the
// input has pieces that stand alone, it starts a unit for each, and those are decoded side by side. The reader
// is the caller's goroutine. It takes the content in order, and fetches the input for the producer.
//
// A format is a file of this package and a row in the table formats.
package unpack

import (
	"io"

	"github.com/pfgrep/pfgrep/stream/internal/source"
)

// headSize is far more than any magic number needs. It lets those who look at the start of a plain input, such
// as for the magic number of tar, use the same bytes.
const headSize = 512

// A Content is an input, decompressed if it needs to be.
type Content struct {
	input   io.Reader
	jobs    int
	content io.Reader // It is nil until the first Read. Then it is a *reader if the input is compressed.
}

// New returns the content of r. It reads nothing yet.
func New(r io.Reader, jobs int) *Content { return &Content{input: r, jobs: max(jobs, 1)} }

func (c *Content) Read(p []byte) (int, error) {
	if c.content == nil {
		c.content = c.open()
	}
	return c.content.Read(p)
}

// open reads just enough to tell the format, and starts to decode if there is one.
func (c *Content) open() io.Reader {
	head, whole := source.Peek(c.input, headSize, func(head []byte) bool {
		_, undecided := recognize(head)
		return !undecided
	})
	if format, _ := recognize(head); format != nil {
		return startReader(format, whole, c.jobs)
	}
	return whole
}

// Unwrap implements [source.Wrapper].
func (c *Content) Unwrap() io.Reader { return c.content }

// IsCompressed reports whether the input is compressed. That is known after the first Read.
func (c *Content) IsCompressed() bool {
	_, ok := c.content.(*reader)
	return ok
}

// Close ends the goroutines, and does not close the input. It leaves a compressed file at its end, as how much of
// that has been read ahead is a matter of chance.
func (c *Content) Close() error {
	if r, ok := c.content.(*reader); ok {
		r.stop()
		source.MoveToEnd(c.input)
	}
	return nil
}
