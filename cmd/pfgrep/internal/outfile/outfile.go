// Package outfile writes the file of -o, or with --split one numbered file after another.
//
// A regular file appears under its name only once it is complete. Until then it has a temporary name in the
// same folder, and an older file stays as it is. An open descriptor, a device or a pipe is written directly. The
// extension of the name chooses a compression, which runs on the goroutine that writes.
package outfile

import (
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"os/signal"
	"path/filepath"
	"slices"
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
	names     nameTemplate
	old       []oldFile // that had those names at the start
	committed int       // how many files are complete

	name       string         // of the current file, as the user knows it
	file       *os.File       // nil between files
	compressor io.WriteCloser // writes to file; nil if there is no compression

	mu    sync.Mutex        // guards draft against the handler of signals
	draft *draft            // nil between files, and for a file that is written directly
	made  map[string]string // the paths of the files that exist because of this writer, by their base names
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
	return &Writer{names: names, old: names.oldFiles(), made: map[string]string{}}, nil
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
		w.removeDraft()
		os.Exit(signalStatus + int(received))
	}()
}

// Target returns the name of the file that was opened last.
func (w *Writer) Target() string { return w.name }

// File returns the current file, or nil between files.
func (w *Writer) File() *os.File { return w.file }

// Replaces reports whether w would write to a regular file, or put one of its own in that place.
func (w *Writer) Replaces(file fs.FileInfo) bool {
	return slices.ContainsFunc(w.old, func(old oldFile) bool { return os.SameFile(old.info, file) })
}

// HasMade reports whether the file at a path is one that w has written or is writing.
func (w *Writer) HasMade(path string, file fs.FileInfo) bool {
	ownPath, ok := w.made[filepath.Base(path)]
	if !ok {
		return false
	}
	own, err := os.Stat(ownPath)
	return err == nil && os.SameFile(own, file)
}

// Leftovers returns the names of the numbered files that were there at the start, and come after all that w has
// completed.
func (w *Writer) Leftovers() (names []string) {
	for _, old := range w.old {
		if w.names.verb != "" && old.number > w.committed {
			names = append(names, w.names.name(old.number))
		}
	}
	return names
}

// Open begins the next file.
func (w *Writer) Open() error {
	w.name = w.names.name(w.committed + 1)
	t, err := findTarget(w.name)
	switch {
	case err != nil:
	case t.isDirect():
		w.file, err = t.openDirect()
	default:
		err = w.beginDraft(t)
	}
	if compress := compressors[extension(w.name)]; compress != nil && err == nil {
		w.compressor, err = compress(w.file)
	}
	return w.explain(err)
}

func (w *Writer) beginDraft(t target) (err error) {
	w.mu.Lock()
	defer w.mu.Unlock()
	w.draft, err = newDraft(t)
	if err != nil {
		return err
	}
	w.file = w.draft.file
	w.made[filepath.Base(w.file.Name())] = w.file.Name()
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
	if linkErr, ok := errors.AsType[*os.LinkError](err); ok {
		err = linkErr.Err
	}
	return fmt.Errorf("cannot write %s: %w", w.name, err)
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
	if err == nil {
		err = w.complete()
	}
	if err != nil {
		w.Discard()
		return w.explain(err)
	}
	w.file, w.compressor = nil, nil
	w.committed++
	return nil
}

// complete closes the current file, and publishes it if it is a draft.
func (w *Writer) complete() error {
	w.mu.Lock()
	defer w.mu.Unlock()
	if w.draft == nil {
		return w.file.Close()
	}
	if err := w.draft.publish(); err != nil {
		return err
	}
	delete(w.made, filepath.Base(w.file.Name()))
	w.made[filepath.Base(w.draft.target.path)] = w.draft.target.path
	w.draft = nil
	return nil
}

// Discard removes the file that is not complete, and reports whether there was one. What was written directly
// stays, so its compression is brought to an end.
func (w *Writer) Discard() bool {
	if w.file != nil && w.draft == nil {
		// The failure that has led here is the one to report.
		if w.compressor != nil {
			_ = w.compressor.Close()
		}
		_ = w.file.Close()
	}
	w.file, w.compressor = nil, nil
	w.mu.Lock()
	defer w.mu.Unlock()
	removed := w.removeDraft()
	w.draft = nil
	return removed
}

// removeDraft reports whether there was a draft to remove. It is called with the lock.
func (w *Writer) removeDraft() bool { return w.draft != nil && w.draft.remove() == nil }
