// Package search carries out a [Plan]: it takes each document of the walk to the output, reports trouble, and
// sums up what happened.
//
// Output and messages are byte for byte the same for any number of jobs. Trouble with one input is reported, and
// the search goes on; an error that a function here returns ends the whole search.
//
// The leader walks the files. It searches one itself, or posts it to the filePool, whose workers search side by
// side. Each of them has a searcher of its own, and they reach the one report through a sequencer, in the order of
// the files. Beside what the library needs, a worker costs a few buffers of output.
package search

import (
	"cmp"
	"errors"

	"github.com/pfgrep/pfgrep/cmd/pfgrep/internal/console"
	"github.com/pfgrep/pfgrep/cmd/pfgrep/internal/output"
	"github.com/pfgrep/pfgrep/cmd/pfgrep/internal/printer"
	"github.com/pfgrep/pfgrep/cmd/pfgrep/internal/walk"
	"github.com/pfgrep/pfgrep/locate"
)

// A Plan is all that a search needs to know. It does not change once the search has begun.
type Plan struct {
	Files   walk.Selection
	Output  *output.Request
	Reading locate.Options // as the flags set them; the searcher adds what depends on the document
	// MaxCount ends each document after so many matches. It is negative if there is no limit.
	MaxCount int64

	OutputFile string   // "" for standard output
	AlsoRead   []string // other files that the command reads, which the output must not replace either
	Color      string   // auto, always or never
	Null       bool     // matches end with NUL
	Progress   bool     // the progress line is shown if there is a terminal for it
}

// A Result says how a search went.
type Result struct {
	Matched   bool
	Troubled  bool // some input could not be searched to its end
	Documents int64
	Stats     string // the line for --stats; "" if the search could not begin

	// These are for hints.
	Sample Sample
	// EmptyFields has the indexes of the fields that no row has had a value in. A pattern that gives a value counts
	// as one field, which is also empty if it is zero.
	EmptyFields []int
}

// errAnswered ends the search once nothing more can come of it. It is no failure.
var errAnswered = errors.New("answered")

// Run searches, and prints to standard output or to the plan's file. The result also holds with an error.
func Run(plan *Plan, stderr *console.Console) (Result, error) {
	dest, err := openDestination(plan, stderr)
	if err != nil {
		return Result{}, err
	}
	r := newReport(printer.New(dest.writer, dest.style), stderr)
	if plan.Progress && plan.Output.Summary != printer.Quiet && stderr.CanShowProgress() {
		r.drawsProgress = true
		r.meter.InputSize = plan.Files.Size()
	}
	l := newLeader(plan, dest, r)
	l.output.Begin()
	err = l.searchAll()
	stderr.ClearProgress()

	foundAtEnd := false
	if err == nil || errors.Is(err, errAnswered) {
		foundAtEnd, err = l.output.End()
	}
	err = cmp.Or(err, r.out.Flush())
	if err == nil && !r.troubled {
		err = dest.commit()
	} else {
		dest.discard(stderr)
	}
	dest.warnOfLeftovers(stderr)
	return Result{
		Matched:   foundAtEnd || r.meter.Done.Matches > 0,
		Troubled:  r.troubled,
		Documents: r.meter.Done.Documents,
		Stats:     r.meter.Stats(),

		Sample:      r.sample,
		EmptyFields: l.filled.empty(),
	}, err
}
