package locate

import (
	"bytes"
	"errors"
	"io"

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

	// serialisedTree is the form in which a tree of [html.Node] goes to a scanner.
	serialisedTree
)

// syntax returns the scanner's front end for a format. The switch has no default, so that the linter
// reports a format that it lacks.
func (f Format) syntax() stream.Syntax {
	switch f {
	case Detect, XML:
		return stream.XML
	case serialisedTree:
		return stream.Tree
	case HTML, BrowserTree:
	}
	return stream.HTML
}

// isHTML reports whether names follow the rules of HTML, and so match in any letter case.
func (f Format) isHTML() bool { return f.syntax() == stream.HTML || f.syntax() == stream.Tree }

// An input is decompressed, and in a format that a scanner reads.
type input struct {
	io.Reader
	io.Closer
}

// open prepares a source for a scanner, and changes o to say what that will get.
func open(source io.Reader, o *Options) (input, error) {
	decompressed := stream.Decompress(source, o.Jobs)
	in := input{Reader: decompressed, Closer: decompressed}
	switch {
	case o.Format == Detect && !o.Strict && !o.Recover && o.DTD == nil:
		isHTML, whole := stream.SniffHTML(in.Reader)
		in.Reader = whole
		if isHTML {
			o.Format = HTML
		}
	case o.Format == BrowserTree:
		tree, err := browserTree(in.Reader, *o)
		if err != nil {
			return in, errors.Join(err, in.Close())
		}
		in.Reader = bytes.NewReader(tree)
		o.Format, o.Encoding = serialisedTree, "UTF-8"
	}
	return in, nil
}

// forFormat returns the pattern to run on an input. That for HTML is compiled when it is first needed.
func (p *Pattern) forFormat(f Format) (*Pattern, error) {
	if !f.isHTML() || p.syntax.html {
		return p, nil
	}
	p.forHTML.once.Do(func() {
		syntax := p.syntax
		syntax.html = true
		p.forHTML.pattern, p.forHTML.err = syntax.compile(p.sources, p.tuning)
	})
	return p.forHTML.pattern, p.forHTML.err
}
