//go:build unix

package outfile

import (
	"io/fs"
	"os"
	"strconv"
	"syscall"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

// writeWhole writes one file.
func writeWhole(t *testing.T, name, text string) {
	w, err := New(name, false)
	require.NoError(t, err)
	write(t, w, text)
	require.NoError(t, w.Commit())
}

// openError returns the error of opening a name.
func openError(t *testing.T, name string) error {
	w, err := New(name, false)
	require.NoError(t, err)
	defer w.Discard()
	return w.Open()
}

func TestAReplacedFileKeepsItsMode(t *testing.T) {
	t.Chdir(t.TempDir())
	defer syscall.Umask(syscall.Umask(0o077))
	for _, mode := range []fs.FileMode{0o600, 0o666, 0o640, 0o755 | fs.ModeSetuid} {
		require.NoError(t, os.WriteFile("out", nil, 0o600))
		require.NoError(t, os.Chmod("out", mode))
		writeWhole(t, "out", "new")
		assert.Equal(t, mode, stat(t, "out").Mode())
	}
}

func TestAReplacedFileKeepsItsOwner(t *testing.T) {
	t.Chdir(t.TempDir())
	const user, group = 1234, 5678
	require.NoError(t, os.WriteFile("out", nil, 0o600))
	if os.Chown("out", user, group) != nil {
		t.Skip("only root can give a file away")
	}
	writeWhole(t, "out", "new")
	owner, ok := stat(t, "out").Sys().(*syscall.Stat_t)
	require.True(t, ok)
	assert.Equal(t, []uint32{user, group}, []uint32{owner.Uid, owner.Gid})
}

func TestAProtectedFileIsRefused(t *testing.T) {
	t.Chdir(t.TempDir())
	require.NoError(t, os.Chmod(".", 0o777))
	require.NoError(t, os.WriteFile("out", []byte("old"), 0o444))
	if os.Geteuid() == 0 { // Root may write to any file.
		const ordinaryUser = 1234
		if syscall.Seteuid(ordinaryUser) != nil {
			t.Skip("there is no other user than root")
		}
		defer func() { require.NoError(t, syscall.Seteuid(0)) }()
	}
	require.NoError(t, openError(t, "other"))
	require.EqualError(t, openError(t, "out"), "cannot write out: permission denied")
	assert.Equal(t, map[string]string{"out": "old"}, contents(t, "."))
}

func TestLinksAreFollowed(t *testing.T) {
	t.Chdir(t.TempDir())
	require.NoError(t, os.MkdirAll("far/deep", 0o700))
	for link, path := range map[string]string{
		"near": "far/deep", "first": "near/second", "far/deep/second": "../out", "loop": "loop", "lost": "none/out",
	} {
		require.NoError(t, os.Symlink(path, link))
	}
	for _, text := range []string{"through a dangling link", "through a link to a file"} {
		writeWhole(t, "first", text)
		got, err := os.ReadFile("far/out")
		require.NoError(t, err)
		assert.Equal(t, text, string(got))
	}
	require.ErrorIs(t, openError(t, "loop"), syscall.ELOOP)
	require.ErrorIs(t, openError(t, "lost"), fs.ErrNotExist)
	require.ErrorIs(t, openError(t, "near"), syscall.EISDIR)
}

func TestADescriptorThatWasNotInheritedIsRefused(t *testing.T) {
	t.Chdir(t.TempDir())
	file, err := os.Create("private")
	require.NoError(t, err)
	require.ErrorIs(t, openError(t, "/dev/fd/"+strconv.Itoa(int(file.Fd()))), syscall.EBADF)
	require.NoError(t, file.Close())
}
