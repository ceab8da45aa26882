// Package xmlout writes text as XML.
package xmlout

import (
	"bytes"
	"regexp"
)

var (
	textEscapes      = [256]string{'&': "&amp;", '<': "&lt;", '>': "&gt;", '\r': "&#13;"}
	attributeEscapes = [256]string{'&': "&amp;", '<': "&lt;", '"': "&quot;", '\r': "&#13;", '\n': "&#10;", '\t': "&#9;"}
)

// AppendText appends character data.
func AppendText[T string | []byte](dst []byte, text T) []byte {
	return AppendEscaped(dst, text, &textEscapes)
}

// AppendAttribute appends a blank and an attribute.
func AppendAttribute[T string | []byte](dst []byte, name, value T) []byte {
	dst = append(append(append(dst, ' '), name...), `="`...)
	return append(AppendEscaped(dst, value, &attributeEscapes), '"')
}

// AppendEscaped appends text, with each byte replaced that has an escape.
func AppendEscaped[T string | []byte](dst []byte, text T, escapes *[256]string) []byte {
	from := 0
	for i := range len(text) {
		if escape := escapes[text[i]]; escape != "" {
			dst, from = append(append(dst, text[from:i]...), escape...), i+1
		}
	}
	return append(dst, text[from:]...)
}

var predefined = []string{"lt;", "gt;", "amp;", "quot;", "apos;"}

// This leaves out the surrogates, with their neighbours.
var characterReference = regexp.MustCompile(`^#([1-9]\d{0,3}|[1-46]\d{4}|x0*([0-9a-fA-F]{1,3}|[0-9a-cefA-CEF][0-9a-fA-F]{3}));`)

// NeedsNoDTD reports whether each & in text is sure to begin a reference that any parser reads.
func NeedsNoDTD(text []byte) bool {
references:
	for {
		at := bytes.IndexByte(text, '&')
		if at < 0 {
			return true
		}
		text = text[at+1:]
		for _, name := range predefined {
			if len(text) >= len(name) && string(text[:len(name)]) == name {
				continue references
			}
		}
		if !characterReference.Match(text[:min(len(text), len("#x0000FFFF;"))]) {
			return false
		}
	}
}
