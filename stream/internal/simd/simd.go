// Package simd has the loops of the scanner that only look at bytes, each in Go and, for some CPUs, in assembly.
//
// All versions of a loop give the same results, in time linear in the bytes and without allocating. They load
// whole vectors, so they may read up to [Overread] bytes past the end of a slice. The caller must own that memory,
// whose content does not matter. The build tag purego leaves the assembly out.
package simd

import "unicode/utf8"

// Overread is the number of bytes past the end of its input that a loop may read: one vector of AVX-512.
const Overread = 64

// Loops are one version of each loop.
type Loops struct {
	Name string
	// FindName returns the first index in data at which a name begins, or -1. The name may end past data.
	// If outside is true, that index is sure to be outside quotes. Data must not be empty.
	FindName func(data []byte, name *Needle) (at int, outside bool)
	// Forms is [FormsPortable].
	Forms func(raw []byte) Forms
	// IsUTF8 is [utf8.Valid].
	IsUTF8 func(text []byte) bool

	// classify lists the marks in the first blocks × 64 bytes, and returns their number.
	classify func(w *Window, blocks int, marks *Marks) int
}

// Portable returns the loops that are written in Go.
func Portable() Loops {
	return Loops{
		Name:     "portable",
		FindName: findNamePortable,
		Forms:    FormsPortable,
		IsUTF8:   utf8.Valid,
		classify: classifyPortable,
	}
}
