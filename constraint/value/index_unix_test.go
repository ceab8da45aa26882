//go:build unix

package value

import (
	"bytes"
	"math/rand/v2"
	"os"
	"testing"

	"github.com/stretchr/testify/require"
	"golang.org/x/sys/unix"
)

// guardedPage returns a page between two that cannot be read. The compiler checks no bounds in assembly,
// and on the heap a read too far would pass unnoticed. Here it faults at once.
func guardedPage(t *testing.T) []byte {
	t.Helper()
	size := os.Getpagesize()
	mapping, err := unix.Mmap(-1, 0, 3*size, unix.PROT_NONE, unix.MAP_ANON|unix.MAP_PRIVATE)
	require.NoError(t, err)
	t.Cleanup(func() { require.NoError(t, unix.Munmap(mapping)) })
	page := mapping[size : 2*size : 2*size]
	require.NoError(t, unix.Mprotect(page, unix.PROT_READ|unix.PROT_WRITE))
	return page
}

// atBothGuards returns the first and the last size bytes of a page, with no capacity beyond. It fills them
// mostly with a, so that a match can come late or not at all.
func atBothGuards(random *rand.Rand, page []byte, size int) [][]byte {
	buffers := [][]byte{page[:size:size], page[len(page)-size:]}
	for _, buffer := range buffers {
		for i := range buffer {
			buffer[i] = 'a'
			if random.IntN(30) == 0 {
				buffer[i] = 'b'
			}
		}
	}
	return buffers
}

func TestIndexPairAgreesWithItsTwinAtGuardPages(t *testing.T) {
	if !hasVectors {
		t.Skip("this build or this processor has no vector code")
	}
	random, page := rand.New(rand.NewPCG(1, 8)), guardedPage(t)
	for length := range 3*vectorSize + 2 {
		for distance := 1; distance <= vectorSize+2; distance++ {
			for _, buffer := range atBothGuards(random, page, length+distance+vectorSize) {
				s := buffer[:length]
				for _, pair := range []string{"ab", "ba", "bb", "cc"} {
					want := indexPairGeneric(s, pair[0], pair[1], distance)
					require.Equal(t, want, indexPair(s, pair[0], pair[1], distance), "%s in %s", pair, buffer)
				}
			}
		}
	}
}

func TestIndexStaysWithinTheCapacity(t *testing.T) {
	random, page := rand.New(rand.NewPCG(1, 9)), guardedPage(t)
	long := "a" + string(bytes.Repeat([]byte{'c'}, vectorSize+5)) + "a"
	for length := range 3*vectorSize + 2 {
		for spare := range vectorSize + 2 {
			for _, buffer := range atBothGuards(random, page, length+spare) {
				for _, sep := range []string{"ab", "bab", "cc", "aca", long} {
					s := buffer[:length]
					require.Equal(t, bytes.Index(s, []byte(sep)), index(s, []byte(sep)), "%s in %s", sep, s)
				}
			}
		}
	}
}
