// Package xmlchar has the exact classes of characters of XML 1.0, fifth edition.
package xmlchar

import (
	"bytes"
	"strconv"
	"strings"
	"unicode/utf8"
)

// Is reports whether r may occur in a document.
func Is(r rune) bool {
	return r >= ' ' && r != 0xFFFE && r != 0xFFFF && utf8.ValidRune(r) || r == '\t' || r == '\n' || r == '\r'
}

// Each pair of runes is a range.
var (
	nameStart = []rune("az__AZ::\u00C0\u00D6\u00D8\u00F6\u00F8\u02FF\u0370\u037D\u037F\u1FFF\u200C\u200D\u2070\u218F" +
		"\u2C00\u2FEF\u3001\uD7FF\uF900\uFDCF\uFDF0\uFFFD\U00010000\U000EFFFF")
	nameRest = []rune("09-.\u00B7\u00B7\u0300\u036F\u203F\u2040")
)

func within(ranges []rune, r rune) bool {
	for i := 0; i < len(ranges); i += 2 {
		if ranges[i] <= r && r <= ranges[i+1] {
			return true
		}
	}
	return false
}

// Token returns the length of the name token that text begins with.
func Token(text []byte) int {
	n := 0
	for n < len(text) {
		r, size := utf8.DecodeRune(text[n:])
		if size == 1 && r == utf8.RuneError || !within(nameStart, r) && !within(nameRest, r) {
			break
		}
		n += size
	}
	return n
}

// Name returns the length of the name that text begins with.
func Name(text []byte) int {
	if r, _ := utf8.DecodeRune(text); !within(nameStart, r) {
		return 0
	}
	return Token(text)
}

// Qualified reports whether a name has at most one colon, between two names.
func Qualified(name string) bool {
	prefix, local, ok := strings.Cut(name, ":")
	return !ok || prefix != "" && Name([]byte(local)) > 0 && !strings.Contains(local, ":")
}

// Number reads the inside of a character reference, after its #.
func Number(digits []byte) (rune, bool) {
	base := 10
	if hex, ok := bytes.CutPrefix(digits, []byte("x")); ok {
		digits, base = hex, 16
	}
	code, err := strconv.ParseUint(string(digits), base, 31)
	return rune(code), err == nil
}

// Reference takes apart the reference that text begins with. It gives the name of an
// entity, or else a character; the length is zero if the reference is not well-formed.
func Reference(text []byte) (name string, r rune, length int) {
	if bytes.HasPrefix(text, []byte("&#")) {
		end := 2 + Token(text[2:])
		if r, ok := Number(text[2:end]); ok && Is(r) && bytes.HasPrefix(text[end:], []byte(";")) {
			return "", r, end + 1
		}
		return "", 0, 0
	}
	if end := 1 + Name(text[1:]); end > 1 && bytes.HasPrefix(text[end:], []byte(";")) {
		return string(text[1:end]), 0, end + 1
	}
	return "", 0, 0
}

// Predefined returns the character of one of XML's five entities, or zero.
func Predefined(name string) rune {
	switch name {
	case "lt":
		return '<'
	case "gt":
		return '>'
	case "amp":
		return '&'
	case "quot":
		return '"'
	case "apos":
		return '\''
	}
	return 0
}
