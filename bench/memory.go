package main

import (
	"bytes"
	"fmt"
	"io"
	"os"
	"strconv"
	"strings"
)

// memory pipes ten copies of the records of mame.xml, under one root, through pfgrep.
func (b *bench) memory() error {
	document, err := os.ReadFile(b.path("mame.xml"))
	if err != nil {
		return err
	}
	const copies = 10
	records := document[len(corpusStart) : len(document)-len(corpusEnd)]
	heading(fmt.Sprintf("Peak memory for %.2f GB through a pipe", copies*float64(len(records))/gigabyte),
		"work", "arguments", "output, bytes", "seconds", "peak, MB", "for a tenth: seconds", "peak, MB")
	for _, c := range []struct {
		work  string
		args  []string
		limit float64
	}{
		{"counting", []string{"-c", `//software[year="1985"]/description`}, 32},
		{"printing records", []string{"//software"}, 32},
		{"printing the root whole", []string{"/corpus"}, 32},
		{"no match", []string{`//software[year="never"]`}, 32},
		{"millions wait, then fail", []string{"/corpus[nothing]//rom"}, 100},
		{"millions wait, then match", []string{"/corpus[not(nothing)]//rom"}, 100},
	} {
		var printed byteCounter
		search := func(copies int) (result, float64, error) {
			parts := []io.Reader{strings.NewReader(corpusStart)}
			for range copies {
				parts = append(parts, bytes.NewReader(records))
			}
			search := b.pfgrep(c.args...).onCores(twoCores)
			search.input = io.MultiReader(append(parts, strings.NewReader(corpusEnd))...)
			search.output = &printed
			printed = 0
			return search.peakMemory()
		}
		short, shortPeak, err := search(1)
		if err != nil {
			return err
		}
		r, peak, err := search(copies)
		if err != nil {
			return err
		}
		isLinear := r.over(short) < 1.5*copies
		row(c.work, code(strings.Join(c.args, " ")), strconv.Itoa(int(printed)),
			b.target(seconds(r.took), isLinear), b.peakBelow(peak, c.limit),
			fmt.Sprintf("%.2f", short.took.Seconds()), fmt.Sprintf("%.0f", shortPeak))
	}
	return nil
}
