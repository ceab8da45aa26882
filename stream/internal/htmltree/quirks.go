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

// The standard has a long list of the old doctypes that put a document in quirks mode. Package html has that
// list too, and does not export it. So it is asked by way of a tiny document.

// isQuirky reports whether a doctype asks for quirks mode, in which a table does not end a paragraph.
func isQuirky(doctype []byte) bool {
	if bytes.EqualFold(doctype, []byte("<!doctype html>")) {
		return false
	}
	plain, _ := PlainDoctype(doctype)
	_, parent := lastElement(string(plain) + "<p><table>")
	return parent.DataAtom == atom.P
}

// lastElement parses a tiny document with package html, and returns its last node and the parent of that.
func lastElement(document string) (last, parent *html.Node) {
	last, err := html.Parse(strings.NewReader(document))
	if err != nil || last.LastChild == nil {
		return &html.Node{}, &html.Node{}
	}
	for last.LastChild != nil {
		last = last.LastChild
	}
	return last, last.Parent
}

// doctypePattern matches a well-formed doctype of HTML. Its groups are the keyword PUBLIC, the public identifier,
// the system identifier after that, the keyword SYSTEM, and the identifier after that.
var doctypePattern = sync.OnceValue(func() *regexp.Regexp {
	const (
		id     = `\s*("[^">]*"|'[^'>]*')`
		public = `(public)` + id + `(?:\s*>|` + id + `[^>]*>)`
		system = `(system)` + id + `[^>]*>`
	)
	return regexp.MustCompile(`^(?i)<!doctype\s*html(?:\s*>|\s+(?:` + public + `|` + system + `))`)
})

// PlainDoctype respells the well-formed doctype that text begins with, so that [html.Parse] sees the mode that
// the standard gives it. It also returns the doctype's length in text, which is zero if there is none.
//
// Unlike the standard, html.Parse takes these for signs of quirks mode: a capital in "html", anything after the
// last identifier, and a missing system identifier, which should matter for only two doctypes of HTML 4.01.
func PlainDoctype(text []byte) (plain []byte, length int) {
	const publicKeyword, publicID, systemID = 1, 2, 3
	groups := doctypePattern().FindSubmatch(text)
	if groups == nil {
		return nil, 0
	}
	if groups[publicKeyword] != nil && groups[systemID] == nil && !dependsOnSystemID(groups[publicID]) {
		groups[systemID] = []byte(`"none"`)
	}
	identifiers := bytes.TrimSpace(bytes.Join(groups[1:], []byte(" ")))
	return fmt.Appendf(nil, "<!DOCTYPE html %s>", identifiers), len(groups[0])
}

// dependsOnSystemID reports whether a public identifier means quirks mode only without a system identifier.
func dependsOnSystemID(publicID []byte) bool {
	lower := string(bytes.ToLower(publicID))
	return strings.Contains(lower, "html 4.01 transitional//") || strings.Contains(lower, "html 4.01 frameset//")
}
