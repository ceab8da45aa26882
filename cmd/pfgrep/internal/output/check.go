package output

import (
	"errors"
	"fmt"
	"io"

	"github.com/pfgrep/pfgrep/cmd/pfgrep/internal/wellformed"
	"github.com/pfgrep/pfgrep/locate"
)

// An xmlCheck warns once for a document if what is written of it is not well-formed. It looks at the output and
// not at the input, so it says nothing of a fault that lies outside the matches or is repaired.
type xmlCheck struct {
	checker wellformed.Checker
	warn    func(*locate.SyntaxError)

	hasFault      bool
	isInputWarned bool // the library has given a warning about the document
}

// begin prepares for a document, and has the library's warnings pass through x.
func (x *xmlCheck) begin(options *locate.Options) {
	*x = xmlCheck{warn: options.Warn}
	if x.warn == nil {
		return
	}
	options.Warn = func(warning *locate.SyntaxError) {
		x.isInputWarned = true
		x.warn(warning)
	}
}

// watch returns a visitor that shows x the events before an indenter gets them. An indenter writes each tag anew,
// so those need no check until the name of an attribute begins with a digit, a hyphen or a dot.
func (x *xmlCheck) watch(indenter locate.Visitor) locate.Visitor {
	x.checker.TrustsTags = true
	next := indenter.Event
	indenter.Event = func(e *locate.Event) error {
		for i := range e.Attrs {
			if e.Attrs[i].Name[0] <= '9' {
				x.checker.TrustsTags = false
			}
		}
		return next(e)
	}
	return indenter
}

// newFault takes the next piece of output, and returns its fault if the user is yet to be told.
func (x *xmlCheck) newFault(piece []byte) error {
	if x.hasFault || x.warn == nil {
		return nil
	}
	err := x.checker.Check(piece)
	x.hasFault = err != nil
	if x.isInputWarned && errors.Is(err, wellformed.ErrEncoding) { // The library warns of such bytes in its own words.
		return nil
	}
	return err
}

// match takes the markup of a match, or a piece of that.
func (x *xmlCheck) match(m *locate.Match, markup []byte) {
	if err := x.newFault(markup); err != nil {
		warning := &locate.SyntaxError{Message: fmt.Sprintf("the output is not well-formed, as this match has %v", err)}
		warning.Offset = m.Start
		warning.Line, warning.Column = m.Line, m.Column
		x.warn(warning)
	}
}

// A checkedWriter prints XML whose parts have no place in the input.
type checkedWriter struct {
	base
	check xmlCheck
}

// checkedPrinter returns a writer for all the XML of one document.
func (b base) checkedPrinter(options *locate.Options) io.Writer {
	w := &checkedWriter{base: b}
	w.check.begin(options)
	return w
}

func (w *checkedWriter) Write(piece []byte) (int, error) {
	if err := w.check.newFault(piece); err != nil {
		w.Notify(fmt.Sprintf("%s: warning: the output is not well-formed, as it has %v", w.Printer.FileName(), err))
	}
	return w.Printer.Write(piece)
}
