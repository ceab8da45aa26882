package main

import (
	"os"
	"path/filepath"
	"regexp"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func writeTables(t *testing.T, jobs, queries string) (dir string) {
	dir = t.TempDir()
	require.NoError(t, os.WriteFile(filepath.Join(dir, "jobs.tsv"), []byte(jobs), 0o600))
	require.NoError(t, os.WriteFile(filepath.Join(dir, "queries.tsv"), []byte(queries), 0o600))
	return dir
}

func TestReadWorkloads(t *testing.T) {
	dir := writeTables(t, "# a comment\na.xml\t9\t5\t-c  'row[. = \"x y\"]' -F n='a b' ''\n", "b.xml\t7\t//b[c > 1]\n")
	job := workload{file: "a.xml", args: []string{"-c", `row[. = "x y"]`, "-F", "n=a b", ""}}
	count := workload{file: "b.xml", args: []string{"-c", "//b[c > 1]"}}
	for filter, want := range map[string][]workload{"": {job, count}, "^b.xml -c": {count}, "row": {job}} {
		got, err := readWorkloads(dir, regexp.MustCompile(filter))
		require.NoError(t, err)
		assert.Equal(t, want, got, filter)
	}
}

func TestBadTablesAreRefused(t *testing.T) {
	for jobs, want := range map[string]string{
		"#\na.xml\t-c a\n":       "jobs.tsv:2: expected 4 cells, found 2",
		"a.xml\t1\t1\t-c 'a b\n": "a quote is not closed",
		"":                       "no row",
	} {
		_, err := readWorkloads(writeTables(t, jobs, ""), regexp.MustCompile(""))
		assert.ErrorContains(t, err, want)
	}
}

func TestGeometricMean(t *testing.T) {
	assert.InDelta(t, 2, geometricMean([]float64{0.5, 8}), 1e-9)
}
