package xmlout

import (
	"bytes"
	"unicode"
	"unicode/utf8"
)

// The functions in this file turn what only HTML or a program may have into the nearest that XML allows.
// They return their argument itself if it needs no change, and never write to it.

// Name returns a qualified name of the same length as name. Each byte of a character that cannot
// stand in its place becomes an underscore.
func Name(name []byte) []byte {
	safe := name
	colons := 0
	for i := 0; i < len(name); {
		r, size := utf8.DecodeRune(name[i:])
		if r == ':' {
			colons++
		}
		beginsPart := i == 0 || safe[i-1] == ':'
		endsPrefix := r == ':' && colons == 1 && i < len(name)-1
		fits := beginsName(r) || !beginsPart && (continuesName(r) || endsPrefix)
		if !fits {
			if &safe[0] == &name[0] {
				safe = bytes.Clone(name)
			}
			copy(safe[i:i+size], "____")
		}
		i += size
	}
	return safe
}

// beginsName reports whether r may stand anywhere in a name. XML leaves out the letters
// between ASCII and À, such as µ.
func beginsName(r rune) bool {
	return r == '_' || unicode.IsLetter(r) && (r < utf8.RuneSelf || r >= 'À')
}

// continuesName reports whether r may stand in a name, but not first.
func continuesName(r rune) bool {
	return r == '-' || r == '.' || '0' <= r && r <= '9'
}

// Characters replaces each form feed by a blank, and the other characters that XML forbids by U+FFFD.
func Characters(text []byte) []byte {
	if !bytes.ContainsFunc(text, isForbidden) {
		return text
	}
	return bytes.Map(func(r rune) rune {
		switch {
		case r == '\f':
			return ' '
		case isForbidden(r):
			return utf8.RuneError
		}
		return r
	}, text)
}

func isForbidden(r rune) bool {
	isControl := r < ' ' && r != '\n' && r != '\t' && r != '\r'
	return isControl || r == 0xFFFE || r == 0xFFFF
}

// validCharacters is [Characters] for text that may not even be UTF-8.
func validCharacters(text []byte) []byte {
	if !utf8.Valid(text) {
		text = bytes.ToValidUTF8(text, []byte("\ufffd"))
	}
	return Characters(text)
}
