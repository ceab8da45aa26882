package walk

import (
	"io"
	"io/fs"
	"os"
	"strings"
	"sync/atomic"
	"syscall"

	"github.com/pfgrep/pfgrep/stream"
)

// An Input is an open file.
type Input struct {
	File
	Info fs.FileInfo
	// Admitted says that the globs select the file itself. If not, it is only read because it may be an
	// archive with a member that they select.
	Admitted bool

	file  *os.File
	globs Globs
}

// Open opens a file. It returns neither an input nor an error for a file that the globs leave out.
func (s *Selection) Open(f File) (*Input, error) {
	in := &Input{File: f, Admitted: true, file: os.Stdin, globs: s.Globs}
	var err error
	if !f.isStdin {
		if include, matched := s.Globs.lastMatch(f); matched && !include {
			return nil, nil
		}
		in.Admitted = s.Globs.admit(f)
		in.file, err = os.OpenFile(f.Name, f.openFlags(), 0)
	}
	if err != nil && in.Admitted {
		return nil, err
	}
	if err != nil {
		return nil, nil //nolint:nilerr // Nobody has asked for this file.
	}
	if in.Info, err = in.file.Stat(); err != nil {
		in.Close()
		return nil, err
	}
	return in, nil
}

func (f File) openFlags() int {
	if f.Concurrent {
		// The flag means nothing for a regular file, but package os spends four system calls on setting and
		// clearing it if it is missing.
		return os.O_RDONLY | syscall.O_NONBLOCK
	}
	return os.O_RDONLY
}

// Close closes the file, unless it is standard input.
func (in *Input) Close() {
	if !in.isStdin {
		_ = in.file.Close() // It was only read.
	}
}

// A Document is the decompressed content of a file, or of a member of an archive.
type Document struct {
	Name    string // as in a.zip!b.xml for a member
	Content io.Reader
	Member  bool
	// Discovered says that the user has not named the document, so that it need not be markup.
	Discovered bool
}

// A Visitor searches a document. An error ends the walk of the input.
type Visitor func(Document) error

// A Member is a part of an archive that was put off. It can be visited on any goroutine until the input is
// closed, and its errors are as those of [Input.Documents].
type Member func(Visitor) error

// Reading says how an input is read.
type Reading struct {
	Jobs      int           // the goroutines for decompression
	BytesRead *atomic.Int64 // is increased by each read from the file
	// BeforeWait is called before each read that may block, as on a pipe. An error fails the read.
	BeforeWait func() error
	// Later, if set, gets the small members of an archive in a regular file, instead of the visitor.
	Later func(Member) error
}

// An Error is a failure to read or unpack an input, as opposed to an error that a visitor has returned.
type Error struct {
	Name string
	Err  error
}

func (e *Error) Error() string { return e.Name + ": " + e.Err.Error() }

// Documents visits the documents that the globs select. It returns an error of the visitor or of Later as it
// is, and its own as an [*Error].
func (in *Input) Documents(r Reading, visit Visitor) error {
	sequential, randomAccess := in.readers(r)
	v := visitation{input: in, visit: visit}
	walker := stream.Walker{Jobs: r.Jobs}
	if randomAccess != nil && r.Later != nil {
		walker.Later = func(walkMember func(stream.Visitor) error) error {
			v.stop = r.Later(func(visit Visitor) error {
				later := visitation{input: in, visit: visit}
				return later.outcome(walkMember(later.document))
			})
			return v.stop
		}
	}
	return v.outcome(walker.Walk(sequential, randomAccess, v.document))
}

// readers returns the rest of the input for reading in order, and if it is a regular file also at any offset.
func (in *Input) readers(r Reading) (io.Reader, stream.File) {
	var start int64
	var err error
	if !in.Discovered {
		// Another program may have read the first part of standard input.
		start, err = in.file.Seek(0, io.SeekCurrent)
	}
	reader := &fileReader{file: in.file, bytesRead: r.BytesRead, left: in.Info.Size() - start}
	if err != nil || !in.Info.Mode().IsRegular() {
		reader.mayBlock, reader.beforeWait = true, r.BeforeWait
		return reader, nil
	}
	return reader, io.NewSectionReader(reader, start, reader.left)
}

// A visitation is one walk by package stream. It tells the visitor's errors from those of that package.
type visitation struct {
	input *Input
	visit Visitor
	stop  error // what the visitor has returned
}

func (v *visitation) document(members []string, content io.Reader) error {
	in := v.input
	isMember := len(members) > 0
	paths := append([]string{in.Name}, members...)
	if !isMember && in.Admitted || in.globs.admit(in.File, members...) {
		v.stop = v.visit(Document{
			Name: strings.Join(paths, "!"), Content: content, Member: isMember, Discovered: in.Discovered || isMember,
		})
	}
	return v.stop
}

// outcome takes the error that the walk has ended with. It drops one about a file that nobody has asked for.
func (v *visitation) outcome(err error) error {
	if v.stop == nil && err != nil && (v.input.Admitted || !v.input.Discovered) {
		return &Error{Name: v.input.Name, Err: err}
	}
	return v.stop
}
