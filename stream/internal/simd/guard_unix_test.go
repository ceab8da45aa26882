//go:build unix

package simd

import (
	"bytes"
	"math/rand/v2"
	"strings"
	"testing"
	"unicode/utf8"
	"unsafe"

	"github.com/stretchr/testify/require"

	"github.com/pfgrep/pfgrep/stream/internal/guardpage"
)

func TestClassifyStaysWithinItsWindowAndItsMarks(t *testing.T) {
	marks := (*Marks)(unsafe.Pointer(&guardpage.Before(t, int(unsafe.Sizeof(Marks{})))[0]))
	for _, memory := range [][]byte{guardpage.Before(t, len(Window{})), guardpage.After(t, len(Window{}))} {
		for _, part := range []string{"<", `<>"`, "x"} {
			copy(memory, strings.Repeat(part, len(memory)))
			for _, size := range []int{0, 1, blockSize, WindowSize - 1, WindowSize} {
				for _, loops := range allLoops() {
					count := loops.Classify((*Window)(memory), size, marks)
					require.Equal(t, marksByDefinition(memory[:size]), marks[:count], loops.Name)
				}
			}
		}
	}
}

// eachGuardedText calls try with texts of all short lengths that begin right after a guard page,
// and with ones that end Overread bytes before a guard page.
func eachGuardedText(t *testing.T, parts []string, try func(loops Loops, text []byte)) {
	const longest = 200
	random := rand.New(rand.NewPCG(1, 7))
	first, last := guardpage.After(t, longest+Overread), guardpage.Before(t, longest+Overread)
	for length := range longest + 1 {
		for _, padded := range [][]byte{first, last[longest-length:]} {
			fill(random, padded, parts...)
			for _, loops := range allLoops() {
				try(loops, padded[:length])
			}
		}
	}
}

func TestFormsReadsNoMoreThanItMay(t *testing.T) {
	eachGuardedText(t, []string{"some text", "more text", "&", "\n", "é"}, func(loops Loops, text []byte) {
		require.Equal(t, FormsPortable(text), loops.Forms(text), "%q on %s", text, loops.Name)
	})
}

func TestIsUTF8ReadsNoMoreThanItMay(t *testing.T) {
	eachGuardedText(t, []string{"text", "é", "語", "😀"}, func(loops Loops, text []byte) {
		require.Equal(t, utf8.Valid(text), loops.IsUTF8(text), "%q on %s", text, loops.Name)
	})
}

func TestFindNameReadsNoMoreThanItMay(t *testing.T) {
	for _, length := range []int{1, 3, 31} {
		// A run of n makes each position a candidate that must be compared, up to the very last.
		name := []byte(strings.Repeat("n", length))
		name[length/2] = 'x'
		needle := newNeedle(string(name))
		for _, parts := range [][]string{{"n"}, {strings.Repeat("n", 90), string(name)}} {
			eachGuardedText(t, parts, func(loops Loops, text []byte) {
				if len(text) > 0 {
					at, _ := loops.FindName(text, needle)
					require.Equal(t, bytes.Index(text[:len(text)+length-1], name), at, "%q on %s", text, loops.Name)
				}
			})
		}
	}
}
