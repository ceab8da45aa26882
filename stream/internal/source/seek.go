package source

import "io"

// CanSeek reports whether there is a file at the bottom of r, and no pipe. Some bytes of r must have been read, as
// for [Rest].
func CanSeek(r io.Reader) bool { return seek(r, 0, io.SeekCurrent) > 0 }

// Move changes the offset of the file at the bottom of r by a distance, if there is such a file.
func Move(r io.Reader, distance int64) { seek(r, distance, io.SeekCurrent) }

// MoveToEnd leaves the file at the bottom of r at its end, if there is such a file.
func MoveToEnd(r io.Reader) { seek(r, 0, io.SeekEnd) }

// seek returns the new offset, or zero if r cannot seek.
func seek(r io.Reader, offset int64, whence int) int64 {
	seeker, ok := innermost(r).(io.Seeker)
	if !ok {
		return 0
	}
	offset, err := seeker.Seek(offset, whence)
	if err != nil {
		return 0
	}
	return offset
}
