package budget

import (
	"fmt"
	"io"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/pfgrep/pfgrep/locate/internal/spool"
	"github.com/pfgrep/pfgrep/stream"
)

func TestAllUsesShareOneLimit(t *testing.T) {
	b := New(100, 0, "")
	require.NoError(t, b.Take(Matches, 60))
	require.NoError(t, b.Check(HeldNodes, 40))
	require.NoError(t, b.Check(HeldNodes, 40), "a check takes nothing")
	require.ErrorIs(t, b.Check(HeldNodes, 41), OutOfMemory(HeldNodes))
	require.ErrorIs(t, b.Take(Matches, 41), OutOfMemory(Matches))
	b.GiveBack(101)
	require.NoError(t, b.Take(Matches, 100))
}

func TestExplainNamesTheLimitAndHowToRaiseIt(t *testing.T) {
	b := New(100, 5, t.TempDir())
	where := func() stream.Place { return stream.Place{Offset: 7} }
	onDisk := spool.Spool{Disk: &b.Disk}
	for cause, want := range map[error]*stream.LimitError{
		fmt.Errorf("wrapped: %w", OutOfMemory(Matches)): {
			Place: where(), Cause: "matches need more than 100 bytes of memory",
			Flag: "--max-memory", Option: "MaxMemory",
		},
		onDisk.Append([]byte("too long")): {
			Place: where(), Cause: "waiting matches need more than 5 bytes of temporary files",
			Flag: "--max-temp", Option: "MaxTemp",
		},
	} {
		assert.Equal(t, want, b.Explain(cause, where))
	}
	assert.Same(t, io.EOF, b.Explain(io.EOF, nil))
}
