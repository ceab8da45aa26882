package stream

import (
	"bytes"
	"fmt"
	"slices"
)

// A Place is a point in the decompressed input, in its own encoding.
type Place struct {
	Offset       int64
	Line, Column int64 // from one; columns count bytes
}

func (p Place) String() string { return fmt.Sprintf("%d:%d", p.Line, p.Column) }

// A cursor knows the place of one offset in the stream of batches.
type cursor struct{ offset, origin, line, lineStart int64 }

// trackWidths begins to keep, for each byte in the buffer, the number of bytes of the
// input that it stands for. That is needed once the two differ.
func (s *Scanner) trackWidths() {
	if s.widths == nil {
		s.widths = slices.Repeat([]uint16{1}, len(s.buf))
	}
}

// fromEntity is set in the width of a byte that an entity has expanded to.
const fromEntity = 1 << 15

// Expanded reports whether the byte at an offset in the current batch comes from an entity.
func (s *Scanner) Expanded(offset int64) bool {
	return s.widths != nil && s.html == nil && s.widths[offset-s.bufOffset]&fromEntity != 0
}

// Scanned returns how much of the input has gone into batches, once Next has returned none.
func (s *Scanner) Scanned() int64 {
	if s.html != nil {
		return s.html.scanned()
	}
	return s.batchCursor.origin
}

// UnitSize returns the number of bytes that the input takes for a character of ASCII.
func (s *Scanner) UnitSize() int {
	if s.transcoder == nil {
		return 1
	}
	return max(s.transcoder.unit, 1)
}

// setWidths takes n bytes at the end of the buffer that stand for themselves.
func (s *Scanner) setWidths(n int) {
	if s.end += n; s.widths != nil {
		for i := range s.widths[s.end-n : s.end] {
			s.widths[s.end-n+i] = 1
		}
	}
}

// Rewritten reports whether offsets in batches may differ from those in the input.
func (s *Scanner) Rewritten() bool { return s.widths != nil || s.html != nil }

// Place takes an offset in the current batch or in the bytes after it. It is fastest
// for rising offsets. What an entity expands to has the place of its reference.
func (s *Scanner) Place(offset int64) Place {
	if s.html != nil {
		return s.html.begin(offset)
	}
	return s.placeOf(offset)
}

// End is the Offset of Place for the end of a node, which in HTML need not be where the next begins.
func (s *Scanner) End(offset int64) int64 {
	if s.html != nil {
		return s.html.end(offset)
	}
	return s.placeOf(offset).Offset
}

func (s *Scanner) placeOf(offset int64) Place {
	if s.ahead != nil {
		return Place{} // a helper's errors are thrown away
	} else if offset < s.cursor.offset {
		s.cursor = s.batchCursor
	}
	c := &s.cursor
	from, to := int(c.offset-s.bufOffset), int(offset-s.bufOffset)
	if s.lineEnd == 0 {
		s.chooseLineEnd(from, to)
	}
	passed, lineEnd := s.buf[from:to], max(s.lineEnd, '\n')
	switch {
	case s.widths != nil:
		for i, width := range s.widths[from:to] {
			if c.origin += int64(width &^ fromEntity); passed[i] == lineEnd && width&^fromEntity > 0 {
				c.line, c.lineStart = c.line+1, c.origin
			}
		}
	case s.lineEnd != 0:
		if n := bytes.Count(passed, []byte{lineEnd}); n > 0 {
			c.line, c.lineStart = c.line+int64(n), c.origin+int64(bytes.LastIndexByte(passed, lineEnd))+1
		}
		fallthrough
	default:
		c.origin += int64(len(passed))
	}
	c.offset = offset
	return Place{c.origin, c.line, max(c.origin-c.lineStart, 0) + 1}
}

// chooseLineEnd lets lines end in CR if the first does.
func (s *Scanner) chooseLineEnd(from, to int) {
	passed := s.buf[from:to]
	if lf := bytes.IndexByte(passed, '\n'); lf >= 0 {
		passed, s.lineEnd = passed[:lf], '\n'
	}
	if cr := from + bytes.IndexByte(passed, '\r'); cr >= from && (cr+1 == s.end || s.buf[cr+1] != '\n') {
		s.lineEnd = '\r'
	}
}

// place takes an index into the current batch or the bytes after it.
func (s *Scanner) place(at int) Place { return s.placeOf(s.batch.Offset + int64(at)) }
