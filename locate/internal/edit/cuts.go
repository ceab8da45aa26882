package edit

import (
	"bytes"
	"slices"
)

// A cutGuard keeps a cut from bringing ]] and > together, which XML forbids in text. It looks at the output
// in the input's encoding, by whole code units: in UTF-16, many other characters have a byte like > or ].
type cutGuard struct {
	brackets int  // the number of ] at the end of the output; more than two need not be counted
	atCut    bool // nothing but ] has been written since the last cut

	// These are in the input's encoding. They are nil before the first piece.
	bracket, closer, escapedCloser []byte
}

// pass returns the next piece of output, with such a > escaped. A code unit takes unitSize bytes, and a
// piece begins with a whole one.
func (g *cutGuard) pass(piece []byte, unitSize int) []byte {
	if g.bracket == nil {
		g.learnEncoding(piece[0], unitSize)
	}
	brackets := g.brackets
	for i := 0; i < len(piece) && g.atCut; i += unitSize {
		if bytes.HasPrefix(piece[i:], g.bracket) {
			brackets++
			continue
		}
		g.atCut = false
		if brackets >= 2 && bytes.HasPrefix(piece[i:], g.closer) {
			piece = slices.Concat(piece[:i], g.escapedCloser, piece[i+unitSize:])
		}
	}
	g.countBrackets(piece)
	return piece
}

// learnEncoding tells the order of bytes from the first byte of the output, as XML begins with a character
// of ASCII or with the byte order mark U+FEFF.
func (g *cutGuard) learnEncoding(first byte, unitSize int) {
	lowByte := 0
	if isBigEndian := first == 0 || first == 0xFE; isBigEndian {
		lowByte = unitSize - 1
	}
	encode := func(ascii string) []byte {
		units := make([]byte, len(ascii)*unitSize)
		for i := range len(ascii) {
			units[i*unitSize+lowByte] = ascii[i]
		}
		return units
	}
	g.bracket = encode("]")
	g.closer = encode(">")
	g.escapedCloser = encode("&gt;")
}

// countBrackets notes how the output ends after a piece.
func (g *cutGuard) countBrackets(piece []byte) {
	trailing := 0
	for trailing < 2 && bytes.HasSuffix(piece, g.bracket) {
		piece = piece[:len(piece)-len(g.bracket)]
		trailing++
	}
	if len(piece) > 0 {
		g.brackets = 0
	}
	g.brackets += trailing
}
