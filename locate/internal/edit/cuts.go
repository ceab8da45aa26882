package edit

import (
	"bytes"
	"slices"
)

// A cutGuard keeps a cut from bringing ]] and > together, which XML forbids in text. It looks at bytes in
// the input's encoding, and takes zeros for the other parts of wide characters.
type cutGuard struct {
	brackets int  // the number of ] at the end of the output; more than two need not be counted
	atCut    bool // nothing but ] has been written since the last cut
}

// pass returns the next piece of output, with such a > escaped. A character of ASCII takes unitSize bytes.
func (g *cutGuard) pass(piece []byte, unitSize int) []byte {
	brackets := g.brackets
	for i := 0; i < len(piece) && g.atCut; i++ {
		switch c := piece[i]; {
		case c == '>' && brackets >= 2:
			piece = slices.Concat(piece[:i], escapedCloser(unitSize), piece[i+1:])
			g.atCut = false
		case c == ']':
			brackets++
		case c != 0:
			g.atCut = false
		}
	}
	g.countBrackets(piece)
	return piece
}

// escapedCloser returns what takes the place of the byte of a >. In a wide encoding, the zeros that
// belonged to that character stay where they are, so this is right for either order of bytes.
func escapedCloser(unitSize int) []byte {
	characters := [][]byte{{'&'}, {'g'}, {'t'}, {';'}}
	return bytes.Join(characters, make([]byte, unitSize-1))
}

// countBrackets notes how the output ends after a piece.
func (g *cutGuard) countBrackets(piece []byte) {
	trailing := 0
	for i := len(piece) - 1; i >= 0 && trailing < 2; i-- {
		if piece[i] == ']' {
			trailing++
		} else if piece[i] != 0 {
			g.brackets = 0
			break
		}
	}
	g.brackets += trailing
}
