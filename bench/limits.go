package main

import (
	"fmt"
	"os"
	"strings"
	"time"
)

// numbered repeats a format n times, with the arguments i and i+1.
func numbered(format string, n int) string {
	var b strings.Builder
	for i := range n {
		fmt.Fprintf(&b, format, i, i+1)
	}
	return b.String()
}

// searchIn writes a document to a file, and returns the command that searches it.
func (b *bench) searchIn(name, document string, args ...string) (command, error) {
	return b.pfgrep(append(args, b.path(name))...), os.WriteFile(b.path(name), []byte(document), 0o600)
}

// limits measures how soon hostile input is refused, and then how time grows with the input.
func (b *bench) limits() error {
	const longest, mostMemory = time.Second, 100
	entities := numbered(`<!ENTITY e%d "`+strings.Repeat("&e%[2]d;", 10)+`">`, 30)
	heading("Refusing hostile input", "input", "ms", "peak, MB")
	for _, c := range []struct{ what, document, flag string }{
		{"an entity bomb", `<!DOCTYPE a [<!ENTITY e30 "x">` + entities + "]><a>&e0;</a>", "--max-amplification"},
		{"10 million nested elements", strings.Repeat("<a>", 1e7) + strings.Repeat("</a>", 1e7), "--max-depth"},
	} {
		search, err := b.searchIn("hostile.xml", c.document, "--text", "a")
		if err != nil {
			return err
		}
		search.allowedStatus = errorStatus
		r, peak, err := search.peakMemory()
		if err != nil {
			return err
		}
		if !strings.Contains(r.stderr, c.flag) {
			return fmt.Errorf("%s is not refused: %s", c.what, r.stderr)
		}
		row(c.what, b.timeBelow(r.took, longest), b.peakBelow(peak, mostMemory))
	}
	return b.growth()
}

func manyAttributes(n int) string { return "<a" + numbered(` x%d="%d"`, n) + "/>" }

// growingInputs are documents with one dimension n, in which a careless search would be quadratic.
var growingInputs = []struct {
	what     string
	n        int
	args     []string
	document func(n int) string
}{
	{"attributes in a tag", 100_000, []string{"-c", "a[@absent or @x]"}, manyAttributes},
	{"the same, with --strict", 100_000, []string{"--strict", "-c", "@*"}, manyAttributes},
	{"depth", 100_000, []string{"--max-depth=2M", "-c", `a[contains(., "y")]`}, func(n int) string {
		return strings.Repeat("<a>x", n) + strings.Repeat("</a>", n)
	}},
	{"distinct names", 100_000, []string{"-c", "*[*]"}, func(n int) string {
		return "<r>" + numbered("<a%[1]d><b%[2]d/></a%[1]d>", n) + "</r>"
	}},
	{"the length of a tag", 10_000_000, []string{"-c", `a[@x = "y"]`}, func(n int) string {
		return `<a x="` + strings.Repeat("x", n) + `"/>`
	}},
	{"entities with markup", 100_000, []string{"-c", "b"}, func(n int) string {
		return `<!DOCTYPE a [<!ENTITY e "<b>text</b>">]><a>` + strings.Repeat("&e;", n) + "</a>"
	}},
}

func (b *bench) growth() error {
	const mostGrowth = 20 // Quadratic time would grow 100 times.
	heading("Ten times the input", "what grows", "from", "ms", "ms after", "time grows")
	for _, c := range growingInputs {
		searchSmall, err := b.searchIn("growing0.xml", c.document(c.n), c.args...)
		if err != nil {
			return err
		}
		searchLarge, err := b.searchIn("growing1.xml", c.document(10*c.n), c.args...)
		if err != nil {
			return err
		}
		small, large, err := b.medianPair(searchSmall, searchLarge)
		if err != nil {
			return err
		}
		growth := large.over(small)
		row(c.what, fmt.Sprint(c.n), milliseconds(small.took), milliseconds(large.took),
			b.target(times(growth), growth < mostGrowth))
	}
	return nil
}
