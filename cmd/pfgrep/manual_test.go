package main

import (
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"github.com/spf13/pflag"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func TestEachFlagHasOneTask(t *testing.T) {
	var defined, listed []string
	(&config{}).flags().VisitAll(func(f *pflag.Flag) { defined = append(defined, f.Name) })
	for _, e := range allEntries() {
		listed = append(listed, e.name)
	}
	assert.ElementsMatch(t, defined, listed)
	for line := range strings.Lines(help()) {
		assert.LessOrEqual(t, len(line), 81, line)
	}
}

func need(t *testing.T, program string) {
	if _, err := exec.LookPath(program); err != nil {
		require.Empty(t, os.Getenv("CI"), "CI must have %s", program)
		t.Skipf("%s is not installed", program)
	}
}

func TestTheExamplesOfTheHelpFindSomething(t *testing.T) {
	need(t, "sh")
	dir := t.TempDir()
	for _, name := range []string{"books.xml", "page.html"} {
		sample, err := os.ReadFile(filepath.Join(testdata, name))
		require.NoError(t, err)
		require.NoError(t, os.WriteFile(filepath.Join(dir, name), sample, 0o600))
	}
	for _, example := range examples {
		out, err := shell(t, dir, "pfgrep "+example[1])
		require.NoError(t, err, "%s: %s", example[1], out)
	}
}

func TestShellsAndManTakeWhatIsGenerated(t *testing.T) {
	for program, c := range map[string][2]string{
		"bash": {`bash -c '. ./bash; try() { COMP_WORDS=(pfgrep "$@") COMP_CWORD=$#; _pfgrep; echo "${COMPREPLY[*]}"; }; try --max-t; try --lang m; try --color = n'`,
			"--max-temp --max-tag\nmso mtran\nnever\n"},
		"fish":  {`fish -c 'source fish; complete -C "pfgrep --lang m"; complete -C "pfgrep --recu"' | cut -f1`, "mso\nmtran\n--recursive\n"},
		"zsh":   {`zsh -c '_arguments() { print -rl -- "$@" }; . ./zsh' | grep -c -e '^\*--lang=.*(xpath .*)$' -e '^\*-m+'`, "2\n"},
		"groff": {`groff -man -ww -Tascii -P-cbou man 2>&1 | grep -c -e '-m, --max-count N' -e roff:`, "1\n"},
	} {
		t.Run(program, func(t *testing.T) {
			need(t, program)
			what := strings.Replace(program, "groff", "man", 1)
			out, _ := shell(t, t.TempDir(), "pfgrep --generate "+what+" >"+what+" && "+c[0])
			assert.Equal(t, c[1], out)
		})
	}
}
