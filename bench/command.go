package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os/exec"
	"slices"
	"strings"
	"time"
)

const commandTimeout = 10 * time.Minute

// A command is a program to run.
type command struct {
	args          []string
	dir           string
	input         io.Reader
	output        io.Writer // nil: keep it in the result
	silent        bool      // its output goes to the null device
	allowedStatus int       // an exit status other than zero that is no failure
}

type result struct {
	output, complaints string
	took               time.Duration
}

func (c command) under(wrapper ...string) command {
	c.args = slices.Concat(wrapper, c.args)
	return c
}

func (c command) onCores(list string) command { return c.under("taskset", "-c", list) }

func (c command) run() (result, error) {
	ctx, cancel := context.WithTimeout(context.Background(), commandTimeout)
	defer cancel()
	var output, complaints strings.Builder
	cmd := exec.CommandContext(ctx, c.args[0], c.args[1:]...)
	cmd.Dir, cmd.Stdin, cmd.Stdout, cmd.Stderr = c.dir, c.input, c.output, &complaints
	if c.output == nil && !c.silent {
		cmd.Stdout = &output
	}
	start := time.Now()
	err := cmd.Run()
	r := result{strings.TrimSpace(output.String()), strings.TrimSpace(complaints.String()), time.Since(start)}
	if exit, ok := errors.AsType[*exec.ExitError](err); err == nil || ok && exit.ExitCode() == c.allowedStatus {
		return r, nil
	}
	return r, fmt.Errorf("%s: %w\n%s", strings.Join(c.args, " "), err, r.complaints)
}

// race runs the commands in turns, so that a slow spell of the machine hits all
// alike, and returns the median run of each.
func (b *bench) race(commands ...command) ([]result, error) {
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
	medians := make([]result, len(commands))
	for i, all := range runs {
		slices.SortFunc(all, func(a, b result) int { return int(a.took - b.took) })
		medians[i] = all[len(all)/2]
	}
	return medians, nil
}

func (r result) over(other result) float64 { return r.took.Seconds() / other.took.Seconds() }

func milliseconds(d time.Duration) string {
	if d < 10*time.Millisecond {
		return fmt.Sprintf("%.1f", d.Seconds()*1000)
	}
	return fmt.Sprintf("%.0f", d.Seconds()*1000)
}

func times(ratio float64) string { return fmt.Sprintf("%.3g×", ratio) }
