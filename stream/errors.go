package stream

import (
	"errors"
	"fmt"
)

// A Place is a point in the decompressed input, in its own encoding.
type Place struct {
	Offset       int64
	Line, Column int64 // from one; columns count bytes
}

func (p Place) String() string { return fmt.Sprintf("%d:%d", p.Line, p.Column) }

// ErrNotMarkup is the cause of a [SyntaxError] for input that does not even begin like XML.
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

// A LimitError says that the input needs more than a limit allows.
type LimitError struct {
	Place
	Cause  string
	Flag   string // that raises the limit in the command, or "" if the limit is at its ceiling
	Option string // and the field of the options that does
}

func (e *LimitError) Error() string {
	if e.Flag == "" {
		return fmt.Sprintf("%v: %s", e.Place, e.Cause)
	}
	return fmt.Sprintf("%v: %s; %s (Options.%s) raises the limit", e.Place, e.Cause, e.Flag, e.Option)
}

// The methods below take an index that counts from the first byte that the input has not released.

func (in *input) errorf(at int, format string, args ...any) *SyntaxError {
	return &SyntaxError{Place: in.place(at), Message: fmt.Sprintf(format, args...)}
}

func (in *input) unsupported(at int, format string, args ...any) error {
	err := in.errorf(at, format, args...)
	err.cause = errors.ErrUnsupported
	return err
}

// readError returns the error of an input that was cut short.
func (in *input) readError(at int) error { return &ReadError{in.place(at), in.readErr} }

func (in *input) tooDeep(at int) error {
	cause := fmt.Sprintf("elements nest more than %d deep", in.options.MaxDepth)
	return &LimitError{in.place(at), cause, "--max-depth", "MaxDepth"}
}

func (in *input) tooLong(at int) error {
	cause := fmt.Sprintf("this markup is longer than %d bytes, or lacks a quote", in.options.MaxTag)
	if in.options.MaxTag == highestMaxTag {
		return &LimitError{Place: in.place(at), Cause: cause + "; --max-tag is at its ceiling of " + highestMaxTagName}
	}
	return &LimitError{in.place(at), cause, "--max-tag", "MaxTag"}
}

func (in *input) tooAmplified(at int, what string) error {
	cause := fmt.Sprintf("%s expand to more than %d times the input", what, in.options.MaxAmplification)
	return &LimitError{in.place(at), cause, "--max-amplification", "MaxAmplification"}
}

// A warningKind is a bit, or a set of them. Each kind of warning is given only once for an input.
type warningKind uint8

const (
	badReference warningKind = 1 << iota
	badAttribute
	badEntity
	badEncoding
	badDTD
	otherTree

	// everyTime has no bit, and so is never taken for given.
	everyTime warningKind = 0
)

func (in *input) hasWarned(kind warningKind) bool { return in.warned&kind != 0 }

func (in *input) warn(kind warningKind, at int, format string, args ...any) {
	if in.hasWarned(kind) {
		return
	}
	in.warned |= kind
	if in.options.Warn != nil {
		in.options.Warn(in.errorf(at, format, args...))
	}
}

// excerpt makes bytes from the input fit for a message: short, and on one line.
func excerpt[T string | []byte](text T) string {
	const maxCharacters = 60
	quoted := fmt.Sprintf("%.*q", maxCharacters, text)
	escaped := quoted[1 : len(quoted)-1]
	if len(escaped) < len(text) {
		return escaped + "…"
	}
	return escaped
}
