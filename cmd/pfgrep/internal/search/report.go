package search

import (
	"errors"
	"io/fs"
	"path/filepath"
	"time"

	"github.com/pfgrep/pfgrep/cmd/pfgrep/internal/console"
	"github.com/pfgrep/pfgrep/cmd/pfgrep/internal/printer"
	"github.com/pfgrep/pfgrep/locate"
)

// maxOutputDelay is how long output may wait for more. It is too short for a person to notice, and long enough
// for the extra writes to cost nothing.
const maxOutputDelay = 50 * time.Millisecond

// A report is all that the user sees of a search: the output, the messages and the figures. Only the leader's
// goroutine touches it, except for the meter's count of bytes.
type report struct {
	out           *printer.Printer
	stderr        *console.Console
	meter         *console.Meter
	drawsProgress bool

	troubled bool
	sample   Sample
	notices  map[string]bool // those that have been given
}

func newReport(out *printer.Printer, stderr *console.Console) *report {
	return &report{out: out, stderr: stderr, meter: console.NewMeter(), notices: map[string]bool{}}
}

// keepAlive sends waiting output on its way and redraws the progress line, each if it is due.
func (r *report) keepAlive() {
	r.out.FlushIfOlder(maxOutputDelay)
	if r.drawsProgress {
		r.meter.Draw(r.stderr)
	}
}

// notice says something about the whole search, unless it has been said.
func (r *report) notice(message string) {
	if !r.notices[message] {
		r.notices[message] = true
		r.stderr.Printf("pfgrep: %s", message)
	}
}

// trouble says why an input could not be searched to its end.
func (r *report) trouble(name string, err error) {
	r.troubled = true
	if beginsWithPlace(err) {
		r.stderr.Printf("%s:%v", name, err)
		return
	}
	if pathErr, ok := errors.AsType[*fs.PathError](err); ok && filepath.Clean(pathErr.Path) == filepath.Clean(name) {
		err = pathErr.Err // The name is not said twice.
	}
	r.stderr.Printf("pfgrep: %s: %v", name, err)
}

// beginsWithPlace reports whether the text of an error begins with a line and a column.
func beginsWithPlace(err error) bool {
	return errors.As(err, new(*locate.SyntaxError)) ||
		errors.As(err, new(*locate.ReadError)) ||
		errors.As(err, new(*locate.LimitError))
}
