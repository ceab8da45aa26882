package bunzip

import (
	"bytes"
	"io"
	"math/rand/v2"
	"slices"
	"testing"
	"testing/iotest"

	"github.com/dsnet/compress/bzip2"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

// sampleText has runs of all lengths, and bytes so rare that their codes are long.
func sampleText(size int) []byte {
	random := rand.New(rand.NewPCG(1, 2))
	var text []byte
	for len(text) < size {
		run := 1
		if random.IntN(50) == 0 {
			run = random.IntN(1 << random.IntN(10))
		}
		text = append(text, bytes.Repeat([]byte{byte(random.ExpFloat64() * 8)}, run)...)
	}
	return text
}

// oneBlock returns a stream with a single block, and the bit at which that block ends.
func oneBlock(tb testing.TB, text []byte) (stream []byte, end int) {
	var packed bytes.Buffer
	w, err := bzip2.NewWriter(&packed, &bzip2.WriterConfig{Level: bzip2.BestCompression})
	require.NoError(tb, err)
	_, err = w.Write(text)
	require.NoError(tb, err)
	require.NoError(tb, w.Close())
	stream = packed.Bytes()
	end = NextMagic(stream, HeaderBits+1)
	require.True(tb, EndsStream(stream, end))
	return stream, end
}

func decodeAll(d *Decoder, stream []byte, end int) ([]byte, error) {
	block, err := d.Decode(stream, HeaderBits, end)
	if err != nil {
		return nil, err
	}
	defer block.Close()
	return io.ReadAll(block)
}

func TestDecode(t *testing.T) {
	everyByte := make([]byte, 256)
	for i := range everyByte {
		everyByte[i] = byte(i)
	}
	d := new(Decoder)
	for _, text := range [][]byte{
		[]byte("a"), []byte("aaaa"), []byte("aaaaab"), make([]byte, 1000), everyByte, sampleText(100_000),
	} {
		stream, end := oneBlock(t, text)
		block, err := d.Decode(stream, HeaderBits, end)
		require.NoError(t, err)
		require.NoError(t, iotest.TestReader(block, text))
		block.Close()

		checksum, err := StreamEnd(stream, end, 8*len(stream), true)
		require.NoError(t, err)
		assert.Equal(t, block.Checksum, checksum, "a stream of one block has the checksum of that")
	}
}

func TestNoFlippedBitGivesOtherContent(t *testing.T) {
	text := sampleText(400)
	stream, end := oneBlock(t, text)
	d := new(Decoder)
	for bit := HeaderBits + MagicBits; bit < end; bit++ {
		damaged := slices.Clone(stream)
		damaged[bit/8] ^= 0x80 >> (bit % 8)
		if got, err := decodeAll(d, damaged, end); err == nil {
			require.Equal(t, text, got, bit)
		}
	}
}

// A caller relies on this error to join a block that was cut at a magic number inside it.
func TestABlockThatIsCutSaysSo(t *testing.T) {
	stream, end := oneBlock(t, sampleText(400))
	d := new(Decoder)
	for cut := HeaderBits + 1; cut < end; cut++ {
		_, err := decodeAll(d, stream[:(cut+7)/8], cut)
		require.ErrorIs(t, err, io.ErrUnexpectedEOF, cut)
	}
	_, err := decodeAll(d, stream, end+1)
	assert.ErrorIs(t, err, errCorrupt)
}

func TestNextMagicFindsEveryShift(t *testing.T) {
	for _, magic := range []uint64{blockMagic, endMagic} {
		for at := range 24 {
			data := make([]byte, (at+MagicBits+7)/8)
			for i := range MagicBits {
				data[(at+i)/8] |= byte(magic>>(MagicBits-1-i)&1) << (7 - (at+i)%8)
			}
			assert.Equal(t, at, NextMagic(data, 0))
			assert.Equal(t, at, NextMagic(data, at))
			assert.Equal(t, -1, NextMagic(data, at+1))
			assert.Equal(t, -1, NextMagic(data[:len(data)-1], 0))
			assert.Equal(t, magic == endMagic, EndsStream(data, at))
		}
	}
}

func TestWhatMayFollowAStream(t *testing.T) {
	stream, end := oneBlock(t, []byte("a"))
	follow := func(after string, isLast bool) error {
		data := append(slices.Clone(stream), after...)
		_, err := StreamEnd(data, end, 8*len(data), isLast)
		return err
	}
	require.NoError(t, follow("BZh9", false))
	require.ErrorIs(t, follow("BZh9", true), io.ErrUnexpectedEOF)
	require.ErrorIs(t, follow("BZ", false), io.ErrUnexpectedEOF)
	require.ErrorIs(t, follow("BZh9?", false), errCorrupt)
	require.ErrorContains(t, follow("junk", true), "something else follows")
}

func BenchmarkDecode(b *testing.B) {
	text := sampleText(800_000)
	stream, end := oneBlock(b, text)
	d := new(Decoder)
	out := make([]byte, len(text))
	b.SetBytes(int64(len(text)))
	for b.Loop() {
		block, err := d.Decode(stream, HeaderBits, end)
		require.NoError(b, err)
		_, err = block.Read(out)
		require.ErrorIs(b, err, io.EOF)
		block.Close()
	}
}

func BenchmarkNextMagic(b *testing.B) {
	stream, end := oneBlock(b, sampleText(800_000))
	b.SetBytes(int64(end / 8))
	for b.Loop() {
		require.Equal(b, end, NextMagic(stream, HeaderBits+1))
	}
}
