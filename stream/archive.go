package stream

import (
	"archive/tar"
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"slices"

	"github.com/klauspost/compress/zip"

	"github.com/pfgrep/pfgrep/stream/internal/source"
	"github.com/pfgrep/pfgrep/stream/internal/unpack"
)

// A Visitor receives the documents that a [Walker] finds. The path has the name of a member
// in each archive around the document, and is empty for an input that is no archive.
type Visitor func(path []string, content io.Reader) error

// A File is an input that a zip archive's directory can be read from.
type File interface {
	io.ReaderAt
	Size() int64
}

// A Walker opens archives. The zero value does all in order.
type Walker struct {
	// Jobs is as for [Decompress].
	Jobs int
	// Later, if set, gets the small members of archives instead of the visitor, in their turn. Each
	// is a function that walks it with a visitor, on any goroutine, while the File is open.
	Later func(member func(Visitor) error) error
}

// Walk calls visit for the decompressed content of r or, if that is a zip or tar
// archive, for each file in it, also in archives inside. Nothing is written to disk.
// If file is not nil, it has the same bytes as r. An error from visit ends the walk.
func (w Walker) Walk(r io.Reader, file File, visit Visitor) error { return w.walk(r, file, nil, visit) }

const (
	zipMagic, emptyZipMagic = "PK\x03\x04", "PK\x05\x06"
	tarMagic, tarMagicAt    = "ustar", 257
	maxArchiveNesting       = 8
)

func (w Walker) walk(r io.Reader, file File, path []string, visit Visitor) (err error) {
	content := unpack.New(r, w.Jobs)
	defer func() { err = errors.Join(err, content.Close()) }()
	head, rest := source.Peek(content, tarMagicAt+len(tarMagic), func(head []byte) bool {
		return looksLikeUTF8(head) || isZip(head) || len(head) > 1 && slices.Contains([]string{"\xff\xfe", "\xfe\xff", "<\x00", "\x00<"}, string(head[:2]))
	})
	member := func(name string, m member) error {
		if len(path) == maxArchiveNesting {
			return fmt.Errorf("archives nest more than %d deep", maxArchiveNesting)
		}
		path := append(slices.Clip(path), name)
		if w.Later != nil && m.detach() {
			return w.Later(func(visit Visitor) error { return m.walk(Walker{}, path, visit) })
		}
		return m.walk(w, path, visit)
	}
	switch {
	case isZip(head) && file != nil && !content.IsCompressed():
		return walkZipFile(file, member)
	case isZip(head):
		return walkZipStream(rest, member)
	case len(head) > tarMagicAt && string(head[tarMagicAt:]) == tarMagic:
		return walkTar(rest, member)
	}
	return visit(path, rest)
}

func isZip(head []byte) bool {
	return bytes.HasPrefix(head, []byte(zipMagic)) || bytes.HasPrefix(head, []byte(emptyZipMagic))
}

// A member has its content at hand, or a way to open that.
type member struct {
	content io.Reader
	open    func() io.ReadCloser
	size    int64 // zero if it is not known
}

type memberVisitor func(name string, m member) error

// detach reports whether m is small, and if so lets it be read after the next.
func (m *member) detach() bool {
	const small = 1 << 20
	if m.size == 0 || m.size > small {
		return false
	} else if m.open == nil {
		_, m.content = source.Peek(m.content, int(m.size)+1, func([]byte) bool { return false })
	}
	return true
}

func (m member) walk(w Walker, path []string, visit Visitor) error {
	if m.open == nil {
		return w.walk(m.content, nil, path, visit)
	}
	content := m.open()
	return errors.Join(w.walk(content, nil, path, visit), content.Close())
}

func brokenArchive(kind string, cause error) error {
	if errors.Is(cause, io.ErrUnexpectedEOF) || errors.Is(cause, io.EOF) {
		return fmt.Errorf("the %s archive is cut off: %w", kind, io.ErrUnexpectedEOF)
	}
	return fmt.Errorf("the %s archive is damaged: %w", kind, cause)
}

func walkTar(r io.Reader, visit memberVisitor) error {
	counted := &countingReader{Reader: r}
	for archive := tar.NewReader(counted); ; {
		header, err := archive.Next()
		switch {
		case errors.Is(err, io.EOF) && counted.zeros < 512:
			return brokenArchive("tar", err) // the blocks that end it are missing
		case errors.Is(err, io.EOF):
			_, err = io.Copy(io.Discard, r) // for the checksum of a compressed archive
			return err
		case err != nil && !errors.Is(err, tar.ErrInsecurePath):
			return brokenArchive("tar", err)
		case header.FileInfo().Mode().IsRegular() && header.Typeflag != tar.TypeLink:
			if err := visit(header.Name, member{content: archive, size: header.Size}); err != nil {
				return err
			}
		}
	}
}

// A countingReader counts the zeros that its bytes so far end with.
type countingReader struct {
	io.Reader
	zeros int64
}

func (c *countingReader) Read(p []byte) (int, error) {
	n, err := c.Reader.Read(p)
	zeros := n - len(bytes.TrimRight(p[:n], "\x00"))
	if zeros < n {
		c.zeros = 0
	}
	c.zeros += int64(zeros)
	return n, err
}

const zipEncrypted = 1 // a bit of the flags

func encrypted() io.Reader {
	return source.Failed(fmt.Errorf("this member of the zip archive is encrypted: %w", errors.ErrUnsupported))
}

// describesStart reports whether a directory is the file's own. In a file that is cut
// off, it may be that of an archive inside.
func describesStart(archive *zip.Reader, file File) bool {
	var first struct {
		Magic  [4]byte
		Header localHeader
	}
	if binary.Read(io.NewSectionReader(file, 0, file.Size()), binary.LittleEndian, &first) != nil || string(first.Magic[:]) != zipMagic {
		return true
	}
	return slices.ContainsFunc(archive.File, func(f *zip.File) bool {
		at, err := f.DataOffset()
		return err == nil && at == int64(binary.Size(first))+int64(first.Header.NameLength)+int64(first.Header.ExtraLength)
	})
}

func walkZipFile(file File, visit memberVisitor) error {
	archive, err := zip.NewReader(file, file.Size())
	if archive != nil && !describesStart(archive, file) {
		err = zip.ErrFormat
	}
	if errors.Is(err, zip.ErrFormat) {
		// Without its directory, the archive can still be read as far as it goes.
		if err := walkZipStream(io.NewSectionReader(file, 0, file.Size()), visit); err != nil {
			return err
		}
	}
	if err != nil && !errors.Is(err, zip.ErrInsecurePath) {
		return brokenArchive("zip", err)
	}
	for method, decoder := range zipMethods {
		archive.RegisterDecompressor(method, decoder)
	}
	for _, f := range archive.File {
		if f.Mode()&(fs.ModeDir|fs.ModeSymlink) != 0 { // what was zipped from a pipe has the mode of one
			continue
		}
		if err := visit(f.Name, member{open: func() io.ReadCloser { return openMember(f) }, size: int64(f.UncompressedSize64)}); err != nil {
			return err
		}
	}
	return nil
}

func openMember(f *zip.File) io.ReadCloser {
	if f.Flags&zipEncrypted != 0 {
		return io.NopCloser(encrypted())
	}
	content, err := f.Open()
	if err != nil {
		return io.NopCloser(source.Failed(fmt.Errorf("cannot read this member, whose compression method is %d: %w", f.Method, err)))
	}
	return content
}
