package main

import (
	"bufio"
	"encoding/xml"
	"errors"
	"io"
	"os"

	"github.com/klauspost/compress/gzip"
)

// peer returns a command for a program that may load a whole document, with its address space capped at 4 GiB.
func peer(args ...string) command {
	return newCommand(args...).under("prlimit", "--as=4294967296")
}

// xmllintParse returns the command that parses a file as a stream and evaluates nothing.
func xmllintParse(file string) command { return peer("xmllint", "--stream", "--noout", file) }

// runGoPeer gives a file to a peer through a large buffer, so that small reads do not count against the peer.
func runGoPeer(read func(io.Reader) error, file string) error {
	const bufferSize = 1 << 20
	return withFile(file, func(f io.Reader) error { return read(bufio.NewReaderSize(f, bufferSize)) })
}

// tokenizeWithEncodingXML reads all tokens in the fastest way that the standard library has.
func tokenizeWithEncodingXML(r io.Reader) error {
	decoder := xml.NewDecoder(r)
	for {
		_, err := decoder.RawToken()
		if errors.Is(err, io.EOF) {
			return nil
		}
		if err != nil {
			return err
		}
	}
}

// inflate decompresses gzip with klauspost's inflater, and discards the result.
func inflate(r io.Reader) error {
	inflater, err := gzip.NewReader(r)
	if err != nil {
		return err
	}
	_, err = inflater.WriteTo(io.Discard)
	return err
}

// withFile opens a file for the time of a call.
func withFile(name string, use func(io.Reader) error) error {
	f, err := os.Open(name)
	if err != nil {
		return err
	}
	err = use(f)
	return errors.Join(err, f.Close())
}
