package unpack

import (
	"bytes"
	"compress/gzip"
	"encoding/binary"
	"errors"
	"io"
	"math/rand/v2"
	"os"
	"os/exec"
	"slices"
	"strings"
	"testing"
	"testing/iotest"
	"testing/synctest"

	"github.com/dsnet/compress/bzip2"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/pfgrep/pfgrep/stream/internal/bunzip"
)

func bzipped(t testing.TB, text string) []byte {
	var packed bytes.Buffer
	w, err := bzip2.NewWriter(&packed, &bzip2.WriterConfig{Level: 1})
	require.NoError(t, err)
	writeAndClose(t, w, text)
	return packed.Bytes()
}

func bgzipped(t testing.TB, text string) []byte {
	var packed bytes.Buffer
	w := gzip.NewWriter(&packed)
	w.Extra = []byte("BC\x02\x00..")
	writeAndClose(t, w, text)
	binary.LittleEndian.PutUint16(packed.Bytes()[bgzipLengthAt:], uint16(packed.Len()-1))
	return packed.Bytes()
}

func inPieces(t testing.TB, text string, pack func(testing.TB, string) []byte) (packed []byte) {
	for piece := range slices.Chunk([]byte(text), 60_000) {
		packed = append(packed, pack(t, string(piece))...)
	}
	return packed
}

func onJobs(r io.Reader, jobs int) (string, error) {
	content := New(r, jobs)
	data, err := io.ReadAll(content)
	return string(data), errors.Join(err, content.Close())
}

func agreesOnAnyJobs(t *testing.T, packed []byte, text string) {
	for _, r := range []io.Reader{bytes.NewReader(packed), iotest.HalfReader(bytes.NewReader(packed))} {
		got, err := onJobs(r, 3)
		require.NoError(t, err)
		require.Zero(t, strings.Compare(text, got))
	}
	random := rand.New(rand.NewPCG(1, 2))
	for i := range 12 {
		broken, at := slices.Clone(packed), 20+random.IntN(len(packed)-20)
		broken[at] ^= 16
		if i%2 == 0 {
			broken = broken[:at]
		}
		want, wantErr := onJobs(bytes.NewReader(broken), 1)
		got, err := onJobs(bytes.NewReader(broken), 3)
		require.Error(t, wantErr, at)
		require.EqualError(t, err, wantErr.Error(), at)
		require.Len(t, got, len(want), at)
	}
	synctest.Test(t, func(t *testing.T) { // The bubble fails the test if a goroutine is left.
		content := New(bytes.NewReader(packed), 3)
		_, err := io.CopyN(io.Discard, content, int64(len(text)/3))
		require.NoError(t, errors.Join(err, content.Close()))
	})
}

func TestJobsChangeNeitherContentNorError(t *testing.T) {
	text := randomText(700_000)
	for name, packed := range map[string][]byte{
		"bzip2 blocks":  bzipped(t, text),
		"bzip2 streams": inPieces(t, text, bzipped),
		"bgzip":         inPieces(t, text, bgzipped),
		"zstd":          inPieces(t, text, zstandard),
	} {
		t.Run(name, func(t *testing.T) { agreesOnAnyJobs(t, packed, text) })
	}
}

func TestJobsOnBlocksOfXz(t *testing.T) {
	if _, err := exec.LookPath("xz"); err != nil {
		require.Empty(t, os.Getenv("CI"), "CI must have xz")
		t.Skip("xz is not installed; Debian has it in xz-utils")
	}
	text, xz := randomText(500_000), exec.CommandContext(t.Context(), "xz", "-0", "-T2", "--block-size=50000")
	xz.Stdin = strings.NewReader(text)
	packed, err := xz.Output()
	require.NoError(t, err)
	agreesOnAnyJobs(t, packed, text)
}

// The bitmap of the bytes that a block uses can spell the magic number of a block.
func TestAMagicNumberInsideABlock(t *testing.T) {
	var used []byte
	for bit := range bunzip.MagicBits {
		if uint64(0x314159265359)>>(bunzip.MagicBits-1-bit)&1 != 0 {
			used = append(used, byte(32+bit))
		}
	}
	text := strings.Repeat(string(used), 15_000)
	packed := bzipped(t, text)
	assert.Less(t, bunzip.NextMagic(packed, bunzip.HeaderBits+1), 200)
	for _, jobs := range []int{1, 3} {
		got, err := onJobs(bytes.NewReader(packed), jobs)
		require.NoError(t, err)
		assert.Zero(t, strings.Compare(text, got))
	}
}

func FuzzUnpack(f *testing.F) {
	text := randomText(300)
	for _, pack := range []func(testing.TB, string) []byte{bzipped, bgzipped, gzipped, xzOf} {
		f.Add(bytes.Repeat(pack(f, text), 2))
	}
	f.Fuzz(func(t *testing.T, packed []byte) {
		want, wantErr := onJobs(bytes.NewReader(packed), 1)
		got, err := onJobs(bytes.NewReader(packed), 2)
		if wantErr == nil && err == nil {
			require.Equal(t, want, got)
		}
	})
}
