package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"regexp"
	"runtime/pprof"
	"strconv"
	"time"

	"github.com/pfgrep/pfgrep/locate"
)

// A speedRow has the runs for one of the ten patterns.
type speedRow struct {
	file                              string
	query                             query
	wc, xmllint, encodingXML, pugixml result
	oneCore, twoCores, avx2, generic  result
}

func meanOver(rows []speedRow, ratio func(speedRow) float64) float64 {
	var ratios []float64
	for _, r := range rows {
		ratios = append(ratios, ratio(r))
	}
	return geometricMean(ratios)
}

// The ratios of a row. Above 1, the run on two cores, or the other kernel, is the faster one.
func (r speedRow) overXmllint() float64  { return r.xmllint.over(r.twoCores) }
func (r speedRow) overPugixml() float64  { return r.pugixml.over(r.twoCores) }
func (r speedRow) avx2Speed() float64    { return r.oneCore.over(r.avx2) }
func (r speedRow) genericSpeed() float64 { return r.oneCore.over(r.generic) }

// coresAndKernels prints the second table of the section speed.
func (b *bench) coresAndKernels(rows []speedRow) error {
	heading("The same on two cores, and with the other kernels on one",
		"pattern", "ms", "`xmllint --stream`", "pugixml", "sequential share", "AVX2", "portable")
	for _, r := range rows {
		share, err := b.sequentialShare(r.query.pattern, b.path(r.file))
		if err != nil {
			return err
		}
		row(code(r.query.pattern), milliseconds(r.twoCores.took), times(r.overXmllint()), times(r.overPugixml()),
			fmt.Sprintf("%.0f%%", share), times(r.avx2Speed()), times(r.genericSpeed()))
	}
	mean := func(ratio func(speedRow) float64, least float64) string {
		return b.atLeast(meanOver(rows, ratio), least)
	}
	row("geometric mean", "", mean(speedRow.overXmllint, 16), mean(speedRow.overPugixml, 25),
		"", mean(speedRow.avx2Speed, 0.75), mean(speedRow.genericSpeed, 0.3))
	return nil
}

// blockWork finds, in the output of pprof, the share of the function that scans a block on a worker.
var blockWork = regexp.MustCompile(`([\d.]+)%\s+\S+stream\.\(\*scanPool\)\.work\n`)

// sequentialShare profiles a count, for the percentage of its processor time that is not work on blocks.
func (b *bench) sequentialShare(pattern, file string) (float64, error) {
	p, err := locate.Compile(pattern)
	if err != nil {
		return 0, err
	}
	profile, err := os.Create(b.path("profile"))
	if err == nil {
		err = pprof.StartCPUProfile(profile)
	}
	if err != nil {
		return 0, err
	}
	for start := time.Now(); err == nil && time.Since(start) < 2*time.Second; {
		err = withFile(file, func(f io.Reader) error {
			_, err := p.Count(context.Background(), f, locate.Options{Jobs: 2})
			return err
		})
	}
	pprof.StopCPUProfile()
	if err := errors.Join(err, profile.Close()); err != nil {
		return 0, err
	}
	top, err := newCommand("go", "tool", "pprof", "-top", "-cum", profile.Name()).run()
	m := blockWork.FindStringSubmatch(top.stdout)
	if m == nil {
		return 0, errors.Join(err, errors.New("the profile has no work on blocks"))
	}
	parallel, err := strconv.ParseFloat(m[1], 64)
	return 100 - parallel, err
}

// scale compares work on two cores with counting in one file.
func (b *bench) scale() error {
	file, many := b.path("mame.xml"), b.path("mame-data/usr/share/games/mame/hash")
	printing := b.pfgrep("software", file)
	printing.silent = true
	counting := b.pfgrep("-c", "software", file)
	heading("More work, on two cores", "work", "ms", "beside", "ms", "ratio")
	for _, c := range []struct {
		work, beside string
		more, less   command
		most         float64
	}{
		{"printing every `software`", "counting them", printing, counting, 1.5},
		{"`-rc` over mame-data's files", "the same in one file", b.pfgrep("-rc", "software", many), counting, 1.5},
		{"1,000 patterns with a handler each, compiling included", "one", b.mux(1000, file), b.mux(1, file), 3},
	} {
		more, less, err := b.medianPair(c.more.onCores(twoCores), c.less.onCores(twoCores))
		if err != nil {
			return err
		}
		row(c.work, milliseconds(more.took), c.beside, milliseconds(less.took), b.atMost(more.over(less), c.most))
	}
	return nil
}

// mux returns the command that runs [runMux] in a process of its own.
func (b *bench) mux(patterns int, file string) command {
	return newCommand(b.self, muxRun, strconv.Itoa(patterns), file)
}

// runMux searches a file for a number of patterns. The first has a match in each record. The others share
// its steps in various ways, and have none.
func runMux(patterns, file string) error {
	n, err := strconv.Atoi(patterns)
	if err != nil {
		return err
	}
	var mux locate.Mux
	counts := make([]int, n)
	forms := []string{"/corpus/softwarelist/software/f%d", "//software/part/g%d", "//h%d//rom", "//dataarea/i%d/@name"}
	for i := range n {
		pattern := "//software/description"
		if i > 0 {
			pattern = fmt.Sprintf(forms[i%len(forms)], i)
		}
		err := mux.Handle(pattern, locate.Text, func(*locate.Match) error {
			counts[i]++
			return nil
		})
		if err != nil {
			return err
		}
	}
	err = withFile(file, func(f io.Reader) error { return mux.Run(context.Background(), f, locate.Options{Jobs: 2}) })
	if err == nil && counts[0] == 0 {
		return errors.New("the first handler got no match")
	}
	return err
}
