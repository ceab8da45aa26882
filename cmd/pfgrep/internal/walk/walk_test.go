package walk

import (
	"archive/zip"
	"bytes"
	"errors"
	"io"
	"os"
	"path/filepath"
	"sync/atomic"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

// enterTree makes a directory with some files the current one. Each document has its base name as its text.
func enterTree(t *testing.T) {
	t.Chdir(t.TempDir())
	var packed bytes.Buffer
	archive := zip.NewWriter(&packed)
	for _, name := range []string{"m.xml", "n.txt"} {
		member, err := archive.Create(name)
		require.NoError(t, err)
		_, err = io.WriteString(member, name)
		require.NoError(t, err)
	}
	require.NoError(t, archive.Close())
	require.NoError(t, os.Mkdir("d", 0o700))
	for name, text := range map[string]string{"a.xml": "a.xml", "d/b.txt": "b.txt", "z.zip": packed.String()} {
		require.NoError(t, os.WriteFile(name, []byte(text), 0o600))
	}
}

func reading() Reading { return Reading{Jobs: 1, BytesRead: new(atomic.Int64)} }

// documents walks a selection, and lists each document with its text, and each path that fails.
func documents(t *testing.T, s Selection, r Reading) (list []string) {
	for file := range s.Files() {
		if file.Err != nil {
			list = append(list, file.Name+" fails")
			continue
		}
		in, err := s.Open(file)
		require.NoError(t, err)
		if in == nil {
			continue
		}
		require.NoError(t, in.Documents(r, func(doc Document) error {
			text, err := io.ReadAll(doc.Content)
			list = append(list, filepath.ToSlash(doc.Name)+"="+string(text))
			return err
		}))
		in.Close()
	}
	return list
}

func TestTheOrderOfDocuments(t *testing.T) {
	enterTree(t)
	assert.Equal(t, []string{"a.xml=a.xml", "d/b.txt=b.txt", "z.zip!m.xml=m.xml", "z.zip!n.txt=n.txt"},
		documents(t, Selection{Recursive: true}, reading()))
	assert.Equal(t, []string{"none fails", "d fails", "a.xml=a.xml"},
		documents(t, Selection{Paths: []string{"none", "d", "a.xml"}}, reading()))
}

func TestGlobsChooseFilesFoldersAndMembers(t *testing.T) {
	enterTree(t)
	s := Selection{Recursive: true}
	require.NoError(t, s.Globs.Include("*.txt"))
	assert.Equal(t, []string{"d/b.txt=b.txt", "z.zip!n.txt=n.txt"}, documents(t, s, reading()))
	require.NoError(t, s.FolderGlobs.Exclude("[![:digit:]]"))
	assert.Equal(t, []string{"z.zip!n.txt=n.txt"}, documents(t, s, reading()))
	require.NoError(t, s.Globs.Exclude("z.*"))
	assert.Empty(t, documents(t, s, reading()))
	assert.ErrorContains(t, s.Globs.Include("[[:vowel:]]"), "bad glob")
}

func TestBytesAreCounted(t *testing.T) {
	enterTree(t)
	s, r := Selection{Paths: []string{"a.xml", "d/b.txt"}}, reading()
	documents(t, s, r)
	assert.EqualValues(t, 10, r.BytesRead.Load())
	assert.EqualValues(t, 10, s.Size())
	s.Paths = append(s.Paths, "d")
	assert.Zero(t, s.Size())
}

func open(t *testing.T, name string) *Input {
	in, err := new(Selection).Open(File{Name: name})
	require.NoError(t, err)
	t.Cleanup(in.Close)
	return in
}

func TestMembersCanBePutOff(t *testing.T) {
	enterTree(t)
	var members []Member
	r := reading()
	r.Later = func(m Member) error {
		members = append(members, m)
		return nil
	}
	require.NoError(t, open(t, "z.zip").Documents(r, func(Document) error { return errors.New("not put off") }))
	require.Len(t, members, 2)
	assert.EqualError(t, members[1](func(doc Document) error { return errors.New(doc.Name) }), "z.zip!n.txt")
}

func TestTheVisitorsErrorsAreToldFromDamage(t *testing.T) {
	enterTree(t)
	stop := errors.New("stop")
	assert.Same(t, stop, open(t, "z.zip").Documents(reading(), func(Document) error { return stop }))

	require.NoError(t, os.Truncate("z.zip", 20))
	var damage *Error
	require.ErrorAs(t, open(t, "z.zip").Documents(reading(), func(Document) error { return nil }), &damage)
	assert.Equal(t, "z.zip", damage.Name)
}

func TestAPipeGivesNoticeBeforeEachRead(t *testing.T) {
	pipe, w, err := os.Pipe()
	require.NoError(t, err)
	require.NoError(t, w.Close())
	notice := errors.New("notice")
	r := fileReader{file: pipe, mayBlock: true, beforeWait: func() error { return notice }}
	_, err = r.Read(make([]byte, 1))
	require.ErrorIs(t, err, notice)
	require.NoError(t, pipe.Close())
}
