//go:build unix

package inflate

import (
	"bytes"
	"math/rand/v2"
	"testing"

	"github.com/klauspost/compress/flate"
	"github.com/stretchr/testify/require"

	"github.com/pfgrep/pfgrep/stream/internal/guardpage"
)

// guardedSize is more than any input or output in these tests.
const guardedSize = 1 << 18

// beforeGuards returns a decodeFunc for which both buffers end at a guard page.
func beforeGuards(t *testing.T) decodeFunc {
	inPages, outPages := guardpage.Before(t, guardedSize), guardpage.Before(t, guardedSize)
	return func(d *Decoder, out []byte, at int, in []byte) (int, int, error) {
		return decodeIn(outPages[guardedSize-len(out):], inPages[guardedSize-len(in):], d, out, at, in)
	}
}

// afterGuards returns a decodeFunc for which both buffers begin at a guard page.
func afterGuards(t *testing.T) decodeFunc {
	inPages, outPages := guardpage.After(t, guardedSize), guardpage.After(t, guardedSize)
	return func(d *Decoder, out []byte, at int, in []byte) (int, int, error) {
		return decodeIn(outPages[:len(out)], inPages[:len(in)], d, out, at, in)
	}
}

// decodeIn is Decode on copies of the two buffers.
func decodeIn(outCopy, inCopy []byte, d *Decoder, out []byte, at int, in []byte) (end, taken int, err error) {
	copy(inCopy, in)
	copy(outCopy, out[:at])
	end, taken, err = d.Decode(outCopy, at, inCopy)
	copy(out[at:], outCopy[at:end])
	return end, taken, err
}

func TestDecodeStaysInsideItsBuffers(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 11))
	for _, decode := range []decodeFunc{beforeGuards(t), afterGuards(t)} {
		for range 200 {
			packed := sample(random, 1<<random.IntN(14))
			checkBothLoops(t, decode, packed, 1+random.IntN(400), random.IntN(600))
		}
	}
}

// The longest matches overshoot the most, and each kind of distance has a copy loop of its own.
func TestLongMatchesAtTheEndOfTheOutput(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 12))
	decode := beforeGuards(t)
	for _, distance := range []int{1, 2, 31, 32, 33, 64, 300} {
		text := bytes.Repeat(sampleText(random, distance)[:distance], 3000/distance)
		packed := deflated(append(text, sampleText(random, 3000)...), flate.BestCompression)
		for room := range 260 {
			checkBothLoops(t, decode, packed, len(packed), room)
		}
	}
}

func TestAMatchBeforeTheStartOfTheOutputIsNotCopied(t *testing.T) {
	text := sampleText(rand.New(rand.NewPCG(1, 13)), 5000)
	var packed bytes.Buffer
	w, err := flate.NewWriterDict(&packed, flate.BestCompression, text[:1000]) // The decoder lacks the dictionary.
	require.NoError(t, err)
	_, err = w.Write(text)
	require.NoError(t, err)
	require.NoError(t, w.Close())

	_, err = inflateInSteps(afterGuards(t), packed.Bytes(), packed.Len(), len(text))
	require.ErrorIs(t, err, ErrCorrupt)
}
