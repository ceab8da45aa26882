package main

import (
	"crypto/rand"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"os/signal"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"sync"
	"syscall"

	"github.com/dsnet/compress/bzip2"
	"github.com/klauspost/compress/gzip"
	"github.com/klauspost/compress/zstd"
	"github.com/ulikunitz/xz"
)

var compressors = map[string]func(io.Writer) (io.WriteCloser, error){
	".gz": func(w io.Writer) (io.WriteCloser, error) { return gzip.NewWriter(w), nil },
	".bz2": func(w io.Writer) (io.WriteCloser, error) {
		return bzip2.NewWriter(w, &bzip2.WriterConfig{Level: bzip2.BestCompression})
	},
	".xz": func(w io.Writer) (io.WriteCloser, error) { return xz.NewWriter(w) },
	".zst": func(w io.Writer) (io.WriteCloser, error) {
		return zstd.NewWriter(w, zstd.WithEncoderConcurrency(1), zstd.WithWindowSize(2<<20), zstd.WithZeroFrames(true))
	},
}

var partNumber = regexp.MustCompile(`%(0\d{1,2})?d`)

// An output is the file of -o, or with --split one after another. Each is written under
// another name, and gets its own once it is complete.
type output struct {
	name   string
	number []int // the bounds of the part's number in the name; nil if there is just one file
	parts  int

	file       *os.File // nil between files
	compressor io.WriteCloser
	target     string

	mu        sync.Mutex // against the handler of signals
	temporary string
	own       map[string]bool // the base names of the files that it has made
}

func newOutput(name string, splits bool) (*output, error) {
	o := &output{name: name, own: map[string]bool{}}
	if extension := strings.ToLower(filepath.Ext(name)); slices.Contains([]string{".zip", ".7z", ".tar", ".tgz", ".lz4", ".lz", ".br", ".z"}, extension) {
		return nil, fmt.Errorf("-o cannot write %s; it compresses to .gz, .zst, .xz and .bz2", extension)
	}
	if all := partNumber.FindAllStringIndex(name, -1); splits && (len(all) != 1 || strings.ContainsAny(name[all[0][1]:], "/"+string(filepath.Separator))) {
		return nil, errors.New("--split needs -o with one number in the file's name, as in -o part-%04d.xml.gz")
	} else if splits {
		o.number = all[0]
	}
	interrupts := make(chan os.Signal, 1)
	for _, s := range []os.Signal{os.Interrupt, syscall.SIGTERM, syscall.SIGHUP} {
		if !signal.Ignored(s) {
			signal.Notify(interrupts, s)
		}
	}
	go func() {
		const killedBy = 128
		s, _ := (<-interrupts).(syscall.Signal)
		o.mu.Lock()
		_ = os.Remove(o.temporary) // there may be none
		os.Exit(killedBy + int(s))
	}()
	return o, nil
}

// replaces reports whether o would put its own file in the place of one at a path.
func (o *output) replaces(path string, file fs.FileInfo) bool {
	name := o.name
	if o.number != nil {
		if resolved, err := filepath.EvalSymlinks(path); err == nil {
			path = resolved
		}
		dir, before := filepath.Split(name[:o.number[0]])
		digits, okBefore := strings.CutPrefix(filepath.Base(path), before)
		digits, okAfter := strings.CutSuffix(digits, name[o.number[1]:])
		if name = dir + filepath.Base(path); !okBefore || !okAfter || digits == "" || strings.Trim(digits, "0123456789") != "" {
			return false
		}
	}
	target, err := os.Stat(name)
	return err == nil && file.Mode().IsRegular() && os.SameFile(target, file)
}

// hasMade reports whether a walk has come upon a file of o.
func (o *output) hasMade(path string, file fs.FileInfo) bool {
	if !o.own[filepath.Base(path)] {
		return false
	}
	own, err := os.Stat(filepath.Join(filepath.Dir(o.target), filepath.Base(path)))
	return err == nil && os.SameFile(own, file)
}

func (o *output) open() (err error) {
	name := o.name
	if o.parts++; o.number != nil {
		name = name[:o.number[0]] + fmt.Sprintf(name[o.number[0]:o.number[1]], o.parts) + name[o.number[1]:]
	}
	old, statErr := os.Stat(name)
	if o.target = name; statErr == nil && !old.Mode().IsRegular() { // a device or a pipe
		o.file, err = os.OpenFile(name, os.O_WRONLY, 0)
	} else {
		err = o.createBeside(old)
	}
	if compress := compressors[strings.ToLower(filepath.Ext(name))]; compress != nil && err == nil {
		o.compressor, err = compress(o.file)
	}
	return o.explain(err)
}

// createBeside takes the file that will be replaced, if there is one.
func (o *output) createBeside(old fs.FileInfo) (err error) {
	o.mu.Lock()
	defer o.mu.Unlock()
	mode := fs.FileMode(0o666)
	if old != nil {
		if o.target, err = filepath.EvalSymlinks(o.target); err != nil {
			return err
		}
		mode = old.Mode().Perm()
	}
	temporary := filepath.Join(filepath.Dir(o.target), ".pfgrep-"+rand.Text())
	if o.file, err = os.OpenFile(temporary, os.O_WRONLY|os.O_CREATE|os.O_EXCL, mode); err == nil {
		o.temporary, o.own[filepath.Base(temporary)] = temporary, true
	}
	return err
}

// explain puts the name that the user knows in an error.
func (o *output) explain(err error) error {
	if pathErr, ok := errors.AsType[*fs.PathError](err); ok {
		err = pathErr.Err
	}
	if err != nil {
		return fmt.Errorf("cannot write %s: %w", o.target, err)
	}
	return nil
}

func (o *output) Write(p []byte) (n int, err error) {
	if o.file == nil {
		if err := o.open(); err != nil {
			return 0, err
		}
	}
	if o.compressor != nil {
		n, err = o.compressor.Write(p)
	} else {
		n, err = o.file.Write(p)
	}
	return n, o.explain(err)
}

// commit gives the current file its name.
func (o *output) commit() (err error) {
	if o.file == nil {
		return nil
	}
	if o.compressor != nil {
		err = o.compressor.Close()
	}
	if err = errors.Join(err, o.file.Close()); err == nil && o.temporary != "" {
		err = os.Rename(o.temporary, o.target)
		o.own[filepath.Base(o.target)] = true
	}
	o.file, o.compressor = nil, nil
	o.discard()
	return o.explain(err)
}

// discard removes a file that is not complete, and reports whether there was one.
func (o *output) discard() bool {
	o.mu.Lock()
	defer o.mu.Unlock()
	if o.file != nil {
		_ = o.file.Close() // it is given up
	}
	removed := o.temporary != "" && os.Remove(o.temporary) == nil
	delete(o.own, filepath.Base(o.temporary))
	o.temporary = ""
	return removed
}
