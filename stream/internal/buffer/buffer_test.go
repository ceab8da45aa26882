package buffer

import (
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func fill(b *Buffer, text string) {
	b.Reserve(len(text))
	b.Fill(copy(b.Free(), text))
}

// inputSize returns the number of bytes of the input that the first n unread bytes stand for.
func inputSize(b *Buffer, n int) (size int) {
	widths := b.WidthsFrom(b.Offset())
	widths = widths[:min(len(widths), n)]
	for _, width := range widths {
		size += int(width.Bytes())
	}
	return size + n - len(widths)
}

func TestAnyStepsKeepTheBytesTheirOffsetsAndTheInvariant(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	var b Buffer
	for range 20 {
		b.Reset()
		var unread string
		var offset, filled, released int
		for range 50 {
			text := strings.Repeat(string(rune('a'+random.IntN(26))), 1+random.IntN(1<<random.IntN(18)))
			switch n := random.IntN(len(unread) + 1); random.IntN(4) {
			case 0:
				fill(&b, text)
				unread += text
				filled += len(text)
			case 1:
				released += inputSize(&b, n)
				b.Take(n)
				b.Release()
				unread = unread[n:]
				offset += n
			case 2:
				b.Compact()
			case 3:
				n = min(n, 10)
				b.Replace(n, []byte(text))
				unread = text + unread[n:]
				require.True(t, b.IsFromEntity(b.Offset()))
			}
			require.Equal(t, unread, string(b.Unread()))
			require.EqualValues(t, offset, b.Offset())
			require.Equal(t, filled, released+inputSize(&b, len(unread)))
			require.GreaterOrEqual(t, cap(b.Unread())-len(unread), Padding)
		}
	}
}

func TestBorrowedBytesContinueTheStream(t *testing.T) {
	var b Buffer
	b.Reset()
	fill(&b, "own")
	b.Take(len("own"))
	b.Release()

	other := append([]byte("..other.."), make([]byte, Padding)...)
	b.Borrow(other, 2, 7)
	assert.Equal(t, "other", string(b.From(3)))
	b.Take(len("other"))
	b.Release()
	b.Return()

	fill(&b, "again")
	assert.Equal(t, "again", string(b.From(8)))
	assert.Equal(t, "..other..", string(other[:9]))
}
