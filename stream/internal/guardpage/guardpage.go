//go:build unix

// Package guardpage gives tests buffers that border on memory which can be neither read nor written.
//
// The compiler checks no bounds in assembly. Code that touches even one byte beyond the guarded end of such a
// buffer faults at once, where on the heap it would pass unnoticed. Each buffer costs a mapping of its own, so a
// test that tries many inputs should take one buffer and copy each input to its guarded end.
package guardpage

import (
	"os"
	"testing"

	"golang.org/x/sys/unix"
)

// Before returns n zero bytes that end where a guard page begins. Their capacity is n too.
// They are valid until the test ends.
func Before(tb testing.TB, n int) []byte {
	tb.Helper()
	pages := betweenGuards(tb, n)
	return pages[len(pages)-n:]
}

// After returns n zero bytes that begin where a guard page ends. Their capacity is n too.
// They are valid until the test ends.
func After(tb testing.TB, n int) []byte {
	tb.Helper()
	return betweenGuards(tb, n)[:n:n]
}

// betweenGuards maps enough whole pages for n bytes, at least one, with a guard page on either side.
func betweenGuards(tb testing.TB, n int) []byte {
	tb.Helper()
	page := os.Getpagesize()
	size := max(1, (n+page-1)/page) * page
	mapping, err := unix.Mmap(-1, 0, page+size+page, unix.PROT_NONE, unix.MAP_ANON|unix.MAP_PRIVATE)
	if err != nil {
		tb.Fatalf("mapping %d bytes: %v", size, err)
	}
	tb.Cleanup(func() {
		if err := unix.Munmap(mapping); err != nil {
			tb.Errorf("unmapping %d bytes: %v", size, err)
		}
	})
	usable := mapping[page : page+size : page+size]
	if err := unix.Mprotect(usable, unix.PROT_READ|unix.PROT_WRITE); err != nil {
		tb.Fatalf("making %d bytes writable: %v", size, err)
	}
	return usable
}
