package archive

import (
	"archive/tar"
	"bufio"
	"bytes"
	"errors"
	"io"
	"strconv"
	"strings"
)

const (
	tarBlockSize = 512

	// These are places in a header, which is one block.
	tarChecksumAt  = 148
	tarChecksumEnd = 156
	tarMagicAt     = 257
)

// These types of entry have data that is no file's content. Package tar has no names for them.
const (
	tarVolumeLabel   = 'V'
	tarFolderListing = 'D' // GNU tar writes it in an incremental archive.
	tarRenamings     = 'N'
	tarSolarisHeader = 'X'
)

// beginsTar reports whether head begins with the header of an entry. Those of Unix V7 and volume labels have no
// magic number, and show only by their checksum. A zero byte is required, as text may have "ustar" anywhere.
func beginsTar(head []byte) bool {
	magic := head[min(len(head), tarMagicAt):]
	if hasAnyPrefix(magic, "ustar\x00", "ustar  \x00") {
		return true
	}
	if len(head) < tarBlockSize {
		return false
	}
	header := head[:tarBlockSize]
	return bytes.IndexByte(header, 0) >= 0 && hasTarChecksum(header)
}

// hasTarChecksum reports whether a header states the sum of its bytes, which some old systems took as signed.
func hasTarChecksum(header []byte) bool {
	digits := bytes.Trim(header[tarChecksumAt:tarChecksumEnd], " \x00")
	stated, err := strconv.ParseInt(string(digits), 8, 64)
	if err != nil {
		return false
	}
	var unsigned, signed int64
	for i, c := range header {
		if tarChecksumAt <= i && i < tarChecksumEnd {
			c = ' '
		}
		unsigned += int64(c)
		signed += int64(int8(c))
	}
	return stated == unsigned || stated == signed
}

// walkTar walks archives in a row, as cat joins them. Like tar, it ignores anything else after the end.
func walkTar(input Input, visit Visitor) error {
	stream := bufio.NewReader(input.Stream)
	for {
		if err := walkOneTar(stream, visit); err != nil {
			return err
		}
		head, err := peekAfterZeros(stream)
		if err != nil && !errors.Is(err, io.EOF) {
			return err
		}
		if !beginsTar(head) {
			// The checksum of a compressed archive is verified only at the very end.
			_, err = io.Copy(io.Discard, stream)
			return err
		}
	}
}

// peekAfterZeros skips the zeros that pad an archive, and returns up to a block of what follows.
func peekAfterZeros(stream *bufio.Reader) ([]byte, error) {
	for {
		block, err := stream.Peek(tarBlockSize)
		rest := bytes.TrimLeft(block, "\x00")
		if len(rest) == len(block) || err != nil {
			return rest, err
		}
		_, _ = stream.Discard(len(block) - len(rest)) // Discarding buffered bytes cannot fail.
	}
}

func walkOneTar(stream io.Reader, visit Visitor) error {
	counter := &zeroCounter{Reader: stream}
	archive := tar.NewReader(counter)
	for {
		header, err := archive.Next()
		switch {
		case errors.Is(err, io.EOF) && counter.trailingZeros < tarBlockSize:
			// Package tar does not mind if the blocks of zeros that end an archive are missing.
			return broken("tar", err)
		case errors.Is(err, io.EOF):
			return nil
		case err != nil && !errors.Is(err, tar.ErrInsecurePath): // Any path is safe, as nothing is written.
			return broken("tar", err)
		case isTarFile(header):
			if err := visit(Member{Name: header.Name, size: header.Size, content: archive}); err != nil {
				return err
			}
		}
	}
}

// isTarFile reports whether an entry is a regular file, as POSIX also takes one of an unknown type to be.
func isTarFile(header *tar.Header) bool {
	switch header.Typeflag {
	case tar.TypeLink, tar.TypeXGlobalHeader, tarVolumeLabel, tarFolderListing, tarRenamings, tarSolarisHeader:
		return false
	}
	return header.FileInfo().Mode().IsRegular() && !strings.HasSuffix(header.Name, "/")
}

// A zeroCounter counts the zeros at the end of the bytes that have been read through it.
type zeroCounter struct {
	io.Reader
	trailingZeros int64
}

func (c *zeroCounter) Read(p []byte) (int, error) {
	n, err := c.Reader.Read(p)
	zeros := n - len(bytes.TrimRight(p[:n], "\x00"))
	if zeros < n {
		c.trailingZeros = 0
	}
	c.trailingZeros += int64(zeros)
	return n, err
}
