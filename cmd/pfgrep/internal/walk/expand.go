package walk

import (
	"os"
	"path/filepath"
	"strings"
)

// ExpandOperands does for paths what the shells of Windows leave to each program: it replaces one that has a * or
// a ? by the paths that match, in order of their names. It takes the name of the system, as in runtime.GOOS, and
// changes nothing on any other. A path without a match stays, and is reported as missing in its turn.
func ExpandOperands(system string, paths []string) []string {
	if system != "windows" {
		return paths
	}
	var expanded []string
	for _, path := range paths {
		matches := expand(path)
		if len(matches) == 0 {
			matches = []string{path}
		}
		expanded = append(expanded, matches...)
	}
	return expanded
}

// expand returns the existing paths that match a path with wildcards in any of its names.
func expand(path string) (matches []string) {
	volume := len(filepath.VolumeName(path)) // The ? of \\?\C: is no wildcard.
	first := strings.IndexAny(path[volume:], "*?")
	if first < 0 {
		if _, err := os.Lstat(path); err != nil {
			return nil
		}
		return []string{path}
	}
	folder, _ := filepath.Split(path[:volume+first])
	name, rest := path[len(folder):], ""
	if end := strings.IndexAny(name, "/"+string(filepath.Separator)); end >= 0 {
		name, rest = name[:end], name[end:]
	}
	w := windowsWildcard(name)
	entries, _ := os.ReadDir(folder + ".") // What cannot be listed has no match.
	for _, entry := range entries {
		if w.matches(strings.ToUpper(entry.Name())) {
			matches = append(matches, expand(folder+entry.Name()+rest)...)
		}
	}
	return matches
}

// windowsWildcard compiles a name for matching names in upper case. Brackets are ordinary characters.
func windowsWildcard(name string) (w wildcard) {
	if name == "*.*" { // By custom, this also matches names without a dot.
		name = "*"
	}
	for _, r := range strings.ToUpper(name) {
		switch r {
		case '*':
			w = append(w, term{isStar: true})
		case '?':
			w = append(w, term{accepts: anyCharacter})
		default:
			w = append(w, term{accepts: exactly(r)})
		}
	}
	return w
}
