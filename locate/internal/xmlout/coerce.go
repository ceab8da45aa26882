package xmlout

import (
	"bytes"
	"unicode"
	"unicode/utf8"
)

// These turn what only HTML may have into the nearest that XML allows.

// Name replaces each byte by _ that cannot stand in its place in a qualified name.
func Name(name []byte) []byte {
	safe, colons := name, 0
	for i := 0; i < len(name); {
		r, size := utf8.DecodeRune(name[i:])
		begins := i == 0 || safe[i-1] == ':'
		if r == ':' {
			colons++
		}
		switch {
		case r == '_' || unicode.IsLetter(r) && (r < utf8.RuneSelf || r >= 'À'):
		case !begins && (r == '-' || r == '.' || '0' <= r && r <= '9' || r == ':' && colons == 1 && i < len(name)-1):
		default:
			if &safe[0] == &name[0] {
				safe = bytes.Clone(name)
			}
			copy(safe[i:i+size], "____")
		}
		i += size
	}
	return safe
}

func isForbidden(r rune) bool {
	return r < ' ' && r != '\n' && r != '\t' && r != '\r' || r == 0xFFFE || r == 0xFFFF
}

// Characters replaces a form feed by a blank, and other control characters by U+FFFD.
func Characters(text []byte) []byte {
	if !bytes.ContainsFunc(text, isForbidden) {
		return text
	}
	return bytes.Map(func(r rune) rune {
		if r == '\f' {
			return ' '
		} else if isForbidden(r) {
			return utf8.RuneError
		}
		return r
	}, text)
}

// AppendComment appends one, with a blank after each - that is not allowed.
func AppendComment(dst, text []byte) []byte {
	dst, text = append(dst, "<!--"...), Characters(text)
	for i, c := range text {
		if dst = append(dst, c); c == '-' && (i == len(text)-1 || text[i+1] == '-') {
			dst = append(dst, ' ')
		}
	}
	return append(dst, "-->"...)
}
