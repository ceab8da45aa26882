package inflate

import (
	"bufio"
	"bytes"
	"io"
	"math/bits"
	"math/rand/v2"
	"slices"
	"testing"
	"testing/iotest"

	"github.com/stretchr/testify/require"
)

// A fixedWriter writes a final block of Deflate64 in the fixed codes.
type fixedWriter struct {
	data []byte
	size int // in bits
}

func (w *fixedWriter) number(value, size int) {
	for i := range size {
		if w.size%8 == 0 {
			w.data = append(w.data, 0)
		}
		w.data[w.size/8] |= byte(value >> i & 1 << (w.size % 8))
		w.size++
	}
}

func (w *fixedWriter) code(code, size int) {
	w.number(int(bits.Reverse16(uint16(code))>>(16-size)), size)
}

// farMatch writes a match with the last symbol for lengths, and one of the last two for distances.
func (w *fixedWriter) farMatch(length, distance int) {
	w.code(0b11000101, 8)
	w.number(length-3, 16)
	beyond := distance - History - 1
	w.code(validDistanceSymbols+beyond>>14, 5)
	w.number(beyond, 14)
}

func TestDeflate64HasLongAndFarMatches(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	w := &fixedWriter{}
	w.number(1, 1)
	w.number(fixedBlock, 2)
	var want []byte
	for range history64 {
		literal := random.IntN(128)
		w.code(0b00110000+literal, 8)
		want = append(want, byte(literal))
	}
	for range 10 {
		for _, match := range [][2]int{{3, History + 1}, {1<<16 + 2, history64}, {40_000, 50_000}} {
			length, distance := match[0], match[1]
			w.farMatch(length, distance)
			for range length {
				want = append(want, want[len(want)-distance])
			}
		}
	}
	w.code(0, 7)

	for _, wrap := range []func(io.Reader) io.Reader{iotest.OneByteReader, iotest.DataErrReader} {
		input := bufio.NewReader(wrap(bytes.NewReader(slices.Concat(w.data, []byte("rest")))))
		got, err := io.ReadAll(NewReader64(input))
		require.NoError(t, err)
		require.Zero(t, bytes.Compare(want, got))
		rest, err := io.ReadAll(input)
		require.NoError(t, err)
		require.Equal(t, "rest", string(rest))
	}
	_, err := io.ReadAll(NewReader64(bufio.NewReader(bytes.NewReader(w.data[:len(w.data)-2]))))
	require.ErrorIs(t, err, io.ErrUnexpectedEOF)
}

func TestDeflate64RefusesAMatchBeforeTheStart(t *testing.T) {
	w := &fixedWriter{}
	w.number(1, 1)
	w.number(fixedBlock, 2)
	w.farMatch(3, history64)
	_, err := io.ReadAll(NewReader64(bufio.NewReader(bytes.NewReader(w.data))))
	require.ErrorIs(t, err, ErrCorrupt)
}
