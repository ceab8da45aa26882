package archive

import (
	"bufio"
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"hash/crc32"
	"io"
	"math"
)

var errNeedsDirectory = fmt.Errorf("this zip archive cannot be read without its central directory, "+
	"and so not from a pipe or from inside another archive; give it as a file (%w)", errors.ErrUnsupported)

// readDescriptor reads the data descriptor of an entry whose content had this size, and returns its checksum.
func (e *localEntry) readDescriptor(size int64) (crc uint32, err error) {
	if magic, _ := e.archive.Peek(len(zipDescriptorMagic)); string(magic) == zipDescriptorMagic { // It is optional.
		_, _ = e.archive.Discard(len(magic)) // Discarding buffered bytes cannot fail.
	}
	sizeWidth := 4
	if e.isZip64 || size >= math.MaxUint32 {
		sizeWidth = 8
	}
	descriptor := make([]byte, crc32.Size+2*sizeWidth)
	if _, err := io.ReadFull(e.archive, descriptor); err != nil {
		return 0, io.ErrUnexpectedEOF
	}
	return binary.LittleEndian.Uint32(descriptor), nil
}

// An unsizedData reads the data of an entry whose header has no size, and whose end no decoder finds. The data
// ends at the first descriptor that has its magic number and states the size of all before it.
type unsizedData struct {
	archive *bufio.Reader
	size    int64 // The bytes that have been read.
	known   int   // So many of the next bytes are certain to be data.
}

func (d *unsizedData) Read(p []byte) (int, error) {
	if d.known == 0 {
		if err := d.lookAhead(); err != nil {
			return 0, err
		}
	}
	n, err := d.archive.Read(p[:min(len(p), d.known)])
	d.known -= n
	d.size += int64(n)
	return n, err
}

// lookAhead sets known to at least one, or returns [io.EOF] at the descriptor.
func (d *unsizedData) lookAhead() error {
	const (
		sizeAt = len(zipDescriptorMagic) + crc32.Size
		margin = zipMinEndSize // It is longer than the descriptor up to its size, and keeps the end record in sight.
	)
	rest, err := d.archive.Peek(margin + 1)
	switch {
	case errors.Is(err, io.EOF) && hasAnyPrefix(rest, zipEndMagic):
		return errNeedsDirectory // The archive is whole, so the descriptor has no magic number.
	case errors.Is(err, io.EOF):
		return io.ErrUnexpectedEOF
	case err != nil:
		return err
	}
	ahead, _ := d.archive.Peek(d.archive.Buffered()) // Peeking at buffered bytes cannot fail.
	if hasAnyPrefix(ahead, zipDescriptorMagic) && binary.LittleEndian.Uint32(ahead[sizeAt:]) == uint32(d.size) {
		return io.EOF
	}
	d.known = len(ahead) - margin
	if next := bytes.Index(ahead[1:], []byte(zipDescriptorMagic)); next >= 0 {
		d.known = min(d.known, 1+next)
	}
	return nil
}
