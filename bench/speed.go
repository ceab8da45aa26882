package main

import (
	"fmt"
	"os"
	"strconv"
	"time"

	"github.com/pfgrep/pfgrep/locate"
)

const (
	timesXmllint   = 6
	timesInflater  = 1.2
	longestCompile = 5 * time.Millisecond
)

func (b *bench) speed() error {
	heading("Counting on one core: time, and how many times as fast as each peer",
		"file", "pattern", "matches", "compile, ms", "ms", "GB/s", "`wc -l`", "`xmllint --stream`", "encoding/xml", "pugixml")
	for _, f := range corpus {
		if err := b.speedOn(f); err != nil {
			return err
		}
	}
	return nil
}

func (b *bench) speedOn(f corpusFile) error {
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
		commands = append(commands, b.pfgrep("-c", q.pattern, file), peer(b.path("pugixml"), q.pattern, file))
	}
	for i := range commands {
		commands[i] = commands[i].onCores("0")
	}
	results, err := b.race(commands...)
	if err != nil {
		return err
	}
	wc, xmllint, encodingXML := results[0], results[1], results[2]
	for i, q := range f.queries {
		ours, pugixml := results[3+2*i], results[4+2*i]
		if ours.output != pugixml.output || info.Size() == f.size && ours.output != strconv.Itoa(q.count) {
			return fmt.Errorf("%s in %s: pfgrep counts %s, pugixml %s, and on record is %d", q.pattern, f.name, ours.output, pugixml.output, q.count)
		}
		compile, err := b.compileTime(locate.Syntax{}, q.pattern)
		if err != nil {
			return err
		}
		row(f.name, code(q.pattern), ours.output, b.target(milliseconds(compile), compile < longestCompile),
			milliseconds(ours.took), fmt.Sprintf("%.1f", float64(info.Size())/1e9/ours.took.Seconds()), times(wc.over(ours)),
			b.target(times(xmllint.over(ours)), xmllint.over(ours) >= timesXmllint), times(encodingXML.over(ours)), times(pugixml.over(ours)))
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

func (b *bench) gzip() error {
	heading("Counting in gzip on two cores", "file", "pattern", "ms", "the inflater alone, ms", "time over the inflater's")
	for _, f := range corpus {
		file := b.path(f.name + ".gz")
		for _, q := range f.queries {
			results, err := b.race(
				b.pfgrep("-c", q.pattern, file).onCores("0,1"),
				command{args: []string{b.self, "peer-inflate", file}}.onCores("0,1"),
				b.pfgrep("-c", q.pattern, b.path(f.name)))
			if err != nil {
				return err
			}
			ours, inflater, plain := results[0], results[1], results[2]
			if ours.output != plain.output {
				return fmt.Errorf("%s: %s matches in %s, but %s in the plain file", q.pattern, ours.output, file, plain.output)
			}
			row(f.name+".gz", code(q.pattern), milliseconds(ours.took), milliseconds(inflater.took),
				b.target(times(ours.over(inflater)), ours.over(inflater) <= timesInflater))
		}
	}
	return nil
}
