package main

import (
	"os"
	"os/exec"
	"path/filepath"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/pfgrep/pfgrep/cmd/pfgrep/internal/flags"
)

// need skips a test for want of a program, except in CI.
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
	for _, example := range flags.Examples {
		out, err := shell(t, dir, "pfgrep "+example.Args)
		require.NoError(t, err, "%s: %s", example.Args, out)
	}
}

func TestShellsAndManTakeWhatIsGenerated(t *testing.T) {
	for _, c := range []struct{ program, generate, script, want string }{
		{
			"bash", "bash",
			`bash -c '. ./bash; try() { COMP_WORDS=(pfgrep "$@") COMP_CWORD=$#; _pfgrep; echo "${COMPREPLY[*]}"; }
				try --max-t; try --lang m; try --color = n'`,
			"--max-temp --max-tag\nmso mtran\nnever\n",
		},
		{
			"fish", "fish",
			`fish -c 'source fish; complete -C "pfgrep --lang m"; complete -C "pfgrep --recu"' | cut -f1`,
			"mso\nmtran\n--recursive\n",
		},
		{
			"zsh", "zsh",
			`zsh -c '_arguments() { print -rl -- "$@" }; . ./zsh' | grep -c -e '^\*--lang=.*(xpath .*)$' -e '^\*-m+'`,
			"2\n",
		},
		{"groff", "man", `groff -man -ww -Tascii -P-cbou man 2>&1 | grep -c -e '-m, --max-count N' -e roff:`, "1\n"},
	} {
		t.Run(c.program, func(t *testing.T) {
			need(t, c.program)
			out, _ := shell(t, t.TempDir(), "pfgrep --generate "+c.generate+" >"+c.generate+" && "+c.script)
			assert.Equal(t, c.want, out)
		})
	}
}
