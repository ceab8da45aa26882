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

const pagesPackage, cascadiaPeer = "python3.11-doc", "peer-cascadia"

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

func runCascadia(selector, dir string) error {
	pages, err := pagesBelow(dir)
	compiled, total := cascadia.MustCompile(selector), 0
	for i := 0; i < len(pages) && err == nil; i++ {
		var nodes []*html.Node
		nodes, err = cascadiaNodes(compiled, pages[i])
		total += len(nodes)
	}
	fmt.Println(total)
	return err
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
	attrs := slices.SortedFunc(slices.Values(m.Attrs), func(a, b locate.Attr) int { return strings.Compare(a.Name, b.Name) })
	return fmt.Sprintf("%s %q %q", m.Path, attrs, m.Text)
}

// sameNodes returns their number.
func sameNodes(selector string, pages []string) (total int, err error) {
	pattern, err := locate.Syntax{Lang: locate.CSS}.Compile(selector)
	for i := 0; i < len(pages) && err == nil; i++ {
		theirs, errTheirs := cascadiaNodes(cascadia.MustCompile(selector), pages[i])
		page, errPage := os.ReadFile(pages[i])
		total += len(theirs)
		o := locate.Options{Format: locate.HTML, Want: locate.Path | locate.Attrs | locate.Text}
		err = errors.Join(errTheirs, errPage, pattern.Run(context.Background(), strings.NewReader(string(page)), o, func(m *locate.Match) error {
			if len(theirs) == 0 || describeMatch(m) != describeNode(theirs[0]) {
				return fmt.Errorf("%s: %s: cascadia does not find %.200s", pages[i], selector, describeMatch(m))
			}
			theirs = theirs[1:]
			return nil
		}))
		if err == nil && len(theirs) > 0 {
			err = fmt.Errorf("%s: %s: pfgrep does not find %.200s", pages[i], selector, describeNode(theirs[0]))
		}
	}
	return total, err
}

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
	heading(fmt.Sprintf("Selectors on %d pages of HTML, counting on one core", len(pages)), "selector", "nodes, the same as cascadia's", "ms", "times as fast as cascadia")
	for _, selector := range selectors {
		total, err := sameNodes(selector, pages)
		if err != nil {
			return err
		}
		results, err := b.race(b.pfgrep("--css", "-rc", "--include", "*.html", selector, dir).onCores("0"), command{args: []string{b.self, cascadiaPeer, selector, dir}}.onCores("0"))
		if err != nil {
			return err
		}
		speed := results[1].over(results[0])
		row(code(selector), fmt.Sprint(total), milliseconds(results[0].took), b.target(times(speed), speed >= leastSpeed || selector == irregularSelector))
	}
	return b.htmlTable()
}

func (b *bench) htmlTable() error {
	const rows, mostMemory = 10_500_000, 32
	var size, printed byteCounter
	var lines lineCounter
	table, w := io.Pipe()
	go func() {
		out := bufio.NewWriterSize(io.MultiWriter(&size, w), 1<<16)
		_, _ = out.WriteString("<!doctype html><title>Export</title><table>\n") // Flush has the error
		for i := range rows {
			_, _ = fmt.Fprintf(out, `<tr><td>%d<td class=name>Smith &amp; daughter<td><a href="/order/%[1]d">order</a><td>%d.50`, i, i%1000)
		}
		w.CloseWithError(out.Flush())
	}()
	args := []string{"--css", "--csv", "-F", "id=td:first-child", "-F", "name=.name", "-F", "link=a::attr(href)", "-F", "sum=td:last-child", "tr"}
	search := b.pfgrep(args...)
	search.input, search.output = table, io.MultiWriter(&printed, &lines)
	r, peak, err := search.peakMemory()
	if err = errors.Join(err, table.Close()); err != nil {
		return err
	} else if lines != rows+1 {
		return fmt.Errorf("a table of %d rows gives %d lines", rows, lines)
	}
	heading(fmt.Sprintf("A table of %.2f GB without end tags, through a pipe", float64(size)/1e9), "arguments", "output, bytes", "seconds", "peak, MB")
	row(code(strings.Join(args, " ")), fmt.Sprint(printed), fmt.Sprintf("%.1f", r.took.Seconds()), b.target(fmt.Sprintf("%.0f", peak), peak < mostMemory))
	return nil
}

type lineCounter int

func (c *lineCounter) Write(p []byte) (int, error) {
	*c += lineCounter(strings.Count(string(p), "\n"))
	return len(p), nil
}
