package archive

import (
	"bufio"
	"bytes"
	"encoding/binary"
	"errors"
	"hash/crc32"
	"io"
	"math"

	"github.com/klauspost/compress/flate"
	"github.com/klauspost/compress/zip"

	"github.com/pfgrep/pfgrep/stream/internal/source"
)

// zipBufferSize makes the reads of an archive as large as the scanner's reads of a plain document.
const zipBufferSize = 128 << 10

// walkZipStream reads an archive from the front, by its local headers. Package zip needs to begin at the end.
func walkZipStream(r io.Reader, visit Visitor) error {
	archive := bufio.NewReaderSize(r, zipBufferSize)
	skipSplitMarker(archive)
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
	const maxEndSize = zipMinEndSize + 1<<16 // The end record may hold a comment.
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
		if errors.Is(err, io.EOF) && end >= 0 && len(tail)-end >= zipMinEndSize {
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
	name, extra := fields[:e.NameLength], fields[e.NameLength:]
	e.name = zipName(string(name), e.Flags, extra)
	e.compressedSize, e.isZip64 = zip64CompressedSize(extra)
	if e.CompressedSize != math.MaxUint32 {
		e.compressedSize = int64(e.CompressedSize)
	}
	return e, nil
}

func (e *localEntry) isEncrypted() bool   { return e.Flags&zipEncrypted != 0 }
func (e *localEntry) hasDescriptor() bool { return e.Flags&zipHasDescriptor != 0 }

// endsByDecoding reports whether the decoder is left to find the descriptor. Both kinds of deflate mark their own
// end, and read no byte too many from a [bufio.Reader].
func (e *localEntry) endsByDecoding() bool {
	return e.hasDescriptor() && !e.isEncrypted() && (e.Method == zip.Deflate || e.Method == zipMethodDeflate64)
}

// data returns a reader for the entry's data as it is stored.
func (e *localEntry) data() io.Reader {
	isEmpty := isFolderName(e.name) && e.Method == zip.Store && !e.isEncrypted()
	switch {
	case e.endsByDecoding():
		return e.archive
	case e.hasDescriptor() && e.compressedSize == 0 && !isEmpty:
		return &unsizedData{archive: e.archive}
	}
	return io.LimitReader(e.archive, e.compressedSize)
}

func (e *localEntry) newDecoder(data io.Reader) io.ReadCloser {
	switch decompressor := zipDecompressors[e.Method]; {
	case e.isEncrypted():
		return io.NopCloser(source.Failed(errEncrypted))
	case e.Method == zip.Store:
		return io.NopCloser(data)
	case e.Method == zip.Deflate:
		return flate.NewReader(data)
	case decompressor != nil:
		return decompressor(data)
	}
	return io.NopCloser(refusedMethod(e.Method))
}

// visit gives the entry to the visitor, unless it is a folder, and leaves the archive at the next record.
func (e *localEntry) visit(visit Visitor) error {
	data := e.data()
	decoder := e.newDecoder(data)
	defer func() { _ = decoder.Close() }() // Any fault has shown in a Read.
	content := &checkedContent{entry: e, decoder: decoder, data: data}
	if !isFolderName(e.name) {
		if err := visit(Member{Name: e.name, content: content}); err != nil {
			return err
		}
	}
	// A member that is wrong or cannot be read costs only itself, as long as its end can be found.
	if err := content.finish(); err != nil {
		return broken("zip", err)
	}
	return nil
}

// A checkedContent reads the content of an entry, and verifies the checksum at its end.
type checkedContent struct {
	entry   *localEntry
	data    io.Reader
	decoder io.Reader // It reads from data.
	crc     uint32    // The checksum of the content so far.
	size    int64     // The size of the content so far.
	err     error     // It is sticky, so that the descriptor is read only once.
	isLeft  bool      // The archive stands at the next record.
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
func (c *checkedContent) verify() error {
	want, err := c.leave()
	if err != nil {
		return err
	}
	if c.crc != want {
		return zip.ErrChecksum
	}
	return io.EOF
}

// finish brings the archive to the next record, however much of the content has been read.
func (c *checkedContent) finish() (err error) {
	switch {
	case c.isLeft:
	case c.entry.endsByDecoding():
		_, err = io.Copy(io.Discard, c)
	default:
		_, err = c.leave()
	}
	if c.isLeft {
		return nil
	}
	return err
}

// leave reads what the decoder has left of the entry, and returns the checksum that the entry states.
func (c *checkedContent) leave() (crc uint32, err error) {
	e := c.entry
	if !e.endsByDecoding() {
		if _, err := io.Copy(io.Discard, c.data); err != nil {
			return 0, err
		}
	}
	size := c.size
	if unsized, ok := c.data.(*unsizedData); ok {
		size = max(size, unsized.size)
	}
	crc = e.CRC
	if e.hasDescriptor() {
		crc, err = e.readDescriptor(size)
	}
	c.isLeft = err == nil
	return crc, err
}
