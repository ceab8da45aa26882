package buffer

import (
	"slices"
	"unicode/utf8"

	"github.com/pfgrep/pfgrep/stream/internal/xmltext"
)

// Stored widths take twice the memory of their bytes. So a buffer stores them only up to the last byte whose width
// is irregular. That of each later byte is implied by the byte itself and by the input's unit.

// SetUnit says that the bytes to come were decoded from an encoding whose characters have units of this size: one
// each, or four bytes for those beyond the Basic Multilingual Plane. With zero, each byte stands for itself.
// The buffer must have widths.
func (b *Buffer) SetUnit(unit int) {
	b.storeWidths(b.end)
	b.unit = unit
}

// ImpliedSize returns the number of bytes of the input that some bytes without stored widths stand for.
func (b *Buffer) ImpliedSize(text []byte) int {
	if b.unit == 0 {
		return len(text)
	}
	size := 0
	for len(text) > 0 {
		ascii := xmltext.ASCIILength(text)
		size += ascii * b.unit
		text = text[ascii:]
		for len(text) > 0 && text[0] >= utf8.RuneSelf {
			size += b.impliedWidth(text[0])
			text = text[1:]
		}
	}
	return size
}

func (b *Buffer) impliedWidth(c byte) int {
	const leadOfFour = 0xF0 // Such a character has four bytes in both UTF-16 and UTF-32.
	switch {
	case b.unit == 0:
		return 1
	case !utf8.RuneStart(c):
		return 0
	case c >= leadOfFour:
		return 4
	}
	return b.unit
}

// WidenLast lets the last unread byte stand for n more bytes of the input. The buffer must have widths.
func (b *Buffer) WidenLast(n int) {
	b.storeWidths(b.end)
	b.widths[b.end-1] += Width(n)
}

// storeWidths sees that the widths of the first n bytes are stored.
func (b *Buffer) storeWidths(n int) {
	stored := len(b.widths)
	if n <= stored {
		return
	}
	b.widths = slices.Grow(b.widths, n-stored)[:n]
	added := b.widths[stored:]
	for i, c := range b.bytes[stored:n] {
		added[i] = Width(b.impliedWidth(c))
	}
}

func (b *Buffer) widthsFrom(index int) []Width { return b.widths[min(index, len(b.widths)):] }
