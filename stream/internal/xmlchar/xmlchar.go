// Package xmlchar recognizes the characters, names and references of XML 1.0, fifth edition.
//
// It follows the standard's productions exactly, and decodes one rune at a time. So it serves strict checks
// and DTDs, and not the scanner's fast path.
package xmlchar

import (
	"bytes"
	"strconv"
	"strings"
	"unicode/utf8"
)

// Is reports whether r may occur in a document (the production Char).
func Is(r rune) bool {
	if r < ' ' {
		return r == '\t' || r == '\n' || r == '\r'
	}
	return r != 0xFFFE && r != 0xFFFF && utf8.ValidRune(r)
}

// A runeRange includes both of its ends.
type runeRange struct{ first, last rune }

// nameStart is the production NameStartChar, with the commonest ranges first.
var nameStart = []runeRange{
	{'a', 'z'}, {'_', '_'}, {'A', 'Z'}, {':', ':'},
	{0xC0, 0xD6}, {0xD8, 0xF6}, {0xF8, 0x2FF}, {0x370, 0x37D}, {0x37F, 0x1FFF}, {0x200C, 0x200D},
	{0x2070, 0x218F}, {0x2C00, 0x2FEF}, {0x3001, 0xD7FF}, {0xF900, 0xFDCF}, {0xFDF0, 0xFFFD}, {0x10000, 0xEFFFF},
}

// nameRest is what the production NameChar adds to NameStartChar.
var nameRest = []runeRange{{'0', '9'}, {'-', '.'}, {0xB7, 0xB7}, {0x300, 0x36F}, {0x203F, 0x2040}}

func within(ranges []runeRange, r rune) bool {
	for _, span := range ranges {
		if span.first <= r && r <= span.last {
			return true
		}
	}
	return false
}

// Token returns the length of the name token (Nmtoken) that text begins with, or zero.
func Token(text []byte) int {
	n := 0
	for n < len(text) {
		r, size := utf8.DecodeRune(text[n:])
		isInvalid := size == 1 && r == utf8.RuneError
		if isInvalid || !within(nameStart, r) && !within(nameRest, r) {
			break
		}
		n += size
	}
	return n
}

// Name returns the length of the name that text begins with, or zero.
func Name(text []byte) int {
	if r, _ := utf8.DecodeRune(text); !within(nameStart, r) {
		return 0
	}
	return Token(text)
}

// Qualified reports whether a name has no colon, or else a single colon between two names.
func Qualified(name string) bool {
	prefix, local, hasColon := strings.Cut(name, ":")
	if !hasColon {
		return true
	}
	return prefix != "" && Name([]byte(local)) > 0 && !strings.Contains(local, ":")
}

// Number reads the digits of a character reference, which stand between its &# and its semicolon.
// It does not check that the number is that of a character.
func Number(digits []byte) (rune, bool) {
	base := 10
	if hex, ok := bytes.CutPrefix(digits, []byte("x")); ok {
		digits, base = hex, 16
	}
	code, err := strconv.ParseUint(string(digits), base, 31)
	return rune(code), err == nil
}

// Reference takes apart the reference that text begins with, whose first byte is & or %. It returns the name
// of an entity, or else a character. The length is zero if the reference is not well-formed.
func Reference(text []byte) (name string, r rune, length int) {
	if bytes.HasPrefix(text, []byte("&#")) {
		end := 2 + Token(text[2:])
		r, ok := Number(text[2:end])
		if !ok || !Is(r) || !bytes.HasPrefix(text[end:], []byte(";")) {
			return "", 0, 0
		}
		return "", r, end + 1
	}
	end := 1 + Name(text[1:])
	if end == 1 || !bytes.HasPrefix(text[end:], []byte(";")) {
		return "", 0, 0
	}
	return string(text[1:end]), 0, end + 1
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
