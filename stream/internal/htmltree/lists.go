package htmltree

import (
	"bytes"
	"fmt"
	"regexp"
	"strings"
	"sync"

	"golang.org/x/net/html"
	"golang.org/x/net/html/atom"
)

// The standard has long lists of old doctypes and of names in mixed case. Package html
// has them too, and tells what they say when it parses a few bytes.

// lastElement parses a document and returns its last element, and the one around that.
func lastElement(document string) (last, parent *html.Node) {
	last, err := html.Parse(strings.NewReader(document))
	for err == nil && last.LastChild != nil {
		last, parent = last.LastChild, last
	}
	if parent == nil {
		return &html.Node{}, &html.Node{}
	}
	return last, parent
}

var doctypeForm = sync.OnceValue(func() *regexp.Regexp {
	const id = `\s*("[^">]*"|'[^'>]*')`
	return regexp.MustCompile(`^(?i)<!doctype\s*html(?:\s*>|\s+(?:(public)` + id + `(?:\s*>|` + id + `[^>]*>)|(system)` + id + `[^>]*>))`)
})

// PlainDoctype spells the well-formed doctype that text begins with so that [html.Parse] sees
// its mode. That takes for quirks a capital in "html", more after the last identifier, and
// a missing system identifier, which only matters for two of HTML 4.01.
func PlainDoctype(text []byte) (plain []byte, length int) {
	m := doctypeForm().FindSubmatch(text)
	if m == nil {
		return nil, 0
	}
	public := bytes.ToLower(m[2])
	if m[1] != nil && m[3] == nil && !bytes.Contains(public, []byte("html 4.01 transitional//")) && !bytes.Contains(public, []byte("html 4.01 frameset//")) {
		m[3] = []byte(`"none"`)
	}
	return fmt.Appendf(nil, "<!DOCTYPE html %s>", bytes.TrimSpace(bytes.Join(m[1:], []byte(" ")))), len(m[0])
}

func isQuirky(doctype []byte) bool {
	if bytes.EqualFold(doctype, []byte("<!doctype html>")) {
		return false
	}
	plain, _ := PlainDoctype(doctype)
	_, parent := lastElement(string(plain) + "<p><table>")
	return parent.DataAtom == atom.P
}

type spellingKey struct{ before, name string }

var spellings = struct {
	sync.Mutex
	known map[spellingKey]string
}{known: map[spellingKey]string{}}

func spelling(before, name string, read func(*html.Node) string) string {
	const longest, most = 32, 1 << 12
	if len(name) > longest {
		return name
	}
	spellings.Lock()
	defer spellings.Unlock()
	spelt, ok := spellings.known[spellingKey{before, name}]
	if ok {
		return spelt
	}
	last, _ := lastElement(before + name + ">")
	if spelt = read(last); !strings.EqualFold(spelt, name) {
		spelt = strings.Clone(name)
	}
	if len(spellings.known) == most {
		clear(spellings.known)
	}
	spellings.known[spellingKey{before, strings.Clone(name)}] = spelt
	return spelt
}

func svgElementName(name string) string {
	return spelling("<svg><", name, func(n *html.Node) string { return n.Data })
}

func foreignAttributeName(name string, space Space) string {
	return spelling([...]string{SVG: "<svg ", MathML: "<math "}[space], name, func(n *html.Node) string {
		if len(n.Attr) == 0 {
			return ""
		}
		return n.Attr[0].Key
	})
}
