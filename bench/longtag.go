package main

import (
	"fmt"
	"io"
	"os"
	"strings"
)

// longTag measures the memory for one tag of 200 MB, as a multiple of that tag.
func (b *bench) longTag() error {
	const size, mostTimes = 200 * megabyte, 2.5
	heading("A tag of 200 MB", "input", "work", "from", "peak, MB", "times the tag")
	value := strings.Repeat("x", size)
	for _, input := range []struct{ what, start string }{
		{"XML", ""},
		{"XML in ISO-8859-1", `<?xml version="1.0" encoding="ISO-8859-1"?>`},
		{"HTML", "<!doctype html>"},
	} {
		document := input.start + `<a x="` + value + `">text</a>`
		for _, work := range [][]string{{"-c", "a"}, {"a"}} {
			fromFile, err := b.searchIn("long-tag", document, work...)
			if err != nil {
				return err
			}
			fromPipe := b.pfgrep(work...)
			fromPipe.input = strings.NewReader(document)
			for i, search := range []command{fromFile, fromPipe} {
				search.output = io.Discard
				_, peak, err := search.peakMemory()
				if err != nil {
					return err
				}
				ratio := peak * megabyte / size
				row(input.what, code(strings.Join(work, " ")), []string{"a file", "a pipe"}[i],
					fmt.Sprintf("%.0f", peak), b.target(times(ratio), ratio < mostTimes))
			}
		}
	}
	return os.Remove(b.path("long-tag"))
}
