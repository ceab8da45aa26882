package search

import (
	"github.com/pfgrep/pfgrep/cmd/pfgrep/internal/printer"
	"github.com/pfgrep/pfgrep/locate"
)

// An effect is a change to the report, which a searcher asks for. An error ends the search.
type effect func(*report) error

// A sequencer keeps effects in the order of the files. The leader's is the filePool, and a worker's is a relay.
type sequencer interface {
	// inOrder has an effect applied after those of all earlier files. An error says that the search has ended.
	inOrder(effect) error
}

// An outlet is a searcher's way to the user. It puts each message after all output that was printed before it.
type outlet struct {
	out       *printer.Printer
	sequencer sequencer
}

func (o outlet) afterOutput(say func(*report)) error {
	_ = o.out.Flush() // The printer keeps its error.
	return o.sequencer.inOrder(func(r *report) error {
		err := r.out.Flush()
		say(r)
		return err
	})
}

// trouble reports that an input could not be searched to its end.
func (o outlet) trouble(name string, err error) error {
	return o.afterOutput(func(r *report) { r.trouble(name, err) })
}

// warn reports input that may not be read as its author meant. If the search has ended, the next write finds out.
func (o outlet) warn(name string, warning *locate.SyntaxError) {
	_ = o.afterOutput(func(r *report) { r.stderr.Warn(name, warning) })
}

// notice says something once in the whole search. If that has ended, the next write finds out.
func (o outlet) notice(message string) {
	_ = o.afterOutput(func(r *report) { r.notice(message) })
}
