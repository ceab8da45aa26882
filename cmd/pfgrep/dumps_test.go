package main

import (
	"encoding/json"
	"io"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func TestFilesShapedLikeDumps(t *testing.T) {
	dir := filepath.Join(testdata, "dumps")
	data, err := os.ReadFile(filepath.Join(dir, "expected.json"))
	require.NoError(t, err)
	var cases []struct {
		File, Pattern string
		Values        []string
		Exit          int
		Message       string `json:"stderr_names"`
	}
	require.NoError(t, json.Unmarshal(data, &cases))
	require.NotEmpty(t, cases)
	for _, c := range cases {
		p := start(t, "-h", "--text", "-0", c.Pattern, filepath.Join(dir, c.File))
		output, err := io.ReadAll(p.output)
		require.NoError(t, err)
		_ = p.Wait() // the status is checked below
		values := strings.Split(string(output), "\x00")
		assert.Equal(t, c.Values, values[:len(values)-1], c.File)
		assert.Equal(t, c.Exit, p.ProcessState.ExitCode(), c.File)
		assert.Contains(t, p.complaints.String(), c.Message, c.File)
		assert.Equal(t, c.Message == "", p.complaints.Len() == 0, "%s: %s", c.File, &p.complaints)
	}
}
