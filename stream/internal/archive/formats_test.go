package archive

import (
	"archive/tar"
	"archive/zip"
	"bytes"
	"encoding/binary"
	"fmt"
	"hash/crc32"
	"io"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"testing/iotest"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

// membersOf lists an archive as name=content. It checks that a file and a pipe of any speed give the same.
func membersOf(t *testing.T, archive []byte) []string {
	format := Recognize(archive[:min(len(archive), HeadSize)])
	require.NotNil(t, format)
	list := func(input Input) (members []string) {
		require.NoError(t, format.Walk(input, func(member Member) error {
			members = append(members, member.Name+"="+contentOf(member))
			return nil
		}))
		return members
	}
	members := list(Input{Stream: bytes.NewReader(archive), File: bytes.NewReader(archive)})
	require.Equal(t, members, list(Input{Stream: bytes.NewReader(archive)}))
	require.Equal(t, members, list(Input{Stream: iotest.OneByteReader(bytes.NewReader(archive))}))
	return members
}

func TestTarArchivesInARow(t *testing.T) {
	row := slices.Concat(tarOf(t, "a"), tarOf(t, "b"), make([]byte, 9000), tarOf(t, "c"), []byte("garbage"))
	assert.Equal(t, []string{"a=a", "b=b", "c=c"}, membersOf(t, row))

	cut := slices.Concat(tarOf(t, "a"), tarOf(t, "b")[:400])
	err := walkTar(Input{Stream: bytes.NewReader(cut)}, func(Member) error { return nil })
	assert.ErrorContains(t, err, "cut off")
}

func TestTarEntriesThatAreNoFiles(t *testing.T) {
	var packed bytes.Buffer
	w := tar.NewWriter(&packed)
	for _, header := range []tar.Header{
		{Typeflag: tar.TypeXGlobalHeader, PAXRecords: map[string]string{"comment": "a commit"}},
		{Typeflag: tarVolumeLabel, Name: "label"},
		{Typeflag: tarFolderListing, Name: "folder"},
		{Typeflag: tar.TypeCont, Name: "file"},
	} {
		require.NoError(t, w.WriteHeader(&header))
	}
	require.NoError(t, w.Close())
	assert.Equal(t, []string{"file="}, membersOf(t, packed.Bytes()))
}

func TestZipNames(t *testing.T) {
	unicodeField := func(stored, name string) []byte {
		field := []byte{0x75, 0x70, byte(5 + len(name)), 0, 1}
		field = binary.LittleEndian.AppendUint32(field, crc32.ChecksumIEEE([]byte(stored)))
		return append(field, name...)
	}
	var packed bytes.Buffer
	w := zip.NewWriter(&packed)
	for _, header := range []zip.FileHeader{
		{Name: "B\x84ume"},
		{Name: "Bäume", NonUTF8: true},
		{Name: `folder\`},
		{Name: `folder\a`},
		{Name: "\xac\xa8\xe0", Extra: unicodeField("\xac\xa8\xe0", "мир")},
		{Name: "renamed", Extra: unicodeField("old", "stale")},
	} {
		_, err := w.CreateHeader(&header)
		require.NoError(t, err)
	}
	require.NoError(t, w.Close())
	assert.Equal(t, []string{"Bäume=", "Bäume=", "folder/a=", "мир=", "renamed="}, membersOf(t, packed.Bytes()))
}

func TestMembersAfterAnUnreadableOneWithADescriptor(t *testing.T) {
	const lzma = 14
	falseDescriptor := []byte("?" + zipDescriptorMagic + strings.Repeat("?", 30))
	members := membersOf(t, zipOf(t,
		rawEntry{flags: zipEncrypted | zipHasDescriptor, method: zip.Deflate, data: falseDescriptor},
		rawEntry{flags: zipHasDescriptor, method: lzma, data: falseDescriptor},
		rawEntry{flags: zipHasDescriptor, data: []byte("<a/>")},
	))
	require.Len(t, members, 3)
	assert.Contains(t, members[0], "is encrypted")
	assert.Contains(t, members[1], "LZMA")
	assert.Equal(t, "a=<a/>", members[2])
}

// farRepeats returns text that repeats itself from further back than deflate reaches, and in longer runs.
func farRepeats() string {
	random := rand.New(rand.NewPCG(1, 1))
	var text strings.Builder
	for text.Len() < 60_000 {
		fmt.Fprint(&text, random.Uint64())
	}
	return strings.Repeat(text.String(), 12) + strings.Repeat("x", 200_000)
}

func TestArchivesOfRealPrograms(t *testing.T) {
	const encrypted = "a=this member of the zip archive is encrypted: unsupported operation"
	long := farRepeats()
	both := []string{"a=" + long, "b=<b/>"}
	for _, c := range []struct {
		program, script string
		want            []string
	}{
		{"tar", "tar --format=v7 -cf out.zip a b", both},
		{"tar", "tar --label=volume -cf out.zip a b", both},
		{"tar", "tar --format=pax --label=volume -cf out.zip a b", both},
		{"tar", "(tar -cf - a; tar --format=v7 -cf - b) > out.zip", both},
		{"zip", "zip -s 10m out.zip a b", both},
		{"zip", "zip -0 - a b | cat > out.zip", both},
		{"zip", "zip -Z bzip2 - a b | cat > out.zip", both},
		{"zip", "zip -P secret out.zip a && zip out.zip b", []string{encrypted, "b=<b/>"}},
		{"zip", "zip -P secret - a | cat > out.zip && zip out.zip b", []string{encrypted, "b=<b/>"}},
		{"7zz", "7zz a -mm=Deflate64 out.zip a b", both},
		{"7zz", "7zz a -mem=AES256 -psecret out.zip a && 7zz a out.zip b", []string{encrypted, "b=<b/>"}},
	} {
		t.Run(c.script, func(t *testing.T) {
			if _, err := exec.LookPath(c.program); err != nil {
				require.Empty(t, os.Getenv("CI"), "CI must have %s", c.program)
				t.Skipf("%s is not installed", c.program)
			}
			command := exec.CommandContext(t.Context(), "sh", "-c", c.script)
			command.Dir = t.TempDir()
			require.NoError(t, os.WriteFile(filepath.Join(command.Dir, "a"), []byte(long), 0o600))
			require.NoError(t, os.WriteFile(filepath.Join(command.Dir, "b"), []byte("<b/>"), 0o600))
			command.Stdout = io.Discard
			require.NoError(t, command.Run())
			archive, err := os.ReadFile(filepath.Join(command.Dir, "out.zip"))
			require.NoError(t, err)
			assert.Zero(t, slices.Compare(c.want, membersOf(t, archive)))
		})
	}
}
