package unpack

import (
	"bufio"
	"bytes"
	"encoding/binary"
	"errors"
	"hash/crc32"
	"io"
	"sync"

	"github.com/klauspost/compress/gzip"

	"github.com/pfgrep/pfgrep/stream/internal/inflate"
)

// A checksum is the trailer of a member.
type checksum struct{ CRC, Size uint32 }

func (c *checksum) add(data []byte) error {
	*c = checksum{crc32.Update(c.CRC, crc32.IEEETable, data), c.Size + uint32(len(data))}
	return nil
}

var inflaters = sync.Pool{New: func() any { return new(inflate.Decoder) }}

func decodeGzip(p *producer) error {
	for {
		var err error
		if size := wholeMembers(p.buffered()); size > 0 && p.jobs > 1 {
			members := bytes.Clone(p.buffered()[:size])
			_, _ = p.input.Discard(size) // they are at hand
			err = p.spawn(8*size, func(o *outlet) error { return o.inflateMembers(members) })
		} else {
			// The checksum is left to the reading goroutine, which has time to spare.
			var sum, trailer checksum
			p.check = sum.add
			if trailer, err = p.inflateMember(p.input); err == nil {
				p.deliver(delivery{check: func([]byte) error { return sum.verify(trailer) }})
			}
		}
		if err != nil {
			return err
		}
		for { // tapes and tar pad with zeros
			if atEnd, err := p.atEnd(); atEnd || err != nil {
				return err
			} else if p.buffered()[0] != 0 {
				break
			}
			_, _ = p.input.Discard(1) // it is at hand
		}
	}
}

func (c *checksum) verify(trailer checksum) error {
	if *c != trailer {
		return gzip.ErrChecksum
	}
	return nil
}

// wholeMembers returns the length of some members at the start of data that say how long they are, as bgzip's do.
func wholeMembers(data []byte) (size int) {
	const enough, header = 64 << 10, 18
	for size < enough && len(data)-size >= header {
		m := data[size:]
		length := int(binary.LittleEndian.Uint16(m[16:])) + 1
		if string(m[:4]) != "\x1f\x8b\x08\x04" || string(m[10:16]) != "\x06\x00BC\x02\x00" || length > len(m) || length < header {
			break
		}
		size += length
	}
	return size
}

func (o *outlet) inflateMembers(members []byte) error {
	input := bufio.NewReaderSize(bytes.NewReader(members), len(members))
	for {
		if _, err := input.Peek(1); errors.Is(err, io.EOF) {
			return nil
		}
		// A member of bgzip has at most 64 KB, and so lies in one chunk.
		const longest = 64<<10 + inflate.Slack
		if err := o.makeRoom(longest); err != nil {
			return err
		}
		var sum checksum
		chunk, from := o.chunk, o.used
		trailer, err := o.inflateMember(input)
		if err != nil {
			return err
		} else if o.chunk != chunk {
			return errors.New("a member is longer than bgzip allows")
		}
		_ = sum.add(chunk[from:o.used]) // which cannot fail
		if err := sum.verify(trailer); err != nil {
			return err
		}
	}
}

func (o *outlet) inflateMember(input *bufio.Reader) (trailer checksum, err error) {
	if err := skipHeader(input); err != nil {
		return trailer, err
	}
	d := inflaters.Get().(*inflate.Decoder)
	defer inflaters.Put(d)
	d.Reset()
	for wanted := 1; !d.Done(); {
		if err := o.makeRoom(inflate.Slack); err != nil {
			return trailer, err
		} else if _, err := input.Peek(wanted); err != nil {
			return trailer, err
		}
		data, _ := input.Peek(input.Buffered()) // which cannot fail
		var taken int
		if o.used, taken, err = d.Decode(o.chunk[:], o.used, data); err != nil {
			return trailer, err
		}
		if wanted = 1; len(o.chunk)-o.used >= inflate.Slack {
			wanted += len(data) - taken
		}
		_, _ = input.Discard(taken) // they are at hand
	}
	err = binary.Read(input, binary.LittleEndian, &trailer)
	return trailer, err
}

var headerReaders = sync.Pool{New: func() any { return new(gzip.Reader) }}

func skipHeader(input *bufio.Reader) error {
	header := headerReaders.Get().(*gzip.Reader)
	defer headerReaders.Put(header)
	return header.Reset(input)
}
