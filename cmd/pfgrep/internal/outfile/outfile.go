// Package outfile writes the file of -o, or with --split one numbered file after another.
//
// A regular file appears under its name only once it is complete. Until then it has a temporary name in the
// same folder, and an older file stays as it is. A device or a pipe is written directly. The extension of the
// name chooses a compression, which runs on the goroutine that writes.
package outfile

import (
	"crypto/rand"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"os/signal"
	"path/filepath"
	"sync"
	"syscall"
)

// A Writer writes one file at a time:
//
//	between files --Open, or the first Write--> writing --Commit--> between files
//	                                                    --Discard-> the end
//
// Replaces and HasMade may be called from other goroutines while one file is being written.
type Writer struct {
	names nameTemplate
	files int // how many have been opened

	target     string         // the name that the current file will get
	file       *os.File       // nil between files
	compressor io.WriteCloser // writes to file; nil if there is no compression

	mu        sync.Mutex      // guards temporary against the handler of signals
	temporary string          // the name that the current file has until Commit, or ""
	made      map[string]bool // the base names of the files that exist because of this writer
}

// New checks a name, and creates nothing yet. If numbered, the name must have a %d for the number of the file.
func New(name string, numbered bool) (*Writer, error) {
	if err := checkExtension(name); err != nil {
		return nil, err
	}
	names, err := parseName(name, numbered)
	if err != nil {
		return nil, err
	}
	return &Writer{names: names, made: map[string]bool{}}, nil
}

// CleanUpOnSignal makes a signal that ends the program remove the unfinished file first.
func (w *Writer) CleanUpOnSignal() {
	const signalStatus = 128 // Shells add the number of the signal to this.
	signals := make(chan os.Signal, 1)
	for _, s := range []os.Signal{os.Interrupt, syscall.SIGTERM, syscall.SIGHUP} {
		if !signal.Ignored(s) {
			signal.Notify(signals, s)
		}
	}
	go func() {
		received, _ := (<-signals).(syscall.Signal)
		// The lock is never released, so that no other file is begun before the exit.
		w.mu.Lock()
		_ = os.Remove(w.temporary) // There may be none.
		os.Exit(signalStatus + int(received))
	}()
}

// Target returns the name of the file that was opened last.
func (w *Writer) Target() string { return w.target }

// Replaces reports whether w would put a file of its own in the place of the file at a path.
func (w *Writer) Replaces(path string, file fs.FileInfo) bool {
	name, ok := w.names.rival(path)
	if !ok {
		return false
	}
	target, err := os.Stat(name)
	return err == nil && file.Mode().IsRegular() && os.SameFile(target, file)
}

// HasMade reports whether the file at a path is one that w has written or is writing.
func (w *Writer) HasMade(path string, file fs.FileInfo) bool {
	base := filepath.Base(path)
	if !w.made[base] {
		return false
	}
	own, err := os.Stat(filepath.Join(filepath.Dir(w.target), base))
	return err == nil && os.SameFile(own, file)
}

// Open begins the next file.
func (w *Writer) Open() (err error) {
	w.files++
	name := w.names.name(w.files)
	w.target = name
	old, statErr := os.Stat(name)
	if statErr == nil && !old.Mode().IsRegular() {
		w.file, err = os.OpenFile(name, os.O_WRONLY, 0)
	} else {
		err = w.createTemporary(old)
	}
	if compress := compressors[extension(name)]; compress != nil && err == nil {
		w.compressor, err = compress(w.file)
	}
	return w.explain(err)
}

// createTemporary creates a file beside the target. If an old file is there, the new one gets its
// permissions, and a symbolic link to it stays a link.
func (w *Writer) createTemporary(old fs.FileInfo) (err error) {
	w.mu.Lock()
	defer w.mu.Unlock()
	mode := fs.FileMode(0o666)
	if old != nil {
		if w.target, err = filepath.EvalSymlinks(w.target); err != nil {
			return err
		}
		mode = old.Mode().Perm()
	}
	temporary := filepath.Join(filepath.Dir(w.target), ".pfgrep-"+rand.Text())
	w.file, err = os.OpenFile(temporary, os.O_WRONLY|os.O_CREATE|os.O_EXCL, mode)
	if err != nil {
		return err
	}
	w.temporary = temporary
	w.made[filepath.Base(temporary)] = true
	return nil
}

// explain puts the name that the user knows in an error, in the place of the temporary one.
func (w *Writer) explain(err error) error {
	if err == nil {
		return nil
	}
	if pathErr, ok := errors.AsType[*fs.PathError](err); ok {
		err = pathErr.Err
	}
	return fmt.Errorf("cannot write %s: %w", w.target, err)
}

// Write adds to the current file. Between files, it opens the next.
func (w *Writer) Write(data []byte) (n int, err error) {
	if w.file == nil {
		if err := w.Open(); err != nil {
			return 0, err
		}
	}
	if w.compressor != nil {
		n, err = w.compressor.Write(data)
	} else {
		n, err = w.file.Write(data)
	}
	return n, w.explain(err)
}

// Commit completes the current file, if there is one, and gives it its name.
func (w *Writer) Commit() (err error) {
	if w.file == nil {
		return nil
	}
	if w.compressor != nil {
		err = w.compressor.Close()
	}
	err = errors.Join(err, w.file.Close())
	if err == nil && w.temporary != "" {
		err = os.Rename(w.temporary, w.target)
		w.made[filepath.Base(w.target)] = true
	}
	w.file, w.compressor = nil, nil
	w.Discard() // The temporary file is still there after a failure.
	return w.explain(err)
}

// Discard removes the file that is not complete, and reports whether there was one.
func (w *Writer) Discard() bool {
	w.mu.Lock()
	defer w.mu.Unlock()
	if w.file != nil {
		_ = w.file.Close() // Its content is given up.
	}
	removed := w.temporary != "" && os.Remove(w.temporary) == nil
	delete(w.made, filepath.Base(w.temporary))
	w.temporary = ""
	return removed
}
