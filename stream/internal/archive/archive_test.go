package archive

import (
	"archive/tar"
	"archive/zip"
	"bytes"
	"encoding/binary"
	"errors"
	"hash/crc32"
	"io"
	"slices"
	"testing"

	"github.com/klauspost/compress/zstd"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

// tarOf returns an archive whose members each have their own name as their content.
func tarOf(t *testing.T, names ...string) []byte {
	var packed bytes.Buffer
	w := tar.NewWriter(&packed)
	for _, name := range names {
		require.NoError(t, w.WriteHeader(&tar.Header{Name: name, Size: int64(len(name))}))
		_, err := io.WriteString(w, name)
		require.NoError(t, err)
	}
	require.NoError(t, w.Close())
	return packed.Bytes()
}

// A rawEntry is a member of a zip archive with its data as it is stored. Its content should be "<a/>".
type rawEntry struct {
	flags, method uint16
	data          []byte
}

func zipOf(t *testing.T, entries ...rawEntry) []byte {
	var packed bytes.Buffer
	w := zip.NewWriter(&packed)
	for _, entry := range entries {
		data, err := w.CreateRaw(&zip.FileHeader{
			Name:               "a",
			Flags:              entry.flags,
			Method:             entry.method,
			CRC32:              crc32.ChecksumIEEE([]byte("<a/>")),
			CompressedSize64:   uint64(len(entry.data)),
			UncompressedSize64: uint64(len("<a/>")),
		})
		require.NoError(t, err)
		_, err = data.Write(entry.data)
		require.NoError(t, err)
	}
	require.NoError(t, w.Close())
	return packed.Bytes()
}

// contentOf returns the content of a member, or the text of the error in its place.
func contentOf(member Member) string {
	var data []byte
	err := member.WithContent(func(content io.Reader) (err error) {
		data, err = io.ReadAll(content)
		return err
	})
	if err != nil {
		return err.Error()
	}
	return string(data)
}

func TestRecognize(t *testing.T) {
	for _, archive := range [][]byte{tarOf(t, "a"), zipOf(t), zipOf(t, rawEntry{})} {
		assert.NotNil(t, Recognize(archive[:min(len(archive), HeadSize)]))
		assert.Nil(t, Recognize(archive[:3]))
		assert.Nil(t, Recognize(archive[1:]))
	}
}

func TestAnUnreadableZipMemberCostsOnlyItself(t *testing.T) {
	const unknownMethod = 99
	encoder, err := zstd.NewWriter(nil)
	require.NoError(t, err)
	archive := zipOf(t,
		rawEntry{flags: zipEncrypted, data: []byte("????")},
		rawEntry{method: unknownMethod, data: []byte("????")},
		rawEntry{data: []byte("<b/>")},
		rawEntry{method: zstd.ZipMethodWinZip, data: encoder.EncodeAll([]byte("<a/>"), nil)},
	)
	for _, input := range []Input{{Stream: bytes.NewReader(archive)}, {File: bytes.NewReader(archive)}} {
		var contents []string
		require.NoError(t, Recognize(archive).Walk(input, func(member Member) error {
			contents = append(contents, contentOf(member))
			return nil
		}))
		require.Len(t, contents, 4)
		for i, want := range []string{"is encrypted", "compression method is 99", "checksum", "<a/>"} {
			assert.Contains(t, contents[i], want)
		}
	}
}

func TestADetachedMemberOutlivesTheWalk(t *testing.T) {
	archive := tarOf(t, "first", "second")
	var members []Member
	require.NoError(t, walkTar(Input{Stream: bytes.NewReader(archive)}, func(member Member) error {
		require.True(t, member.IsSmall())
		member.Detach()
		members = append(members, member)
		return nil
	}))
	require.Len(t, members, 2)
	for _, member := range members {
		assert.Equal(t, member.Name, contentOf(member))
	}
}

func TestAnErrorFromTheVisitorEndsTheWalk(t *testing.T) {
	stop := errors.New("stop")
	for _, archive := range [][]byte{tarOf(t, "a", "b"), zipOf(t, rawEntry{}, rawEntry{})} {
		visits := 0
		err := Recognize(archive).Walk(Input{Stream: bytes.NewReader(archive)}, func(Member) error {
			visits++
			return stop
		})
		assert.Same(t, stop, err)
		assert.Equal(t, 1, visits)
	}
}

func TestZip64CompressedSize(t *testing.T) {
	otherField := []byte("\x55\x54\x01\x00?")
	zip64Field := binary.LittleEndian.AppendUint64([]byte("\x01\x00\x10\x00the size"), 5<<30)
	extra := slices.Concat(otherField, zip64Field)
	size, found := zip64CompressedSize(extra)
	assert.True(t, found)
	assert.Equal(t, int64(5<<30), size)
	for length := range len(extra) {
		_, found := zip64CompressedSize(extra[:length])
		assert.False(t, found, length)
	}
}
