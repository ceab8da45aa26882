package search

import (
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"

	"github.com/pfgrep/pfgrep/cmd/pfgrep/internal/console"
	"github.com/pfgrep/pfgrep/cmd/pfgrep/internal/outfile"
	"github.com/pfgrep/pfgrep/cmd/pfgrep/internal/printer"
	"github.com/pfgrep/pfgrep/cmd/pfgrep/internal/walk"
)

// A destination is where the output goes: to standard output, or to the file of -o.
type destination struct {
	writer io.Writer
	style  printer.Style
	file   *outfile.Writer // nil for standard output
	// stdout describes standard output if matches are printed there, and is nil otherwise.
	stdout fs.FileInfo
}

func openDestination(plan *Plan, stderr *console.Console) (*destination, error) {
	d := &destination{writer: os.Stdout, style: printer.Style{Null: plan.Null}}
	behind := os.Stdout // what the writer leads to; nil for the files of --split
	switch {
	case plan.OutputFile != "" || plan.Output.Split > 0:
		file, err := openFile(plan)
		if err != nil {
			return nil, err
		}
		d.writer, d.file = file, file
		behind = file.File()
	case plan.Output.PrintsMatches():
		d.stdout, _ = os.Stdout.Stat() // Without it, there is only one check less.
	}
	autoColor := false
	if behind != nil && console.IsTerminal(behind) {
		d.writer = stderr.Share(d.writer)
		d.style.Terminal = true
		autoColor = console.EnableEscapes(behind) && os.Getenv("NO_COLOR") == ""
	}
	d.style.Colored = plan.Color == "always" || plan.Color == "auto" && autoColor
	return d, nil
}

// openFile prepares the file of -o. One file is opened at once, so that it is written even if it stays empty.
func openFile(plan *Plan) (*outfile.Writer, error) {
	numbered := plan.Output.Split > 0
	file, err := outfile.New(plan.OutputFile, numbered)
	if err != nil {
		return nil, err
	}
	file.CleanUpOnSignal()
	for path, info := range plan.Files.StatOperands(plan.AlsoRead...) {
		if file.Replaces(info) {
			return nil, fmt.Errorf("%s is an input, and cannot also be the output", path)
		}
	}
	if numbered {
		return file, nil
	}
	return file, file.Open()
}

var errIsOutput = errors.New("is also the output")

// hasMade reports whether the walk has come upon a file that this search has written.
func (d *destination) hasMade(in *walk.Input) bool {
	return d.file != nil && in.Discovered && d.file.HasMade(in.Name, in.Info)
}

// collidesWith reports whether the search of an input would read its own matches, or be followed by the loss of
// that input. For the file of -o, openFile has already checked the operands.
func (d *destination) collidesWith(in *walk.Input) bool {
	if d.file != nil {
		return in.Discovered && d.file.Replaces(in.Info)
	}
	return d.stdout != nil && in.Info.Mode().IsRegular() && os.SameFile(in.Info, d.stdout)
}

// commit completes the current output file, if there is one.
func (d *destination) commit() error {
	if d.file == nil {
		return nil
	}
	return d.file.Commit()
}

// discard gives the current output file up, if there is one, and says so.
func (d *destination) discard(stderr *console.Console) {
	if d.file != nil && d.file.Discard() {
		stderr.Printf("pfgrep: %s is not written, as it would not be complete; "+
			"standard output would keep what was found", d.file.Target())
	}
}

// warnOfLeftovers names the parts of an earlier --split that a glob would take for parts of this one.
func (d *destination) warnOfLeftovers(stderr *console.Console) {
	if d.file == nil {
		return
	}
	names := d.file.Leftovers()
	switch {
	case len(names) == 1:
		stderr.Printf("pfgrep: warning: %s is left from an earlier run", names[0])
	case len(names) > 1:
		stderr.Printf("pfgrep: warning: %d parts are left from an earlier run, from %s to %s",
			len(names), names[0], names[len(names)-1])
	}
}
