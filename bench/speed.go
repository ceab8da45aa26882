package main

import (
	"fmt"
	"os"
	"strconv"
	"time"

	"github.com/pfgrep/pfgrep/locate"
)

const (
	timesXmllint   = 10
	longestCompile = 5 * time.Millisecond
)

func (b *bench) speed() error {
	heading("Counting on one core: time, and how many times as fast as each peer",
		"file", "pattern", "matches", "compile, ms", "ms", "GB/s", "`wc -l`", "`xmllint --stream`", "encoding/xml", "pugixml")
	var rows []speedRow
	for _, f := range corpus {
		if err := b.speedOn(f, &rows); err != nil {
			return err
		}
	}
	if err := b.coresAndKernels(rows); err != nil || b.chart == "" {
		return err
	}
	return drawChart(b.chart, rows)
}

func (b *bench) speedOn(f corpusFile, rows *[]speedRow) error {
	file := b.path(f.name)
	info, err := os.Stat(file)
	if err != nil {
		return err
	}
	commands := []command{
		{args: []string{"wc", "-l", file}},
		peer("xmllint", "--stream", "--noout", file),
		{args: []string{b.self, "peer-encoding/xml", file}},
	}
	for _, q := range f.queries {
		ours := b.pfgrep("-j1", "-c", q.pattern, file)
		generic := command{args: append([]string{b.path("pfgrep-purego")}, ours.args[1:]...)}
		commands = append(commands, ours, peer(b.path("pugixml"), q.pattern, file), ours.under("env", "GODEBUG=cpu.avx512f=off"), generic)
	}
	for i := range commands {
		commands[i] = commands[i].onCores("0")
	}
	firstOnTwo := len(commands)
	for _, q := range f.queries {
		commands = append(commands, b.pfgrep("-c", q.pattern, file).onCores("0,1"))
	}
	results, err := b.race(commands...)
	if err != nil {
		return err
	}
	wc, xmllint, encodingXML := results[0], results[1], results[2]
	for i, q := range f.queries {
		own := results[3+4*i:]
		ours, pugixml := own[0], own[1]
		*rows = append(*rows, speedRow{f.name, q, wc, xmllint, pugixml, ours, results[firstOnTwo+i], own[2], own[3]})
		for _, other := range []result{results[firstOnTwo+i], own[2], own[3]} {
			if other.output != ours.output {
				return fmt.Errorf("%s in %s: pfgrep counts both %s and %s", q.pattern, f.name, ours.output, other.output)
			}
		}
		if ours.output != pugixml.output || info.Size() == f.size && ours.output != strconv.Itoa(q.count) {
			return fmt.Errorf("%s in %s: pfgrep counts %s, pugixml %s, and on record is %d", q.pattern, f.name, ours.output, pugixml.output, q.count)
		}
		compile, err := b.compileTime(locate.Syntax{}, q.pattern)
		if err != nil {
			return err
		}
		row(f.name, code(q.pattern), ours.output, b.target(milliseconds(compile), compile < longestCompile),
			milliseconds(ours.took), fmt.Sprintf("%.1f", float64(info.Size())/1e9/ours.took.Seconds()), times(wc.over(ours)),
			b.atLeast(xmllint.over(ours), timesXmllint), times(encodingXML.over(ours)), times(pugixml.over(ours)))
	}
	return nil
}

// compileTime returns a mean, since the collector's share differs from run to run.
func (b *bench) compileTime(syntax locate.Syntax, pattern string) (time.Duration, error) {
	start := time.Now()
	for range b.rounds {
		if _, err := syntax.Compile(pattern); err != nil {
			return 0, err
		}
	}
	return time.Since(start) / time.Duration(b.rounds), nil
}
