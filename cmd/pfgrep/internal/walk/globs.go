package walk

import (
	"fmt"
	"path"
	"path/filepath"
	"slices"
	"strings"
)

// Globs are the values of --include and --exclude, or those of --exclude-dir, in the order of the command line.
type Globs []glob

type glob struct {
	wildcard wildcard
	steps    []wildcard // one for each part between slashes; nil if there is no slash
	include  bool
}

// Include adds a glob, in the shell's syntax, for names that are searched.
func (g *Globs) Include(shellGlob string) error { return g.add(shellGlob, true) }

// Exclude adds a glob, in the shell's syntax, for names that are skipped.
func (g *Globs) Exclude(shellGlob string) error { return g.add(shellGlob, false) }

// ExcludeFolder is Exclude for folders, whose names a shell completes with a slash.
func (g *Globs) ExcludeFolder(shellGlob string) error {
	return g.Exclude(trimSlashes(filepath.ToSlash(shellGlob)))
}

// trimSlashes removes the slashes at the end of a path, unless that is the root.
func trimSlashes(name string) string {
	for len(name) > 1 && strings.HasSuffix(name, "/") {
		name = name[:len(name)-1]
	}
	return name
}

func (g *Globs) add(shellGlob string, include bool) error {
	shellGlob = filepath.ToSlash(shellGlob) // Where a backslash divides a path, it quotes nothing.
	whole, err := compileWildcard(shellGlob)
	if err != nil {
		return fmt.Errorf("bad glob: %w", err)
	}
	*g = append(*g, glob{wildcard: whole, steps: whole.steps(), include: include})
	return nil
}

// matchesOperand reports whether g matches a path that the user has given, or any end of it that follows a slash.
// A * also matches slashes there. That is the rule of grep.
func (g glob) matchesOperand(name string) bool {
	for !g.wildcard.matches(name) {
		_, rest, ok := strings.Cut(name, "/")
		if !ok {
			return false
		}
		name = strings.TrimLeft(rest, "/")
	}
	return true
}

// matchesFound reports whether g matches a path that was found in a folder or an archive. Like grep it looks at
// the base name. A glob with a slash, which would match nothing there, looks at the whole path as a shell does.
func (g glob) matchesFound(name string) bool {
	if g.steps == nil {
		return g.wildcard.matches(path.Base(name))
	}
	return slices.EqualFunc(g.steps, strings.Split(name, "/"), wildcard.matches)
}

// admit reports whether a file or a folder is searched. For a document in a file it also takes the path of a
// member in each archive around the document. The innermost path that a glob matches decides. If none is matched,
// the answer is the opposite of the first glob's, as in grep.
func (g Globs) admit(file File, members ...string) bool {
	for _, member := range slices.Backward(members) {
		if include, matched := g.lastMatch(File{Name: member, Discovered: true}); matched {
			return include
		}
	}
	if include, matched := g.lastMatch(file); matched {
		return include
	}
	return len(g) == 0 || !g[0].include
}

// lastMatch returns the verdict of the last glob that matches a file.
func (g Globs) lastMatch(file File) (include, matched bool) {
	matches := glob.matchesOperand
	if file.Discovered {
		matches = glob.matchesFound
	}
	for _, glob := range slices.Backward(g) {
		if matches(glob, filepath.ToSlash(file.Name)) {
			return glob.include, true
		}
	}
	return false, false
}
