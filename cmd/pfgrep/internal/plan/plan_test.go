package plan

import (
	"io"
	"os"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/pfgrep/pfgrep/cmd/pfgrep/internal/console"
	"github.com/pfgrep/pfgrep/cmd/pfgrep/internal/flags"
	"github.com/pfgrep/pfgrep/cmd/pfgrep/internal/search"
)

// planFor plans in a directory with some files for flags to name.
func planFor(t *testing.T, stderr io.Writer, args ...string) (*flags.Command, *search.Plan, error) {
	t.Chdir(t.TempDir())
	for name, text := range map[string]string{
		"good.xpath": "a\n\nb\n", "bad.xpath": "a\nb[\n", "a.css": "a", "bad.unql": "select",
		"set": "\ufeff x \r\n\ny", "bad.dtd": "<!bad",
	} {
		require.NoError(t, os.WriteFile(name, []byte(text), 0o600))
	}
	c, err := flags.Parse(args)
	require.NoError(t, err)
	program, err := c.ProgramLanguage()
	require.NoError(t, err)
	p, err := New(c, program, console.New(stderr))
	return c, p, err
}

func TestFlagsReachThePlan(t *testing.T) {
	var stderr strings.Builder
	c, p, err := planFor(t, &stderr, strings.Fields("-f good.xpath --in v=set --dtd bad.dtd -j3 -m2 -o out in")...)
	require.NoError(t, err)
	assert.Equal(t, []string{"in"}, p.Files.Paths)
	assert.Equal(t, []string{"bad.dtd", "good.xpath", "set"}, p.AlsoRead)
	assert.Equal(t, 3, p.Reading.Jobs)
	assert.EqualValues(t, 2, p.MaxCount)
	assert.Contains(t, stderr.String(), "warning")
	sets, err := readSets(&c.Patterns)
	require.NoError(t, err)
	assert.Equal(t, map[string][]string{"v": {"x", "y"}}, sets)
}

func TestFlagsChooseTheOutput(t *testing.T) {
	for line, want := range map[string]string{
		"a": "lines", "--pretty a": "lines", "-c --json a": "count", "count(a)": "value", "--outline": "outline",
		"--jsonl a": "objects", "--jsonl -F b a": "rows", "--jsonl --tally a": "tally", "--split 2 a": "wrap",
	} {
		_, p, err := planFor(t, io.Discard, strings.Fields(line)...)
		require.NoError(t, err, line)
		assert.Equal(t, want, p.Output.Kind().Name, line)
	}
}

func TestMistakesAreFoundBeforeTheSearch(t *testing.T) {
	for line, want := range map[string]string{
		"-f bad.xpath":                "bad.xpath:2: ",
		"-f bad.unql":                 "bad.unql: ",
		"-f good.xpath -f a.css":      "two languages",
		"-N a b":                      "-N takes",
		"--var v=1 --in v=set a":      "both --var and --in",
		"-c count(a)":                 "gives a value",
		"--each count(a) -f bad.unql": "selects nodes",
		"--encoding none a":           "--encoding: ",
		"--strict --dtd bad.dtd a":    "bad.dtd:",
		"--css //a":                   "needs no --css",
		"a:first-child>b:not(.c)":     "add --css",
		"what?!":                      `--grep 'what\?!'`,
	} {
		_, _, err := planFor(t, io.Discard, strings.Fields(line)...)
		assert.ErrorContains(t, err, want, line)
	}
}
