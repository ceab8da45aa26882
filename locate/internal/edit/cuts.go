package edit

import (
	"bytes"
	"io"
	"slices"

	"golang.org/x/text/encoding"
)

// A cutGuard writes what is left of the input, and keeps the two sides of a cut from joining into markup or into
// a reference. It reads characters only where that could happen: in the last word before a cut, in the first
// after it, and in the rest of a tag that has lost an attribute.
type cutGuard struct {
	output
	text textGuard
	tag  tagGuard

	partial []byte // the beginning of a character whose end is in the next piece
	// These are the latest shift in the input, and the latest that is written.
	shiftRead, shiftWritten []byte
}

// An output collects bytes in the input's encoding.
type output struct {
	*spelling
	isHTML bool
	bytes  []byte
}

func (o *output) add(raw []byte) { o.bytes = append(o.bytes, raw...) }

func (o *output) addASCII(ascii string) { o.add(o.encode(ascii)) }

// useEncoding comes before each piece, as a document names its encoding some way in.
func (g *cutGuard) useEncoding(e encoding.Encoding) {
	if g.spelling == nil || g.encoding != e {
		g.spelling = newSpelling(e)
	}
}

// keep takes a piece of the input that stays.
func (g *cutGuard) keep(piece []byte) {
	piece = g.afterPartial(piece)
	if len(g.shiftRead) > 0 {
		g.restoreShift()
	}
	for len(piece) > 0 && (g.tag.isOpen() || g.text.isAtCut) {
		piece = g.keepCharacter(piece)
	}
	if word := g.lastWord(piece); word > 0 {
		g.text.release(&g.output)
		g.add(piece[:word])
		g.tag.last = 0
		piece = piece[word:]
	}
	for len(piece) > 0 {
		piece = g.keepCharacter(piece)
	}
}

// keepCharacter takes the first character of text, and returns the rest.
func (g *cutGuard) keepCharacter(text []byte) []byte {
	c, raw, rest := g.read(text)
	switch {
	case len(raw) == 0:
	case c == shift:
		g.shiftWritten = append(g.shiftWritten[:0], raw...)
		g.addShift(raw)
	case g.tag.isOpen():
		g.tag.take(&g.output, c, raw)
	default:
		g.text.take(&g.output, c, raw)
		g.tag.last = c
	}
	return rest
}

// addShift puts a shift behind all that has come, of which some may be held back.
func (g *cutGuard) addShift(raw []byte) {
	switch {
	case g.tag.state == inName:
		g.tag.held = append(g.tag.held, raw...)
	case len(g.text.word) > 0:
		g.text.held = append(g.text.held, raw...)
	default:
		g.add(raw)
	}
}

// restoreShift makes up for the shifts that a cut has taken.
func (g *cutGuard) restoreShift() {
	if !bytes.Equal(g.shiftRead, g.shiftWritten) && !g.sameSet(g.shiftRead, g.shiftWritten) {
		g.addShift(g.shiftRead)
	}
	g.shiftWritten = append(g.shiftWritten[:0], g.shiftRead...)
}

// beginCut comes before the pieces of a match. It reports whether drop must get those.
func (g *cutGuard) beginCut(isAttribute bool) (isNeeded bool) {
	g.addPartial()
	if isAttribute {
		g.text.release(&g.output)
		g.tag.beginCut(&g.output)
	} else {
		g.text.cut(&g.output)
	}
	return isAttribute || g.hasShifts
}

// addTags writes some end tags.
func (g *cutGuard) addTags(tags string) {
	g.addPartial()
	g.text.release(&g.output)
	g.addASCII(tags)
}

// drop takes a piece of a match.
func (g *cutGuard) drop(piece []byte) {
	for piece = g.afterPartial(piece); len(piece) > 0; {
		if g.tag.isPastDeletedName && !g.hasShifts {
			return
		}
		c, raw, rest := g.read(piece)
		if len(raw) > 0 && c != shift && g.tag.isOpen() {
			g.tag.takeDeleted(&g.output, c, raw)
		}
		piece = rest
	}
}

// endCut comes after the pieces of a match.
func (g *cutGuard) endCut() {
	g.partial = nil
	g.tag.endCut()
}

// read splits the first character off text. If that is not whole, it keeps it for the next piece.
func (g *cutGuard) read(text []byte) (c byte, raw, rest []byte) {
	c, size := g.next(text)
	if size == 0 {
		g.partial = bytes.Clone(text)
		return 0, nil, nil
	}
	if c == shift {
		g.shiftRead = append(g.shiftRead[:0], text[:size]...)
	}
	return c, text[:size], text[size:]
}

func (g *cutGuard) afterPartial(piece []byte) []byte {
	if g.partial == nil {
		return piece
	}
	whole := slices.Concat(g.partial, piece)
	g.partial = nil
	return whole
}

// addPartial gives up waiting for the end of a character.
func (g *cutGuard) addPartial() {
	if g.partial != nil {
		g.text.take(&g.output, beyondASCII, g.partial)
		g.partial = nil
	}
}

// end releases what is held back, once no more input will come.
func (g *cutGuard) end() {
	g.addPartial()
	g.text.release(&g.output)
	g.add(g.tag.held)
	g.tag.held = nil
}

// flush writes the output so far.
func (g *cutGuard) flush(w io.Writer) error {
	if len(g.bytes) == 0 {
		return nil
	}
	_, err := w.Write(g.bytes)
	g.bytes = g.bytes[:0]
	return err
}
