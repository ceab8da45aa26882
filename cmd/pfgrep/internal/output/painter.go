package output

import (
	"github.com/pfgrep/pfgrep/cmd/pfgrep/internal/printer"
	"github.com/pfgrep/pfgrep/locate"
	"github.com/pfgrep/pfgrep/stream"
)

// paintSize is how much of a long match is coloured at a time. It is about the size of the library's pieces.
const paintSize = 32 << 10

// A painter prints the content of matches in colour. Each call of the printer ends its colour, so a painter cuts
// a long match at places of its own, which do not depend on the sizes of reads.
type painter struct {
	highlighter printer.Highlighter
	isMarkup    bool
	waiting     []byte
}

// take gets the content of a match, or a piece of that.
func (p *painter) take(out *printer.Printer, m *locate.Match, content []byte) {
	if !m.Continued {
		p.highlighter = printer.Highlighter{}
		p.isMarkup = false
	}
	p.isMarkup = p.isMarkup || m.Source != nil && m.Kind != locate.TextNode
	p.waiting = append(p.waiting, content...)
	rest := p.waiting
	for len(rest) > paintSize {
		size := stream.WholeRunes(rest[:paintSize])
		p.paint(out, rest[:size])
		rest = rest[size:]
	}
	if len(rest) < len(p.waiting) {
		p.waiting = append(p.waiting[:0], rest...)
	}
}

// endMatch prints the rest of a match.
func (p *painter) endMatch(out *printer.Printer) {
	if len(p.waiting) > 0 {
		p.paint(out, p.waiting)
		p.waiting = p.waiting[:0]
	}
}

func (p *painter) paint(out *printer.Printer, content []byte) {
	if p.isMarkup {
		p.highlighter.Print(out, content)
	} else {
		printer.Paint(out, printer.MatchColor, content)
	}
}
