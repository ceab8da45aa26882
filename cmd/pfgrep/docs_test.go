package main

import (
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

var (
	consoleBlock = regexp.MustCompile("(?s)```console\n(.*?)```")
	translation  = regexp.MustCompile("(?m)^\\| `x[^`]*` \\| `(pfgrep [^`]*)` \\|$")
)

func shell(t *testing.T, dir, command string) (string, error) {
	cmd := exec.CommandContext(t.Context(), "sh", "-c", command)
	cmd.Dir, cmd.Env = dir, append(os.Environ(), "GORACE=atexit_sleep_ms=0")
	out, err := cmd.CombinedOutput()
	return strings.ReplaceAll(string(out), "\r\n", "\n"), err
}

// The commands of each page run in turn, in a copy of the samples.
func TestDocsShowWhatCommandsPrint(t *testing.T) {
	need(t, "sh")
	pages, err := filepath.Glob("../../docs/*.md")
	require.NoError(t, err)
	for _, page := range append(pages, "../../README.md") {
		text, err := os.ReadFile(page)
		require.NoError(t, err)
		dir := t.TempDir()
		require.NoError(t, os.CopyFS(dir, os.DirFS(testdata)))
		if filepath.Base(page) == "README.md" { // whose commands only read
			dir = "../.."
		}
		for _, block := range consoleBlock.FindAllStringSubmatch(string(text), -1) {
			for _, session := range regexp.MustCompile(`(?m)^\$ `).Split(block[1], -1)[1:] {
				command, want, _ := strings.Cut(session, "\n")
				got, _ := shell(t, dir, command)
				assert.Equal(t, want, got, "%s: %s", page, command)
			}
		}
		for _, row := range translation.FindAllStringSubmatch(string(text), -1) {
			got, err := shell(t, dir, row[1])
			require.NoError(t, err, "%s: %s", row[1], got)
			assert.NotEmpty(t, got, row[1])
		}
	}
}
