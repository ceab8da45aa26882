package spool

import (
	"math/rand/v2"
	"os"
	"path/filepath"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func TestSpoolGivesBackWhatWasAppended(t *testing.T) {
	dir := t.TempDir()
	random := rand.New(rand.NewPCG(1, 1))
	for _, budget := range []int{0, 10, 100, 1 << 20} {
		s, log, front := Spool{Budget: budget, Disk: &Disk{dir, 1 << 20}}, []byte{}, 0
		for range 2000 {
			for range random.IntN(40) {
				log = append(log, byte(random.Int()))
			}
			require.NoError(t, s.Append(log[s.End():]))
			if random.IntN(4) == 0 {
				front = min(front+random.IntN(200), len(log))
				s.Discard(int64(front))
			}
			from := front + random.IntN(len(log)-front+1)
			to := from + random.IntN(len(log)-from+1)
			got, err := s.Read([]byte("kept"), int64(from), to-from)
			require.NoError(t, err)
			require.Equal(t, "kept"+string(log[from:to]), string(got))
			require.LessOrEqual(t, len(s.memory), budget)
		}
		require.NoError(t, s.Close())
	}
	left, err := os.ReadDir(dir)
	require.NoError(t, err)
	assert.Empty(t, left)
}

func TestFailureNamesTheWayOut(t *testing.T) {
	err := (&Spool{Disk: &Disk{filepath.Join(t.TempDir(), "missing"), 10}}).Append([]byte("x"))
	require.ErrorIs(t, err, os.ErrNotExist)
	assert.ErrorContains(t, err, "TMPDIR")
}
