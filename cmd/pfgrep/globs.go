package main

import (
	"fmt"
	"path/filepath"
	"slices"
	"strings"
)

// A glob is an --include or an --exclude.
type glob struct {
	pattern string
	include bool
}

type globs []glob

// fromShell rewrites what the shell's globs have and those of package filepath lack.
var fromShell = strings.NewReplacer(`\[`, `\[`, "[!", "[^",
	"[:alpha:]", "a-zA-Z", "[:digit:]", "0-9", "[:alnum:]", "a-zA-Z0-9", "[:lower:]", "a-z", "[:upper:]", "A-Z",
	"[:xdigit:]", "0-9a-fA-F", "[:space:]", " \t-\r", "[:blank:]", " \t", "[:punct:]", "!-/:-@[-`{-~")

func (g *globs) adder(include bool) func(string) error {
	return func(written string) error {
		pattern := fromShell.Replace(written)
		if _, err := filepath.Match(pattern, ""); err != nil {
			return fmt.Errorf("bad glob: %w", err)
		}
		*g = append(*g, glob{pattern, include})
		return nil
	}
}

// admit follows grep: the last glob that matches decides, or else the opposite of the
// first. It takes a file's path, and then a member's in each archive, which counts more.
func (g globs) admit(paths ...string) bool {
	for _, path := range slices.Backward(paths) {
		if include, decided := g.decide(path); decided {
			return include
		}
	}
	return len(g) == 0 || !g[0].include
}

func (g globs) decide(path string) (include, decided bool) {
	for _, glob := range slices.Backward(g) {
		byName, _ := filepath.Match(glob.pattern, filepath.Base(path))
		if byPath, _ := filepath.Match(glob.pattern, path); byName || byPath {
			return glob.include, true
		}
	}
	return false, false
}
