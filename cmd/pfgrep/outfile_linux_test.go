package main

import (
	"bufio"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"golang.org/x/sys/unix"
)

func TestDescriptorsAndPipesAreWrittenDirectly(t *testing.T) {
	need(t, "sh")
	const old, found = "old\n", "<a/>\n"
	for command, want := range map[string]string{
		"pfgrep -o /dev/stdout a in >>log":                           old + found,
		"pfgrep -o /dev/stderr a in 2>>log":                          old + found,
		"pfgrep -o /dev/fd/7 a in 7>>log":                            old + found,
		"pfgrep -o /proc/self/fd/7 a in 7>>log":                      old + found,
		"pfgrep -o /proc/thread-self/fd/1 a in >>log":                old + found,
		"exec 7>>log; (exec 7>&-; pfgrep -o /proc/$$/fd/7 a in)":     old + found,
		"ln -s /dev/stdout link; pfgrep -o link a in >>log":          old + found,
		"ln -s /dev/fd all; pfgrep -o all/1 a in >>log":              old + found,
		"{ echo 1; pfgrep -o /dev/stdout a in; echo 2; } >log":       "1\n" + found + "2\n",
		"pfgrep -o /dev/stdout a in | cat >>log":                     old + found,
		"mkfifo fifo; cat fifo >>log & pfgrep -o fifo a in; wait":    old + found,
		"ln -s /dev/fd/1 z.gz; pfgrep -ho z.gz a in no | zcat >>log": old + found,
		"pfgrep -ho /dev/stdout a in no >>log":                       old + found,
		"pfgrep -o /dev/stdin a in <log || echo 2 >>log":             old + "2\n",
		"cp in log; pfgrep -o /dev/stdout a log >>log":               "<r><a/></r>",
		"pfgrep -o /dev/fd/7 a in 7>&- || echo 2 >log":               "2\n",
	} {
		dir := t.TempDir()
		output, _ := shell(t, dir, "echo old >log; printf '<r><a/></r>' >in; "+command)
		got, err := os.ReadFile(filepath.Join(dir, "log"))
		require.NoError(t, err)
		assert.Equal(t, want, string(got), "%s: %s", command, output)
	}
}

// openTerminal makes a pseudo-terminal, and returns what it shows and the end that programs write to.
func openTerminal(t *testing.T) (screen, terminal *os.File) {
	screen, err := os.OpenFile("/dev/ptmx", os.O_RDWR|unix.O_NOCTTY, 0)
	if err != nil {
		t.Skip("there are no pseudo-terminals: ", err)
	}
	t.Cleanup(func() { assert.NoError(t, screen.Close()) })
	require.NoError(t, unix.IoctlSetPointerInt(int(screen.Fd()), unix.TIOCSPTLCK, 0))
	number, err := unix.IoctlGetInt(int(screen.Fd()), unix.TIOCGPTN)
	require.NoError(t, err)
	terminal, err = os.OpenFile("/dev/pts/"+strconv.Itoa(number), os.O_RDWR|unix.O_NOCTTY, 0)
	require.NoError(t, err)
	t.Cleanup(func() { assert.NoError(t, terminal.Close()) })
	return screen, terminal
}

func TestATerminalBehindTheOutputFileIsTreatedAsOne(t *testing.T) {
	screen, terminal := openTerminal(t)
	lines := bufio.NewReader(screen)
	for _, name := range []string{"-", "/dev/stdout", terminal.Name()} {
		command := exec.CommandContext(t.Context(), "pfgrep", "-o", name, "a")
		command.Env = append(os.Environ(), "TERM=xterm", "NO_COLOR=")
		command.Stdin = strings.NewReader("<a>\a</a>")
		if name != terminal.Name() {
			command.Stdout = terminal
		}
		require.NoError(t, command.Run())
		line, err := lines.ReadString('\n')
		require.NoError(t, err)
		assert.Contains(t, line, `\u0007`, name)
		assert.Contains(t, line, "\x1b[", name)
	}
}

// Only a write to standard output itself raises SIGPIPE, so this is also how every closed pipe ends on Windows.
func TestAClosedPipeBehindTheOutputFileIsNoTrouble(t *testing.T) {
	name := filepath.Join(t.TempDir(), "in.xml")
	require.NoError(t, os.WriteFile(name, []byte("<r>"+strings.Repeat("<a/>", 1<<16)+"</r>"), 0o600))
	for _, jobs := range []string{"-j1", "-j2"} {
		p := start(t, jobs, "-o", "/dev/stdout", "a", name, name)
		require.NoError(t, p.output.Close())
		require.NoError(t, p.Wait(), jobs)
		assert.Empty(t, p.complaints.String())
	}
}
