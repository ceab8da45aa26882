package archive

import (
	"bufio"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"slices"

	"github.com/klauspost/compress/zip"

	"github.com/pfgrep/pfgrep/stream/internal/source"
)

// The magic numbers that begin the records of a zip archive.
const (
	zipMemberMagic     = "PK\x03\x04"
	zipDescriptorMagic = "PK\x07\x08"
	zipEndMagic        = "PK\x05\x06" // An empty archive has only this record.

	// An archive that was to be split into parts begins with one of these markers, even if it has fitted in one.
	zipSplitMarker   = zipDescriptorMagic
	zipUnsplitMarker = "PK00"
)

// zipMinEndSize is the size of the end record without a comment.
const zipMinEndSize = 22

// The bits in the flags of a member.
const (
	zipEncrypted     = 1 << 0
	zipHasDescriptor = 1 << 3 // The checksum and the sizes follow the data, in a data descriptor.
	zipNameIsUTF8    = 1 << 11
)

var errEncrypted = fmt.Errorf("this member of the zip archive is encrypted: %w", errors.ErrUnsupported)

// A localHeader stands before each member of a zip archive, after the magic number. The member's name, its
// extra fields and its data follow.
type localHeader struct {
	Version, Flags, Method, Time, Date uint16
	CRC, CompressedSize, Size          uint32
	NameLength, ExtraLength            uint16
}

func beginsZip(head []byte) bool {
	return hasAnyPrefix(head, zipMemberMagic, zipEndMagic, zipSplitMarker+zipMemberMagic, zipUnsplitMarker+zipMemberMagic)
}

// skipSplitMarker skips the marker that an archive may begin with, and returns its size.
func skipSplitMarker(archive *bufio.Reader) (size int) {
	marker, _ := archive.Peek(len(zipSplitMarker)) // An error shows again in the next read.
	if hasAnyPrefix(marker, zipSplitMarker, zipUnsplitMarker) {
		size, _ = archive.Discard(len(marker))
	}
	return size
}

func walkZip(input Input, visit Visitor) error {
	if input.File == nil {
		return walkZipStream(input.Stream, visit)
	}
	return walkZipFile(input.File, visit)
}

// walkZipFile finds the members by the central directory, which is at the end of the file.
func walkZipFile(file File, visit Visitor) error {
	archive, err := zip.NewReader(file, file.Size())
	if archive != nil && !isOwnDirectory(archive, file) {
		err = zip.ErrFormat
	}
	if errors.Is(err, zip.ErrFormat) {
		// Without its directory, the archive can still be read as far as it goes.
		if err := walkZipStream(fromStart(file), visit); err != nil {
			return err
		}
	}
	if err != nil && !errors.Is(err, zip.ErrInsecurePath) { // Any path is safe, as nothing is written.
		return broken("zip", err)
	}
	for method, decompressor := range zipDecompressors {
		archive.RegisterDecompressor(method, decompressor)
	}
	for _, entry := range archive.File {
		name := zipName(entry.Name, entry.Flags, entry.Extra)
		// IsRegular would be too strict: what was zipped from a pipe has the mode of a pipe.
		if entry.Mode()&(fs.ModeDir|fs.ModeSymlink) != 0 || isFolderName(name) {
			continue
		}
		open := func() io.ReadCloser { return openZipEntry(entry) }
		if err := visit(Member{Name: name, size: int64(entry.UncompressedSize64), open: open}); err != nil {
			return err
		}
	}
	return nil
}

func fromStart(file File) io.Reader { return io.NewSectionReader(file, 0, file.Size()) }

// isOwnDirectory reports whether a directory lists the member that the file begins with. In a file that is cut
// off, the last directory may be that of an archive inside.
func isOwnDirectory(archive *zip.Reader, file File) bool {
	var first struct {
		Magic  [len(zipMemberMagic)]byte
		Header localHeader
	}
	start := bufio.NewReader(fromStart(file))
	markerSize := skipSplitMarker(start)
	err := binary.Read(start, binary.LittleEndian, &first)
	if err != nil || string(first.Magic[:]) != zipMemberMagic {
		return true // The archive is empty.
	}
	firstData := int64(markerSize+binary.Size(first)) + int64(first.Header.NameLength) + int64(first.Header.ExtraLength)
	return slices.ContainsFunc(archive.File, func(entry *zip.File) bool {
		offset, err := entry.DataOffset()
		return err == nil && offset == firstData
	})
}

func openZipEntry(entry *zip.File) io.ReadCloser {
	if entry.Flags&zipEncrypted != 0 {
		return io.NopCloser(source.Failed(errEncrypted))
	}
	content, err := entry.Open()
	if errors.Is(err, zip.ErrAlgorithm) {
		return io.NopCloser(refusedMethod(entry.Method))
	}
	if err != nil {
		return io.NopCloser(source.Failed(broken("zip", err)))
	}
	return content
}
