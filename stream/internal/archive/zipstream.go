package archive

import (
	"bufio"
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"hash/crc32"
	"io"
	"math"
	"strings"

	"github.com/klauspost/compress/flate"
	"github.com/klauspost/compress/zip"

	"github.com/pfgrep/pfgrep/stream/internal/source"
)

// zipBufferSize makes the reads of an archive as large as the scanner's reads of a plain document.
const zipBufferSize = 128 << 10

var errNeedsDirectory = fmt.Errorf("this zip archive cannot be read without its central directory, "+
	"and so not from a pipe or from inside another archive; give it as a file (%w)", errors.ErrUnsupported)

// walkZipStream reads an archive from the front, by its local headers. Package zip needs to begin at the end.
func walkZipStream(r io.Reader, visit Visitor) error {
	archive := bufio.NewReaderSize(r, zipBufferSize)
	for {
		magic := make([]byte, len(zipMemberMagic))
		if _, err := io.ReadFull(archive, magic); err != nil {
			return broken("zip", err)
		}
		if string(magic) != zipMemberMagic {
			return skipDirectory(magic, archive)
		}
		entry, err := readLocalEntry(archive)
		if err != nil {
			return broken("zip", err)
		}
		if err := entry.visit(visit); err != nil {
			return err
		}
	}
}

// skipDirectory reads what follows the last member, and checks that the archive is there up to its end
// record. The first bytes, magic, have been read already.
func skipDirectory(magic []byte, archive io.Reader) error {
	const (
		minEndSize = 22
		maxEndSize = minEndSize + 1<<16 // The end record may hold a comment.
	)
	if !bytes.HasPrefix(magic, []byte("PK")) {
		return broken("zip", zip.ErrFormat)
	}
	tail := magic
	buffer := make([]byte, maxEndSize)
	for {
		n, err := source.ReadSome(archive, buffer)
		tail = append(tail[max(len(tail)-maxEndSize, 0):], buffer[:n]...)
		_, afterEnd, _ := bytes.Cut(tail, []byte(zipEndMagic))
		if bytes.Contains(afterEnd, []byte(zipMemberMagic)) {
			return broken("zip", errors.New("another follows its end"))
		}
		end := bytes.LastIndex(tail, []byte(zipEndMagic))
		if errors.Is(err, io.EOF) && end >= 0 && len(tail)-end >= minEndSize {
			return nil
		}
		if err != nil {
			return broken("zip", err)
		}
	}
}

// A localEntry is a file or a folder of a zip archive that is read from the front.
type localEntry struct {
	localHeader
	name           string
	compressedSize int64 // It may be zero if the entry has a descriptor.
	isZip64        bool
	archive        *bufio.Reader // It stands at the entry's data at first.
}

// readLocalEntry reads all that stands between an entry's magic number and its data.
func readLocalEntry(archive *bufio.Reader) (*localEntry, error) {
	e := &localEntry{archive: archive}
	if err := binary.Read(archive, binary.LittleEndian, &e.localHeader); err != nil {
		return nil, err
	}
	fields := make([]byte, int(e.NameLength)+int(e.ExtraLength))
	if _, err := io.ReadFull(archive, fields); err != nil {
		return nil, err
	}
	e.name = string(fields[:e.NameLength])
	e.compressedSize, e.isZip64 = zip64CompressedSize(fields[e.NameLength:])
	if e.CompressedSize != math.MaxUint32 {
		e.compressedSize = int64(e.CompressedSize)
	}
	return e, nil
}

// zip64CompressedSize returns the compressed size from the Zip64 field, if the extra fields have one.
func zip64CompressedSize(extra []byte) (size int64, found bool) {
	const (
		fieldHeaderSize = 4 // A field begins with its ID and its length.
		zip64ID         = 1 // This field has the size and then the compressed size, in 8 bytes each.
	)
	for len(extra) >= fieldHeaderSize {
		id := binary.LittleEndian.Uint16(extra)
		length := int(binary.LittleEndian.Uint16(extra[2:]))
		extra = extra[fieldHeaderSize:]
		length = min(length, len(extra))
		if id == zip64ID && length >= 16 {
			return int64(binary.LittleEndian.Uint64(extra[8:]) & math.MaxInt64), true
		}
		extra = extra[length:]
	}
	return 0, false
}

func (e *localEntry) isFolder() bool      { return strings.HasSuffix(e.name, "/") }
func (e *localEntry) isEncrypted() bool   { return e.Flags&zipEncrypted != 0 }
func (e *localEntry) hasDescriptor() bool { return e.Flags&zipHasDescriptor != 0 }

// visit gives the entry to the visitor, unless it is a folder, and leaves the archive at the next record.
func (e *localEntry) visit(visit Visitor) error {
	compressed := &io.LimitedReader{R: e.archive, N: e.compressedSize}
	content := &checkedContent{entry: e}
	switch decompressor := zipDecompressors[e.Method]; {
	case e.hasDescriptor() && e.Method == zip.Deflate && !e.isEncrypted():
		// Deflate marks its own end, and reads no byte too many from a bufio.Reader.
		content.decoder = flate.NewReader(e.archive)
	case e.hasDescriptor() && e.compressedSize == 0 && !e.isFolder():
		return errNeedsDirectory
	case e.isEncrypted():
		content.decoder = source.Failed(errEncrypted)
	case e.Method == zip.Store:
		content.decoder = compressed
	case e.Method == zip.Deflate:
		content.decoder = flate.NewReader(compressed)
	case decompressor != nil:
		decoder := decompressor(compressed)
		defer func() { _ = decoder.Close() }() // Any fault has shown in a Read.
		content.decoder = decoder
	default:
		content.decoder = unreadable(e.Method, errors.ErrUnsupported)
	}
	if !e.isFolder() {
		if err := visit(Member{Name: e.name, content: content}); err != nil {
			return err
		}
	}

	unread := io.Reader(compressed)
	if e.hasDescriptor() {
		unread = content // Only decoding finds the descriptor.
	}
	// A wrong checksum is the member's fault, and the archive goes on after it.
	if _, err := io.Copy(io.Discard, unread); err != nil && !errors.Is(err, zip.ErrChecksum) {
		return broken("zip", err)
	}
	return nil
}

// readDescriptor reads the data descriptor of an entry whose content had this size, and returns its checksum.
func (e *localEntry) readDescriptor(size int64) (crc uint32, err error) {
	if magic, _ := e.archive.Peek(len(zipDescriptorMagic)); string(magic) == zipDescriptorMagic { // It is optional.
		_, _ = e.archive.Discard(len(magic)) // Discarding buffered bytes cannot fail.
	}
	sizeWidth := 4
	if e.isZip64 || size >= math.MaxUint32 {
		sizeWidth = 8
	}
	descriptor := make([]byte, crc32.Size+2*sizeWidth)
	if _, err := io.ReadFull(e.archive, descriptor); err != nil {
		return 0, io.ErrUnexpectedEOF
	}
	return binary.LittleEndian.Uint32(descriptor), nil
}

// A checkedContent reads the content of an entry, and verifies the checksum at its end.
type checkedContent struct {
	entry   *localEntry
	decoder io.Reader
	crc     uint32 // The checksum of the content so far.
	size    int64  // The size of the content so far.
	err     error  // It is sticky, so that the descriptor is read only once.
}

func (c *checkedContent) Read(p []byte) (n int, err error) {
	if c.err != nil {
		return 0, c.err
	}
	n, c.err = c.decoder.Read(p)
	c.crc = crc32.Update(c.crc, crc32.IEEETable, p[:n])
	c.size += int64(n)
	if errors.Is(c.err, io.EOF) {
		c.err = c.verify()
	}
	return n, c.err
}

// verify returns [io.EOF] if the content has the right checksum.
func (c *checkedContent) verify() (err error) {
	want := c.entry.CRC
	if c.entry.hasDescriptor() {
		want, err = c.entry.readDescriptor(c.size)
		if err != nil {
			return err
		}
	}
	if c.crc != want {
		return zip.ErrChecksum
	}
	return io.EOF
}
