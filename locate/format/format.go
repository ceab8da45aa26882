// Package format writes matches as the command does: their fields as rows of CSV, TSV
// or JSON, and whole matches as JSON objects or as indented XML.
//
// All of it takes time linear in what it writes. A [Table] keeps nothing from one row to the next,
// [Indented] holds a bounded stretch of a match, and [Objects] holds one whole match, up to a limit.
package format

import (
	"github.com/pfgrep/pfgrep/locate"
	"github.com/pfgrep/pfgrep/locate/internal/xmlout"
)

// AppendContent appends a match, or a piece of one, as content for an element. It needs
// [locate.Standalone]. An attribute becomes <attribute name="…">value</attribute>.
func AppendContent(dst []byte, m *locate.Match) []byte {
	if m.Kind != locate.AttributeNode {
		return append(dst, m.Source...)
	}
	if !m.Continued {
		dst = xmlout.OpenTag(dst, "attribute")
		dst = xmlout.AppendAttribute(dst, "name", m.Name)
		dst = xmlout.CloseTag(dst, false)
	}
	dst = xmlout.AppendText(dst, m.Text)
	if !m.More {
		dst = xmlout.AppendEndTag(dst, "attribute")
	}
	return dst
}

// isBlank reports whether text has nothing but the white space of XML.
func isBlank(text []byte) bool {
	for _, c := range text {
		if c != ' ' && c != '\t' && c != '\n' && c != '\r' {
			return false
		}
	}
	return true
}
