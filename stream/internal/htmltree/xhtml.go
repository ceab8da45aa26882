package htmltree

import (
	"bytes"
	"strings"
)

// isXMLDeclaration tells an XML declaration from the other tokens that HTML takes for comments.
func isXMLDeclaration(comment []byte) bool {
	rest, ok := bytes.CutPrefix(comment, []byte("<?xml"))
	return ok && len(rest) > 0 && strings.IndexByte(" \t\r\n", rest[0]) >= 0
}

// checkSelfClosed comes before a tag that ends in /> opens an element. Pages that are written for browsers have
// such tags too, so it takes an XML declaration or a prefix to show that the author meant an empty element.
func (b *Builder) checkSelfClosed() {
	name := TagName(b.token)
	hasPrefix := bytes.IndexByte(name, ':') >= 0
	if !b.hasLeftOpen && (b.declaresXML || hasPrefix) {
		b.hasLeftOpen = true
		b.sink.LeaveOpen(name)
	}
}
