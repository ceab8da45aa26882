// Package spool is a queue of bytes that overflows into a temporary file.
package spool

import (
	"errors"
	"fmt"
	"os"
	"slices"
)

// A Disk is where some spools have their files.
type Disk struct {
	Dir  string // "" for the system's
	Room int64  // the bytes that they may still take
}

// ErrLimit says that a [Disk] has no room left.
var ErrLimit = errors.New("no room")

// A Spool is a log that grows at its end and is given up from its front.
// Positions in it only ever rise.
type Spool struct {
	Budget int // bytes to keep in memory
	Disk   *Disk

	// The bytes from fileStart to memoryStart are in the file, the rest in memory.
	memory      []byte
	memoryStart int64
	fileStart   int64
	front       int64
	file        *os.File
	fileSize    int64
	linked      bool // the file still has a name
}

// End returns the position of the next byte to be appended.
func (s *Spool) End() int64 { return s.memoryStart + int64(len(s.memory)) }

// Discard gives up the bytes before a position.
func (s *Spool) Discard(position int64) {
	if s.front = max(s.front, position); s.front == s.End() {
		s.memory, s.memoryStart, s.fileStart = s.memory[:0], s.front, s.front
	}
}

// Append adds p to the log.
func (s *Spool) Append(p []byte) error {
	const worthMoving = 64 << 10 // staying in the first pages keeps them in the cache
	dead := int(s.front - s.memoryStart)
	if len(s.memory)+len(p) > s.Budget && dead >= 0 || dead > max(worthMoving, len(s.memory)*3/4) {
		// Nothing in the file is needed any more, so its space is used again.
		live := s.memory[s.front-s.memoryStart:]
		s.memory, s.memoryStart, s.fileStart = append(s.memory[:0], live...), s.front, s.front
		if 2*len(s.memory) > s.Budget {
			return s.overflow(p)
		}
	}
	if len(s.memory)+len(p) > s.Budget {
		return s.overflow(p)
	}
	if need := len(s.memory) + len(p); need > cap(s.memory) {
		s.memory = append(make([]byte, 0, min(4*need, s.Budget)), s.memory...)
	}
	s.memory = append(s.memory, p...)
	return nil
}

func (s *Spool) overflow(p []byte) (err error) {
	defer explain(&err)
	if more := s.End() + int64(len(p)) - s.fileStart - s.fileSize; more > s.Disk.Room {
		return ErrLimit
	} else if more > 0 {
		s.fileSize, s.Disk.Room = s.fileSize+more, s.Disk.Room-more
	}
	if s.file == nil {
		if s.file, err = os.CreateTemp(s.Disk.Dir, "pfgrep-"); err != nil {
			return err
		}
		// Where an open file can lose its name, even a killed process leaves nothing.
		s.linked = os.Remove(s.file.Name()) != nil
	}
	for _, part := range [][]byte{s.memory, p} {
		if _, err := s.file.WriteAt(part, s.memoryStart-s.fileStart); err != nil {
			return err
		}
		s.memoryStart += int64(len(part))
	}
	s.memory = s.memory[:0]
	return nil
}

// Read appends to dst the n bytes at a position.
func (s *Spool) Read(dst []byte, position int64, n int) (_ []byte, err error) {
	defer explain(&err)
	if onFile := int(min(int64(n), s.memoryStart-position)); onFile > 0 {
		dst = slices.Grow(dst, n)[:len(dst)+onFile]
		if _, err := s.file.ReadAt(dst[len(dst)-onFile:], position-s.fileStart); err != nil {
			return nil, err
		}
		position, n = position+int64(onFile), n-onFile
	}
	if n == 0 {
		return dst, nil
	}
	return append(dst, s.memory[position-s.memoryStart:][:n]...), nil
}

// Close empties the log and removes its file. It can then be used again.
func (s *Spool) Close() (err error) {
	defer explain(&err)
	if s.file != nil {
		if err = s.file.Close(); s.linked {
			err = errors.Join(err, os.Remove(s.file.Name()))
		}
	}
	*s = Spool{Budget: s.Budget, Disk: s.Disk, memory: s.memory[:0]}
	return err
}

func explain(err *error) {
	if *err != nil {
		*err = fmt.Errorf("cannot keep waiting matches in a temporary file (--temp-dir, Options.TempDir or TMPDIR sets where): %w", *err)
	}
}
