package locate

import (
	"bytes"
	"cmp"
	"context"
	"encoding/xml"
	"errors"
	"io"
	"slices"
	"strings"

	"github.com/pfgrep/pfgrep/constraint/held"
	"github.com/pfgrep/pfgrep/locate/internal/namespaces"
	"github.com/pfgrep/pfgrep/locate/internal/xmlout"
	"github.com/pfgrep/pfgrep/stream"
)

// Decode fills v from m as [xml.Unmarshal] does. It needs [Standalone], or where the
// input has no namespaces and no DTD just [Source]. An attribute or a text node decodes
// as the content of an element, and needs [Text].
func (m *Match) Decode(v any) error {
	source := m.Source
	isLeaf := m.Kind&(AttributeNode|TextNode) != 0
	isEmptyAttribute := m.Kind == AttributeNode && m.End > 0 && source == nil // Its Text was wanted, and is nil.
	switch {
	case m.Continued || m.More:
		return errors.New("a match in pieces cannot be decoded")
	case isLeaf && (m.Text != nil || isEmptyAttribute):
		source = append(xmlout.AppendText([]byte("<_>"), m.Text), "</_>"...)
	case source == nil || m.Kind == AttributeNode:
		return errors.New("to be decoded, a match needs Standalone in Options.Want")
	case isLeaf:
		source = slices.Concat([]byte("<_>"), source, []byte("</_>"))
	}
	d := xml.NewDecoder(bytes.NewReader(source))
	// The source is UTF-8 by now, whatever its declaration says.
	d.CharsetReader = func(_ string, r io.Reader) (io.Reader, error) { return r, nil }
	return d.Decode(v)
}

// RunTokens is [Pattern.Run] for the tokens of a reader such as an [xml.Decoder], which
// it gives to a [Matcher]. Where a name has a URI, it gets a prefix declared for that. If there
// are several, that may not be the one that was written: match such names by [Syntax.Namespaces].
func (p *Pattern) RunTokens(ctx context.Context, r xml.TokenReader, o Options, h Handler) (err error) {
	o.Encoding, o.Format = "", XML
	a := tokenAdapter{Matcher: p.NewMatcher(ctx, o, h)}
	for err == nil && a.search != nil {
		var token xml.Token
		token, err = r.Token() // A reader may return its last token together with an error.
		err = cmp.Or(a.take(token), err)
	}
	if err != nil && !errors.Is(err, io.EOF) {
		a.endInput(err)
	}
	return a.Close()
}

// A tokenAdapter gives the tokens of encoding/xml to a matcher. Those have URIs in place of prefixes,
// so it has to find the prefixes again.
type tokenAdapter struct {
	*Matcher
	namespaces namespaces.Stack
	open       []openTag
	attrs      []Attr // of the latest start tag
}

// An openTag has the name of an open element, as the reader gave it and as the matcher got it.
type openTag struct {
	given   xml.Name
	written string
}

func (a *tokenAdapter) take(token xml.Token) error {
	switch t := token.(type) {
	case xml.StartElement:
		return a.start(t)
	case xml.EndElement:
		return a.end(t)
	case xml.CharData:
		if len(a.open) > 0 || len(bytes.Trim(t, " \t\r\n\ufeff")) > 0 {
			return a.Text(string(t))
		}
	case xml.Comment:
		return a.Comment(string(t))
	case xml.ProcInst:
		return a.Instruction(t.Target, string(t.Inst))
	}
	return nil
}

func (a *tokenAdapter) start(t xml.StartElement) error {
	for _, attr := range t.Attr {
		if attr.Name.Space == "xmlns" {
			a.namespaces.Declare(len(a.open), attr.Name.Local, attr.Value)
		} else if attr.Name == (xml.Name{Local: "xmlns"}) {
			a.namespaces.Declare(len(a.open), "", attr.Value)
		}
	}
	a.attrs = a.attrs[:0]
	written := a.qualify(t.Name, ElementNode)
	for _, attr := range t.Attr {
		name := a.qualify(attr.Name, AttributeNode) // This may add a declaration to attrs.
		a.attrs = append(a.attrs, Attr{Name: name, Value: attr.Value})
	}
	a.open = append(a.open, openTag{given: t.Name, written: written})
	return a.Start(written, a.attrs...)
}

func (a *tokenAdapter) end(t xml.EndElement) error {
	last := len(a.open) - 1
	if last < 0 || a.open[last].given != t.Name { // The matcher knows what to do about a wrong end tag.
		return a.End(a.qualify(t.Name, ElementNode))
	}
	written := a.open[last].written
	a.open = a.open[:last]
	a.namespaces.Leave(last)
	return a.End(written)
}

// qualify writes a name whose Space is a URI, or else a prefix that the reader could not resolve.
func (a *tokenAdapter) qualify(name xml.Name, kind Kind) string {
	prefix := a.prefixFor(name.Space, kind)
	isUnknownURI := prefix != "" && (!stream.IsName([]byte(prefix)) || strings.Contains(prefix, ":"))
	if isUnknownURI {
		prefix = a.declare(name.Space, kind)
	}
	if prefix == "" {
		return name.Local
	}
	return prefix + ":" + name.Local
}

// prefixFor returns the innermost prefix that stands for space, or else space itself.
func (a *tokenAdapter) prefixFor(space string, kind Kind) string {
	for scope := a.namespaces.Scope(); scope != nil && space != ""; scope = scope.Outer {
		// The default namespace does not apply to attributes.
		if scope.URI != space || kind == AttributeNode && scope.Prefix == "" {
			continue
		}
		if inForce, _ := a.namespaces.Lookup(scope.Prefix); inForce == space {
			return scope.Prefix
		}
	}
	if space == held.XMLNamespace {
		return "xml"
	}
	return space
}

// declare adds a declaration for a URI to the coming tag, and returns its prefix. For an element, that is
// the default namespace.
func (a *tokenAdapter) declare(uri string, kind Kind) (prefix string) {
	if kind == AttributeNode {
		prefix = "ns"
		for a.namespaces.Scope().URIOf(prefix) != "" {
			prefix += "_"
		}
	}
	a.namespaces.Declare(len(a.open), prefix, uri)
	a.attrs = append(a.attrs, Attr{Name: xmlout.DeclarationName(prefix), Value: uri})
	return prefix
}
