package outfile

import (
	"io"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/pfgrep/pfgrep/stream"
)

// contents returns the decompressed text of each file in a directory.
func contents(t *testing.T, dir string) map[string]string {
	entries, err := os.ReadDir(dir)
	require.NoError(t, err)
	texts := map[string]string{}
	for _, entry := range entries {
		packed, err := os.ReadFile(filepath.Join(dir, entry.Name()))
		require.NoError(t, err)
		r := stream.Decompress(strings.NewReader(string(packed)), 1)
		text, err := io.ReadAll(r)
		require.NoError(t, err)
		require.NoError(t, r.Close())
		texts[entry.Name()] = string(text)
	}
	return texts
}

func write(t *testing.T, w *Writer, text string) {
	_, err := io.WriteString(w, text)
	require.NoError(t, err)
}

func TestAFileIsReplacedWholeOrNotAtAll(t *testing.T) {
	dir := t.TempDir()
	name := filepath.Join(dir, "out")
	require.NoError(t, os.WriteFile(name, []byte("old"), 0o600))
	w, err := New(name, false)
	require.NoError(t, err)
	write(t, w, "given up")
	assert.Equal(t, "old", contents(t, dir)["out"])
	assert.True(t, w.Discard())
	assert.Equal(t, map[string]string{"out": "old"}, contents(t, dir))

	w, err = New(name, false)
	require.NoError(t, err)
	write(t, w, "new")
	require.NoError(t, w.Commit())
	assert.False(t, w.Discard())
	assert.Equal(t, map[string]string{"out": "new"}, contents(t, dir))
}

func TestNumberedFilesInEachCompression(t *testing.T) {
	for ext := range compressors {
		dir := t.TempDir()
		w, err := New(filepath.Join(dir, "p%02d"+ext), true)
		require.NoError(t, err)
		for _, text := range []string{"first", "second"} {
			write(t, w, text)
			require.NoError(t, w.Commit())
		}
		assert.Equal(t, map[string]string{"p01" + ext: "first", "p02" + ext: "second"}, contents(t, dir))
		packed, err := os.ReadFile(w.Target())
		require.NoError(t, err)
		assert.NotEqual(t, "second", string(packed))
	}
}

func TestBadNamesAreRefused(t *testing.T) {
	for _, name := range []string{"", "part", "%d-%d", "%d/part", "%d.ZIP"} {
		_, err := New(name, true)
		assert.Error(t, err, name)
	}
}

func TestAWriterKnowsItsFiles(t *testing.T) {
	dir := t.TempDir()
	w, err := New(filepath.Join(dir, "p%d.xml"), true)
	require.NoError(t, err)
	write(t, w, "first")
	require.NoError(t, w.Commit())
	for name, want := range map[string]struct{ replaces, made bool }{
		"p1.xml": {true, true}, "p27.xml": {true, false}, "p.xml": {}, "px.xml": {}, "q1.xml": {},
	} {
		path := filepath.Join(dir, name)
		require.NoError(t, os.WriteFile(path, nil, 0o600))
		info, err := os.Stat(path)
		require.NoError(t, err)
		assert.Equal(t, want.replaces, w.Replaces(path, info), name)
		assert.Equal(t, want.made, w.HasMade(path, info), name)
	}
}
