// Package spool is a queue of bytes that overflows into a temporary file.
//
// A [Spool] keeps at most its budget in memory, and makes no file until it has to. Appending takes amortized
// time linear in what is appended. The space in the file is used again once all in it has been discarded.
package spool

import (
	"errors"
	"fmt"
	"os"
	"slices"
)

// A Disk is the place and the room that some spools share for their files.
type Disk struct {
	Dir  string // "" for the system's temporary directory
	Room int64  // the bytes by which the files may still grow
}

// ErrLimit says that a [Disk] has no room left.
var ErrLimit = errors.New("no room")

const (
	// worthCompacting is the number of discarded bytes above which a spool moves the rest to the start of
	// its memory, though the budget has room. A spool that stays in its first pages stays in the cache.
	worthCompacting = 64 << 10
	// growthFactor is high so that the memory reaches the budget in few copies. The budget bounds the waste.
	growthFactor = 4
)

// A Spool is a log that grows at its end and is discarded from its front. A position counts all
// bytes that were ever appended, so it stays valid until it is discarded:
//
//	fileStart          memoryStart          End()
//	    |---- in the file ----|---- in memory ----|
//
// The front, before which all is discarded, lies anywhere from fileStart to End().
type Spool struct {
	Budget int // the bytes to keep in memory
	Disk   *Disk

	front       int64
	memory      []byte
	memoryStart int64
	fileStart   int64    // the position of the byte at offset zero in the file
	file        *os.File // nil until the first overflow
	fileSize    int64    // the largest size that the file has had, which is taken from the disk's room
	fileHasName bool     // the file could not be removed while it is open
}

// End returns the position of the next byte to be appended.
func (s *Spool) End() int64 { return s.memoryStart + int64(len(s.memory)) }

// Discard gives up the bytes before a position.
func (s *Spool) Discard(position int64) {
	s.front = max(s.front, position)
	if s.front == s.End() {
		s.restartAtFront(s.memory[:0])
	}
}

// restartAtFront takes all bytes that are not discarded, and begins the file anew.
func (s *Spool) restartAtFront(memory []byte) {
	s.memory = memory
	s.memoryStart = s.front
	s.fileStart = s.front
}

// Append adds p to the log.
func (s *Spool) Append(p []byte) error {
	discarded := int(s.front - s.memoryStart) // negative while some of the file is needed
	needsRoom := len(s.memory)+len(p) > s.Budget
	mostlyDiscarded := discarded > max(worthCompacting, len(s.memory)*3/4)
	if needsRoom && discarded >= 0 || mostlyDiscarded {
		s.restartAtFront(append(s.memory[:0], s.memory[discarded:]...))
		if 2*len(s.memory) > s.Budget { // or so much would be moved again and again for little gain
			return explained(s.overflow(p))
		}
	}
	needed := len(s.memory) + len(p)
	if needed > s.Budget {
		return explained(s.overflow(p))
	}
	if needed > cap(s.memory) {
		s.memory = append(make([]byte, 0, min(growthFactor*needed, s.Budget)), s.memory...)
	}
	s.memory = append(s.memory, p...)
	return nil
}

// overflow moves all that is in memory to the file, and then p.
func (s *Spool) overflow(p []byte) error {
	growth := max(0, s.End()+int64(len(p))-s.fileStart-s.fileSize)
	if growth > s.Disk.Room {
		return ErrLimit
	}
	s.fileSize += growth
	s.Disk.Room -= growth

	if s.file == nil {
		file, err := os.CreateTemp(s.Disk.Dir, "pfgrep-")
		if err != nil {
			return err
		}
		s.file = file
		// Where an open file can lose its name, even a killed process leaves nothing behind.
		s.fileHasName = os.Remove(file.Name()) != nil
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

// Read appends to dst the n bytes at a position. They must not have been discarded.
func (s *Spool) Read(dst []byte, position int64, n int) ([]byte, error) {
	if inFile := int(min(int64(n), s.memoryStart-position)); inFile > 0 {
		dst = slices.Grow(dst, n)[:len(dst)+inFile]
		if _, err := s.file.ReadAt(dst[len(dst)-inFile:], position-s.fileStart); err != nil {
			return nil, explained(err)
		}
		position += int64(inFile)
		n -= inFile
	}
	if n == 0 {
		return dst, nil
	}
	return append(dst, s.memory[position-s.memoryStart:][:n]...), nil
}

// Close empties the log and removes its file. The spool can then be used again, from position zero.
// The room that the file took is not given back to the disk.
func (s *Spool) Close() error {
	var err error
	if s.file != nil {
		err = s.file.Close()
	}
	if s.fileHasName {
		err = errors.Join(err, os.Remove(s.file.Name()))
	}
	*s = Spool{Budget: s.Budget, Disk: s.Disk, memory: s.memory[:0]}
	return explained(err)
}

// explained adds to an error what the file was for and how to put it elsewhere. Nil stays nil.
func explained(err error) error {
	if err == nil {
		return nil
	}
	const advice = "--temp-dir (Options.TempDir) or TMPDIR sets where"
	return fmt.Errorf("cannot keep waiting matches in a temporary file (%s): %w", advice, err)
}
