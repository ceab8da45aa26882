package archive

import (
	"archive/tar"
	"bytes"
	"errors"
	"io"
)

const (
	tarMagic     = "ustar"
	tarMagicAt   = 257
	tarBlockSize = 512
)

func walkTar(input Input, visit Visitor) error {
	counter := &zeroCounter{Reader: input.Stream}
	archive := tar.NewReader(counter)
	for {
		header, err := archive.Next()
		switch {
		case errors.Is(err, io.EOF) && counter.trailingZeros < tarBlockSize:
			// Package tar does not mind if the blocks of zeros that end an archive are missing.
			return broken("tar", err)
		case errors.Is(err, io.EOF):
			// The checksum of a compressed archive is verified only at the very end.
			_, err = io.Copy(io.Discard, input.Stream)
			return err
		case err != nil && !errors.Is(err, tar.ErrInsecurePath): // Any path is safe, as nothing is written.
			return broken("tar", err)
		case header.FileInfo().Mode().IsRegular() && header.Typeflag != tar.TypeLink:
			if err := visit(Member{Name: header.Name, size: header.Size, content: archive}); err != nil {
				return err
			}
		}
	}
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
