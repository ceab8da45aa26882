package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"math"
	"os"
	"regexp"
	"runtime/pprof"
	"strconv"
	"time"

	"github.com/pfgrep/pfgrep/locate"
)

// A speedRow has the runs for one of the ten patterns.
type speedRow struct {
	file                             string
	query                            query
	wc, xmllint, pugixml             result
	oneCore, twoCores, avx2, generic result
}

func geometricMean(rows []speedRow, ratio func(speedRow) float64) float64 {
	sum := 0.0
	for _, r := range rows {
		sum += math.Log(ratio(r))
	}
	return math.Exp(sum / float64(len(rows)))
}

func (b *bench) atLeast(ratio, least float64) string { return b.target(times(ratio), ratio >= least) }
func (b *bench) atMost(ratio, most float64) string   { return b.target(times(ratio), ratio <= most) }

func (b *bench) coresAndKernels(rows []speedRow) error {
	heading("The same on two cores, and with the other kernels on one", "pattern", "ms", "`xmllint --stream`", "pugixml", "sequential share", "AVX2", "portable")
	ratios := []func(speedRow) float64{
		func(r speedRow) float64 { return r.xmllint.over(r.twoCores) }, func(r speedRow) float64 { return r.pugixml.over(r.twoCores) },
		func(r speedRow) float64 { return r.oneCore.over(r.avx2) }, func(r speedRow) float64 { return r.oneCore.over(r.generic) },
	}
	for _, r := range rows {
		share, err := b.sequentialShare(r.query.pattern, b.path(r.file))
		if err != nil {
			return err
		}
		row(code(r.query.pattern), milliseconds(r.twoCores.took), times(ratios[0](r)), times(ratios[1](r)), fmt.Sprintf("%.0f%%", share), times(ratios[2](r)), times(ratios[3](r)))
	}
	mean := func(i int, least float64) string { return b.atLeast(geometricMean(rows, ratios[i]), least) }
	row("geometric mean", "", mean(0, 16), mean(1, 25), "", mean(2, 0.75), mean(3, 0.3))
	return nil
}

var blockWork = regexp.MustCompile(`([\d.]+)%\s+\S+stream\.\(\*crew\)\.work\n`)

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
	top, err := command{args: []string{"go", "tool", "pprof", "-top", "-cum", profile.Name()}}.run()
	m := blockWork.FindStringSubmatch(top.output)
	if m == nil {
		return 0, errors.Join(err, errors.New("the profile has no work on blocks"))
	}
	parallel, err := strconv.ParseFloat(m[1], 64)
	return 100 - parallel, err
}

func withFile(name string, use func(io.Reader) error) error {
	f, err := os.Open(name)
	if err != nil {
		return err
	}
	return errors.Join(use(f), f.Close())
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
		results, err := b.race(c.more.onCores("0,1"), c.less.onCores("0,1"))
		if err != nil {
			return err
		}
		row(c.work, milliseconds(results[0].took), c.beside, milliseconds(results[1].took), b.atMost(results[0].over(results[1]), c.most))
	}
	return nil
}

const muxRun = "run-mux"

func (b *bench) mux(patterns int, file string) command {
	return command{args: []string{b.self, muxRun, strconv.Itoa(patterns), file}}
}

// runMux has one pattern with a match in each record. The others share its steps in various ways, and have none.
func runMux(patterns, file string) error {
	n, err := strconv.Atoi(patterns)
	mux, counts := &locate.Mux{}, make([]int, n)
	forms := []string{"/corpus/softwarelist/software/f%d", "//software/part/g%d", "//h%d//rom", "//dataarea/i%d/@name"}
	for i := 0; i < n && err == nil; i++ {
		pattern := "//software/description"
		if i > 0 {
			pattern = fmt.Sprintf(forms[i%len(forms)], i)
		}
		err = mux.Handle(pattern, locate.Text, func(*locate.Match) error {
			counts[i]++
			return nil
		})
	}
	if err == nil {
		err = withFile(file, func(f io.Reader) error { return mux.Run(context.Background(), f, locate.Options{Jobs: 2}) })
	}
	if err == nil && counts[0] == 0 {
		return errors.New("the first handler got no match")
	}
	return err
}
