package stream

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"slices"

	"github.com/pfgrep/pfgrep/stream/internal/archive"
	"github.com/pfgrep/pfgrep/stream/internal/magic"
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

// A Walker opens archives. The zero value visits all members in order, on the calling goroutine.
type Walker struct {
	// Jobs is the number of goroutines that decompress, as for [Decompress].
	Jobs int
	// Later, if set, is called in place of the visitor for each small member of an archive, in order.
	// Its argument walks that member with a visitor. It may be called on any goroutine, and after
	// Walk has returned, for as long as the File is open.
	Later func(member func(Visitor) error) error
}

// maxArchiveNesting ends the walk of an archive that contains itself. Real ones nest two or three deep.
const maxArchiveNesting = 8

// Walk calls visit for the decompressed content of r or, if that is a zip or tar
// archive, for each file in it, also in archives inside. Nothing is written to disk.
// The AppleDouble members in which macOS keeps the attributes of a file are left out.
// If file is not nil, it has the same bytes as r. An error from visit ends the walk.
// An archive that can seek is left at its end.
func (w Walker) Walk(r io.Reader, file File, visit Visitor) error {
	return w.walk(r, file, nil, visit)
}

// walk is Walk for an input that lies inside the archive members which path names.
func (w Walker) walk(r io.Reader, file File, path []string, visit Visitor) (err error) {
	content := unpack.New(r, w.Jobs)
	defer func() { err = errors.Join(err, content.Close()) }()

	head, whole := source.Peek(content, archive.HeadSize, tellsContainer)
	if len(path) > 0 && magic.IsAppleDouble(head) {
		return nil
	}
	format := archive.Recognize(head)
	if format == nil {
		return visit(path, whole)
	}
	defer source.MoveToEnd(r) // How far an archive has been read depends on its format, and on Later.
	input := archive.Input{Stream: whole}
	if !content.IsCompressed() {
		input.File = file
	}
	return format.Walk(input, func(member archive.Member) error {
		return w.walkMember(member, path, visit)
	})
}

// walkMember walks a member of the archive at the path outer, or hands it to Later.
func (w Walker) walkMember(member archive.Member, outer []string, visit Visitor) error {
	if len(outer) == maxArchiveNesting {
		return fmt.Errorf("archives nest more than %d deep", maxArchiveNesting)
	}
	path := append(slices.Clip(outer), member.Name)
	walkWith := func(walker Walker, visit Visitor) error {
		return member.WithContent(func(content io.Reader) error {
			return walker.walk(content, nil, path, visit)
		})
	}
	if w.Later == nil || !member.IsSmall() {
		return walkWith(w, visit)
	}
	member.Detach()
	return w.Later(func(visit Visitor) error { return walkWith(Walker{}, visit) })
}

// tellsContainer reports whether head is enough to tell an archive from a document. Markup is taken for a
// document at its first >, so that a short message on a live pipe does not wait for [archive.HeadSize] bytes.
// A tar archive begins with a name, which may look like markup too, but has zeros after it.
func tellsContainer(head []byte) bool {
	isMarkup := looksLikeUTF8(head) && bytes.IndexByte(head, 0) < 0 || beginsAsUTF16(head)
	return isMarkup && bytes.IndexByte(head, '>') >= 0 || archive.Recognize(head) != nil
}

// beginsAsUTF16 reports whether head begins with a byte order mark or a < in UTF-16.
func beginsAsUTF16(head []byte) bool {
	switch string(head[:min(len(head), 2)]) {
	case "\xff\xfe", "\xfe\xff", "<\x00", "\x00<":
		return true
	}
	return false
}
