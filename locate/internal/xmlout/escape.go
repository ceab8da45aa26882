package xmlout

import (
	"bytes"
	"regexp"
)

// A parser turns a carriage return into a line feed, and in an attribute it turns all white space
// into blanks. These characters are escaped so that they are read back as they were.
var (
	textEscapes      = [256]string{'&': "&amp;", '<': "&lt;", '>': "&gt;", '\r': "&#13;"}
	oneLineEscapes   = [256]string{'&': "&amp;", '<': "&lt;", '>': "&gt;", '\r': "&#13;", '\n': "&#10;"}
	attributeEscapes = [256]string{'&': "&amp;", '<': "&lt;", '"': "&quot;", '\r': "&#13;", '\n': "&#10;", '\t': "&#9;"}
)

// AppendEscaped appends text, and replaces each byte that has an entry in escapes by that entry.
func AppendEscaped[T Chars](dst []byte, text T, escapes *[256]string) []byte {
	// Most text needs no escape, so this first passes over it with one branch for four bytes.
	rest := text
	for len(rest) >= 4 && len(escapes[rest[0]])|len(escapes[rest[1]])|len(escapes[rest[2]])|len(escapes[rest[3]]) == 0 {
		rest = rest[4:]
	}
	from := 0
	for i := len(text) - len(rest); i < len(text); i++ {
		if escape := escapes[text[i]]; escape != "" {
			dst = append(dst, text[from:i]...)
			dst = append(dst, escape...)
			from = i + 1
		}
	}
	return append(dst, text[from:]...)
}

// predefinedEntities are the references that need no declaration, without their ampersand.
var predefinedEntities = []string{"lt;", "gt;", "amp;", "quot;", "apos;"}

// characterReference matches the usual references to characters, without their ampersand. It leaves out
// the surrogates, which are no characters, and to stay simple also their neighbours and most above U+FFFF.
var characterReference = regexp.MustCompile(
	`^#([1-9]\d{0,3}|[1-46]\d{4}|x0*([0-9a-fA-F]{1,3}|[0-9a-cefA-CEF][0-9a-fA-F]{3}));`)

// longestReference is how far characterReference is allowed to look.
const longestReference = len("#x0000FFFF;")

// NeedsNoDTD reports whether each & in markup is sure to begin a reference that any parser reads.
// It may say no for a rare reference that is fine, which only makes the caller write the text anew.
func NeedsNoDTD(markup []byte) bool { return firstUnsureReference(markup) == len(markup) }

// firstUnsureReference returns the index of the first & for which [NeedsNoDTD] fails, or the length of markup.
func firstUnsureReference(markup []byte) int {
	for rest := markup; ; {
		at := bytes.IndexByte(rest, '&')
		if at < 0 {
			return len(markup)
		}
		rest = rest[at+len("&"):]
		if !isSureReference(rest) {
			return len(markup) - len(rest) - len("&")
		}
	}
}

// isSureReference takes the text after an ampersand.
func isSureReference(text []byte) bool {
	if len(text) > 0 && text[0] == '#' {
		return characterReference.Match(text[:min(len(text), longestReference)])
	}
	return beginsPredefined(text)
}

// beginsPredefined reports whether the text after an ampersand names a predefined entity.
func beginsPredefined(text []byte) bool {
	for _, name := range predefinedEntities {
		if len(text) >= len(name) && string(text[:len(name)]) == name {
			return true
		}
	}
	return false
}
