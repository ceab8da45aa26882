// Pfgrep finds tree patterns in XML of any size, in one pass. Run pfgrep --help
// for its flags.
package main

import (
	"errors"
	"fmt"
	"io"
	"os"
	"runtime"
	"runtime/debug"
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
	status, err := run(os.Args[1:])
	if err != nil && !errors.Is(err, syscall.EPIPE) {
		complain("pfgrep: %v", err)
		status = statusTrouble
	}
	os.Exit(status)
}

func run(args []string) (status int, err error) {
	c, err := parseFlags(args)
	switch {
	case err != nil:
		return statusTrouble, fmt.Errorf("%w\nRun pfgrep --help for the usage", err)
	case c.help:
		return show(help(), nil)
	case c.version:
		return show(version(), nil)
	case c.compare:
		return c.compareTwo()
	}
	pattern, err := c.compile(c.sources, c.langs[0])
	switch {
	case err != nil:
		return statusTrouble, err
	case c.example:
		return example(pattern)
	case pattern.Arity() > 1 && (c.outermost || c.tree):
		return statusTrouble, errors.New("--outermost and --tree do not go with a formula that has several free variables")
	case c.explain == "dot":
		return show(pattern.Dot())
	case c.explain != "":
		return show(pattern.Explain(), nil)
	}
	return search(c, pattern)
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

func search(c *config, pattern *locate.Pattern) (int, error) {
	if err := c.prepareReading(); err != nil {
		return statusTrouble, err
	}
	c.sentence, c.labelled = pattern.Arity() == 0, len(pattern.Labels()) > 1
	s := &searcher{config: c, pattern: pattern, out: newPrinter(c, os.Stdout)}
	err := s.searchAll()
	if flushErr := s.out.flush(); err == nil || errors.Is(err, errAnswered) {
		err = flushErr
	}
	switch {
	case s.matched && (c.quiet || !s.troubled):
		return statusMatch, err
	case s.troubled:
		return statusTrouble, err
	}
	if hint := pattern.Hint(); hint != "" && !c.quiet {
		complain("pfgrep: no match; %s", hint)
	}
	return statusNoMatch, err
}
