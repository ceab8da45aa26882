package walk

import (
	"io"
	"os"
	"sync/atomic"
)

// A fileReader counts the bytes that are read from a file, and gives notice before a read that may block.
// Package stream looks for its methods File, Seek and ReadAt in order to read ahead.
type fileReader struct {
	file       *os.File
	bytesRead  *atomic.Int64
	mayBlock   bool
	beforeWait func() error
	left       int64 // the unread bytes of a regular file, by its size when it was opened
}

func (r *fileReader) Read(p []byte) (int, error) {
	if r.mayBlock {
		if err := r.beforeWait(); err != nil {
			return 0, err
		}
	}
	n, err := r.file.Read(p)
	r.bytesRead.Add(int64(n))
	r.left -= int64(n)
	if !r.mayBlock && err == nil && r.left == 0 && 0 < n && n < len(p) {
		// A short read up to the known size is the end. Saying so spares a system call for each small file.
		err = io.EOF
	}
	return n, err
}

func (r *fileReader) ReadAt(p []byte, offset int64) (int, error) {
	n, err := r.file.ReadAt(p, offset)
	r.bytesRead.Add(int64(n))
	return n, err
}

func (r *fileReader) Seek(offset int64, whence int) (int64, error) {
	return r.file.Seek(offset, whence)
}

func (r *fileReader) File() *os.File { return r.file }
