// Package place turns offsets in a scanner's buffer into offsets, lines and columns of the input.
//
// Lines are counted on demand. For rising offsets each byte is looked at once, and for a falling offset the count
// starts again at the current batch.
package place

import (
	"bytes"

	"github.com/pfgrep/pfgrep/stream/internal/buffer"
)

// A Place is a point in the input, in the input's own encoding.
type Place struct {
	Offset       int64
	Line, Column int64 // from one; columns count bytes
}

// A cursor knows the place of one offset of the buffer.
type cursor struct {
	offset    int64 // in the buffer's stream
	origin    int64 // the same point in the input
	lines     int64 // the number of line ends before it
	lineStart int64 // the offset in the input at which its line begins
}

// A Tracker follows one buffer through one input. The zero value is at the start.
//
// It keeps two cursors, with checkpoint.offset <= latest.offset. The checkpoint is at the first byte that the
// buffer has not released, so the owner must call [Tracker.Checkpoint] after each release, before bytes move.
type Tracker struct {
	checkpoint, latest cursor
	lineEnd            byte
}

// LineEnd returns the byte that ends lines: CR if the first line ends in a CR alone, and else LF.
// It is zero until the tracker has passed the end of the first line.
func (t *Tracker) LineEnd() byte { return t.lineEnd }

// Released returns the offset in the input of the checkpoint.
func (t *Tracker) Released() int64 { return t.checkpoint.origin }

// Checkpoint counts the lines in the bytes that the buffer has just released.
func (t *Tracker) Checkpoint(buf *buffer.Buffer) {
	t.At(buf, buf.Offset())
	t.checkpoint = t.latest
}

// Rewind forgets what was counted past the checkpoint, for when those bytes have changed.
func (t *Tracker) Rewind() { t.latest = t.checkpoint }

// StartLineAt lets the columns of the current line count from an offset, as after a byte-order mark.
func (t *Tracker) StartLineAt(buf *buffer.Buffer, offset int64) {
	t.checkpoint.lineStart = t.At(buf, offset).Offset
	t.Rewind()
}

// At returns the place of an offset that is not before the checkpoint, and not past the unread bytes.
func (t *Tracker) At(buf *buffer.Buffer, offset int64) Place {
	if offset < t.latest.offset {
		t.Rewind()
	}
	c := &t.latest
	ahead := buf.From(c.offset)
	passed := ahead[:offset-c.offset]
	if t.lineEnd == 0 {
		t.lineEnd = firstLineEnd(ahead, len(passed))
	}
	switch {
	case buf.HasWidths():
		c.passWidths(passed, buf, max(t.lineEnd, '\n'))
	case t.lineEnd != 0:
		c.pass(len(passed), countLines(passed, t.lineEnd))
	default:
		c.pass(len(passed), Lines{})
	}
	return Place{c.origin, c.lines + 1, max(c.origin-c.lineStart, 0) + 1}
}

// firstLineEnd returns the byte that ends the first line within n bytes of text, or zero if that goes on.
func firstLineEnd(text []byte, n int) (lineEnd byte) {
	line := text[:n]
	if lf := bytes.IndexByte(line, '\n'); lf >= 0 {
		line, lineEnd = line[:lf], '\n'
	}
	if cr := bytes.IndexByte(line, '\r'); cr >= 0 && (cr+1 == len(text) || text[cr+1] != '\n') {
		return '\r'
	}
	return lineEnd
}

// pass moves the cursor over bytes that stand for themselves.
func (c *cursor) pass(size int, lines Lines) {
	if lines.count > 0 {
		c.lines += int64(lines.count)
		c.lineStart = c.origin + int64(lines.lastStart)
	}
	c.offset += int64(size)
	c.origin += int64(size)
}

// passWidths moves the cursor over bytes that have widths. A line end without a width is not in the input.
func (c *cursor) passWidths(passed []byte, buf *buffer.Buffer, lineEnd byte) {
	widths := buf.WidthsFrom(c.offset)
	widths = widths[:min(len(widths), len(passed))]
	origin := c.origin
	for i, width := range widths {
		origin += int64(width.Bytes())
		if passed[i] == lineEnd && width.Bytes() > 0 {
			c.lines++
			c.lineStart = origin
		}
	}

	implied := passed[len(widths):]
	lines := countLines(implied, lineEnd)
	if lines.count > 0 {
		origin += int64(buf.ImpliedSize(implied[:lines.lastStart]))
		c.lines += int64(lines.count)
		c.lineStart = origin
	}
	c.origin = origin + int64(buf.ImpliedSize(implied[lines.lastStart:]))
	c.offset += int64(len(passed))
}

// Lines sums up the line ends in some bytes, so that another goroutine can count them for a tracker.
type Lines struct {
	lineEnd   byte // that was counted
	isUnknown bool // the bytes have line ends, but which kind counts was not known
	count     int
	lastStart int // the index after the last line end
}

// CountLines counts the lines in text, given what [Tracker.LineEnd] has returned at some earlier time.
func CountLines(text []byte, lineEnd byte) Lines {
	if lineEnd == 0 {
		return Lines{isUnknown: bytes.IndexByte(text, '\n') >= 0 || bytes.IndexByte(text, '\r') >= 0}
	}
	return countLines(text, lineEnd)
}

func countLines(text []byte, lineEnd byte) Lines {
	lines := Lines{lineEnd: lineEnd, count: bytes.Count(text, []byte{lineEnd})}
	if lines.count > 0 {
		lines.lastStart = bytes.LastIndexByte(text, lineEnd) + 1
	}
	return lines
}

// Skip spares the tracker a pass over the size bytes after the checkpoint, which have no widths and whose lines
// are counted already. It does nothing if they were counted by another line end than the tracker's.
func (t *Tracker) Skip(size int, lines Lines) {
	if !lines.isUnknown && lines.lineEnd == t.lineEnd {
		t.Rewind()
		t.latest.pass(size, lines)
	}
}
