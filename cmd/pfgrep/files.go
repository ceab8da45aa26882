package main

import (
	"errors"
	"io"
	"io/fs"
	"iter"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"syscall"

	"github.com/pfgrep/pfgrep/stream"
)

// regularFile spares four system calls as one is opened.
const regularFile = os.O_RDONLY | syscall.O_NONBLOCK

// inputs yields the operands that exist, and some more files.
func (c *config) inputs(more ...string) iter.Seq2[string, fs.FileInfo] {
	paths := c.paths
	if len(paths) == 0 && !c.recursive {
		paths = []string{"-"}
	}
	return func(yield func(string, fs.FileInfo) bool) {
		for _, path := range slices.Concat(paths, more) {
			info, err := os.Stat(path)
			if path == "-" {
				path = standardInput
				info, err = os.Stdin.Stat()
			}
			if err == nil && !yield(path, info) {
				return
			}
		}
	}
}

// otherFiles lists those that flags name to be read.
func (c *config) otherFiles() []string {
	files := []string{c.dtd}
	for _, s := range c.sources {
		if s.isFile {
			files = append(files, s.text)
		}
	}
	for _, set := range c.setFiles {
		files = append(files, set[1])
	}
	return files
}

func (s *searcher) searchOperands() error {
	switch {
	case len(s.paths) > 0:
	case s.recursive:
		return s.directory("")
	default:
		return s.input(standardInput, os.Stdin, false)
	}
	for _, path := range s.paths {
		if err := s.operand(path); err != nil {
			return err
		}
	}
	return nil
}

func (s *searcher) operand(path string) error {
	if path == "-" {
		return s.input(standardInput, os.Stdin, false)
	}
	info, err := os.Stat(path)
	switch {
	case err != nil:
		return s.trouble(path, err)
	case info.Mode().IsRegular() && len(s.paths) > 1:
		return s.delegate(filesEach, func(s *searcher) error { return s.file(path, regularFile, false) })
	case !info.IsDir():
		if err := s.takeTurn(); err != nil { // before a pipe can block
			return err
		}
		return s.file(path, os.O_RDONLY, false)
	case !s.recursive:
		return s.trouble(path, errors.New("is a directory; -r searches the files in it"))
	case !os.IsPathSeparator(path[len(path)-1]):
		path += string(filepath.Separator)
	}
	return s.directory(path)
}

// directory takes a name with a separator at its end, or "" for the current one.
func (s *searcher) directory(prefix string) error {
	entries, err := os.ReadDir(prefix + ".")
	if err != nil {
		return s.trouble(filepath.Clean(prefix), err)
	}
	for _, entry := range entries {
		switch path := prefix + entry.Name(); {
		case entry.IsDir() && s.folderGlobs.admit(path):
			err = s.directory(path + string(filepath.Separator))
		case entry.Type().IsRegular():
			err = s.delegate(filesEach, func(s *searcher) error { return s.file(path, regularFile, true) })
		}
		if err != nil {
			return err
		}
	}
	return nil
}

// file takes flags for opening it.
func (s *searcher) file(path string, flags int, walked bool) error {
	// What no glob names may still be an archive with a member that one does.
	if include, decided := s.globs.decide(path); decided && !include {
		return nil
	}
	f, err := os.OpenFile(path, flags, 0)
	if err != nil && !s.globs.admit(path) {
		return nil
	} else if err != nil {
		return s.trouble(path, err)
	}
	defer func() { _ = f.Close() }() // it was only read
	return s.input(path, f, walked)
}

// input searches one file. If a walk found it, it need not be markup.
func (s *searcher) input(name string, f *os.File, walked bool) error {
	info, err := f.Stat()
	if err != nil {
		return s.trouble(name, err)
	} else if s.task != nil {
		var done func()
		s.reading.Jobs, done = s.crowd.coresFor(info.Size())
		defer done()
	} else if err := s.takeTurn(); err != nil {
		return err
	}
	admitted := name == standardInput || s.globs.admit(name)
	if o := s.out.output; o != nil && walked && o.hasMade(name, info) {
		return nil
	} else if admitted && (s.out.writesTo(info) || o != nil && walked && o.replaces(name, info)) {
		return s.trouble(name, errors.New("is also the output"))
	}
	var file stream.File
	var at int64
	if !walked {
		at, err = f.Seek(0, io.SeekCurrent)
	}
	if err == nil && info.Mode().IsRegular() {
		file = io.NewSectionReader(meteredFile{f, s.meter}, at, info.Size()-at)
	}
	var stop error
	visit := func(s *searcher, stop *error) stream.Visitor {
		return func(path []string, content io.Reader) error {
			if full := append([]string{name}, path...); len(path) == 0 && admitted || s.globs.admit(full...) {
				*stop = s.document(strings.Join(full, "!"), content, walked || len(path) > 0, len(path) > 0)
			}
			return *stop
		}
	}
	outcome := func(s *searcher, stop, err error) error {
		if stop == nil && err != nil && (admitted || !walked) {
			return s.trouble(name, err)
		}
		return stop
	}
	walker := stream.Walker{Jobs: s.reading.Jobs}
	if file != nil && s.delegates() {
		walker.Later = func(member func(stream.Visitor) error) error {
			stop = s.delegate(membersEach, func(w *searcher) (stop error) {
				w.reading.Jobs = 1
				err := member(visit(w, &stop))
				return outcome(w, stop, err)
			})
			return stop
		}
	}
	err = walker.Walk(&flushingReader{source: f, out: s.out, meter: s.meter, mayBlock: file == nil, left: info.Size() - at}, file, visit(s, &stop))
	if stop == nil {
		stop = s.takeTurn() // while the file is open
	}
	return outcome(s, stop, err)
}

// A flushingReader sends the output on its way before a read that may block.
type flushingReader struct {
	source   *os.File
	out      *printer
	meter    *meter
	mayBlock bool
	left     int64 // of a regular file, by its size when it was opened
}

func (r *flushingReader) Read(p []byte) (int, error) {
	if r.mayBlock {
		if err := r.out.flush(); err != nil {
			return 0, err
		}
	}
	n, err := r.source.Read(p)
	r.meter.read.Add(int64(n))
	if r.left -= int64(n); r.left == 0 && 0 < n && n < len(p) && !r.mayBlock && err == nil {
		err = io.EOF // which spares a call for each small file
	}
	return n, err
}

// These let the library read ahead.

func (r *flushingReader) File() *os.File { return r.source }

func (r *flushingReader) Seek(offset int64, whence int) (int64, error) {
	return r.source.Seek(offset, whence)
}

func (r *flushingReader) ReadAt(p []byte, offset int64) (int, error) {
	return meteredFile{r.source, r.meter}.ReadAt(p, offset)
}

type meteredFile struct {
	file  *os.File
	meter *meter
}

func (f meteredFile) ReadAt(p []byte, offset int64) (int, error) {
	n, err := f.file.ReadAt(p, offset)
	f.meter.read.Add(int64(n))
	return n, err
}
