// Pfgrep finds tree patterns in XML of any size, in one pass. Run pfgrep --help
// for its flags.
package main

import (
	"context"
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
	case c.outline:
		return outline(c)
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
	c.sentence, c.labelled = pattern.Arity() == 0, len(pattern.Labels()) > 1
	s := &searcher{config: c, out: newPrinter(c, os.Stdout)}
	s.examine = func(r io.Reader, o locate.Options) (int64, error) { return s.find(pattern, r, o) }
	status, err := s.finish(s.searchAll())
	if hint := pattern.Hint(); status == statusNoMatch && hint != "" && !c.quiet {
		complain("pfgrep: no match; %s", hint)
	}
	return status, err
}

func outline(c *config) (int, error) {
	var paths locate.Outline
	s := &searcher{config: c, out: newPrinter(c, os.Stdout)}
	s.examine = func(r io.Reader, o locate.Options) (int64, error) { return 0, paths.Add(context.Background(), r, o) }
	err := s.searchAll()
	if text := paths.String(); err == nil && text != "" {
		s.matched = true
		_, err = io.WriteString(s.out, text)
	}
	return s.finish(err)
}
