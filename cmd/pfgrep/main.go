// Pfgrep finds tree patterns in XML and HTML of any size, in one pass. Run pfgrep --help for its flags.
//
// The command is a thin layer over package locate. A search passes through the packages in the folder internal
// in this order:
//
//	flags     reads the command line, and makes the help and the completions
//	plan      compiles the pattern, and puts the plan of a search together
//	search    carries the plan out, on several files at once, and keeps the results in order
//	walk      finds and opens the files, and the members of archives
//	output    has each form of output, in a table behind one interface
//	printer   buffers and colours the output
//	outfile   writes the file of -o, whole or not at all
//	memory    keeps the process near --max-memory
//	console   writes messages and the progress line
package main

import (
	"fmt"
	"io"
	"os"
	"runtime"
	"runtime/debug"

	"github.com/pfgrep/pfgrep/cmd/pfgrep/internal/console"
	"github.com/pfgrep/pfgrep/cmd/pfgrep/internal/flags"
	"github.com/pfgrep/pfgrep/cmd/pfgrep/internal/memory"
	"github.com/pfgrep/pfgrep/cmd/pfgrep/internal/plan"
	"github.com/pfgrep/pfgrep/cmd/pfgrep/internal/printer"
	"github.com/pfgrep/pfgrep/cmd/pfgrep/internal/search"
	"github.com/pfgrep/pfgrep/locate"
	"github.com/pfgrep/pfgrep/stream"
)

// The exit statuses are those of grep.
const (
	statusMatch = iota
	statusNoMatch
	statusTrouble
)

func main() {
	delayCollection()
	stderr := console.New(os.Stderr)
	status, err := run(os.Args[1:], stderr)
	if err != nil && !console.IsClosedPipe(err) { // A reader that has had enough is no trouble.
		stderr.Printf("pfgrep: %v", err)
		status = statusTrouble
	}
	os.Exit(status)
}

// delayCollection lets the heap reach 12 MB before its first collection, which most searches then never need.
func delayCollection() {
	if os.Getenv("GOGC") != "" {
		return
	}
	const percent = 300 // The first collection comes at this percentage of 4 MB.
	usual := debug.SetGCPercent(percent)
	// Nothing refers to the new object, so the first collection runs its cleanup.
	runtime.AddCleanup(new(*byte), func(usual int) { debug.SetGCPercent(usual) }, usual)
}

func run(args []string, stderr *console.Console) (status int, err error) {
	c, err := flags.Parse(args)
	switch {
	case err != nil:
		return statusTrouble, fmt.Errorf("%w\nRun pfgrep --help for the usage", err)
	case c.Help:
		return statusMatch, show(flags.Help())
	case c.Generate != "":
		return statusMatch, show(flags.Generate(c.Generate))
	case c.Version:
		return statusMatch, show(version())
	}
	program, err := c.ProgramLanguage()
	switch {
	case err != nil:
		return statusTrouble, err
	case c.Compare && program == flags.Rules:
		return compareRules(c, stderr)
	case c.Compare:
		return comparePatterns(c, stderr)
	case c.Example:
		return showExample(c, stderr)
	case c.Explain != "":
		return explain(c, stderr)
	}
	return runSearch(c, program, stderr)
}

// runSearch takes the language of the program, or "" for a pattern.
func runSearch(c *flags.Command, program locate.Lang, stderr *console.Console) (int, error) {
	searchPlan, err := plan.New(c, program, stderr)
	if err != nil {
		return statusTrouble, err
	}
	memory.Confine(searchPlan.Reading.MaxMemory)
	result, err := search.Run(searchPlan, stderr)
	quiet := c.Output.Summary == printer.Quiet
	status := statusNoMatch
	switch {
	case result.Matched && (quiet || !result.Troubled):
		status = statusMatch
	case console.IsClosedPipe(err) && !result.Troubled:
		// The reader has had enough of the output, perhaps before any match was counted.
		status = statusMatch
	case result.Troubled || err != nil:
		status = statusTrouble
	}
	if err == nil && !result.Troubled {
		for _, hint := range plan.HintsAfterSearch(c, searchPlan, &result) {
			stderr.Printf("pfgrep: %s", hint)
		}
	}
	if c.Stats && result.Stats != "" {
		stderr.Printf("pfgrep: %s", result.Stats)
	}
	return status, err
}

// show writes a text to standard output.
func show(text string) error {
	_, err := io.WriteString(os.Stdout, text)
	return err
}

func version() string {
	release := "(devel)"
	if info, ok := debug.ReadBuildInfo(); ok && info.Main.Version != "" {
		release = info.Main.Version
	}
	return fmt.Sprintf("pfgrep %s, %s %s/%s, %s scanner\n",
		release, runtime.Version(), runtime.GOOS, runtime.GOARCH, stream.Kernels()[0].Name)
}
