// Pfgrep finds tree patterns in XML and HTML of any size, in one pass. Run pfgrep --help
// for its flags.
package main

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"os"
	"runtime"
	"runtime/debug"
	"strings"
	"syscall"

	"github.com/pfgrep/pfgrep/locate"
	"github.com/pfgrep/pfgrep/stream"
)

// Exit statuses, as grep's.
const (
	statusMatch = iota
	statusNoMatch
	statusTrouble
)

func main() {
	delayCollection()
	status, err := run(os.Args[1:])
	if err != nil && !errors.Is(err, syscall.EPIPE) {
		complain("pfgrep: %v", err)
		status = statusTrouble
	}
	os.Exit(status)
}

// delayCollection lets the heap reach 12 MB before its first collection, which most searches then never need.
func delayCollection() {
	if os.Getenv("GOGC") == "" {
		usual := debug.SetGCPercent(300)
		runtime.AddCleanup(new(*byte), func(percent int) { debug.SetGCPercent(percent) }, usual)
	}
}

func run(args []string) (status int, err error) {
	c, err := parseFlags(args)
	switch {
	case err != nil:
		return statusTrouble, fmt.Errorf("%w\nRun pfgrep --help for the usage", err)
	case c.help:
		return show(help(), nil)
	case c.generate != "":
		return show(generate(c.generate), nil)
	case c.version:
		return show(version(), nil)
	}
	switch lang, err := c.programLanguage(); {
	case err != nil:
		return statusTrouble, err
	case c.outline:
		return search(c, (*searcher).outlining, nil)
	case c.compare && lang == langRules:
		return c.compareRules()
	case c.compare:
		return c.compareTwo()
	case lang != "":
		return c.runProgram(lang)
	}
	pattern, err := c.compile(c.sources, c.langs[0])
	if refusal, ok := errors.AsType[*locate.PatternError](err); ok && refusal.Pattern == c.sources[0].text {
		if hint := c.otherReading(true); hint != "" {
			err = fmt.Errorf("%w\npfgrep: %s", err, hint)
		}
	}
	switch {
	case err != nil:
		return statusTrouble, err
	case c.example:
		return example(pattern)
	case c.reshapes() != "" && pattern.Arity() != 1:
		return statusTrouble, fmt.Errorf("--%s only goes with a formula that has one free variable", c.reshapes())
	case pattern.IsValue() && (c.reshapes() != "" || c.count || c.json || c.lineNumber || c.byteOffset || c.path):
		return statusTrouble, errors.New("the pattern gives a value, but the flags ask for matches")
	case c.explain == "dot":
		return show(pattern.Dot())
	case c.explain != "":
		return show(pattern.Explain(), nil)
	}
	c.sentence, c.labelled = pattern.Arity() == 0, len(pattern.Labels()) > 1
	return search(c, func(s *searcher) job { return s.locating(pattern) }, func() string { return cmp.Or(pattern.Hint(), c.otherReading(false)) })
}

// reshapes returns a flag that needs matches which are single nodes, if one is given.
func (c *config) reshapes() string {
	for name := range strings.FieldsSeq("outermost tree " + rowFlags + xmlFlags) {
		if c.given(name) {
			return name
		}
	}
	return ""
}

func show(text string, err error) (int, error) {
	if err == nil {
		_, err = io.WriteString(os.Stdout, text)
	}
	return statusMatch, err
}

func version() string {
	release := "(devel)"
	if info, ok := debug.ReadBuildInfo(); ok && info.Main.Version != "" {
		release = info.Main.Version
	}
	return fmt.Sprintf("pfgrep %s, %s %s/%s, %s scanner\n", release, runtime.Version(), runtime.GOOS, runtime.GOARCH, stream.Kernels()[0].Name)
}

// search takes a job through the inputs. Its hint, which may be nil, is for when it has no match.
func search(c *config, jobFor func(*searcher) job, hint func() string) (int, error) {
	s, err := newSearcher(c)
	if err != nil {
		return statusTrouble, err
	}
	s.jobFor, s.job = jobFor, jobFor(s)
	status, err := s.finish(s.searchAll())
	if status == statusNoMatch && hint != nil && !c.quiet && c.maxCount != 0 && s.meter.files > 0 {
		if text := hint(); text != "" {
			complain("pfgrep: no match; %s", text)
		}
	}
	if c.stats {
		complain("pfgrep: %s", s.meter.stats())
	}
	return status, err
}
