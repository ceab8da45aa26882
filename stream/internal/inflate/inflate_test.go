package inflate

import (
	"bytes"
	"io"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/klauspost/compress/flate"
	"github.com/stretchr/testify/require"
)

// A decodeFunc is [Decoder.Decode], or a stand-in that moves the buffers elsewhere first.
type decodeFunc func(d *Decoder, out []byte, at int, in []byte) (end, taken int, err error)

// inflateInSteps gives the decoder more input by the portion, and each time some room beyond the Slack.
func inflateInSteps(decode decodeFunc, packed []byte, portion, room int) (content []byte, err error) {
	d := new(Decoder)
	from, to := 0, 0
	for !d.Done() {
		out := slices.Grow(content, Slack+room)[:len(content)+Slack+room]
		end, taken, err := decode(d, out, len(content), packed[from:to:to])
		content = out[:end]
		from += taken
		if err != nil {
			return content, err
		}
		if needsInput := len(out)-end >= Slack && !d.Done(); needsInput {
			if to == len(packed) {
				return content, io.ErrUnexpectedEOF
			}
			to = min(to+portion, len(packed))
		}
	}
	return content, nil
}

// withoutAssembly runs f with the portable loop alone.
func withoutAssembly(f func()) {
	defer func(before bool) { useAssembly = before }(useAssembly)
	useAssembly = false
	f()
}

// checkBothLoops compares the assembly with its twin, and those with the reference. Before an error, the
// reference may hold back some output.
func checkBothLoops(t *testing.T, decode decodeFunc, packed []byte, portion, room int) {
	want, wantErr := io.ReadAll(flate.NewReader(bytes.NewReader(packed)))
	got, err := inflateInSteps(decode, packed, portion, room)
	require.Equal(t, wantErr == nil, err == nil, "%v, %v", wantErr, err)
	require.True(t, bytes.Equal(want, got) || err != nil && bytes.HasPrefix(got, want))
	withoutAssembly(func() {
		twin, twinErr := inflateInSteps(decode, packed, portion, room)
		require.Equal(t, err, twinErr)
		require.True(t, bytes.Equal(got, twin))
	})
}

// sampleText has matches of all lengths and distances, and needs codes of all lengths.
func sampleText(random *rand.Rand, size int) []byte {
	var text []byte
	for len(text) < size {
		if random.IntN(3) > 0 || len(text) == 0 {
			text = append(text, byte(random.ExpFloat64()*12))
			continue
		}
		distance := 1 + random.IntN(min(len(text), 1<<random.IntN(16)))
		for range random.IntN(1 << random.IntN(10)) {
			text = append(text, text[len(text)-distance])
		}
	}
	return text
}

func deflated(text []byte, level int) []byte {
	var packed bytes.Buffer
	w, _ := flate.NewWriter(&packed, level) // The level is valid, and a buffer takes any write.
	_, _ = w.Write(text)
	_ = w.Close()
	return packed.Bytes()
}

// sample returns a stream of any level. One in three has a bit flipped.
func sample(random *rand.Rand, size int) []byte {
	packed := deflated(sampleText(random, size), flate.HuffmanOnly+random.IntN(12))
	if random.IntN(3) == 0 {
		packed[random.IntN(len(packed))] ^= 1 << random.IntN(8)
	}
	return packed
}

func TestBothLoopsAgreeWithTheReference(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 8))
	for range 400 {
		packed := sample(random, 1<<random.IntN(20))
		checkBothLoops(t, (*Decoder).Decode, packed, 1<<random.IntN(18), 1<<random.IntN(12))
	}
}

func FuzzInflate(f *testing.F) {
	random := rand.New(rand.NewPCG(1, 9))
	for i := range 12 {
		f.Add(sample(random, 4<<i), uint8(i*20))
	}
	f.Fuzz(func(t *testing.T, packed []byte, portion uint8) {
		checkBothLoops(t, (*Decoder).Decode, packed, 1+int(portion)*int(portion), 2000)
	})
}

func BenchmarkDecode(b *testing.B) {
	text := sampleText(rand.New(rand.NewPCG(1, 10)), 4<<20)
	packed := deflated(text, flate.DefaultCompression)
	out := make([]byte, len(text)+Slack)
	decode := func(b *testing.B) {
		b.SetBytes(int64(len(text)))
		d := new(Decoder)
		for b.Loop() {
			d.Reset()
			if _, _, err := d.Decode(out, 0, packed); err != nil || !d.Done() {
				b.Fatal("the stream did not end: ", err)
			}
		}
	}
	b.Run("fastest", decode)
	withoutAssembly(func() { b.Run("portable", decode) })
	b.Run("reference", func(b *testing.B) {
		b.SetBytes(int64(len(text)))
		for b.Loop() {
			if _, err := io.Copy(io.Discard, flate.NewReader(bytes.NewReader(packed))); err != nil {
				b.Fatal(err)
			}
		}
	})
}
