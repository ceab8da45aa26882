// Package plan turns a command line into the plan of a search. It reads the files that flags name, compiles the
// pattern or the program, and gives each part of the search its share of the flags.
//
// Whatever is wrong with a pattern, an encoding or a DTD is found here, before any input is read or any output is
// begun. The cost is that of compiling.
//
// The hints are here too, since most of them compile a variant of the command and try it on a sample of the input:
//
//	hints.go        when there is a hint, and those for a pattern that is refused
//	nomatch.go      for a pattern without a match
//	emptyfields.go  for a field without a value
//	extension.go    for the name of the output
//	trial.go        trying a variant
//	steps.go        finding the names in an XPath
package plan

import (
	"errors"
	"fmt"
	"os"
	"strings"

	"github.com/pfgrep/pfgrep/cmd/pfgrep/internal/console"
	"github.com/pfgrep/pfgrep/cmd/pfgrep/internal/flags"
	"github.com/pfgrep/pfgrep/cmd/pfgrep/internal/output"
	"github.com/pfgrep/pfgrep/cmd/pfgrep/internal/search"
	"github.com/pfgrep/pfgrep/locate"
	"github.com/pfgrep/pfgrep/locate/mtran"
	"github.com/pfgrep/pfgrep/locate/rules"
	"github.com/pfgrep/pfgrep/locate/unql"
	"github.com/pfgrep/pfgrep/stream"
)

// New returns the plan for a command. It takes what [flags.Command.ProgramLanguage] has returned, and writes
// warnings about the pattern, the DTD and the name of the output to stderr.
func New(c *flags.Command, program locate.Lang, stderr *console.Console) (*search.Plan, error) {
	request := &output.Request{Options: c.Output}
	var err error
	switch {
	case c.Output.Outline:
	case program != "":
		err = addProgram(request, c, program)
	default:
		err = addPattern(request, c)
	}
	if err != nil {
		return nil, err
	}
	stderr.WarnOfPatterns(request.Pattern, request.Each)
	reading, err := readingOptions(c, stderr)
	if err != nil {
		return nil, err
	}
	if hint := extensionHint(c, request); hint != "" {
		stderr.Printf("pfgrep: %s", hint)
	}
	return &search.Plan{
		Files: c.Files, Output: request, Reading: reading, MaxCount: c.MaxCount,
		OutputFile: c.OutputFile, AlsoRead: filesOfFlags(c),
		Color: c.Color, Null: c.Null, Progress: !c.NoProgress,
	}, nil
}

// addPattern compiles a pattern into a request, and checks that the flags go with it.
func addPattern(request *output.Request, c *flags.Command) (err error) {
	if request.Pattern, err = Pattern(&c.Patterns); err != nil {
		return err
	}
	return c.CheckPattern(request.Pattern)
}

// addProgram compiles a program, and the pattern of --each, into a request.
func addProgram(request *output.Request, c *flags.Command, lang locate.Lang) (err error) {
	p := &c.Patterns
	if c.Given("each") {
		if request.Each, err = compile(p, []flags.Source{{Text: p.Each}}, ""); err != nil {
			return fmt.Errorf("--each: %w", err)
		}
		if request.Each.IsValue() {
			return errors.New("--each takes a pattern that selects nodes")
		}
	}
	for _, name := range p.Refs {
		request.Refs = append(request.Refs, strings.TrimPrefix(name, "@"))
	}
	switch lang {
	case flags.MTran:
		request.MTran, err = compileProgram(p, p.Sources, mtran.Compile)
	case flags.UnQL:
		request.UnQL, err = compileProgram(p, p.Sources, unql.Compile)
	default:
		request.Rules, err = compileProgram(p, p.Sources, rules.Compile)
	}
	if err == nil && request.Header && request.Labelled() {
		return errors.New("several relations have no one header; ask for one, or give --header=false")
	}
	return err
}

// readingOptions checks the encoding, and adds the DTD. A fault in that is only a warning, unless --strict is on.
func readingOptions(c *flags.Command, stderr *console.Console) (locate.Options, error) {
	options := c.Reading
	if options.Encoding != "" {
		if err := stream.CheckEncoding(options.Encoding); err != nil {
			return options, fmt.Errorf("--encoding: %w", err)
		}
	}
	if c.DTDFile == "" {
		return options, nil
	}
	text, err := os.ReadFile(c.DTDFile)
	if err != nil {
		return options, err
	}
	options.DTD, err = stream.ParseDTD(text)
	if fault, ok := errors.AsType[*locate.SyntaxError](err); ok && !options.Strict {
		stderr.Warn(c.DTDFile, fault)
	} else if err != nil {
		return options, fmt.Errorf("%s:%w", c.DTDFile, err)
	}
	return options, nil
}

// filesOfFlags lists the files that flags name to be read.
func filesOfFlags(c *flags.Command) (files []string) {
	if c.DTDFile != "" {
		files = append(files, c.DTDFile)
	}
	for _, source := range c.Patterns.Sources {
		if source.IsFile {
			files = append(files, source.Text)
		}
	}
	for _, set := range c.Patterns.SetFiles {
		files = append(files, set.Path)
	}
	return files
}
