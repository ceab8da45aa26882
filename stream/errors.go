package stream

import (
	"errors"
	"fmt"
	"strings"
)

// ErrNotMarkup is the cause of a [SyntaxError] for input that does not even
// begin like XML.
var ErrNotMarkup = errors.New("the input is not XML")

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

func (s *Scanner) errorf(at int, format string, args ...any) *SyntaxError {
	var path strings.Builder
	unlisted := s.unlisted
	open := s.open[1:1]
	if s.html == nil { // else the tree builder has them
		open = s.open[1 : s.depth+1]
	}
	for _, id := range open {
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
func (s *Scanner) misplaced(data []byte, at int, message string) error {
	head := data[at:min(at+headSize, len(data))]
	switch {
	case s.sawMarkup:
		return s.errorf(at, "%s", message)
	case len(head) < headSize && !s.closed:
		return errShort
	}
	return s.notMarkup(at, describeFormat(head))
}

func (s *Scanner) notMarkup(at int, description string) error {
	err := s.errorf(at, "%v: it seems to be %s", ErrNotMarkup, description)
	err.cause = ErrNotMarkup
	return err
}

// Each kind of warning is given once for an input, and one of kind zero always.
type warning uint8

const (
	badReference warning = 1 << iota
	badAttribute
	badEntity
	badEncoding
	badDTD
	otherTree
)

func (s *Scanner) warn(kind warning, at int, format string, args ...any) {
	given := s.warned&kind != 0
	if s.warned |= kind; !given && s.options.Warn != nil {
		s.options.Warn(&SyntaxError{Place: s.place(at), Message: fmt.Sprintf(format, args...)})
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
