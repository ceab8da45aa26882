// Package xmltext finds names, white space and references in the bytes of XML, as leniently as the scanner reads.
//
// It takes every byte beyond ASCII for a part of a name, and so never decodes one. Package xmlchar has the exact
// rules. Each function takes time linear in the bytes that it passes, and allocates nothing.
package xmltext

import (
	"bytes"
	"encoding/binary"
	"strings"
	"unicode/utf8"
)

// ByteOrderMark is U+FEFF in UTF-8.
const ByteOrderMark = "\xef\xbb\xbf"

// IsSpace reports whether c is white space.
func IsSpace(c byte) bool { return c <= ' ' && (c == ' ' || c == '\n' || c == '\t' || c == '\r') }

// SkipSpace returns the first index from at on that is not white space, or the length of data.
func SkipSpace(data []byte, at int) int {
	for at < len(data) && IsSpace(data[at]) {
		at++
	}
	return at
}

// IsQuote reports whether c can enclose an attribute's value.
func IsQuote(c byte) bool { return c == '"' || c == '\'' }

var nameBytes = func() (is [256]bool) {
	for c := range is {
		isLetter := 'a' <= c && c <= 'z' || 'A' <= c && c <= 'Z'
		isDigit := '0' <= c && c <= '9'
		is[c] = isLetter || isDigit || c >= utf8.RuneSelf || c == ':' || c == '_' || c == '-' || c == '.'
	}
	return is
}()

// NameLength returns the number of bytes at the start of data that names are made of.
func NameLength(data []byte) int {
	for i, c := range data {
		if !nameBytes[c] {
			return i
		}
	}
	return len(data)
}

// StartsName reports whether a name can begin with c. The digits, - and . are all below the colon.
func StartsName(c byte) bool { return nameBytes[c] && c >= ':' }

// StartsLike reports whether data begins with prefix, or is a beginning of it.
func StartsLike(data []byte, prefix string) bool {
	return strings.HasPrefix(prefix, string(data[:min(len(data), len(prefix))]))
}

// ASCIILength returns the number of bytes at the start of data that are ASCII.
func ASCIILength(data []byte) (n int) {
	const highBits = 0x8080808080808080
	for n+8 <= len(data) && binary.LittleEndian.Uint64(data[n:])&highBits == 0 {
		n += 8
	}
	for n < len(data) && data[n] < utf8.RuneSelf {
		n++
	}
	return n
}

// WholeRunes returns the length of text less an unfinished UTF-8 sequence at its end.
func WholeRunes(text []byte) int {
	for i := len(text) - 1; i >= 0 && i > len(text)-utf8.UTFMax; i-- {
		if utf8.RuneStart(text[i]) && !utf8.FullRune(text[i:]) {
			return i
		}
	}
	return len(text)
}

// WholeCharacters is like [WholeRunes], but also leaves out a CR at the end, which may be half of a CRLF.
func WholeCharacters(text []byte) int {
	if bytes.HasSuffix(text, []byte{'\r'}) {
		return len(text) - 1
	}
	return WholeRunes(text)
}
