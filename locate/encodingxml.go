package locate

import (
	"bytes"
	"cmp"
	"context"
	"encoding/xml"
	"errors"
	"io"
	"slices"

	"github.com/pfgrep/pfgrep/constraint/held"
	"github.com/pfgrep/pfgrep/locate/internal/xmlout"
	"github.com/pfgrep/pfgrep/stream"
)

// Decode fills v from m as [xml.Unmarshal] does. It needs [Standalone], or where the
// input has no namespaces and no DTD just [Source]. An attribute or a text node decodes
// as the content of an element, and needs [Text].
func (m *Match) Decode(v any) error {
	source := m.Source
	switch isLeaf := m.Kind&(AttributeNode|TextNode) != 0; {
	case m.Continued || m.More:
		return errors.New("a match in pieces cannot be decoded")
	case isLeaf && (m.Text != nil || m.Kind == AttributeNode && m.End > 0 && source == nil):
		source = append(xmlout.AppendText([]byte("<_>"), m.Text), "</_>"...)
	case source == nil || m.Kind == AttributeNode:
		return errors.New("to be decoded, a match needs Standalone in Options.Want")
	case isLeaf:
		source = slices.Concat([]byte("<_>"), source, []byte("</_>"))
	}
	d := xml.NewDecoder(bytes.NewReader(source))
	d.CharsetReader = func(_ string, r io.Reader) (io.Reader, error) { return r, nil } // it is UTF-8 by now
	return d.Decode(v)
}

// RunTokens is [Pattern.Run] for the tokens of a reader such as an [xml.Decoder], which
// it gives to a [Matcher]. Where a name has a URI, it gets a prefix declared for that. If there
// are several, that may not be the one that was written: match such names by [Syntax.Namespaces].
func (p *Pattern) RunTokens(ctx context.Context, r xml.TokenReader, o Options, h Handler) (err error) {
	o.Encoding, o.Format = "", XML
	a := tokenAdapter{Matcher: p.NewMatcher(ctx, o, h)}
	for err == nil && a.run != nil {
		var token xml.Token
		token, err = r.Token()
		err = cmp.Or(a.take(token), err)
	}
	if err != nil && !errors.Is(err, io.EOF) && a.run != nil {
		a.run.intake().Close(err)
		a.drain()
	}
	return a.Close()
}

type tokenAdapter struct {
	*Matcher
	scope *held.Scope
	open  []openTag
	attrs []Attr
}

type openTag struct {
	given   xml.Name
	written string
	outer   *held.Scope
}

func (a *tokenAdapter) take(token xml.Token) error {
	switch t := token.(type) {
	case xml.StartElement:
		return a.start(t)
	case xml.EndElement:
		last := len(a.open) - 1
		if last < 0 || a.open[last].given != t.Name {
			return a.End(a.name(t.Name, true))
		}
		tag := a.open[last]
		a.open, a.scope = a.open[:last], tag.outer
		return a.End(tag.written)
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
	outer := a.scope
	a.attrs = a.attrs[:0]
	for _, attr := range t.Attr {
		if attr.Name.Space == "xmlns" {
			a.scope = &held.Scope{Prefix: attr.Name.Local, URI: attr.Value, Outer: a.scope}
		} else if attr.Name == (xml.Name{Local: "xmlns"}) {
			a.scope = &held.Scope{URI: attr.Value, Outer: a.scope}
		}
	}
	written := a.name(t.Name, true)
	for _, attr := range t.Attr {
		name := a.name(attr.Name, false)
		a.attrs = append(a.attrs, Attr{name, attr.Value})
	}
	a.open = append(a.open, openTag{t.Name, written, outer})
	return a.Start(written, a.attrs...)
}

// name writes n, whose Space is a URI or else a prefix. It declares a URI that is new.
func (a *tokenAdapter) name(n xml.Name, isElement bool) string {
	prefix := n.Space
	if prefix == held.XMLNamespace {
		prefix = "xml"
	}
	for s := a.scope; s != nil && n.Space != ""; s = s.Outer {
		if s.URI == n.Space && (isElement || s.Prefix != "") && a.scope.URIOf(s.Prefix) == s.URI {
			prefix = s.Prefix
			break
		}
	}
	if prefix != "" && (!stream.IsName([]byte(prefix)) || bytes.ContainsRune([]byte(prefix), ':')) {
		declaration := "xmlns"
		if prefix = ""; !isElement {
			for prefix = "ns"; a.scope.URIOf(prefix) != ""; {
				prefix += "_"
			}
			declaration += ":" + prefix
		}
		a.scope, a.attrs = &held.Scope{Prefix: prefix, URI: n.Space, Outer: a.scope}, append(a.attrs, Attr{declaration, n.Space})
	}
	if prefix == "" {
		return n.Local
	}
	return prefix + ":" + n.Local
}
