package main

import (
	"crypto/sha256"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
)

// against times this checkout beside another build of the command, on the workloads that match a regular expression.
// It needs none of the peers. The ratios have no target, since only the reader knows how noisy the machine is.
func (b *bench) against(otherBuild, rows string) (err error) {
	filter, err := regexp.Compile(rows)
	if err != nil {
		return fmt.Errorf("--rows: %w", err)
	}
	root, err := moduleRoot()
	if err != nil {
		return err
	}
	workloads, err := readWorkloads(filepath.Join(root, "..", "shared", "bench"), filter)
	if err != nil {
		return err
	}
	// The other build may be the one that an earlier run has left in b.dir, so this one goes elsewhere.
	buildDir, err := os.MkdirTemp("", "pfgrep-bench-")
	if err != nil {
		return err
	}
	defer func() { err = errors.Join(err, os.RemoveAll(buildDir)) }()
	builds := buildPair{ours: filepath.Join(buildDir, "pfgrep"), other: otherBuild}
	if err := buildPfgrep(builds.ours); err != nil {
		return err
	}
	for _, w := range workloads {
		if err := b.checkSameOutput(builds, w); err != nil {
			return err
		}
	}
	return b.timeBuilds(builds, workloads)
}

// A buildPair has the paths of the two programs that are compared.
type buildPair struct{ ours, other string }

// workloadCommand returns the command that runs a workload with one build, and discards its output.
func (b *bench) workloadCommand(program string, w workload) command {
	args := slices.Concat([]string{program}, w.args, []string{b.path(w.file)})
	return command{args: args, silent: true, allowedStatus: noMatchStatus}
}

// checkSameOutput runs a workload once with each build, which also brings its file into the page cache.
func (b *bench) checkSameOutput(builds buildPair, w workload) error {
	if _, err := os.Stat(b.path(w.file)); err != nil {
		return fmt.Errorf("%w\n../shared/tools/make-corpus builds the files, and --dir says where they are", err)
	}
	ours, err := b.workloadCommand(builds.ours, w).outputDigest()
	if err != nil {
		return err
	}
	other, err := b.workloadCommand(builds.other, w).outputDigest()
	if err != nil {
		return err
	}
	if ours != other {
		return fmt.Errorf("%s: the two builds print different bytes", w)
	}
	return nil
}

// outputDigest runs c and returns a hash of its output, which can be too large to keep.
func (c command) outputDigest() (string, error) {
	digest := sha256.New()
	c.output = digest
	_, err := c.run()
	return string(digest.Sum(nil)), err
}

// timeBuilds prints a row for each workload, and then the geometric means of the ratios.
func (b *bench) timeBuilds(builds buildPair, workloads []workload) error {
	title := fmt.Sprintf("This checkout against %s: the best of %d runs, and above 1× this one is slower",
		builds.other, b.rounds)
	heading(title, "file", "arguments",
		"one core: ms", "other, ms", "ratio", "two cores: ms", "other, ms", "ratio")
	ratios := map[string][]float64{} // by the list of cores
	for _, w := range workloads {
		cells := []string{w.file, code(strings.Join(w.args, " "))}
		for _, cores := range []string{oneCore, twoCores} {
			runs, err := b.runInTurns(
				b.workloadCommand(builds.ours, w).onCores(cores),
				b.workloadCommand(builds.other, w).onCores(cores))
			if err != nil {
				return err
			}
			ours, other := runs[0][0], runs[1][0]
			ratios[cores] = append(ratios[cores], ours.over(other))
			cells = append(cells, milliseconds(ours.took), milliseconds(other.took), times(ours.over(other)))
		}
		row(cells...)
	}
	row("geometric mean", "",
		"", "", times(geometricMean(ratios[oneCore])),
		"", "", times(geometricMean(ratios[twoCores])))
	return nil
}
