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

func TestJobsLeaveStandardInputAtTheSameOffset(t *testing.T) {
	need(t, "sh")
	dir := t.TempDir()
	records := strings.Repeat("<a>some text</a>\n", 40_000)
	whole := "<r>" + records + records + "</r>"
	var packed bytes.Buffer
	archive := zip.NewWriter(&packed)
	member, err := archive.Create("whole.xml")
	require.NoError(t, err)
	_, err = member.Write([]byte(whole))
	require.NoError(t, err)
	require.NoError(t, archive.Close())
	for _, c := range []struct {
		input, flags string
		endsEarly    bool
	}{
		{whole, "-c", false},
		{whole, "--delete", false},
		{whole, "-m 30000", true},
		{whole, "-c -m 30000", true},
		{"<r>" + records + "</wrong>" + records, "-c", true},
		{packed.String(), "-q", false},
	} {
		require.NoError(t, os.WriteFile(filepath.Join(dir, "in"), []byte(c.input), 0o600))
		unread := func(jobs int) string {
			count, err := shell(t, dir, fmt.Sprintf("{ pfgrep -j%d %s a >out 2>&1; cat | wc -c; } <in", jobs, c.flags))
			require.NoError(t, err)
			return strings.TrimSpace(count)
		}
		want := unread(1)
		require.Equal(t, c.endsEarly, want != "0", c.flags)
		require.Equal(t, want, unread(2), c.flags)
		require.Equal(t, want, unread(5), c.flags)
	}
}
