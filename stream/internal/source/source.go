// Package source has what the readers of an input need to know of each other.
package source

import (
	"io"
	"os"
)

// ReadSome is r.Read, except that it returns a byte or an error.
func ReadSome(r io.Reader, p []byte) (int, error) {
	const patience = 100
	for range patience {
		if n, err := r.Read(p); n > 0 || err != nil {
			return n, err
		}
	}
	return 0, io.ErrNoProgress
}

// A Wrapper is a reader that may only pass on another's bytes from now on.
type Wrapper interface {
	// Unwrap returns that one, or nil.
	Unwrap() io.Reader
}

func innermost(r io.Reader) io.Reader {
	for w, ok := r.(Wrapper); ok && w.Unwrap() != nil; w, ok = r.(Wrapper) {
		r = w.Unwrap()
	}
	return r
}

// Ready reports whether a Read would return without waiting for more input. It takes
// that for granted of a reader that is no file and cannot say.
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

// Rest returns where the bytes that r has left can be read in any order, if they can.
func Rest(r io.Reader) (file io.ReaderAt, offset int64, ok bool) {
	seeker, ok := innermost(r).(interface {
		io.ReaderAt
		io.Seeker
	})
	if !ok {
		return nil, 0, false
	}
	offset, err := seeker.Seek(0, io.SeekCurrent)
	return seeker, offset, err == nil && offset > 0 // a device may stay at zero
}

// Peek reads up to size bytes, or until they are enough. It returns them, and all of r.
func Peek(r io.Reader, size int, enough func(head []byte) bool) (head []byte, whole io.Reader) {
	if p, ok := r.(*peeked); ok && enough(p.head[:min(len(p.head), size)]) {
		return p.head[:min(len(p.head), size)], r
	}
	head = make([]byte, 0, size)
	for len(head) < size && !enough(head) {
		n, err := ReadSome(r, head[len(head):size])
		if head = head[:len(head)+n]; err != nil {
			r = Failed(err)
			break
		}
	}
	return head, &peeked{head, r}
}

type peeked struct {
	head []byte
	rest io.Reader
}

func (r *peeked) Read(p []byte) (int, error) {
	if len(r.head) == 0 {
		return r.rest.Read(p)
	}
	n := copy(p, r.head)
	r.head = r.head[n:]
	return n, nil
}

func (r *peeked) Unwrap() io.Reader {
	if len(r.head) > 0 {
		return nil
	}
	return r.rest
}

// Failed returns a reader that only gives an error.
func Failed(err error) io.Reader { return failed{err} }

type failed struct{ err error }

func (f failed) Read([]byte) (int, error) { return 0, f.err }
