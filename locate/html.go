package locate

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"sort"

	"golang.org/x/net/html"

	"github.com/pfgrep/pfgrep/stream"
)

// A Format is a way to read an input.
type Format uint8

// The formats.
const (
	// Detect takes an input for HTML if it begins with HTML's doctype or with <html>, unless
	// Strict, Recover or DTD is set. A [Matcher] takes it for XML.
	Detect Format = iota
	XML
	// HTML gives the tree that a browser builds. Where that would move a node which has
	// been passed, the node stays, and there is one warning.
	HTML
	// BrowserTree takes the tree from [html.Parse], in memory. Offsets, lines and Source refer
	// to a serialisation of that tree. A [Matcher] and [Pattern.Delete] refuse it.
	BrowserTree

	serialisedTree
)

// An input is decompressed, and in a format that a scanner reads.
type input struct {
	io.Reader
	io.Closer
}

// open settles o.Format.
func open(source io.Reader, o *Options) (input, error) {
	decompressed := stream.Decompress(source, o.Jobs)
	in := input{decompressed, decompressed}
	switch {
	case o.Format == Detect && !o.Strict && !o.Recover && o.DTD == nil:
		var isHTML bool
		if isHTML, in.Reader = stream.SniffHTML(in.Reader); isHTML {
			o.Format = HTML
		}
	case o.Format == BrowserTree:
		tree, err := browserTree(in.Reader, *o)
		if err != nil {
			return in, errors.Join(err, in.Close())
		}
		in.Reader, o.Format, o.Encoding = bytes.NewReader(tree), serialisedTree, "UTF-8"
	}
	return in, nil
}

func browserTree(r io.Reader, o Options) ([]byte, error) {
	const growth = 16 // of a page as it becomes a tree, roughly
	room := cmp.Or(o.MaxMemory, DefaultMaxMemory)
	document, err := io.ReadAll(io.LimitReader(r, room/growth+1))
	end := stream.Place{Offset: int64(len(document)), Line: int64(bytes.Count(document, []byte("\n"))) + 1, Column: int64(len(document) - bytes.LastIndexByte(document, '\n'))}
	switch {
	case err != nil:
		return nil, &ReadError{Place: end, Err: err}
	case end.Offset > room/growth:
		return nil, &LimitError{Place: end, Cause: fmt.Sprintf("the browser's tree needs more than %d bytes of memory", room), Flag: "--max-memory", Option: "MaxMemory"}
	case len(document) == 0:
		return nil, nil
	}
	root, err := stream.ParseHTML(document, o.forScanner())
	if err != nil {
		return nil, err
	}
	return stream.AppendTree(nil, root, func(*html.Node, int) {})
}

// forFormat returns the pattern to run on an input. That for HTML is compiled when it is first needed.
func (p *Pattern) forFormat(f Format) (*Pattern, error) {
	if f < HTML || p.syntax.html {
		return p, nil
	}
	p.compileHTML.Do(func() {
		syntax := p.syntax
		syntax.html = true
		var twin *Pattern
		twin, p.htmlErr = syntax.compile(p.sources, p.tuning)
		p.forHTML.Store(twin)
	})
	return p.forHTML.Load(), p.htmlErr
}

// RunHTML is [Pattern.Run] for root and all below it. With each match, h gets its node in the
// tree, or for an attribute its element. Offsets, lines and Source refer to a serialisation.
// Text nodes that touch count as one, for which h gets the first.
func (p *Pattern) RunHTML(ctx context.Context, root *html.Node, o Options, h func(*Match, *html.Node) error) error {
	var nodes []*html.Node
	var starts []int
	tree, err := stream.AppendTree(nil, root, func(n *html.Node, start int) { nodes, starts = append(nodes, n), append(starts, start) })
	if err != nil {
		return err
	}
	o.Format, o.Encoding = serialisedTree, "UTF-8"
	return p.Run(ctx, bytes.NewReader(tree), o, func(m *Match) error {
		if m.Kind == DocumentNode {
			return h(m, root)
		}
		return h(m, nodes[sort.SearchInts(starts, int(m.Start)+1)-1])
	})
}
