// Package archive finds the members of zip and tar archives.
//
// Members come in the order of the archive, and nothing is written to disk. An archive that is cut off or
// damaged gives the members before the fault, and then an error. The cost is one pass over the archive. Memory
// holds a zip file's directory and the small members that the caller detaches.
//
// A format is a file of this package and a row in the table formats. Compression around an archive or around
// a member is undone by package unpack, which has a table of the same kind.
package archive

import (
	"errors"
	"fmt"
	"io"
	"slices"
)

// formats has a row for each kind of archive. The first row that matches counts.
var formats = []Format{
	{begins: beginsZip, Walk: walkZip},
	{begins: beginsTar, Walk: walkTar},
}

// A Format is a kind of archive.
type Format struct {
	// begins reports whether head shows such an archive. More bytes must not turn a yes into a no.
	begins func(head []byte) bool

	// Walk calls visit for each regular file in the archive. An error from visit ends the walk, and is
	// returned as it is.
	Walk func(input Input, visit Visitor) error
}

// An Input is an archive, from its first byte on. A format reads either the Stream or the File.
type Input struct {
	Stream io.Reader
	// File has the same bytes as Stream. It is nil for a pipe, and for an archive that is compressed as a
	// whole or lies inside another.
	File File
}

// A File can be read in any order, and from several goroutines.
type File interface {
	io.ReaderAt
	Size() int64
}

// A Visitor receives the members of an archive. It need not read them.
type Visitor func(Member) error

// HeadSize is the number of bytes with which [Recognize] can tell every format.
const HeadSize = tarBlockSize

// Recognize returns the format of an input that begins with head, or nil if head shows none.
func Recognize(head []byte) *Format {
	for i := range formats {
		if formats[i].begins(head) {
			return &formats[i]
		}
	}
	return nil
}

func hasAnyPrefix(data []byte, prefixes ...string) bool {
	return slices.ContainsFunc(prefixes, func(prefix string) bool {
		return len(data) >= len(prefix) && string(data[:len(prefix)]) == prefix
	})
}

// broken words the error for a fault in an archive of the named format.
func broken(format string, cause error) error {
	if errors.Is(cause, errors.ErrUnsupported) {
		return cause
	}
	if errors.Is(cause, io.ErrUnexpectedEOF) || errors.Is(cause, io.EOF) {
		return fmt.Errorf("the %s archive is cut off: %w", format, io.ErrUnexpectedEOF)
	}
	return fmt.Errorf("the %s archive is damaged: %w", format, cause)
}
