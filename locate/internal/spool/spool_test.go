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
		s := Spool{Budget: budget, Disk: &Disk{Dir: dir, Room: 1 << 20}}
		var log []byte
		front := 0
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

func TestSpoolsShareTheRoomOfTheirDisk(t *testing.T) {
	disk := &Disk{Dir: t.TempDir(), Room: 10}
	first, second := Spool{Disk: disk}, Spool{Disk: disk}
	for range 3 {
		first.Discard(first.End())
		require.NoError(t, first.Append([]byte("123456")), "discarded space is used again")
	}
	require.ErrorIs(t, second.Append([]byte("123456")), ErrLimit)
	require.NoError(t, first.Close())
}

func BenchmarkQueueInMemory(b *testing.B) {
	const waiting = 10_000
	s := Spool{Budget: 1 << 20}
	piece := make([]byte, 100)
	b.SetBytes(int64(len(piece)))
	for b.Loop() {
		if err := s.Append(piece); err != nil {
			b.Fatal(err)
		}
		s.Discard(s.End() - waiting)
	}
}
