package main

import "os"

// A flushingReader sends the output on its way before a read that may block.
type flushingReader struct {
	source   *os.File
	out      *printer
	meter    *meter
	mayBlock bool
}

func (r *flushingReader) Read(p []byte) (int, error) {
	if r.mayBlock {
		if err := r.out.flush(); err != nil {
			return 0, err
		}
	}
	n, err := r.source.Read(p)
	r.meter.read.Add(int64(n))
	return n, err
}

// These let the library read ahead.

func (r *flushingReader) File() *os.File { return r.source }

func (r *flushingReader) Seek(offset int64, whence int) (int64, error) {
	return r.source.Seek(offset, whence)
}

func (r *flushingReader) ReadAt(p []byte, offset int64) (int, error) {
	return meteredFile{r.source, r.meter}.ReadAt(p, offset)
}

type meteredFile struct {
	file  *os.File
	meter *meter
}

func (f meteredFile) ReadAt(p []byte, offset int64) (int, error) {
	n, err := f.file.ReadAt(p, offset)
	f.meter.read.Add(int64(n))
	return n, err
}
