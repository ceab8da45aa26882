package console

import (
	"fmt"
	"io"
	"io/fs"
	"os"
	"syscall"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func TestAClosedPipeIsKnownOnEachSystem(t *testing.T) {
	for _, number := range []syscall.Errno{109, 232, 233} {
		err := fmt.Errorf("cannot write: %w", &fs.PathError{Op: "write", Err: number})
		assert.True(t, isClosedPipeOn("windows", err))
		assert.False(t, isClosedPipeOn("linux", err))
	}
	assert.False(t, isClosedPipeOn("windows", io.ErrShortWrite))
	assert.False(t, isClosedPipeOn("windows", syscall.ENOSPC))

	r, w, err := os.Pipe()
	require.NoError(t, err)
	require.NoError(t, r.Close())
	_, err = w.WriteString("text")
	assert.True(t, IsClosedPipe(err))
	assert.False(t, EnableEscapes(w))
	require.NoError(t, w.Close())
}
