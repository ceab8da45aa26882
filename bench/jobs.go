package main

import (
	"strings"
)

// jobs times the work on a whole file that is not counting.
func (b *bench) jobs() error {
	const mostMemory = 32
	file := b.path("mame.xml")
	heading("Other work on mame.xml, on one core", "arguments", "ms", "times as fast as `xmllint --stream`", "peak, MB")
	for _, c := range []struct {
		args       []string
		leastSpeed float64
	}{
		{[]string{"--outline"}, 3},
		{strings.Fields("--csv -F @name -F description -F year -F publisher -F list=../@name software"), 3},
		{[]string{"--delete", "rom"}, 3},
		{[]string{"--wrap", "all", "software"}, 0},
		{[]string{"--tally", "year"}, 0},
		{[]string{"--jsonl", "software"}, 0},
		{[]string{"-c", "software[year > count(part) + 1990]"}, 0},
		{[]string{"--strict", "-c", "software"}, 0},
	} {
		job := b.pfgrep(append(c.args, file)...).onCores(oneCore)
		job.silent = true
		ours, xmllint, err := b.medianPair(job, xmllintParse(file).onCores(oneCore))
		if err != nil {
			return err
		}
		_, peak, err := job.peakMemory()
		if err != nil {
			return err
		}
		row(code(strings.Join(c.args, " ")), milliseconds(ours.took), b.atLeast(xmllint.over(ours), c.leastSpeed),
			b.peakBelow(peak, mostMemory))
	}
	return nil
}
