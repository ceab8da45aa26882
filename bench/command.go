package main

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"os/exec"
	"slices"
	"strconv"
	"strings"
	"time"
)

// commandTimeout only ends a command that hangs. The slowest in docs/performance.md takes half a minute.
const commandTimeout = 10 * time.Minute

// The lists of cores for [command.onCores].
const (
	oneCore  = "0"
	twoCores = "0,1"
)

// The exit statuses of pfgrep other than zero.
const (
	noMatchStatus = 1
	errorStatus   = 2
)

// A command is a program to run.
type command struct {
	args          []string
	dir           string
	input         io.Reader
	output        io.Writer // if nil, the output is kept in the result
	silent        bool      // without a writer, the output goes to the null device instead
	allowedStatus int       // an exit status other than zero that is no failure
}

// A result is what one run of a command has printed, without the white space around it, and how long it took.
type result struct {
	stdout, stderr string
	took           time.Duration
}

// over returns the time of r as a multiple of the time of another run.
func (r result) over(other result) float64 { return r.took.Seconds() / other.took.Seconds() }

func newCommand(args ...string) command { return command{args: args} }

// pfgrep returns a command for the build of this checkout.
func (b *bench) pfgrep(args ...string) command {
	return command{args: append([]string{b.path("pfgrep")}, args...), allowedStatus: noMatchStatus}
}

// under returns c as the last arguments of a wrapper, such as env.
func (c command) under(wrapper ...string) command {
	c.args = slices.Concat(wrapper, c.args)
	return c
}

// onCores returns c bound to a list of cores.
func (c command) onCores(list string) command { return c.under("taskset", "-c", list) }

func (c command) run() (result, error) {
	ctx, cancel := context.WithTimeout(context.Background(), commandTimeout)
	defer cancel()
	var stdout, stderr strings.Builder
	cmd := exec.CommandContext(ctx, c.args[0], c.args[1:]...)
	cmd.Dir = c.dir
	cmd.Stdin = c.input
	cmd.Stdout = c.output
	cmd.Stderr = &stderr
	if c.output == nil && !c.silent {
		cmd.Stdout = &stdout
	}
	start := time.Now()
	err := cmd.Run()
	r := result{
		took:   time.Since(start),
		stdout: strings.TrimSpace(stdout.String()),
		stderr: strings.TrimSpace(stderr.String()),
	}
	exit, exited := errors.AsType[*exec.ExitError](err)
	if err == nil || exited && exit.ExitCode() == c.allowedStatus {
		return r, nil
	}
	return r, fmt.Errorf("%s: %w\n%s", strings.Join(c.args, " "), err, r.stderr)
}

// peakMemory runs c, and also returns its largest resident size in megabytes. It asks GNU time,
// because Linux charges a direct child with the size of this program.
func (c command) peakMemory() (result, float64, error) {
	r, err := c.under("time", "--quiet", "--format=%M").run()
	if err != nil {
		return r, 0, err
	}
	lastLine := r.stderr[strings.LastIndexByte(r.stderr, '\n')+1:]
	kibibytes, err := strconv.ParseFloat(lastLine, 64)
	return r, kibibytes * 1024 / megabyte, err
}

// runInTurns runs the commands one after the other in each round, so that a slow spell of
// the machine hits all alike. It returns the runs of each command, the fastest first.
func (b *bench) runInTurns(commands ...command) ([][]result, error) {
	runs := make([][]result, len(commands))
	for range b.rounds {
		for i, c := range commands {
			r, err := c.run()
			if err != nil {
				return nil, err
			}
			runs[i] = append(runs[i], r)
		}
	}
	for _, results := range runs {
		slices.SortFunc(results, func(a, b result) int { return cmp.Compare(a.took, b.took) })
	}
	return runs, nil
}

// medians runs the commands in turns, and returns the median run of each.
func (b *bench) medians(commands ...command) ([]result, error) {
	runs, err := b.runInTurns(commands...)
	if err != nil {
		return nil, err
	}
	medians := make([]result, len(commands))
	for i, results := range runs {
		medians[i] = results[len(results)/2]
	}
	return medians, nil
}

// medianPair is [bench.medians] for two commands.
func (b *bench) medianPair(first, second command) (_, _ result, err error) {
	results, err := b.medians(first, second)
	if err != nil {
		return result{}, result{}, err
	}
	return results[0], results[1], nil
}

// A byteCounter is a writer that only counts the bytes.
type byteCounter int

func (c *byteCounter) Write(p []byte) (int, error) {
	*c += byteCounter(len(p))
	return len(p), nil
}

// A lineCounter is a writer that only counts the line feeds.
type lineCounter int

func (c *lineCounter) Write(p []byte) (int, error) {
	*c += lineCounter(bytes.Count(p, []byte("\n")))
	return len(p), nil
}
