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

// inflateInSteps gives the decoder input and room in portions.
func inflateInSteps(packed []byte, portion, room int) (content []byte, err error) {
	d, known := new(Decoder), 0
	for at := 0; !d.Done(); {
		out := slices.Grow(content, Slack+room)[:len(content)+Slack+room]
		end, taken, err := d.Decode(out, len(content), packed[at:known:known])
		if content, at = out[:end], at+taken; err != nil {
			return content, err
		}
		if len(out)-end >= Slack && !d.Done() {
			if known == len(packed) {
				return content, io.ErrUnexpectedEOF
			}
			known = min(known+portion, len(packed))
		}
	}
	return content, nil
}

func agreesWithTheReference(t *testing.T, packed []byte, portion, room int) {
	want, wantErr := io.ReadAll(flate.NewReader(bytes.NewReader(packed)))
	defer func(fastest bool) { vectorLoop = fastest }(vectorLoop)
	for _, vectorLoop = range []bool{vectorLoop, false} {
		got, err := inflateInSteps(packed, portion, room)
		require.Equal(t, wantErr == nil, err == nil, "%v, %v", wantErr, err)
		require.True(t, bytes.Equal(want, got) || err != nil && bytes.HasPrefix(got, want))
	}
}

// sample has matches of all lengths and distances, and codes of all lengths.
func sample(random *rand.Rand, size int) []byte {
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
	var packed bytes.Buffer
	w, _ := flate.NewWriter(&packed, random.IntN(12)-2)
	_, _ = w.Write(text)
	_ = w.Close()
	return packed.Bytes()
}

func TestBothLoopsAgreeWithTheReference(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 8))
	for i := range 400 {
		packed := sample(random, 1<<random.IntN(20))
		if i%3 == 0 {
			packed[random.IntN(len(packed))] ^= 1 << random.IntN(8)
		}
		agreesWithTheReference(t, packed, 1<<random.IntN(18), 1<<random.IntN(12))
	}
}

func FuzzInflate(f *testing.F) {
	random := rand.New(rand.NewPCG(1, 9))
	for i := range 12 {
		f.Add(sample(random, 4<<i), uint8(i*20))
	}
	f.Fuzz(func(t *testing.T, packed []byte, portion uint8) {
		agreesWithTheReference(t, packed, 1+int(portion)*int(portion), 2000)
	})
}
