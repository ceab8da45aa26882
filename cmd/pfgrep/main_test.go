package main

import (
	"archive/zip"
	"bufio"
	"bytes"
	"compress/gzip"
	"context"
	"errors"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/klauspost/compress/zstd"
	"github.com/rogpeppe/go-internal/testscript"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func TestMain(m *testing.M) { testscript.Main(m, map[string]func(){"pfgrep": main}) }

const testdata = "../../testdata"

func TestScripts(t *testing.T) {
	testscript.Run(t, testscript.Params{
		Dir: filepath.Join(testdata, "script"),
		Setup: func(env *testscript.Env) error {
			env.Setenv("GORACE", "atexit_sleep_ms=0")
			sample, err := os.ReadFile(filepath.Join(testdata, "books.xml"))
			return errors.Join(err, os.WriteFile(filepath.Join(env.WorkDir, "books.xml"), sample, 0o600))
		},
		Cmds: map[string]func(*testscript.TestScript, bool, []string){
			"status": status, "pack": pack, "unescape": unescape,
		},
	})
}

// status N COMMAND... runs a command that must exit with that status.
func status(ts *testscript.TestScript, _ bool, args []string) {
	got := 0
	if exit, ok := errors.AsType[*exec.ExitError](ts.Exec(args[1], args[2:]...)); ok {
		got = exit.ExitCode()
	}
	if strconv.Itoa(got) != args[0] {
		ts.Fatalf("the exit status is %d", got)
	}
}

// pack FORMAT FROM TO compresses a file.
func pack(ts *testscript.TestScript, _ bool, args []string) {
	var packed bytes.Buffer
	var w io.WriteCloser = gzip.NewWriter(&packed)
	var err error
	if args[0] == "zstd" {
		w, err = zstd.NewWriter(&packed)
		ts.Check(err)
	}
	content, closer := io.Writer(w), io.Closer(w)
	if args[0] == "zip" {
		archive := zip.NewWriter(&packed)
		content, err = archive.Create(args[1])
		ts.Check(err)
		closer = archive
	}
	_, err = io.WriteString(content, ts.ReadFile(args[1]))
	ts.Check(errors.Join(err, closer.Close(), os.WriteFile(ts.MkAbs(args[2]), packed.Bytes(), 0o600)))
}

// unescape FILE TEXT writes a file that holds the inside of a Go string.
func unescape(ts *testscript.TestScript, _ bool, args []string) {
	text, err := strconv.Unquote(`"` + args[1] + `"`)
	ts.Check(errors.Join(err, os.WriteFile(ts.MkAbs(args[0]), []byte(text), 0o600)))
}

// A process is a running pfgrep, with the pipes to it.
type process struct {
	*exec.Cmd
	input      io.WriteCloser
	output     io.ReadCloser
	complaints strings.Builder
}

// start runs pfgrep on pipes. Its timeout only keeps a failure from hanging.
func start(t *testing.T, args ...string) *process {
	ctx, cancel := context.WithTimeout(t.Context(), time.Minute)
	t.Cleanup(cancel)
	p := &process{Cmd: exec.CommandContext(ctx, "pfgrep", args...)}
	p.Stderr = &p.complaints
	var errIn, errOut error
	p.input, errIn = p.StdinPipe()
	p.output, errOut = p.StdoutPipe()
	require.NoError(t, errors.Join(errIn, errOut, p.Start()))
	return p
}

func (p *process) send(t *testing.T, text string) {
	_, err := io.WriteString(p.input, text)
	require.NoError(t, err)
}

func TestALivePipeGetsLiveAnswers(t *testing.T) {
	p := start(t, "//a[b]/c")
	p.send(t, "<r><a><c>1</c><b>")
	line, err := bufio.NewReader(p.output).ReadString('\n')
	require.NoError(t, err)
	assert.Equal(t, "<c>1</c>\n", line)
	p.send(t, "</b></a></r>")
	require.NoError(t, errors.Join(p.input.Close(), p.Wait()))
}

func TestReadingStopsWithTheAnswer(t *testing.T) {
	for _, flag := range []string{"-q", "-l", "-m1", "-cm1"} {
		p := start(t, flag, "a")
		p.send(t, "<r><a/>")
		require.NoError(t, p.Wait(), flag)
	}
}

func TestAClosedPipeEndsQuietly(t *testing.T) {
	p := start(t, "a")
	require.NoError(t, p.output.Close())
	p.send(t, "<r><a/>")
	_ = p.Wait() // killed by SIGPIPE, as grep is, where there is such a signal
	assert.Empty(t, p.complaints.String())
}

func TestAnInterruptLeavesNoOutputFile(t *testing.T) {
	if runtime.GOOS == "windows" {
		t.Skip("a process cannot be sent an interrupt")
	}
	dir := t.TempDir()
	p := start(t, "-o", filepath.Join(dir, "out.gz"), "a")
	p.send(t, "<r>"+strings.Repeat("<a/>", 1<<18)) // more than a pipe holds, so it has begun
	entries, err := os.ReadDir(dir)
	require.NoError(t, err)
	require.Len(t, entries, 1)
	assert.NotEqual(t, "out.gz", entries[0].Name())
	require.NoError(t, p.Process.Signal(os.Interrupt))
	require.Error(t, p.Wait())
	entries, err = os.ReadDir(dir)
	require.NoError(t, err)
	assert.Empty(t, entries)
}
