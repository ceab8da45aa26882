//go:build unix

package stream

import (
	"slices"
	"strings"
	"testing"
	"unsafe"

	"github.com/stretchr/testify/require"

	"github.com/pfgrep/pfgrep/stream/internal/guardpage"
	"github.com/pfgrep/pfgrep/stream/internal/simd"
)

// guarded returns n values that end where a guard page begins. The type must have no pointers.
func guarded[T any](t *testing.T, n int) []T {
	var value T
	memory := guardpage.Before(t, n*int(unsafe.Sizeof(value)))
	return unsafe.Slice((*T)(unsafe.Pointer(&memory[0])), n)
}

// tagsInGuards runs a kernel's loop over a full window, with no more room for tokens and open elements than it
// needs. It returns the tokens, and the index of the mark at which the loop has stopped.
func tagsInGuards(t *testing.T, z *tokenizer, window []byte, tokens []Token, open []NameID) ([]Token, int) {
	t.Helper()
	z.reset()
	w, marks := z.classify(window, simd.WindowSize)
	z.tokens = tokens[len(tokens)-(marks/2+1):]
	z.stack.open = open[len(open)-(marks/2+3):]
	z.stack.open[0], z.stack.open[1] = Unnamed, z.names.list(padName("a"))
	z.stack.depth = 1
	stop := z.kernel.commonTags(z, w, 0, marks)
	z.stack.open = nil
	return append([]Token(nil), z.tokens[:z.count]...), stop
}

func TestCommonTagsStayWithinTheirMemory(t *testing.T) {
	long := strings.Repeat("n", 31)
	markups := []string{"<a>", "<a/>", "</a>", "<!---->", `<a x="'>" y='"'/>`, "<" + long + "></" + long + ">"}
	tokens, open := guarded[Token](t, simd.WindowSize), guarded[NameID](t, simd.WindowSize)
	var tokenizers []*tokenizer
	for _, kernel := range Kernels() {
		z := &NewScanner(kernel).front.(*xmlFrontEnd).tokenizer
		z.names.list(padName(long))
		tokenizers = append(tokenizers, z)
	}
	for _, window := range [][]byte{guardpage.Before(t, len(simd.Window{})), guardpage.After(t, len(simd.Window{}))} {
		for _, markup := range markups {
			// The markup begins at the first byte, and the end of the window cuts it at each of its bytes in turn.
			for shift := range len(markup) + 1 {
				copy(window, markup+strings.Repeat(" ", shift)+strings.Repeat(markup, len(window)/len(markup)))
				want, wantStop := tagsInGuards(t, tokenizers[len(tokenizers)-1], window, tokens, open)
				require.NotEmpty(t, want)
				for _, z := range tokenizers {
					got, stop := tagsInGuards(t, z, window, tokens, open)
					require.Equal(t, wantStop, stop, "%s on %s", markup, z.kernel.Name)
					require.True(t, slices.Equal(want, got), "%s on %s", markup, z.kernel.Name)
				}
			}
		}
	}
}
