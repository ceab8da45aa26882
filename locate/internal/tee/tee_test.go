package tee

import (
	"io"
	"math"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/pfgrep/pfgrep/locate/internal/enginetest"
	"github.com/pfgrep/pfgrep/locate/internal/spool"
	"github.com/pfgrep/pfgrep/stream"
)

func newTee(t *testing.T, room int64) (*Tee, *stream.Scanner) {
	scanner := enginetest.NewScanner(stream.Options{})
	tee := New(scanner, spool.Spool{Budget: 64, Disk: &spool.Disk{Dir: t.TempDir(), Room: room}})
	t.Cleanup(func() { assert.NoError(t, tee.Remove()) })
	return tee, scanner
}

// feed gives a text to a scanner through a tee, and returns the bytes of the batches.
func feed(t *testing.T, scanner *stream.Scanner, tee *Tee, text string) (scanned string) {
	require.NoError(t, enginetest.Feed(scanner, tee, text, 30, func(b *stream.Batch) error {
		scanned += string(b.Data)
		return nil
	}))
	return scanned
}

func take(t *testing.T, tee *Tee, room int, end int64) string {
	piece, err := tee.Take(make([]byte, room), end)
	require.NoError(t, err)
	return string(piece)
}

func TestTheFollowerGetsWhatTheScannerGot(t *testing.T) {
	text := enginetest.RandomDocument(1, 20).Text
	tee, scanner := newTee(t, math.MaxInt64)
	assert.Equal(t, text, feed(t, scanner, tee, text))
	assert.EqualValues(t, len(text), tee.End())

	assert.Equal(t, text[:5], take(t, tee, 5, 8))
	assert.Equal(t, text[5:8], take(t, tee, 5, 8))
	tee.SkipTo(20)
	tee.SkipTo(10)
	assert.EqualValues(t, 20, tee.Taken())
	assert.Equal(t, text[20:], take(t, tee, len(text), tee.End()))
}

func TestAFailureToKeepInputStaysAndSparesTheScanner(t *testing.T) {
	text := enginetest.RandomDocument(1, 20).Text
	tee, scanner := newTee(t, 0)
	assert.Equal(t, text, feed(t, scanner, tee, text))
	assert.ErrorIs(t, tee.Err(), spool.ErrLimit)
}

func TestBlocksOfHelpersAreKeptToo(t *testing.T) {
	text := enginetest.RandomDocument(1, 500).Text
	tee, scanner := newTee(t, math.MaxInt64)
	feeder := stream.Feeder{Reader: strings.NewReader(text), Scanner: scanner, Jobs: 2, BlockSize: 1 << 10}
	defer feeder.Close()
	batch, err := scanner.Next()
	for ; err == nil; batch, err = scanner.Next() {
		if batch == nil {
			feeder.Feed(tee)
		}
	}
	require.ErrorIs(t, err, io.EOF)
	assert.Equal(t, text, take(t, tee, len(text), tee.End()))
}
