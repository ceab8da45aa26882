package source

import (
	"errors"
	"io"
	"os"
	"runtime"
	"strings"
	"testing"
	"testing/iotest"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func atLeast(n int) func([]byte) bool {
	return func(head []byte) bool { return len(head) >= n }
}

func TestPeekReadsNoMoreThanEnough(t *testing.T) {
	for _, c := range []struct {
		size, enough int
		want         string
	}{{4, 0, ""}, {4, 2, "ab"}, {4, 9, "abcd"}, {9, 9, "abcdef"}} {
		head, whole := Peek(iotest.OneByteReader(strings.NewReader("abcdef")), c.size, atLeast(c.enough))
		assert.Equal(t, c.want, string(head))
		all, err := io.ReadAll(whole)
		require.NoError(t, err)
		assert.Equal(t, "abcdef", string(all))
	}
}

func TestPeekKeepsAnErrorForAfterTheHead(t *testing.T) {
	failure := errors.New("the disk is gone")
	_, whole := Peek(io.MultiReader(strings.NewReader("ab"), Failed(failure)), 4, atLeast(4))
	all, err := io.ReadAll(whole)
	require.ErrorIs(t, err, failure)
	assert.Equal(t, "ab", string(all))
}

func TestASecondPeekUsesTheFirstOrGoesFurther(t *testing.T) {
	_, first := Peek(strings.NewReader("abcdef"), 3, atLeast(3))
	head, second := Peek(first, 2, atLeast(2))
	assert.Equal(t, "ab", string(head))
	assert.Same(t, first, second)
	head, _ = Peek(second, 5, atLeast(5))
	assert.Equal(t, "abcde", string(head))
}

func TestReadSomeGivesUpOnAReaderThatMakesNoProgress(t *testing.T) {
	_, err := ReadSome(Failed(nil), make([]byte, 1))
	assert.ErrorIs(t, err, io.ErrNoProgress)
}

func TestRestIsKnownOnceTheHeadIsRead(t *testing.T) {
	input := strings.NewReader("abcdef")
	_, whole := Peek(input, 2, atLeast(2))
	_, _, ok := Rest(whole)
	assert.False(t, ok)

	_, err := io.ReadFull(whole, make([]byte, 3))
	require.NoError(t, err)
	file, offset, ok := Rest(whole)
	require.True(t, ok)
	assert.Same(t, input, file)
	assert.Equal(t, int64(3), offset)
}

func TestAPipeIsReadyOnlyWithInput(t *testing.T) {
	if runtime.GOOS == "windows" {
		t.Skip("pipes cannot be polled")
	}
	r, w, err := os.Pipe()
	require.NoError(t, err)
	defer func() { assert.NoError(t, errors.Join(r.Close(), w.Close())) }()
	assert.False(t, Ready(r))

	_, err = w.WriteString("a")
	require.NoError(t, err)
	assert.True(t, Ready(r))

	_, whole := Peek(r, 1, atLeast(1))
	assert.True(t, Ready(whole), "the peeked byte can be read")
	_, err = whole.Read(make([]byte, 1))
	require.NoError(t, err)
	assert.False(t, Ready(whole))
}
