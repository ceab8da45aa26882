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
		"file", "pattern", "matches", "compile, ms", "ms", "GB/s",
		"`wc -l`", "`xmllint --stream`", "encoding/xml", "pugixml")
	var rows []speedRow
	for _, f := range corpus {
		more, err := b.speedOn(f)
		if err != nil {
			return err
		}
		rows = append(rows, more...)
	}
	if err := b.coresAndKernels(rows); err != nil || b.chart == "" {
		return err
	}
	return drawChart(b.chart, rows)
}

// timeQueries runs the peers and all queries of a file in turns.
func (b *bench) timeQueries(f corpusFile) ([]speedRow, error) {
	file := b.path(f.name)
	var commands []command
	var targets []*result // where the median run of each command goes
	add := func(target *result, cores string, c command) {
		commands = append(commands, c.onCores(cores))
		targets = append(targets, target)
	}
	var wc, xmllint, encodingXML result
	add(&wc, oneCore, newCommand("wc", "-l", file))
	add(&xmllint, oneCore, xmllintParse(file))
	add(&encodingXML, oneCore, newCommand(b.self, encodingXMLPeer, file))
	rows := make([]speedRow, len(f.queries))
	for i, q := range f.queries {
		rows[i] = speedRow{file: f.name, query: q}
		ours := b.pfgrep("-j1", "-c", q.pattern, file)
		add(&rows[i].oneCore, oneCore, ours)
		add(&rows[i].pugixml, oneCore, peer(b.path("pugixml"), q.pattern, file))
		add(&rows[i].avx2, oneCore, ours.under("env", "GODEBUG=cpu.avx512f=off"))
		add(&rows[i].generic, oneCore, newCommand(b.path("pfgrep-purego"), "-j1", "-c", q.pattern, file))
		add(&rows[i].twoCores, twoCores, b.pfgrep("-c", q.pattern, file))
	}
	results, err := b.medians(commands...)
	if err != nil {
		return nil, err
	}
	for i, target := range targets {
		*target = results[i]
	}
	for i := range rows {
		rows[i].wc = wc
		rows[i].xmllint = xmllint
		rows[i].encodingXML = encodingXML
	}
	return rows, nil
}

// checkCounts fails unless all runs agree, also with the count on record if that holds for the file.
func (r speedRow) checkCounts(recordHolds bool) error {
	count := r.oneCore.stdout
	for _, other := range []result{r.twoCores, r.avx2, r.generic} {
		if other.stdout != count {
			return fmt.Errorf("pfgrep counts both %s and %s", count, other.stdout)
		}
	}
	if count != r.pugixml.stdout || recordHolds && count != strconv.Itoa(r.query.count) {
		return fmt.Errorf("pfgrep counts %s, pugixml %s, and on record is %d", count, r.pugixml.stdout, r.query.count)
	}
	return nil
}

// speedOn prints and returns the rows for the queries of a file.
func (b *bench) speedOn(f corpusFile) ([]speedRow, error) {
	info, err := os.Stat(b.path(f.name))
	if err != nil {
		return nil, err
	}
	rows, err := b.timeQueries(f)
	if err != nil {
		return nil, err
	}
	for _, r := range rows {
		if err := r.checkCounts(info.Size() == f.size); err != nil {
			return nil, fmt.Errorf("%s in %s: %w", r.query.pattern, f.name, err)
		}
		compile, err := b.compileTime(locate.Syntax{}, r.query.pattern)
		if err != nil {
			return nil, err
		}
		ours := r.oneCore
		rate := float64(info.Size()) / gigabyte / ours.took.Seconds()
		row(f.name, code(r.query.pattern), ours.stdout, b.timeBelow(compile, longestCompile),
			milliseconds(ours.took), fmt.Sprintf("%.1f", rate), times(r.wc.over(ours)),
			b.atLeast(r.xmllint.over(ours), timesXmllint), times(r.encodingXML.over(ours)), times(r.pugixml.over(ours)))
	}
	return rows, nil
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
