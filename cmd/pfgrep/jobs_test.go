package main

import (
	"archive/zip"
	"bytes"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"
)

// The output is larger than the backlog of the file pool, and the files are more than it queues.
func TestJobsKeepTheOrderOfMuchOutput(t *testing.T) {
	need(t, "sh")
	dir := t.TempDir()
	var packed bytes.Buffer
	archive := zip.NewWriter(&packed)
	for i := range 300 {
		name := fmt.Sprintf("%03d.xml", i)
		text := "<r>" + strings.Repeat(fmt.Sprintf("<a>%01000d</a>", i), 1+i%7*i%100) + "</r>"
		member, err := archive.Create(name)
		require.NoError(t, err)
		_, err = member.Write([]byte(text))
		require.NoError(t, err)
		require.NoError(t, os.WriteFile(filepath.Join(dir, name), []byte(text), 0o600))
	}
	require.NoError(t, archive.Close())
	require.NoError(t, os.WriteFile(filepath.Join(dir, "all.zip"), packed.Bytes(), 0o600))
	for _, rest := range []string{"-r a | cksum", "a all.zip | cksum", "-r a | head -n 3 | cksum", "-rq a"} {
		want, err := shell(t, dir, "pfgrep -j1 "+rest)
		require.NoError(t, err)
		got, err := shell(t, dir, "pfgrep -j2 "+rest)
		require.NoError(t, err)
		require.Equal(t, want, got, rest)
	}
}
