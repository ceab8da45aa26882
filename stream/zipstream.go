package stream

import (
	"bufio"
	"bytes"
	"compress/bzip2"
	"encoding/binary"
	"errors"
	"fmt"
	"hash/crc32"
	"io"
	"math"
	"strings"

	"github.com/klauspost/compress/flate"
	"github.com/klauspost/compress/zip"
	"github.com/klauspost/compress/zstd"

	"github.com/pfgrep/pfgrep/stream/internal/source"
)

var zipMethods = map[uint16]zip.Decompressor{
	12:                   func(r io.Reader) io.ReadCloser { return io.NopCloser(bzip2.NewReader(r)) },
	zstd.ZipMethodWinZip: zstd.ZipDecompressor(),
}

// A localHeader stands before each member of a zip archive, after its magic number.
type localHeader struct {
	Version, Flags, Method, Time, Date uint16
	CRC, Packed, Size                  uint32
	NameLength, ExtraLength            uint16
}

const sizesFollow = 8 // a bit of the flags

var errNeedsDirectory = fmt.Errorf("this zip archive cannot be read without its central directory, and so not from a pipe or "+
	"from inside another archive; give it as a file (%w)", errors.ErrUnsupported)

// walkZipStream reads an archive from the front. Package zip needs to begin at the end.
func walkZipStream(r io.Reader, visit memberVisitor) error {
	archive := bufio.NewReaderSize(r, readSize)
	for {
		var h localHeader
		magic := make([]byte, len(zipMagic))
		if _, err := io.ReadFull(archive, magic); err != nil {
			return brokenArchive("zip", err)
		}
		if string(magic) != zipMagic {
			return endOfZip(magic, archive)
		}
		if err := binary.Read(archive, binary.LittleEndian, &h); err != nil {
			return brokenArchive("zip", err)
		}
		fields := make([]byte, int(h.NameLength)+int(h.ExtraLength))
		if _, err := io.ReadFull(archive, fields); err != nil {
			return brokenArchive("zip", err)
		}
		if err := h.visit(archive, string(fields[:h.NameLength]), fields[h.NameLength:], visit); err != nil {
			return err
		}
	}
}

// endOfZip sees that the directory is there, up to its last record.
func endOfZip(magic []byte, archive io.Reader) error {
	const longestEnd, shortestEnd = 1<<16 + 22, 22
	if !bytes.HasPrefix(magic, []byte("PK")) {
		return brokenArchive("zip", zip.ErrFormat)
	}
	tail, piece := magic, make([]byte, longestEnd)
	for {
		n, err := source.ReadSome(archive, piece)
		tail = append(tail[max(len(tail)-longestEnd, 0):], piece[:n]...)
		if _, after, _ := bytes.Cut(tail, []byte(emptyZipMagic)); bytes.Contains(after, []byte(zipMagic)) {
			return brokenArchive("zip", errors.New("another follows its end"))
		}
		if i := bytes.LastIndex(tail, []byte(emptyZipMagic)); errors.Is(err, io.EOF) && i >= 0 && len(tail)-i >= shortestEnd {
			return nil
		} else if err != nil {
			return brokenArchive("zip", err)
		}
	}
}

// wideSize returns the packed size from the extra field of Zip64, if there is one.
func wideSize(extra []byte) (size int64, wide bool) {
	for len(extra) >= 4 {
		length := min(int(binary.LittleEndian.Uint16(extra[2:])), len(extra)-4)
		if binary.LittleEndian.Uint16(extra) == 1 && length >= 16 {
			return int64(binary.LittleEndian.Uint64(extra[12:]) & math.MaxInt64), true
		}
		extra = extra[4+length:]
	}
	return 0, false
}

func (h localHeader) visit(archive *bufio.Reader, name string, extra []byte, visit memberVisitor) error {
	size, wide := wideSize(extra)
	if h.Packed != math.MaxUint32 {
		size = int64(h.Packed)
	}
	packed := &io.LimitedReader{R: archive, N: size}
	m := &zipMember{header: h, archive: archive, wide: wide, content: packed}
	switch open := zipMethods[h.Method]; {
	case h.Flags&sizesFollow != 0 && h.Method == zip.Deflate && h.Flags&zipEncrypted == 0:
		m.content, packed.N = flate.NewReader(archive), 0
	case h.Flags&sizesFollow != 0 && size == 0 && !strings.HasSuffix(name, "/"):
		return errNeedsDirectory
	case h.Flags&zipEncrypted != 0:
		m.content = encrypted()
	case h.Method == zip.Deflate:
		m.content = flate.NewReader(packed)
	case open != nil:
		content := open(packed)
		defer func() { _ = content.Close() }() // it was only read
		m.content = content
	case h.Method != zip.Store:
		m.content = source.Failed(fmt.Errorf("cannot read this member, whose compression method is %d: %w", h.Method, errors.ErrUnsupported))
	}
	if !strings.HasSuffix(name, "/") {
		if err := visit(name, member{content: m}); err != nil {
			return err
		}
	}
	rest := io.Reader(packed)
	if h.Flags&sizesFollow != 0 {
		rest = m // the only way to its end
	}
	if _, err := io.Copy(io.Discard, rest); err != nil && !errors.Is(err, zip.ErrChecksum) {
		return brokenArchive("zip", err)
	}
	return nil
}

// A zipMember checks the content at its end.
type zipMember struct {
	header  localHeader
	archive *bufio.Reader
	wide    bool
	content io.Reader
	crc     uint32
	size    int64
	err     error
}

func (m *zipMember) Read(p []byte) (n int, err error) {
	if m.err != nil {
		return 0, m.err
	}
	n, m.err = m.content.Read(p)
	m.crc, m.size = crc32.Update(m.crc, crc32.IEEETable, p[:n]), m.size+int64(n)
	if errors.Is(m.err, io.EOF) {
		m.err = m.check()
	}
	return n, m.err
}

func (m *zipMember) check() error {
	if m.header.Flags&sizesFollow != 0 {
		if magic, _ := m.archive.Peek(4); string(magic) == "PK\x07\x08" {
			_, _ = m.archive.Discard(len(magic)) // they are buffered
		}
		trailer := make([]byte, 20)
		if !m.wide && m.size < math.MaxUint32 {
			trailer = trailer[:12]
		}
		if _, err := io.ReadFull(m.archive, trailer); err != nil {
			return io.ErrUnexpectedEOF
		}
		m.header.CRC = binary.LittleEndian.Uint32(trailer)
	}
	if m.crc != m.header.CRC {
		return zip.ErrChecksum
	}
	return io.EOF
}
