package wellformed

import (
	"bytes"
	"errors"
	"fmt"
	"unicode/utf8"

	"github.com/pfgrep/pfgrep/stream"
)

// ErrEncoding is the fault of bytes that are no characters.
var ErrEncoding = errors.New("bytes that are not UTF-8")

func forbidden(r rune) error { return fmt.Errorf("the character %U, which XML 1.0 forbids", r) }

func isForbidden(r rune) bool {
	return r < ' ' && r != '\t' && r != '\n' && r != '\r' || r == 0xFFFE || r == 0xFFFF
}

// These bits say why a byte needs a closer look.
const (
	control = 1 << iota
	beyondASCII
)

var doubts = func() (of [256]byte) {
	for b := range of {
		if b >= utf8.RuneSelf {
			of[b] = beyondASCII
		} else if isForbidden(rune(b)) {
			of[b] = control
		}
	}
	return of
}()

// doubtsOf returns the doubts about all bytes of a text. It takes eight of them for each branch.
func doubtsOf(text []byte) (all byte) {
	for ; len(text) >= 8; text = text[8:] {
		all |= doubts[text[0]] | doubts[text[1]] | doubts[text[2]] | doubts[text[3]]
		all |= doubts[text[4]] | doubts[text[5]] | doubts[text[6]] | doubts[text[7]]
	}
	for _, b := range text {
		all |= doubts[b]
	}
	return all
}

// checkCharacters returns the length of a piece before its first bad character, and the fault of that.
func (c *Checker) checkCharacters(piece []byte) (sound int, err error) {
	text, carried := piece, len(c.partial)
	if carried > 0 {
		text = append(c.partial, piece...)
		c.partial = nil
	}
	found := doubtsOf(text)
	if found == 0 {
		return len(piece), nil
	}
	if whole := stream.WholeRunes(text); whole < len(text) {
		c.partial = bytes.Clone(text[whole:])
		text = text[:whole]
	}
	const lastCharacters = "\xef\xbf" // U+FFFE and U+FFFF begin so.
	if found&control == 0 && utf8.Valid(text) && !bytes.Contains(text, []byte(lastCharacters)) {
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
