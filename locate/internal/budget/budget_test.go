package budget

import (
	"fmt"
	"io"
	"slices"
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

func TestUpkeepCountsHalfAsMuchAsContentAndSomeIsFree(t *testing.T) {
	b, sharer := New(100, 0, ""), New(1, 0, "")
	sharer.ShareMemory(&b)
	var first, second Account
	require.NoError(t, b.Update(&first, HeldNodes, 100, freeUpkeep))
	require.NoError(t, b.Update(&first, HeldNodes, 60, 0))
	require.NoError(t, sharer.Update(&second, Matches, 0, freeUpkeep+80))
	require.Error(t, sharer.Update(&second, Matches, 0, freeUpkeep+82))
	require.Error(t, sharer.Update(&second, Matches, 41, 0))
}

func TestValuesFitInTwiceTheLimitBesideWhatIsHeld(t *testing.T) {
	const limit = 1 << 30
	b := New(limit, 0, "")
	require.NoError(t, b.Take(HeldNodes, limit))
	assert.True(t, b.FitsValues(limit))
	assert.False(t, b.FitsValues(limit+2))
	assert.True(t, b.CouldFitValues(2*limit))
}

func TestAListGrowsByHalvesOfItsLimit(t *testing.T) {
	var list []int32
	var capacities []int
	for i := range int32(1000) {
		list = append(Grow(list, 1, 4000), i)
		capacities = append(capacities, cap(list))
	}
	assert.Equal(t, []int{1, 3, 7, 15, 31, 62, 125, 250, 500, 1000}, slices.Compact(capacities))
	assert.Equal(t, list, Grow(list, 1, 4000)[:1000], "a list may pass the limit")
}
