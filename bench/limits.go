package main

import (
	"fmt"
	"os"
	"strings"
	"time"
)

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

func (b *bench) limits() error {
	heading("Refusing hostile input", "input", "ms", "peak, MB")
	for _, c := range [][3]string{
		{"an entity bomb", `<!DOCTYPE a [<!ENTITY e30 "x">` + numbered(`<!ENTITY e%d "`+strings.Repeat("&e%[2]d;", 10)+`">`, 30) + "]><a>&e0;</a>", "--max-amplification"},
		{"10 million nested elements", strings.Repeat("<a>", 1e7) + strings.Repeat("</a>", 1e7), "--max-depth"},
	} {
		search, err := b.searchIn("hostile.xml", c[1], "--text", "a")
		if err != nil {
			return err
		}
		search.allowedStatus = 2
		r, peak, err := search.peakMemory()
		if err != nil {
			return err
		}
		if !strings.Contains(r.complaints, c[2]) {
			return fmt.Errorf("%s is not refused: %s", c[0], r.complaints)
		}
		row(c[0], b.target(milliseconds(r.took), r.took < time.Second), b.target(fmt.Sprintf("%.0f", peak), peak < 100))
	}
	return b.growth()
}

func (b *bench) growth() error {
	const mostGrowth = 20 // quadratic would be 100
	heading("Ten times the input", "what grows", "from", "ms", "ms after", "time grows")
	for _, c := range []struct {
		what     string
		n        int
		args     []string
		document func(n int) string
	}{
		{"attributes in a tag", 100_000, []string{"-c", "a[@absent or @x]"}, func(n int) string { return "<a" + numbered(` x%d="%d"`, n) + "/>" }},
		{"the same, with --strict", 100_000, []string{"--strict", "-c", "@*"}, func(n int) string { return "<a" + numbered(` x%d="%d"`, n) + "/>" }},
		{"depth", 100_000, []string{"--max-depth=2M", "-c", `a[contains(., "y")]`}, func(n int) string { return strings.Repeat("<a>x", n) + strings.Repeat("</a>", n) }},
		{"distinct names", 100_000, []string{"-c", "*[*]"}, func(n int) string { return "<r>" + numbered("<a%[1]d><b%[2]d/></a%[1]d>", n) + "</r>" }},
		{"the length of a tag", 10_000_000, []string{"-c", `a[@x = "y"]`}, func(n int) string { return `<a x="` + strings.Repeat("x", n) + `"/>` }},
		{"entities with markup", 100_000, []string{"-c", "b"}, func(n int) string {
			return `<!DOCTYPE a [<!ENTITY e "<b>text</b>">]><a>` + strings.Repeat("&e;", n) + "</a>"
		}},
	} {
		var searches []command
		for i, n := range []int{c.n, 10 * c.n} {
			search, err := b.searchIn(fmt.Sprintf("growing%d.xml", i), c.document(n), c.args...)
			if searches = append(searches, search); err != nil {
				return err
			}
		}
		results, err := b.race(searches...)
		if err != nil {
			return err
		}
		growth := results[1].over(results[0])
		row(c.what, fmt.Sprint(c.n), milliseconds(results[0].took), milliseconds(results[1].took), b.target(times(growth), growth < mostGrowth))
	}
	return nil
}
