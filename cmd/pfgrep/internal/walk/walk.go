// Package walk turns the paths of a command line into documents, in three steps:
//
//	Selection.Files   lists the operands, and with -r the files below them, sorted by name
//	Selection.Open    opens one of those, on any goroutine
//	Input.Documents   decompresses it, and visits it or each member of an archive
//
// The order is the same on every run. Below a directory, links and special files are never opened. The walk
// holds the entries of one directory for each level, and reads no file ahead. It knows no pattern.
package walk

import (
	"errors"
	"io/fs"
	"iter"
	"os"
	"path/filepath"
	"slices"

	"github.com/pfgrep/pfgrep/constraint/lex"
)

// stdinName stands for standard input in the output and in messages.
const stdinName = "(standard input)"

var markupName = lex.Form(`(?i)\.(xml|x?html?|svg|osm|gz|bz2|xz|zst|zip|tar)$`)

// HasMarkupExtension reports whether a name promises markup, or a container that may hold some.
func HasMarkupExtension(name string) bool { return markupName().MatchString(name) }

// A Selection says which files are searched.
type Selection struct {
	// Paths are the operands, where - is standard input. If there is none, it is the current directory with
	// Recursive, and standard input without.
	Paths       []string
	Recursive   bool
	Globs       Globs // for files and members of archives
	FolderGlobs Globs
}

// A File is something to search that is not opened yet.
type File struct {
	Name string
	// Err says why the path cannot be searched. The walk goes on after it.
	Err error
	// Discovered says that the file was found below a directory, and not named by the user.
	Discovered bool
	// Concurrent says that it is one regular file among several, so that it can be read before its turn.
	Concurrent bool

	isStdin bool
}

// operands returns the paths, with standard input if that is implied.
func (s *Selection) operands() []string {
	if len(s.Paths) == 0 && !s.Recursive {
		return []string{"-"}
	}
	return s.Paths
}

// Files yields the files in the order in which their output is due.
func (s *Selection) Files() iter.Seq[File] {
	return func(yield func(File) bool) {
		if len(s.Paths) == 0 && s.Recursive {
			s.yieldDirectory("", yield)
		}
		for _, path := range s.operands() {
			if !s.yieldOperand(path, yield) {
				return
			}
		}
	}
}

func (s *Selection) yieldOperand(path string, yield func(File) bool) bool {
	if path == "-" {
		return yield(File{Name: stdinName, isStdin: true})
	}
	info, err := os.Stat(path)
	switch {
	case err != nil:
		return yield(File{Name: path, Err: err})
	case !info.IsDir():
		return yield(File{Name: path, Concurrent: info.Mode().IsRegular() && len(s.Paths) > 1})
	case s.excludesFolder(path):
		return true
	case !s.Recursive:
		return yield(File{Name: path, Err: errors.New("is a directory; -r searches the files in it")})
	case !os.IsPathSeparator(path[len(path)-1]):
		path += string(filepath.Separator)
	}
	return s.yieldDirectory(path, yield)
}

// excludesFolder reports whether the globs leave out an operand that is a directory. They never leave out the
// current one, so that --exclude-dir '.*' skips just the hidden folders in it.
func (s *Selection) excludesFolder(operand string) bool {
	isCurrent := trimSlashes(filepath.ToSlash(operand)) == "."
	return !isCurrent && !s.FolderGlobs.admit(File{Name: operand})
}

// yieldDirectory takes the name of a directory with a separator at its end, or "" for the current one. Names
// are not cleaned, so that they begin as the user wrote them.
func (s *Selection) yieldDirectory(prefix string, yield func(File) bool) bool {
	entries, err := os.ReadDir(prefix + ".")
	if err != nil {
		return yield(File{Name: filepath.Clean(prefix), Err: err})
	}
	for _, entry := range entries {
		path := prefix + entry.Name()
		more := true
		switch {
		case entry.IsDir() && s.FolderGlobs.admit(File{Name: path, Discovered: true}):
			more = s.yieldDirectory(path+string(filepath.Separator), yield)
		case entry.Type().IsRegular():
			more = yield(File{Name: path, Discovered: true, Concurrent: true})
		}
		if !more {
			return false
		}
	}
	return true
}

// StatOperands yields those of the operands, and of some more paths, that exist. It enters no directory.
func (s *Selection) StatOperands(more ...string) iter.Seq2[string, fs.FileInfo] {
	return func(yield func(string, fs.FileInfo) bool) {
		for _, path := range slices.Concat(s.operands(), more) {
			info, err := os.Stat(path)
			if path == "-" {
				path = stdinName
				info, err = os.Stdin.Stat()
			}
			if err == nil && !yield(path, info) {
				return
			}
		}
	}
}

// Size returns the bytes of all operands, or zero unless they are all regular files.
func (s *Selection) Size() (total int64) {
	for _, info := range s.StatOperands() {
		if !info.Mode().IsRegular() {
			return 0
		}
		total += info.Size()
	}
	return total
}
