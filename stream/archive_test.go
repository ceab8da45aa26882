package stream

import (
	"archive/tar"
	"archive/zip"
	"bytes"
	"compress/gzip"
	"errors"
	"fmt"
	"hash/crc32"
	"io"
	"slices"
	"strings"
	"testing"
	"testing/iotest"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func gzipped(t *testing.T, text string) []byte {
	var packed bytes.Buffer
	w := gzip.NewWriter(&packed)
	_, err := io.WriteString(w, text)
	require.NoError(t, errors.Join(err, w.Close()))
	return packed.Bytes()
}

// tarOf returns an archive of two links and some members, given as pairs of name and content.
// The first link is named so that the archive begins almost as bzip2 does.
func tarOf(t *testing.T, members ...string) []byte {
	var packed bytes.Buffer
	w := tar.NewWriter(&packed)
	require.NoError(t, w.WriteHeader(&tar.Header{Name: "BZh91", Typeflag: tar.TypeSymlink, Linkname: "x"}))
	require.NoError(t, w.WriteHeader(&tar.Header{Name: "hard", Typeflag: tar.TypeLink, Linkname: "x"}))
	for member := range slices.Chunk(members, 2) {
		require.NoError(t, w.WriteHeader(&tar.Header{Name: member[0], Size: int64(len(member[1]))}))
		_, err := io.WriteString(w, member[1])
		require.NoError(t, err)
	}
	require.NoError(t, w.Close())
	return packed.Bytes()
}

// zipOf returns an archive of a folder and some members, given as pairs of name and content. With sizesFirst, a
// member is stored and its header has its size. Otherwise its size follows it, in a data descriptor.
func zipOf(t *testing.T, method uint16, sizesFirst bool, members ...string) []byte {
	var packed bytes.Buffer
	w := zip.NewWriter(&packed)
	_, err := w.Create("folder/")
	require.NoError(t, err)
	for member := range slices.Chunk(members, 2) {
		create, size := w.CreateHeader, uint64(len(member[1]))
		if sizesFirst {
			create = w.CreateRaw
		}
		content, err := create(&zip.FileHeader{
			CreatorVersion:     3 << 8,         // The system is Unix.
			ExternalAttrs:      0o010600 << 16, // The mode is that of a pipe.
			Name:               member[0],
			Method:             method,
			CRC32:              crc32.ChecksumIEEE([]byte(member[1])),
			CompressedSize64:   size,
			UncompressedSize64: size,
		})
		require.NoError(t, err)
		_, err = io.WriteString(content, member[1])
		require.NoError(t, err)
	}
	require.NoError(t, w.Close())
	return packed.Bytes()
}

// listing returns the path and content of each document in an archive. It leaves members called "skip" unread.
func listing(archive []byte, seekable bool) (string, error) {
	var file File
	if seekable {
		file = bytes.NewReader(archive)
	}
	var out strings.Builder
	slow := iotest.OneByteReader(bytes.NewReader(archive))
	err := Walker{}.Walk(slow, file, func(path []string, content io.Reader) error {
		if slices.Contains(path, "skip") {
			return nil
		}
		data, err := io.ReadAll(content)
		fmt.Fprintf(&out, "%s=%s;", strings.Join(path, "!"), data)
		return err
	})
	return out.String(), err
}

func TestArchives(t *testing.T) {
	inner := string(zipOf(t, zip.Deflate, false, "c", "<c/>"))
	members := []string{"skip", strings.Repeat("x", 1000), "a", "<a/>", "../b.gz", string(gzipped(t, "<b/>")), "z", inner}
	for name, archive := range map[string][]byte{
		"tar": tarOf(t, members...), "tar.gz": gzipped(t, string(tarOf(t, members...))),
		"zip": zipOf(t, zip.Deflate, false, members...), "stored zip": zipOf(t, zip.Store, true, members...),
		"stored zip with descriptors": zipOf(t, zip.Store, false, members...),
	} {
		for _, seekable := range []bool{false, true} {
			got, err := listing(archive, seekable)
			require.NoError(t, err, name)
			assert.Equal(t, "a=<a/>;../b.gz=<b/>;z!c=<c/>;", got, name)
			needed := len(archive)
			if name == "tar" {
				needed -= 1024 // A cut in the two blocks of zeros at the end loses nothing.
			}
			for size := 300; size < needed; size += 1 + len(archive)/100 {
				_, err := listing(archive[:size], seekable)
				require.Error(t, err, "%s cut to %d", name, size)
			}
			if name == "stored zip" {
				_, err = listing(bytes.Replace(archive, []byte("<a/>"), []byte("<A/>"), 1), seekable)
				require.ErrorContains(t, err, "checksum")
			}
		}
	}
}

func TestAZipThatNeedsItsDirectory(t *testing.T) {
	archive := zipOf(t, zip.Store, false, "a", "<a/>")
	archive = bytes.Replace(archive, []byte("PK\x07\x08"), nil, 1) // The descriptor's magic number is optional.
	_, err := listing(archive, false)
	require.ErrorIs(t, err, errors.ErrUnsupported)
	require.ErrorContains(t, err, "central directory")
	_, err = listing(bytes.Repeat(zipOf(t, zip.Deflate, false, "a", "<a/>"), 2), false)
	assert.ErrorContains(t, err, "another follows")
}

func TestLaterGetsTheSmallMembers(t *testing.T) {
	archive := tarOf(t, "small", "<a/>", "large", strings.Repeat("x", 2<<20), "last", "<b/>")
	var sizes []string
	measure := func(path []string, content io.Reader) error {
		size, err := io.Copy(io.Discard, content)
		sizes = append(sizes, fmt.Sprint(path, size))
		return err
	}
	var postponed []func(Visitor) error
	walker := Walker{Later: func(member func(Visitor) error) error {
		postponed = append(postponed, member)
		return nil
	}}
	require.NoError(t, walker.Walk(bytes.NewReader(archive), nil, measure))
	for _, member := range postponed {
		require.NoError(t, member(measure))
	}
	assert.Equal(t, []string{"[large] 2097152", "[small] 4", "[last] 4"}, sizes)
}

func TestArchivesNestToALimit(t *testing.T) {
	content := []byte("<a/>")
	for range maxArchiveNesting {
		content = tarOf(t, "t", string(content))
	}
	_, err := listing(content, false)
	require.NoError(t, err)
	_, err = listing(tarOf(t, "t", string(content)), false)
	assert.ErrorContains(t, err, "archives nest more than 8 deep")
}

func TestWhatBeginsAnArchive(t *testing.T) {
	zipped := string(zipOf(t, zip.Deflate, false, "a", "<a/>"))
	mustard := "<a>" + strings.Repeat(" ", 253) + "mustard</a>" // It has the magic number of tar in its place.
	for input, want := range map[string]string{
		"PK\x07\x08" + zipped:               "a=<a/>;",
		"PK00" + zipped:                     "a=<a/>;",
		string(onlyMember(t, "<new.xml")):   "<new.xml=<a/>;",
		string(onlyMember(t, " blank.xml")): " blank.xml=<a/>;",
		string(onlyMember(t, "<")):          "<=<a/>;",
		mustard:                             "=" + mustard + ";",
	} {
		for _, seekable := range []bool{false, true} {
			got, err := listing([]byte(input), seekable)
			require.NoError(t, err, want)
			assert.Equal(t, want, got)
		}
	}
	assert.False(t, tellsContainer(onlyMember(t, "<a>.xml")[:100]))
	assert.True(t, tellsContainer([]byte("<a>")))
}

// onlyMember returns a tar archive that begins with the given name.
func onlyMember(t *testing.T, name string) []byte {
	const links = 2 * 512
	return tarOf(t, name, "<a/>")[links:]
}

func TestAppleDoubleMembersAreLeftOut(t *testing.T) {
	members := []string{"__MACOSX/._a.html", "\x00\x05\x16\x07\x00\x02\x00\x00Mac OS X", "._b", "<b/>"}
	for _, archive := range [][]byte{tarOf(t, members...), zipOf(t, zip.Deflate, false, members...)} {
		for _, seekable := range []bool{false, true} {
			got, err := listing(archive, seekable)
			require.NoError(t, err)
			assert.Equal(t, "._b=<b/>;", got)
		}
	}
}
