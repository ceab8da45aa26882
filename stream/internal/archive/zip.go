package archive

import (
	"compress/bzip2"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"slices"

	"github.com/klauspost/compress/zip"
	"github.com/klauspost/compress/zstd"

	"github.com/pfgrep/pfgrep/stream/internal/source"
)

// The magic numbers that begin the records of a zip archive.
const (
	zipMemberMagic     = "PK\x03\x04"
	zipDescriptorMagic = "PK\x07\x08"
	zipEndMagic        = "PK\x05\x06" // An empty archive has only this record.
)

// The bits in the flags of a member.
const (
	zipEncrypted     = 1 << 0
	zipHasDescriptor = 1 << 3 // The checksum and the sizes follow the data, in a data descriptor.
)

const zipMethodBzip2 = 12

// zipDecompressors has the compression methods other than store and deflate.
var zipDecompressors = map[uint16]zip.Decompressor{
	zipMethodBzip2:       func(r io.Reader) io.ReadCloser { return io.NopCloser(bzip2.NewReader(r)) },
	zstd.ZipMethodWinZip: zstd.ZipDecompressor(),
}

var errEncrypted = fmt.Errorf("this member of the zip archive is encrypted: %w", errors.ErrUnsupported)

// A localHeader stands before each member of a zip archive, after the magic number. The member's name, its
// extra fields and its data follow.
type localHeader struct {
	Version, Flags, Method, Time, Date uint16
	CRC, CompressedSize, Size          uint32
	NameLength, ExtraLength            uint16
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
		// IsRegular would be too strict: what was zipped from a pipe has the mode of a pipe.
		if entry.Mode()&(fs.ModeDir|fs.ModeSymlink) != 0 {
			continue
		}
		open := func() io.ReadCloser { return openZipEntry(entry) }
		if err := visit(Member{Name: entry.Name, size: int64(entry.UncompressedSize64), open: open}); err != nil {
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
	err := binary.Read(fromStart(file), binary.LittleEndian, &first)
	if err != nil || string(first.Magic[:]) != zipMemberMagic {
		return true // The archive is empty.
	}
	firstData := int64(binary.Size(first)) + int64(first.Header.NameLength) + int64(first.Header.ExtraLength)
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
	if err != nil {
		return io.NopCloser(unreadable(entry.Method, err))
	}
	return content
}

// unreadable stands for the content of a member that cannot be decompressed.
func unreadable(method uint16, cause error) io.Reader {
	return source.Failed(fmt.Errorf("cannot read this member, whose compression method is %d: %w", method, cause))
}
