//go:build unix

package guardpage

import (
	"os"
	"runtime/debug"
	"testing"
	"unsafe"

	"github.com/stretchr/testify/require"
)

// write stores a byte without a bounds check. The compiler assumes that such a store cannot panic, so inlined
// it might run before the caller's deferred functions are registered.
//
//go:noinline
func write(buf []byte, offset int) {
	*(*byte)(unsafe.Add(unsafe.Pointer(unsafe.SliceData(buf)), offset)) = 1
}

// faults reports whether writing at an offset from the start of buf, which may lie outside it, is a fault.
func faults(buf []byte, offset int) (faulted bool) {
	defer debug.SetPanicOnFault(debug.SetPanicOnFault(true))
	defer func() { faulted = recover() != nil }()
	write(buf, offset)
	return false
}

func TestGuardsBorderOnTheBytes(t *testing.T) {
	page := os.Getpagesize()
	for _, n := range []int{1, 100, page, page + 1} {
		before := Before(t, n)
		after := After(t, n)
		for _, buf := range [][]byte{before, after} {
			require.Len(t, buf, n)
			require.Equal(t, n, cap(buf))
			require.False(t, faults(buf, 0))
			require.False(t, faults(buf, n-1))
		}
		require.True(t, faults(before, n))
		require.True(t, faults(after, -1))
	}
}
