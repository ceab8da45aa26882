package outfile

import (
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"strconv"
	"syscall"

	"github.com/pfgrep/pfgrep/constraint/lex"
)

// maxLinks ends a loop of symbolic links. Linux has the same limit.
const maxLinks = 40

// descriptorFolder matches a folder that has an entry for each open descriptor of a process. It captures the number
// of the process, if the folder has one.
var descriptorFolder = lex.Form(`^(?:/dev/fd|/proc/(\d+)(?:/task/\d+)?/fd)$`)

// A target is what a name leads to.
type target struct {
	path       string      // is no symbolic link, unless it names a descriptor
	old        fs.FileInfo // nil if nothing is there yet
	descriptor *descriptor // nil unless the path names one
}

// A descriptor is a file that some process has open, as named by /dev/fd/1.
type descriptor struct {
	number int
	isOwn  bool // it belongs to this process
}

// findTarget follows symbolic links, also to a file that does not exist yet. It stops at the name of a descriptor.
// Paths are never cleaned, since .. after a link to a folder does not undo that link.
func findTarget(name string) (target, error) {
	// The system judges first whether the links may be followed.
	old, err := os.Stat(name)
	if err != nil && !errors.Is(err, fs.ErrNotExist) {
		return target{}, err
	}
	for range maxLinks {
		named := descriptorAt(name)
		link, err := os.Readlink(name)
		if isLink := err == nil; named != nil || !isLink {
			return target{path: name, old: old, descriptor: named}, nil
		}
		if !filepath.IsAbs(link) {
			link = beside(name, link)
		}
		name = link
	}
	return target{}, syscall.ELOOP
}

// beside returns the path of a name in the folder of another path.
func beside(path, name string) string {
	folder, _ := filepath.Split(path)
	return folder + name
}

// descriptorAt returns the descriptor that a path names without a further link, or nil.
func descriptorAt(path string) *descriptor {
	number, err := strconv.Atoi(filepath.Base(path))
	if err != nil {
		return nil
	}
	match := descriptorFolder().FindStringSubmatch(realPath(beside(path, ".")))
	if match == nil {
		return nil
	}
	// In a container, the number of a process in /proc need not be the one that it knows itself by.
	process := match[1]
	return &descriptor{number: number, isOwn: process == "" || "/proc/"+process == realPath("/proc/self")}
}

// realPath returns an absolute path without links, or "" if there is none.
func realPath(path string) string {
	if !filepath.IsAbs(path) {
		current, err := os.Getwd()
		if err != nil {
			return ""
		}
		path = current + string(filepath.Separator) + path
	}
	resolved, _ := filepath.EvalSymlinks(path)
	return resolved
}

// isDirect reports whether t is written as it is, and not replaced.
func (t target) isDirect() bool {
	return t.descriptor != nil || t.old != nil && !t.old.Mode().IsRegular()
}

// openDirect opens a target that is not replaced. Nothing that it holds already is lost.
func (t target) openDirect() (*os.File, error) {
	switch {
	case t.descriptor == nil:
		return os.OpenFile(t.path, os.O_WRONLY|syscall.O_NOCTTY, 0)
	case t.descriptor.isOwn:
		// To open the name anew would lose the offset and the mode of appending, and fails for a socket.
		return duplicate(t.descriptor.number, t.path)
	}
	return os.OpenFile(t.path, os.O_WRONLY|os.O_APPEND|syscall.O_NOCTTY, 0)
}

// checkWritable returns an error if an old file may not be written. To replace it only takes a right to its folder,
// which would get round its protection.
func (t target) checkWritable() error {
	if t.old == nil {
		return nil
	}
	file, err := os.OpenFile(t.path, os.O_WRONLY, 0)
	if err != nil {
		return err
	}
	return file.Close()
}
