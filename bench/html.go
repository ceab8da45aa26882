package main

import (
	"bufio"
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/andybalholm/cascadia"
	"golang.org/x/net/html"

	"github.com/pfgrep/pfgrep/locate"
)

const pagesPackage = "python3.11-doc"

var selectors = []string{
	"a[href]",
	"div.highlight > pre span.k",
	`a.reference.external[href^="https://"]`,
	"dl.py dt:first-child + dd > p:last-child",
	"table tr:nth-child(odd) > td:nth-last-child(2)",
	"section:has(pre) > h2 ~ p:not(:empty):nth-of-type(2)",
	irregularSelector,
}

// irregularSelector takes two scans, and has no target.
const irregularSelector = "li > :only-of-type"

func pagesBelow(dir string) (pages []string, err error) {
	err = filepath.WalkDir(dir, func(path string, entry fs.DirEntry, err error) error {
		if err == nil && entry.Type().IsRegular() && strings.HasSuffix(path, ".html") {
			pages = append(pages, path)
		}
		return err
	})
	return pages, err
}

func cascadiaNodes(selector cascadia.Selector, page string) ([]*html.Node, error) {
	f, err := os.Open(page)
	if err != nil {
		return nil, err
	}
	root, err := html.Parse(f)
	if err = errors.Join(err, f.Close()); err != nil {
		return nil, err
	}
	return selector.MatchAll(root), nil
}

// runCascadia prints the number of nodes that a selector has in the pages below a directory.
func runCascadia(selector, dir string) error {
	pages, err := pagesBelow(dir)
	if err != nil {
		return err
	}
	compiled := cascadia.MustCompile(selector)
	total := 0
	for _, page := range pages {
		nodes, err := cascadiaNodes(compiled, page)
		if err != nil {
			return err
		}
		total += len(nodes)
	}
	fmt.Println(total)
	return nil
}

// describeNode tells an element by its path, its attributes and its text.
func describeNode(n *html.Node) string {
	var path, text strings.Builder
	for _, outer := range slices.Backward(slices.Collect(n.Ancestors())) {
		path.WriteString(outer.Data + "/")
	}
	for inner := range n.Descendants() {
		if inner.Type == html.TextNode {
			text.WriteString(inner.Data)
		}
	}
	attrs := []locate.Attr{}
	for _, a := range n.Attr {
		attrs = append(attrs, locate.Attr{Name: a.Key, Value: a.Val})
	}
	return describeMatch(&locate.Match{Path: path.String() + n.Data, Attrs: attrs, Text: []byte(text.String())})
}

func describeMatch(m *locate.Match) string {
	// Package html sorts the attributes of some elements.
	byName := func(a, b locate.Attr) int { return strings.Compare(a.Name, b.Name) }
	attrs := slices.SortedFunc(slices.Values(m.Attrs), byName)
	return fmt.Sprintf("%s %q %q", m.Path, attrs, m.Text)
}

// checkSameNodes fails unless pfgrep and cascadia select the same nodes, and returns the number of those.
func checkSameNodes(selector string, pages []string) (total int, err error) {
	pattern, err := locate.Syntax{Lang: locate.CSS}.Compile(selector)
	if err != nil {
		return 0, err
	}
	for _, page := range pages {
		theirs, err := cascadiaNodes(cascadia.MustCompile(selector), page)
		if err != nil {
			return 0, err
		}
		total += len(theirs)
		err = withFile(page, func(f io.Reader) error { return checkMatches(pattern, f, theirs) })
		if err != nil {
			return 0, fmt.Errorf("%s: %s: %w", page, selector, err)
		}
	}
	return total, nil
}

// checkMatches fails unless the matches in a page are cascadia's nodes, in their order.
func checkMatches(pattern *locate.Pattern, page io.Reader, theirs []*html.Node) error {
	options := locate.Options{Format: locate.HTML, Want: locate.Path | locate.Attrs | locate.Text}
	err := pattern.Run(context.Background(), page, options, func(m *locate.Match) error {
		if len(theirs) == 0 || describeMatch(m) != describeNode(theirs[0]) {
			return fmt.Errorf("cascadia does not find %.200s", describeMatch(m))
		}
		theirs = theirs[1:]
		return nil
	})
	if err == nil && len(theirs) > 0 {
		return fmt.Errorf("pfgrep does not find %.200s", describeNode(theirs[0]))
	}
	return err
}

// html times selectors on real pages beside cascadia, and then a table that is too large to load.
func (b *bench) html() error {
	const leastSpeed = 2
	dir, err := b.unpacked(pagesPackage)
	if err != nil {
		return err
	}
	pages, err := pagesBelow(dir)
	if err != nil {
		return err
	}
	heading(fmt.Sprintf("Selectors on %d pages of HTML, counting on one core", len(pages)),
		"selector", "nodes, the same as cascadia's", "ms", "times as fast as cascadia")
	for _, selector := range selectors {
		total, err := checkSameNodes(selector, pages)
		if err != nil {
			return err
		}
		ours, theirs, err := b.medianPair(
			b.pfgrep("--css", "-rc", "--include", "*.html", selector, dir).onCores(oneCore),
			newCommand(b.self, cascadiaPeer, selector, dir).onCores(oneCore))
		if err != nil {
			return err
		}
		speed := theirs.over(ours)
		met := speed >= leastSpeed || selector == irregularSelector
		row(code(selector), fmt.Sprint(total), milliseconds(ours.took), b.target(times(speed), met))
	}
	return b.htmlTable()
}

// writeTable writes an HTML table whose rows and cells have no end tags.
func writeTable(w io.Writer, rows int) error {
	const rowFormat = `<tr><td>%d<td class=name>Smith &amp; daughter<td><a href="/order/%[1]d">order</a><td>%d.50`
	out := bufio.NewWriterSize(w, 1<<16)
	_, _ = out.WriteString("<!doctype html><title>Export</title><table>\n") // Flush returns the error.
	for i := range rows {
		_, _ = fmt.Fprintf(out, rowFormat, i, i%1000)
	}
	return out.Flush()
}

func (b *bench) htmlTable() error {
	const rows, mostMemory = 10_500_000, 32
	var size, printed byteCounter
	var lines lineCounter
	table, w := io.Pipe()
	go func() { w.CloseWithError(writeTable(io.MultiWriter(&size, w), rows)) }()
	args := strings.Fields(
		"--css --csv -F id=td:first-child -F name=.name -F link=a::attr(href) -F sum=td:last-child tr")
	search := b.pfgrep(args...)
	search.input = table
	search.output = io.MultiWriter(&printed, &lines)
	r, peak, err := search.peakMemory()
	if err := errors.Join(err, table.Close()); err != nil {
		return err
	}
	if lines != rows+1 {
		return fmt.Errorf("a table of %d rows gives %d lines", rows, lines)
	}
	heading(fmt.Sprintf("A table of %.2f GB without end tags, through a pipe", float64(size)/gigabyte),
		"arguments", "output, bytes", "seconds", "peak, MB")
	row(code(strings.Join(args, " ")), fmt.Sprint(printed), seconds(r.took), b.peakBelow(peak, mostMemory))
	return nil
}
