package wellformed

import (
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"slices"
	"unicode/utf8"

	"github.com/pfgrep/pfgrep/stream"
)

// ErrEncoding is the fault of bytes that are no characters.
var ErrEncoding = errors.New("bytes that are not UTF-8")

func forbidden(r rune) error { return fmt.Errorf("the character %U, which XML 1.0 forbids", r) }

func isForbidden(r rune) bool {
	return r < ' ' && r != '\t' && r != '\n' && r != '\r' || r == 0xFFFE || r == 0xFFFF
}

// These make a word of eight equal bytes, and pick the highest bit of each byte in a word.
const (
	eachByte = 0x0101010101010101
	highBits = 0x80 * eachByte
)

// controlsIn sets the highest bit of each byte of a word that is a forbidden control. The other bits mean nothing.
func controlsIn(word uint64) uint64 {
	low := word &^ highBits
	// Adding 0x80-n to seven bits sets the highest if they are at least n.
	isTabOrLF := (low + (0x80-'\t')*eachByte) ^ (low + (0x80-'\n'-1)*eachByte)
	isNoCR := (low ^ '\r'*eachByte) + (0x80-1)*eachByte
	return isNoCR &^ ((low + (0x80-' ')*eachByte) | isTabOrLF | word)
}

// survey reports whether a text has a forbidden control, and whether it has a byte beyond ASCII.
func survey(text []byte) (hasControl, isBeyondASCII bool) {
	var controls, all uint64
	for ; len(text) >= 16; text = text[16:] {
		first, second := binary.LittleEndian.Uint64(text), binary.LittleEndian.Uint64(text[8:])
		controls |= controlsIn(first) | controlsIn(second)
		all |= first | second
	}
	for _, b := range text {
		hasControl = hasControl || b < ' ' && isForbidden(rune(b))
		all |= uint64(b)
	}
	return hasControl || controls&highBits != 0, all&highBits != 0
}

// checkCharacters returns the length of a piece before its first bad character, and the fault of that.
func (c *Checker) checkCharacters(piece []byte, hasControl bool) (sound int, err error) {
	text, carried := piece, len(c.partial)
	if carried > 0 {
		text = slices.Concat(c.partial, piece)
		c.partial = nil
	}
	if whole := stream.WholeRunes(text); whole < len(text) {
		c.partial = bytes.Clone(text[whole:])
		text = text[:whole]
	}
	const lastCharacters = "\xef\xbf" // U+FFFE and U+FFFF begin so.
	if !hasControl && utf8.Valid(text) && !bytes.Contains(text, []byte(lastCharacters)) {
		return len(piece), nil
	}
	for at := 0; at < len(text); {
		r, size := utf8.DecodeRune(text[at:])
		switch {
		case r == utf8.RuneError && size == 1:
			return max(at-carried, 0), ErrEncoding
		case isForbidden(r):
			return max(at-carried, 0), forbidden(r)
		}
		at += size
	}
	return len(piece), nil
}
