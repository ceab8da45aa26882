package walk

import (
	"fmt"
	"path/filepath"
	"slices"
	"strings"
)

// Globs are the values of --include and --exclude, in the order of the command line.
type Globs []glob

type glob struct {
	pattern string // in the syntax of package filepath
	include bool
}

// fromShell rewrites what the shell's globs have and those of package filepath lack.
var fromShell = strings.NewReplacer(`\[`, `\[`, "[!", "[^",
	"[:alpha:]", "a-zA-Z", "[:digit:]", "0-9", "[:alnum:]", "a-zA-Z0-9", "[:lower:]", "a-z", "[:upper:]", "A-Z",
	"[:xdigit:]", "0-9a-fA-F", "[:space:]", " \t-\r", "[:blank:]", " \t", "[:punct:]", "!-/:-@[-`{-~")

// Include adds a glob, in the shell's syntax, for names that are searched.
func (g *Globs) Include(shellGlob string) error { return g.add(shellGlob, true) }

// Exclude adds a glob, in the shell's syntax, for names that are skipped.
func (g *Globs) Exclude(shellGlob string) error { return g.add(shellGlob, false) }

func (g *Globs) add(shellGlob string, include bool) error {
	pattern := fromShell.Replace(shellGlob)
	if _, err := filepath.Match(pattern, ""); err != nil {
		return fmt.Errorf("bad glob: %w", err)
	}
	*g = append(*g, glob{pattern, include})
	return nil
}

// admit reports whether a document is searched. It takes the path of a file, and then the path of a member in
// each archive around the document. The innermost path that a glob matches decides. If none is matched, the
// answer is the opposite of the first glob's, as in grep.
func (g Globs) admit(paths ...string) bool {
	for _, path := range slices.Backward(paths) {
		if include, matched := g.lastMatch(path); matched {
			return include
		}
	}
	return len(g) == 0 || !g[0].include
}

// lastMatch returns the verdict of the last glob that matches a path or its base name.
func (g Globs) lastMatch(path string) (include, matched bool) {
	for _, glob := range slices.Backward(g) {
		byName, _ := filepath.Match(glob.pattern, filepath.Base(path))
		byPath, _ := filepath.Match(glob.pattern, path)
		if byName || byPath {
			return glob.include, true
		}
	}
	return false, false
}
