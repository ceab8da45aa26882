package htmltree

import (
	"bytes"
	"fmt"
	"regexp"
	"strings"

	"golang.org/x/net/html"
)

// A tree that was built elsewhere is searched by writing it as HTML that needs no repair, and reading that in
// the mode inWrittenTree. The two sides agree on these rules:
//
//   - Each element has an end tag, or its start tag ends in />.
//   - The text of a script or the like is escaped if it could not be read back as it is. A blank before the > of
//     the start tag says so.
//   - Comments are escaped too.

// startWritten takes a start tag in the mode inWrittenTree.
func (b *Builder) startWritten(t *Tag) {
	if b.selfClosed {
		b.insertEmpty(t, AsWritten)
		return
	}
	if t.is(rawText) && !bytes.HasSuffix(b.token, []byte(" >")) {
		b.rawTag = t
	}
	b.takeEvent(Event{t, Start, AsWritten}, len(b.token))
	b.push(t, HTML)
}

var (
	elementName   = regexp.MustCompile(`^[a-zA-Z][^\s/>]*$`)
	attributeName = regexp.MustCompile(`^[^\s/>][^\s/>=]*$`)

	textEscaper      = strings.NewReplacer("&", "&amp;", "<", "&lt;", ">", "&gt;", "\r", "&#13;")
	attributeEscaper = strings.NewReplacer("&", "&amp;", `"`, "&quot;", "\r", "&#13;")
	commentEscaper   = strings.NewReplacer("&", "&amp;", "->", "-&gt;", "!>", "!&gt;", "\r", "&#13;")
)

// AppendTree writes root and all below it, and calls begins with each node and the index at which it begins.
// It fails for a name that HTML cannot have. It does not recurse, so a tree may have any depth.
func AppendTree(dst []byte, root *html.Node, begins func(*html.Node, int)) (_ []byte, err error) {
	for n := root; n != nil; {
		begins(n, len(dst))
		dst, err = appendStart(dst, n)
		if err != nil {
			return dst, err
		}
		if n.FirstChild != nil {
			n = n.FirstChild
		} else {
			dst, n = appendEnds(dst, n, root)
		}
	}
	return dst, nil
}

// appendEnds ends a leaf and the nodes that end with it. It returns the next node below root, or nil.
func appendEnds(dst []byte, leaf, root *html.Node) (_ []byte, next *html.Node) {
	for n := leaf; ; n = n.Parent {
		dst = appendEnd(dst, n)
		if n == root {
			return dst, nil
		}
		if n.NextSibling != nil {
			return dst, n.NextSibling
		}
	}
}

// isEmpty reports whether an element is written as a single tag.
func isEmpty(n *html.Node) bool { return n.FirstChild == nil && traitsOf[n.Data]&void != 0 }

// staysRaw reports whether n is an element of raw text whose content can be written as it is, and be read back.
func staysRaw(n *html.Node) bool {
	if n == nil || n.Type != html.ElementNode || traitsOf[n.Data]&rawText == 0 {
		return false
	}
	if n.Data == "plaintext" { // No end tag would end it.
		return false
	}
	child := n.FirstChild
	if child == nil {
		return true
	}
	if child != n.LastChild || child.Type != html.TextNode {
		return false
	}
	// The text must not end the element, nor hide its end tag, nor have a line end that would be normalized.
	text := strings.ToLower(child.Data)
	return !strings.Contains(text, "</"+n.Data) && !strings.Contains(text, "<script") && !strings.Contains(text, "\r")
}

// appendStart writes the start tag of an element, or the whole of any other node.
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
		// The opener's last dash is escaped along with the text, since a > after it would end the comment.
		return append(dst, "<!-"+commentEscaper.Replace("-"+n.Data)+"-->"...), nil
	default:
		return dst, nil
	}
}

func appendStartTag(dst []byte, n *html.Node) ([]byte, error) {
	if n.DataAtom == 0 && !elementName.MatchString(n.Data) || n.Data == "" {
		return dst, fmt.Errorf("%q is not the name of an element", n.Data)
	}
	dst = append(dst, '<')
	dst = append(dst, n.Data...)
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
	dst = append(dst, "</"...)
	dst = append(dst, n.Data...)
	return append(dst, '>')
}
