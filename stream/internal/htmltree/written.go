package htmltree

import (
	"bytes"
	"fmt"
	"regexp"
	"strings"

	"golang.org/x/net/html"
)

// A finished tree is written as HTML that needs no repair: each element has an end tag or
// ends in />. Where the text in a script or the like must be escaped, its start tag ends in
// a blank. Comments have references too.

func (b *Builder) startWritten(t *Tag) {
	if b.selfClosed {
		b.insertEmpty(t, AsWritten)
		return
	}
	if t.is(rawText) && !bytes.HasSuffix(b.rest, []byte(" >")) {
		b.rawTag = t
	}
	b.takeEvent(Event{t, Start, AsWritten}, len(b.rest))
	b.push(t, HTML)
}

var (
	elementName   = regexp.MustCompile(`^[a-zA-Z][^\s/>]*$`)
	attributeName = regexp.MustCompile(`^[^\s/>][^\s/>=]*$`)

	textEscaper      = strings.NewReplacer("&", "&amp;", "<", "&lt;", ">", "&gt;", "\r", "&#13;")
	attributeEscaper = strings.NewReplacer("&", "&amp;", `"`, "&quot;", "\r", "&#13;")
	commentEscaper   = strings.NewReplacer("&", "&amp;", "->", "-&gt;", "!>", "!&gt;", "\r", "&#13;")
)

// AppendTree writes root and all below it, and tells at which index each node begins.
// It fails for a name that HTML cannot have.
func AppendTree(dst []byte, root *html.Node, begins func(*html.Node, int)) (_ []byte, err error) {
	for n := root; err == nil; n = n.NextSibling {
		for ; ; n = n.FirstChild {
			begins(n, len(dst))
			if dst, err = appendStart(dst, n); n.FirstChild == nil || err != nil {
				break
			}
		}
		for dst = appendEnd(dst, n); n != root && n.NextSibling == nil; dst = appendEnd(dst, n) {
			n = n.Parent
		}
		if n == root {
			break
		}
	}
	return dst, err
}

func isEmpty(n *html.Node) bool { return n.FirstChild == nil && traitsOf[n.Data]&void != 0 }

// staysRaw reports whether the content of n can be written as it is, and be read back.
func staysRaw(n *html.Node) bool {
	if n == nil || n.Type != html.ElementNode || traitsOf[n.Data]&rawText == 0 || n.Data == "plaintext" || n.FirstChild != n.LastChild {
		return false
	} else if n.FirstChild == nil {
		return true
	}
	text := strings.ToLower(n.FirstChild.Data)
	return n.FirstChild.Type == html.TextNode && !strings.Contains(text, "</"+n.Data) && !strings.Contains(text, "<script") && !strings.Contains(text, "\r")
}

func appendStart(dst []byte, n *html.Node) ([]byte, error) {
	switch n.Type {
	case html.ElementNode:
		return appendStartTag(dst, n)
	case html.TextNode, html.RawNode:
		if staysRaw(n.Parent) {
			return append(dst, n.Data...), nil
		}
		return append(dst, textEscaper.Replace(n.Data)...), nil
	case html.CommentNode:
		return append(dst, "<!-"+commentEscaper.Replace("-"+n.Data)+"-->"...), nil
	default:
		return dst, nil
	}
}

func appendStartTag(dst []byte, n *html.Node) ([]byte, error) {
	if n.DataAtom == 0 && !elementName.MatchString(n.Data) || n.Data == "" {
		return dst, fmt.Errorf("%q is not the name of an element", n.Data)
	}
	dst = append(append(dst, '<'), n.Data...)
	for _, a := range n.Attr {
		if a.Namespace != "" {
			a.Key = a.Namespace + ":" + a.Key
		}
		if !attributeName.MatchString(a.Key) {
			return dst, fmt.Errorf("%q is not the name of an attribute", a.Key)
		}
		dst = append(dst, " "+a.Key+`="`+attributeEscaper.Replace(a.Val)+`"`...)
	}
	switch {
	case isEmpty(n):
		dst = append(dst, '/')
	case traitsOf[n.Data]&rawText != 0 && !staysRaw(n):
		dst = append(dst, ' ')
	}
	return append(dst, '>'), nil
}

func appendEnd(dst []byte, n *html.Node) []byte {
	if n.Type != html.ElementNode || isEmpty(n) {
		return dst
	}
	return append(append(append(dst, "</"...), n.Data...), '>')
}
