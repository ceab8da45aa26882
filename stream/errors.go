package stream

import (
	"bytes"
	"errors"
	"fmt"
	"strings"
)

// ErrNotMarkup is the cause of a [SyntaxError] for input that does not even
// begin like XML.
var ErrNotMarkup = errors.New("the input is not XML")

// A Place is a point in the decompressed input.
type Place struct {
	Offset       int64
	Line, Column int64 // from one; columns count bytes
}

func (p Place) String() string { return fmt.Sprintf("%d:%d", p.Line, p.Column) }

// A SyntaxError is input that is not well-formed, or in a form that is not
// supported, in which case it wraps [errors.ErrUnsupported]. It also serves as
// a warning about input that is read, but perhaps not as its author meant.
type SyntaxError struct {
	Place
	Path    string // of the innermost open element, as in /a/b
	Message string
	cause   error
}

func (e *SyntaxError) Error() string { return fmt.Sprintf("%v: %s", e.Place, e.Message) }
func (e *SyntaxError) Unwrap() error { return e.cause }

// A ReadError is a failure to read or decompress the input.
type ReadError struct {
	Place // how far the input was read
	Err   error
}

func (e *ReadError) Error() string { return fmt.Sprintf("%v: %v", e.Place, e.Err) }
func (e *ReadError) Unwrap() error { return e.Err }

// A lineCursor knows the line at one offset.
type lineCursor struct{ offset, line, lineStart int64 }

// position takes an offset in the current batch or in the bytes after it.
func (s *Scanner) position(offset int64) (line, column int64) {
	if offset < s.cursor.offset {
		s.cursor = s.batchCursor
	}
	c := &s.cursor
	passed := s.buf[c.offset-s.bufOffset : offset-s.bufOffset]
	if n := bytes.Count(passed, []byte{'\n'}); n > 0 {
		c.line += int64(n)
		c.lineStart = c.offset + int64(bytes.LastIndexByte(passed, '\n')) + 1
	}
	c.offset = offset
	return c.line, max(offset-c.lineStart, 0) + 1
}

// place takes an index into the current batch or the bytes after it.
func (s *Scanner) place(at int) Place {
	p := Place{Offset: s.batch.Offset + int64(at)}
	p.Line, p.Column = s.position(p.Offset)
	return p
}

func (s *Scanner) errorf(at int, format string, args ...any) *SyntaxError {
	var path strings.Builder
	unlisted := s.unlisted
	for _, id := range s.open[1 : s.depth+1] {
		name := s.names.String(id)
		if id == Unlisted {
			name, unlisted = unlisted[0], unlisted[1:]
		}
		path.WriteString("/" + name)
	}
	return &SyntaxError{Place: s.place(at), Path: path.String(), Message: fmt.Sprintf(format, args...)}
}

func (s *Scanner) unsupported(at int, format string, args ...any) *SyntaxError {
	err := s.errorf(at, format, args...)
	err.cause = errors.ErrUnsupported
	return err
}

// misplaced is the error for bytes that cannot be XML. Before any markup, they
// mean that the input is something else altogether.
func (s *Scanner) misplaced(at int, message string) *SyntaxError {
	if s.sawMarkup {
		return s.errorf(at, "%s", message)
	}
	err := s.errorf(at, "%v: it does not begin with a tag", ErrNotMarkup)
	err.cause = ErrNotMarkup
	return err
}

// Each kind of warning is given once for an input.
type warning uint8

const (
	badReference warning = 1 << iota
	badAttribute
	ignoredDefault
)

func (s *Scanner) warn(kind warning, at int, format string, args ...any) {
	if s.warned&kind == 0 && s.Warn != nil {
		s.warned |= kind
		s.Warn(&SyntaxError{Place: s.place(at), Message: fmt.Sprintf(format, args...)})
	}
}

// excerpt makes bytes from the input fit for a message.
func excerpt[T string | []byte](text T) string {
	const limit = 60
	quoted := fmt.Sprintf("%.*q", limit, text)
	if quoted = quoted[1 : len(quoted)-1]; len(quoted) < len(text) {
		return quoted + "…"
	}
	return quoted
}
