package edit

import (
	"bytes"
	"unicode/utf8"

	"golang.org/x/text/encoding"
)

// Markup is all ASCII, so a character is known by its byte in that, or else by one of these.
const (
	beyondASCII = 0x80
	shift       = 0x81 // no character, but an escape sequence that switches to another set, as in ISO-2022-JP
)

// longestCharacter is the most bytes that an encoding has for a character or a shift.
const longestCharacter = 4

// separators are the usual characters that end all which could go on across a cut. In no encoding without shifts
// is one of their code units a part of another character.
const separators = "> \t\n"

// A spelling reads and writes the characters of markup in the input's encoding. Bytes alone would mislead: in
// UTF-16, Shift_JIS or ISO-2022-JP, many other characters have a byte like < or ].
type spelling struct {
	encoding encoding.Encoding // nil for UTF-8
	decoder  *encoding.Decoder
	decoded  [2 * utf8.UTFMax]byte

	unit, lowByte int       // the size of a character of ASCII, and which of its bytes is not zero
	isSeparator   [256]bool // by that byte
	hasShifts     bool
	isMultibyte   bool // where a character begins cannot be told from the bytes near it
}

func newSpelling(e encoding.Encoding) *spelling {
	s := &spelling{encoding: e}
	closer := s.encode(">")
	s.unit = len(closer)
	s.lowByte = s.unit - len(bytes.TrimLeft(closer, "\x00"))
	for _, b := range s.encode(separators) {
		s.isSeparator[b] = b != 0
	}
	if e != nil {
		s.decoder = e.NewDecoder()
		s.hasShifts = s.decode("\x1b(B") == "" || s.decode("~}") == "" // These lead back to ASCII in ISO 2022 and HZ.
		const pair = "\xe0\xa1"                                        // It is one character in East Asian encodings.
		s.isMultibyte = s.unit == 1 && utf8.RuneCountInString(s.decode(pair)) == 1
	}
	return s
}

// encode returns the bytes for some ASCII, which every encoding has.
func (s *spelling) encode(ascii string) []byte {
	if s.encoding == nil {
		return []byte(ascii)
	}
	encoded, _ := s.encoding.NewEncoder().Bytes([]byte(ascii))
	return encoded
}

func (s *spelling) decode(text string) string {
	decoded, _ := s.encoding.NewDecoder().String(text) // A decoder does not fail: bad bytes become U+FFFD.
	return decoded
}

// next returns the character that text begins with, and its size. That is zero if the character is not whole.
// If the encoding has shifts, all of the input must pass through here in order.
func (s *spelling) next(text []byte) (c byte, size int) {
	if s.encoding == nil {
		return min(text[0], beyondASCII), 1
	}
	for n := 1; n <= min(len(text), longestCharacter); n++ {
		// The error only says that the decoder has stopped, which the sizes say too.
		written, size, _ := s.decoder.Transform(s.decoded[:utf8.UTFMax], text[:n], false)
		switch {
		case size == 0:
		case written == 0:
			return shift, size
		case s.decoded[0] >= beyondASCII && written > len("\ufffd") && s.decoded[written-1] < beyondASCII:
			return beyondASCII, size - 1 // A bad byte has taken the next character along.
		default:
			return min(s.decoded[0], beyondASCII), size
		}
	}
	if len(text) >= longestCharacter {
		return beyondASCII, s.unit
	}
	return 0, 0
}

// lastWord returns an index in text before which nothing matters to a cut after text, or zero. It is the
// beginning of a character.
func (s *spelling) lastWord(text []byte) int {
	if s.hasShifts {
		return 0
	}
	unit := s.unit
	end := len(text) - len(text)%unit
	for at := end; at > 0; at -= unit {
		isFar := end-at > maxReference*longestCharacter && !s.isMultibyte
		if isFar || s.separates(text[at-unit:at]) {
			return at
		}
	}
	return 0
}

// separates reports whether a code unit is one of the separators.
func (s *spelling) separates(unit []byte) bool {
	if len(unit) == 1 {
		return s.isSeparator[unit[0]]
	}
	return s.isSeparator[unit[s.lowByte]] && bytes.Count(unit, []byte{0}) == len(unit)-1
}

// sameSet reports whether two shifts lead to the same set of characters. An empty one stands for the first set.
func (s *spelling) sameSet(a, b []byte) bool {
	const probe = `0\` // Each set reads this in its own way.
	return s.decode(string(a)+probe) == s.decode(string(b)+probe)
}

func isLetter(c byte) bool { return 'a' <= c && c <= 'z' || 'A' <= c && c <= 'Z' }

func isDigit(c byte) bool { return '0' <= c && c <= '9' }

func isSpace(c byte) bool { return c == ' ' || c == '\t' || c == '\n' || c == '\r' || c == '\f' }
