package unpack

import (
	"bytes"
	"encoding/binary"
	"hash/crc32"
	"slices"
	"strings"
	"testing"
	"testing/iotest"

	"github.com/stretchr/testify/require"

	"github.com/pfgrep/pfgrep/stream/internal/bunzip"
)

func requireContent(t *testing.T, packed []byte, want string) {
	t.Helper()
	for _, jobs := range []int{1, 3} {
		got, err := onJobs(iotest.HalfReader(bytes.NewReader(packed)), jobs)
		require.NoError(t, err)
		require.Zero(t, strings.Compare(want, got))
	}
}

func requireRefusal(t *testing.T, packed []byte, message string) {
	t.Helper()
	for _, jobs := range []int{1, 3} {
		_, err := onJobs(bytes.NewReader(packed), jobs)
		require.ErrorContains(t, err, message)
	}
}

func TestZerosMayPadBzip2(t *testing.T) {
	stream := bzipped(t, "<a/>")
	for _, size := range []int{1, 3, 512, 2 * bunzip.LongestBlock} {
		padded := slices.Concat(stream, make([]byte, size))
		requireContent(t, padded, "<a/>")
		requireContent(t, slices.Concat(padded, padded), "<a/><a/>")
		requireRefusal(t, slices.Concat(padded, []byte("garbage")), "something else follows")
	}
}

func TestTheFieldsOfAGzipHeaderHaveAnyLength(t *testing.T) {
	const flags = gzipHasExtra | gzipHasName | gzipHasComment | gzipHasHeaderCRC
	_, body, _ := bytes.Cut(gzipped(t, "<a/>"), []byte("with a name\x00"))
	long := strings.Repeat("x", inputSize+1) + "\x00"
	header := slices.Concat([]byte(gzipStart), []byte{flags}, make([]byte, 6), []byte("\x02\x00ab"+long+long))
	header = binary.LittleEndian.AppendUint16(header, uint16(crc32.ChecksumIEEE(header)))
	requireContent(t, slices.Concat(header, body), "<a/>")
	requireRefusal(t, header[:1000], "cut off")
	header[1000]++
	requireRefusal(t, slices.Concat(header, body), "invalid header")
}

func TestMembersOfBgzipThatBreakItsRulesAreStillGzip(t *testing.T) {
	small := bgzipped(t, "<a/>")
	for _, text := range []string{strings.Repeat("x", 3*chunkSize), randomText(8 * chunkSize)} {
		requireContent(t, slices.Concat(small, bgzipped(t, text), small), "<a/>"+text+"<a/>")
	}
	wrongLength := slices.Clone(small)
	wrongLength[bgzipLengthAt]--
	requireContent(t, slices.Concat(wrongLength, small), "<a/><a/>")
}

func TestXzRefusesWhatIsReserved(t *testing.T) {
	reserved := xzOf(t, "<a/>")
	flags := reserved[len(xzMagic):][:xzFlagsSize]
	flags[1] = byte(xzCRC64 + 1) // This kind has the same size.
	copy(reserved[len(xzMagic)+xzFlagsSize:], crcOf(flags))
	requireRefusal(t, reserved, "reserved")

	padded := xzOf(t, "<ab/>") // So short a text is stored, and then come the end of LZMA2 and the padding.
	padded[bytes.Index(padded, []byte("<ab/>"))+len("<ab/>")+1] = 1
	requireRefusal(t, padded, "padding")
}
