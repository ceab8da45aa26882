// Package source has what the readers that are stacked on an input need from each other: a look at the first
// bytes, and answers about the file or pipe at the bottom of the stack.
//
// Looking loses no byte and no error. It costs one small buffer, and later reads pass straight through.
package source

import (
	"io"
	"os"
)

// maxEmptyReads is how often a reader may return neither a byte nor an error. Package bufio has the same limit.
const maxEmptyReads = 100

// ReadSome is r.Read, except that it returns at least one byte or an error.
func ReadSome(r io.Reader, p []byte) (int, error) {
	for range maxEmptyReads {
		if n, err := r.Read(p); n > 0 || err != nil {
			return n, err
		}
	}
	return 0, io.ErrNoProgress
}

// Failed returns a reader whose every Read gives err.
func Failed(err error) io.Reader { return failed{err} }

type failed struct{ err error }

func (f failed) Read([]byte) (int, error) { return 0, f.err }

// A Wrapper is a reader that may come to do nothing but pass on the bytes of another.
type Wrapper interface {
	// Unwrap returns the reader that all further reads go to, or nil if there is none yet.
	Unwrap() io.Reader
}

// innermost unwraps r as far as it can.
func innermost(r io.Reader) io.Reader {
	for {
		wrapper, ok := r.(Wrapper)
		if !ok || wrapper.Unwrap() == nil {
			return r
		}
		r = wrapper.Unwrap()
	}
}

// Ready reports whether a Read would return without waiting for more input. A reader can answer with a method
// Ready, or name its file with a method File. Any other reader that is no file counts as ready.
func Ready(r io.Reader) bool {
	switch r := innermost(r).(type) {
	case interface{ Ready() bool }:
		return r.Ready()
	case interface{ File() *os.File }:
		return fileIsReady(r.File())
	case *os.File:
		return fileIsReady(r)
	}
	return true
}

// Rest returns a file in which the unread bytes of r can be read in any order, and their offset in it.
// Some bytes of r must have been read already: a device may accept a Seek and yet stay at offset zero.
func Rest(r io.Reader) (file io.ReaderAt, offset int64, ok bool) {
	seeker, ok := innermost(r).(interface {
		io.ReaderAt
		io.Seeker
	})
	if !ok {
		return nil, 0, false
	}
	offset, err := seeker.Seek(0, io.SeekCurrent)
	return seeker, offset, err == nil && offset > 0
}
