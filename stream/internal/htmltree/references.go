package htmltree

import (
	"strconv"
	"strings"

	"golang.org/x/net/html"
)

const replacementCharacter = "\uFFFD"

// A Context says how character references are read.
type Context uint8

// The contexts.
const (
	InLiteral   Context = iota // There are no references.
	InText                     // Some old references are known without their semicolon.
	InAttribute                // Those do not count before a letter, a digit or =, as they may be part of a URL.
)

// AppendDecoded appends what some text stands for. It replaces references and NUL, and normalizes line ends.
func AppendDecoded(dst, text []byte, in Context) []byte {
	copied := 0
	for i := 0; i < len(text); i++ {
		decoded, length := "\n", 1 // This is for a carriage return.
		switch c := text[i]; {
		case c > '&': // One test passes over most bytes.
			continue
		case c == '&' && in != InLiteral:
			decoded, length = characterReference(text[i:], in == InAttribute)
		case c == 0:
			decoded = replacementCharacter
		case c != '\r':
			continue
		case i+1 < len(text) && text[i+1] == '\n':
			length = 2
		}
		dst = append(dst, text[copied:i]...)
		dst = append(dst, decoded...)
		copied = i + length
		i = copied - 1
	}
	return append(dst, text[copied:]...)
}

// maxReferenceLength bounds what is taken for one reference, so that text can be cut after a bounded wait.
// No name comes near it, and a number only by leading zeros.
const maxReferenceLength = 1 << 10

// referenceLength returns the length of the & that text begins with and of all that may belong to its
// reference, not counting a semicolon.
func referenceLength(text []byte) int {
	limit := min(len(text), maxReferenceLength)
	n := 1
	for n < limit && (isAlphanumeric(text[n]) || n == 1 && text[n] == '#') {
		n++
	}
	return n
}

func isAlphanumeric(c byte) bool { return c-'0' < 10 || toLower(c)-'a' < 26 }

// toLower is right only for ASCII letters, but makes no letter of any other byte.
func toLower(c byte) byte { return c | 0x20 }

// commonReferences spares these references the allocations of [html.UnescapeString].
var commonReferences = map[string]string{
	"&amp;": "&", "&lt;": "<", "&gt;": ">", "&quot;": `"`, "&nbsp;": "\u00a0", "&#39;": "'",
}

// characterReference decodes the start of text, which is an &. If no reference begins there, the result is the &.
func characterReference(text []byte, inAttribute bool) (decoded string, length int) {
	length = referenceLength(text)
	if length < len(text) && text[length] == ';' {
		length++
	}
	if decoded, ok := commonReferences[string(text[:length])]; ok {
		return decoded, length
	}
	written := string(text[:length])
	if strings.HasPrefix(written, "&#") {
		return numericReference(written)
	}
	decoded = html.UnescapeString(written)
	if decoded == written || inAttribute && mayBeQueryParameter(written, decoded, text[length:]) {
		return "&", 1
	}
	return decoded, length
}

// mayBeQueryParameter reports whether a named reference lacks its semicolon and is followed by a letter, a digit
// or =, as in "?a=1&copy=2".
func mayBeQueryParameter(written, decoded string, after []byte) bool {
	last := written[len(written)-1]
	// If only a prefix of the name is known, the rest is left at the end of the decoded text.
	isPrefix := len(decoded) > 1 && decoded[len(decoded)-1] == last && written != "&fjlig;"
	return isPrefix || last != ';' && len(after) > 0 && after[0] == '='
}

// numericReference is characterReference for a text that begins with &#.
func numericReference(written string) (decoded string, length int) {
	from := len("&#")
	base, digits := 10, "0123456789"
	if len(written) > from && toLower(written[from]) == 'x' {
		from++
		base, digits = 16, "0123456789abcdefABCDEF"
	}
	length = len(written) - len(strings.TrimLeft(written[from:], digits))
	if length == from {
		return "&", 1
	}
	number, _ := strconv.ParseInt(written[from:length], base, 32) // An overflow gives the largest number.
	if strings.HasPrefix(written[length:], ";") {
		length++
	}
	// Package html knows which numbers are replaced, and by what. It gets a number that it cannot overflow on.
	const beyondUnicode = 1 << 21
	return html.UnescapeString("&#" + strconv.FormatInt(min(number, beyondUnicode), 10) + ";"), length
}
