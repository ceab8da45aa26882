package stream

import (
	"bytes"
	"errors"
	"io"

	"golang.org/x/net/html"

	"github.com/pfgrep/pfgrep/stream/internal/charset"
	"github.com/pfgrep/pfgrep/stream/internal/htmltree"
	"github.com/pfgrep/pfgrep/stream/internal/xmltext"
)

// ParseHTML decodes a whole document as a [Scanner] does, and gives it to [html.Parse].
func ParseHTML(document []byte, o Options) (*html.Node, error) {
	encoding, err := htmlCharset(document, o)
	if err != nil {
		return nil, err
	}
	written := document
	document = bytes.TrimPrefix(encoding.Decode(document), []byte(xmltext.ByteOrderMark))
	if o.Warn != nil && signOfXML().Match(document) {
		warnOfXHTML(written, o)
	}
	rest := afterComments(document)
	comments := document[:len(document)-len(rest)]
	doctype, length := htmltree.PlainDoctype(rest)
	plain := io.MultiReader(bytes.NewReader(comments), bytes.NewReader(doctype), bytes.NewReader(rest[length:]))
	return html.Parse(plain)
}

// signOfXML finds an XML declaration or a tag with a prefix. It spares most pages the scan of warnOfXHTML.
var signOfXML = regexpOnFirstUse(`<(\?xml\s|[a-zA-Z][^\s/>:]*:)`)

// warnOfXHTML scans a document for the warning about a self-closed tag, which [html.Parse] leaves open too.
func warnOfXHTML(document []byte, o Options) {
	o.Syntax = HTML
	s := NewScanner(Kernel{})
	s.Reset(o)
	s.input.warned = ^everyTime // The other warnings are about reading as a stream.
	for err := error(nil); err == nil; {
		document, err = s.scanPiece(document)
	}
}

// htmlCharset scans a document until it declares its encoding. As all of it is at hand, that is never too late.
func htmlCharset(document []byte, o Options) (charset.Charset, error) {
	o.Syntax, o.Warn = HTML, nil
	s := NewScanner(Kernel{})
	s.Reset(o)
	encoding := &s.front.(*htmlFrontEnd).encoding
	var err error
	for err == nil && encoding.declared == "" {
		document, err = s.scanPiece(document)
	}
	if err != nil && !errors.Is(err, io.EOF) {
		return charset.UTF8, err
	}
	if encoding.declared == "" || s.input.isEncodingSure {
		return s.input.charset(), nil
	}
	declared, _ := charset.ByWebLabel(encoding.declared) // The label is a standard name.
	return declared, nil
}

// AppendTree writes root and all below it in the syntax [Tree], and calls begins with each node and the index at
// which it begins. It fails for a name that HTML cannot have.
func AppendTree(dst []byte, root *html.Node, begins func(*html.Node, int)) ([]byte, error) {
	return htmltree.AppendTree(dst, root, begins)
}
