package stream

import (
	"bufio"
	"bytes"
	"compress/bzip2"
	"encoding/binary"
	"errors"
	"io"
	"slices"

	"github.com/klauspost/compress/flate"
	"github.com/klauspost/compress/gzip"
	"github.com/klauspost/compress/zstd"
	"github.com/ulikunitz/xz"
)

// A format is a kind of compression.
type format struct {
	name   string
	summed bool // its deliveries are to be held against a checksum
	// inflate has p drain all of source, in one decoder or several in a row.
	inflate func(source *bufio.Reader, p *producer) error
}

// recognize returns the format of input that begins with head, and whether more
// bytes could still change that answer.
func recognize(head []byte) (f *format, undecided bool) {
	if len(head) > 0 && head[0]&0xf0 == 0x50 {
		// zstd's skippable frames have sixteen magic numbers.
		head = append([]byte{0x50}, head[1:]...)
	}
	if len(head) > 3 && string(head[:3]) == "BZh" {
		head = slices.Concat(head[:3], head[4:]) // without the size of its blocks
	}
	for magic, f := range magicNumbers {
		if bytes.HasPrefix(head, []byte(magic)) {
			return f, false
		}
		undecided = undecided || startsLike(head, magic)
	}
	return nil, undecided
}

var magicNumbers = map[string]*format{
	"\x1f\x8b":         {"gzip", true, inflateGzip},
	"\x28\xb5\x2f\xfd": {"zstd", false, inflateZstd},
	"\x50\x2a\x4d\x18": {"zstd", false, inflateZstd},
	"BZh1AY&SY":        {"bzip2", false, inflateBzip2},
	"BZh\x17rE8P\x90":  {"bzip2", false, inflateBzip2},
	"\xfd7zXZ\x00":     {"xz", false, inflateXz},
}

func inflateBzip2(source *bufio.Reader, p *producer) error { return p.drain(bzip2.NewReader(source)) }

func inflateXz(source *bufio.Reader, p *producer) error {
	decoder, err := xz.NewReader(source)
	if err != nil {
		return err
	}
	// The decoder takes input that ends between two of its parts for complete.
	if err = p.drain(decoder); err == nil && p.last != [2]byte{'Y', 'Z'} {
		return io.ErrUnexpectedEOF
	}
	return err
}

// inflateGzip goes member by member. Left to itself, the decoder would hold back
// the end of one member until the header of the next had arrived. The
// checksum is left to the reading goroutine, which has time to spare.
func inflateGzip(source *bufio.Reader, p *producer) error {
	var header gzip.Reader
	body := flate.NewReader(source)
	for {
		if err := errors.Join(header.Reset(source), body.(flate.Resetter).Reset(source, nil)); err != nil {
			return err
		}
		if err := p.drain(body); err != nil {
			return err
		}
		var trailer checksum
		if err := binary.Read(source, binary.LittleEndian, &trailer); err != nil {
			return err
		}
		p.deliver(delivery{expected: &trailer})
		for next := byte(0); next == 0; { // tapes and tar pad with zeros
			var err error
			if next, err = source.ReadByte(); errors.Is(err, io.EOF) {
				return nil
			} else if err != nil {
				return err
			}
		}
		if err := source.UnreadByte(); err != nil {
			return err
		}
	}
}

func inflateZstd(source *bufio.Reader, p *producer) error {
	const longestWindow = 1 << 31 // of zstd --long=31, which large dumps use
	decoder, err := zstd.NewReader(source, zstd.WithDecoderConcurrency(1), zstd.WithDecoderMaxWindow(longestWindow))
	if err != nil {
		return err
	}
	defer decoder.Close()
	return p.drain(decoder)
}

// Decompress returns the content of r, which it inflates if it begins like gzip,
// zstd, bzip2 or xz. That work is done on a goroutine of its own, but r is only ever read
// inside the result's Read, and only when all that came before was returned.
// Close ends the goroutine, at once, and does not close r.
func Decompress(r io.Reader) io.ReadCloser { return &sniffer{source: r} }

type sniffer struct {
	source  io.Reader
	content io.Reader // nil until the first Read
}

func (s *sniffer) Read(p []byte) (int, error) {
	if s.content == nil {
		s.sniff()
	}
	return s.content.Read(p)
}

func (s *sniffer) sniff() {
	head, whole := peek(s.source, headSize, func(head []byte) bool {
		_, undecided := recognize(head)
		return !undecided
	})
	s.content = whole
	if f, _ := recognize(head); f != nil {
		s.content = startInflater(f, s.content)
	}
}

func (s *sniffer) Close() error {
	if in, ok := s.content.(*inflater); ok {
		in.stop()
	}
	return nil
}

type failedReader struct{ err error }

func (f failedReader) Read([]byte) (int, error) { return 0, f.err }

// ReadSome is r.Read, except that it returns a byte or an error.
func ReadSome(r io.Reader, p []byte) (int, error) {
	const patience = 100
	for range patience {
		if n, err := r.Read(p); n > 0 || err != nil {
			return n, err
		}
	}
	return 0, io.ErrNoProgress
}
