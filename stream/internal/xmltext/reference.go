package xmltext

import (
	"bytes"
	"iter"

	"github.com/pfgrep/pfgrep/stream/internal/xmlchar"
)

// MaxReference bounds the length of what is taken for a reference. Text can then be cut anywhere after a
// look back of this many bytes, however long a run of letters follows an &.
const MaxReference = 1 << 10

// ReferenceLength returns the length of the & and the name or number that text begins with, without any ;.
func ReferenceLength(text []byte) int {
	opener := len("&")
	if len(text) > 1 && text[1] == '#' {
		opener = len("&#")
	}
	return opener + NameLength(text[opener:min(len(text), MaxReference)])
}

// ReferenceName returns what stands between the & and the ; of the reference that text begins with, or nil.
func ReferenceName(text []byte) []byte {
	if len(text) == 0 || text[0] != '&' {
		return nil
	}
	if n := ReferenceLength(text); n > 1 && n < len(text) && n < MaxReference && text[n] == ';' {
		return text[1:n]
	}
	return nil
}

// CodePoint returns the number and the length of the character reference that text begins with, or -1 and 0.
func CodePoint(text []byte) (r rune, length int) {
	if name := ReferenceName(text); name != nil && name[0] == '#' {
		if r, ok := xmlchar.Number(name[1:]); ok {
			return r, len(name) + len("&;")
		}
	}
	return -1, 0
}

// References yields the index and the name of each reference in text.
func References(text []byte) iter.Seq2[int, []byte] {
	return func(yield func(int, []byte) bool) {
		for at := 0; ; at++ {
			i := bytes.IndexByte(text[at:], '&')
			if i < 0 {
				return
			}
			at += i
			if name := ReferenceName(text[at:]); name != nil && !yield(at, name) {
				return
			}
		}
	}
}

// WholeReferences returns the length of text less what later bytes could complete: the start of a reference,
// or a reference to the first of a pair of surrogates.
func WholeReferences(text []byte) int {
	last := lastAmpersand(text)
	if last >= 0 && ReferenceLength(text[last:]) == len(text)-last {
		text = text[:last]
		last = lastAmpersand(text)
	}
	r, length := CodePoint(text[max(last, 0):])
	isHighSurrogate := 0xD800 <= r && r < 0xDC00
	if isHighSurrogate && last+length == len(text) {
		return last
	}
	return len(text)
}

// lastAmpersand returns the index of the last & that is near enough to the end of text to matter, or -1.
func lastAmpersand(text []byte) int {
	from := max(len(text)-MaxReference, 0)
	// Mostly there is none, and only the forward search uses vectors.
	if bytes.IndexByte(text[from:], '&') < 0 {
		return -1
	}
	return from + bytes.LastIndexByte(text[from:], '&')
}
