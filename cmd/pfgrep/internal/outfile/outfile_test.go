package outfile

import (
	"io"
	"io/fs"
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

func stat(t *testing.T, path string) fs.FileInfo {
	info, err := os.Stat(path)
	require.NoError(t, err)
	return info
}

func TestAWriterKnowsItsFiles(t *testing.T) {
	t.Chdir(t.TempDir())
	isReplaced := map[string]bool{
		"p1.xml": true, "p3.xml": true, "p27.xml": true,
		"p.xml": false, "px.xml": false, "q1.xml": false, "p0.xml": false, "p04.xml": false, "p-5.xml": false,
	}
	for name := range isReplaced {
		require.NoError(t, os.WriteFile(name, nil, 0o600))
	}
	w, err := New("p%d.xml", true)
	require.NoError(t, err)
	for name, want := range isReplaced {
		assert.Equal(t, want, w.Replaces(stat(t, name)), name)
	}
	assert.Equal(t, []string{"p1.xml", "p3.xml", "p27.xml"}, w.Leftovers())

	write(t, w, "first")
	require.NoError(t, w.Commit())
	for name := range isReplaced {
		assert.Equal(t, name == "p1.xml", w.HasMade(name, stat(t, name)), name)
	}
	assert.Equal(t, []string{"p3.xml", "p27.xml"}, w.Leftovers())
}

func TestADraftIsClosedWhenItIsRemoved(t *testing.T) {
	dir := t.TempDir()
	w, err := New(filepath.Join(dir, "out"), false)
	require.NoError(t, err)
	write(t, w, "given up")
	assert.True(t, w.removeDraft(), "as after a signal")
	require.ErrorIs(t, w.File().Close(), os.ErrClosed)
	assert.Empty(t, contents(t, dir))
}
