package unpack

import (
	"bytes"
	"compress/gzip"
	"errors"
	"fmt"
	"io"
	"math/rand/v2"
	"os"
	"slices"
	"strings"
	"testing"
	"testing/iotest"
	"testing/synctest"

	"github.com/klauspost/compress/zstd"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"github.com/ulikunitz/xz"
)

func writeAndClose(t testing.TB, w io.WriteCloser, text string) {
	_, err := io.WriteString(w, text)
	require.NoError(t, errors.Join(err, w.Close()))
}

func gzipped(t testing.TB, text string) []byte {
	var packed bytes.Buffer
	w := gzip.NewWriter(&packed)
	w.Name = "with a name"
	writeAndClose(t, w, text)
	return packed.Bytes()
}

func zstandard(t testing.TB, text string) []byte {
	w, err := zstd.NewWriter(nil)
	require.NoError(t, err)
	return w.EncodeAll([]byte(text), nil)
}

func xzOf(t testing.TB, text string) []byte {
	var packed bytes.Buffer
	w, err := xz.NewWriter(&packed)
	require.NoError(t, err)
	writeAndClose(t, w, text)
	return packed.Bytes()
}

func TestBzip2AndXzInSeveralStreams(t *testing.T) {
	bzipped, err := os.ReadFile("../../../testdata/dumps/multistream.xml.bz2")
	require.NoError(t, err)
	xzStreams := slices.Concat(xzOf(t, "<title>Be"), make([]byte, 8), xzOf(t, "rn</title>"))
	for name, packed := range map[string][]byte{"bzip2": bzipped, "xz": xzStreams} {
		got, err := unpacked(bytes.NewReader(packed))
		require.NoError(t, err)
		assert.Contains(t, got, "<title>Bern</title>")
		for size := len(packed) - 40; size < len(packed); size++ {
			_, err = unpacked(bytes.NewReader(packed[:size]))
			require.ErrorContains(t, err, "the "+name+" stream is", size)
		}
		packed[len(packed)-3]++
		_, err = unpacked(bytes.NewReader(packed))
		require.ErrorContains(t, err, "the "+name+" stream is damaged")
	}
}

var packers = map[string]func(testing.TB, string) []byte{"gzip": gzipped, "zstd": zstandard}

func unpacked(r io.Reader) (string, error) { return onJobs(r, 1) }

func TestDecompressRecognisesByContent(t *testing.T) {
	for _, c := range []struct {
		input []byte
		want  string
	}{
		{nil, ""},
		{[]byte("\x1f"), "\x1f"},
		{[]byte("<a/>"), "<a/>"},
		{[]byte("BZh9 is no bzip2"), "BZh9 is no bzip2"},
		{bzipped(t, ""), ""},
		{gzipped(t, "<a/>"), "<a/>"},
		{slices.Concat(gzipped(t, "<a"), gzipped(t, ""), gzipped(t, "/>"), make([]byte, 100)), "<a/>"},
		{slices.Concat([]byte("\x5e\x2a\x4d\x18\x01\x00\x00\x00?"), zstandard(t, "<a"), zstandard(t, "/>")), "<a/>"},
	} {
		for _, wrap := range []func(io.Reader) io.Reader{iotest.OneByteReader, iotest.DataErrReader} {
			got, err := unpacked(wrap(bytes.NewReader(c.input)))
			require.NoError(t, err)
			assert.Equal(t, c.want, got)
		}
	}
}

func randomText(size int) string {
	random, text := rand.New(rand.NewPCG(1, 1)), []byte{}
	for len(text) < size {
		text = append(text, []string{"<a>", "</a>", "text ", "0", "1234567", "zzzzzzzz"}[random.IntN(6)]...)
	}
	return string(text)
}

func TestDecompressMoreThanItsBuffers(t *testing.T) {
	text := randomText(20 * chunkSize)
	for name, pack := range packers {
		got, err := unpacked(bytes.NewReader(slices.Concat(pack(t, text), pack(t, "end"))))
		require.NoError(t, err)
		assert.Equal(t, text+"end", got, name)
	}
}

func TestBrokenStreamsAreErrors(t *testing.T) {
	failure := errors.New("the disk is gone")
	for name, pack := range packers {
		packed := pack(t, strings.Repeat("<a>text</a>", 100))
		for size := 4; size < len(packed); size++ {
			_, err := unpacked(bytes.NewReader(packed[:size]))
			require.ErrorContains(t, err, "the "+name+" stream is cut off", size)
			_, err = unpacked(io.MultiReader(bytes.NewReader(packed[:size]), iotest.ErrReader(failure)))
			require.ErrorIs(t, err, failure)
		}
		for _, fromEnd := range []int{1, 5} {
			damaged := slices.Clone(packed)
			damaged[len(damaged)-fromEnd]++
			_, err := unpacked(bytes.NewReader(damaged))
			require.ErrorContains(t, err, "the "+name+" stream is damaged")
		}
		_, err := unpacked(bytes.NewReader(append(packed, "and then something else"...)))
		require.ErrorContains(t, err, "the "+name+" stream is damaged")
	}
}

// The bubble fails the test if a Read waits for the pipe, or a goroutine is left.
func TestDecompressDoesNotWaitForALivePipe(t *testing.T) {
	for _, pack := range packers {
		packed := pack(t, "<a/>")
		synctest.Test(t, func(t *testing.T) {
			r, w := io.Pipe()
			go func() { _, _ = w.Write(packed) }()
			content, got := New(r, 1), make([]byte, 4)
			_, err := io.ReadFull(content, got)
			require.NoError(t, errors.Join(err, content.Close()))
			assert.Equal(t, "<a/>", string(got))
		})
	}
}

func TestEachCheckOfXzIsVerified(t *testing.T) {
	for _, check := range []byte{xz.CRC32, xz.CRC64, xz.SHA256} {
		var buffer bytes.Buffer
		w, err := xz.WriterConfig{CheckSum: check}.NewWriter(&buffer)
		require.NoError(t, err)
		writeAndClose(t, w, "<a/>")
		packed := buffer.Bytes()
		got, err := unpacked(bytes.NewReader(packed))
		require.NoError(t, err)
		assert.Equal(t, "<a/>", got)

		const indexAndFooter = 8 + 12
		packed[len(packed)-indexAndFooter-1]++
		_, err = unpacked(bytes.NewReader(packed))
		assert.ErrorContains(t, err, "wrong checksum")
	}
}

func BenchmarkContent(b *testing.B) {
	text := randomText(2 << 20)
	for _, c := range []struct {
		name   string
		packed []byte
	}{
		{"gzip", gzipped(b, text)},
		{"bgzip", inPieces(b, text, bgzipped)},
		{"zstd", inPieces(b, text, zstandard)},
		{"bzip2", bzipped(b, text)},
		{"xz", xzOf(b, text)},
	} {
		for _, jobs := range []int{1, 4} {
			b.Run(fmt.Sprintf("%s/jobs=%d", c.name, jobs), func(b *testing.B) {
				b.SetBytes(int64(len(text)))
				for b.Loop() {
					content := New(bytes.NewReader(c.packed), jobs)
					_, err := io.Copy(io.Discard, content)
					require.NoError(b, errors.Join(err, content.Close()))
				}
			})
		}
	}
}
