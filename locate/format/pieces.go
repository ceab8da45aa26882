package format

import (
	"github.com/pfgrep/pfgrep/locate"
	"github.com/pfgrep/pfgrep/stream"
)

// evenPieceSize is longer than nearly any text node, and small beside the lookahead of an indenter.
const evenPieceSize = 64 << 10

// An evenPieces passes events on with their text cut at places that depend on the document alone. Where
// a visit cuts text depends on the sizes of reads.
type evenPieces struct {
	next    func(*locate.Event) error
	waiting locate.Event // the text that is not passed on yet; it has no kind if there is none
	piece   locate.Event
}

// reset drops what a match that has broken off may have left.
func (p *evenPieces) reset() {
	p.waiting.Kind = 0
	p.waiting.Text = p.waiting.Text[:0]
}

func (p *evenPieces) take(e *locate.Event) error {
	if p.waiting.Kind != e.Kind {
		if err := p.flush(); err != nil {
			return err
		}
		if e.Kind == locate.ElementNode {
			return p.next(e)
		}
		p.waiting.Kind, p.waiting.Name = e.Kind, e.Name
		p.waiting.Begins = e.Begins
	}
	p.waiting.Text = append(p.waiting.Text, e.Text...)
	p.waiting.Ends = e.Ends
	if len(p.waiting.Text) > evenPieceSize {
		if err := p.passFullPieces(); err != nil {
			return err
		}
	}
	if e.Ends {
		return p.flush()
	}
	return nil
}

// passFullPieces passes on all but the last piece of the waiting text.
func (p *evenPieces) passFullPieces() error {
	text := p.waiting.Text
	for len(text) > evenPieceSize {
		size := stream.WholeRunes(text[:evenPieceSize])
		p.piece = p.waiting
		p.piece.Text = text[:size]
		p.piece.Ends = false
		if err := p.next(&p.piece); err != nil {
			return err
		}
		p.waiting.Begins = false
		text = text[size:]
	}
	p.waiting.Text = append(p.waiting.Text[:0], text...)
	return nil
}

// flush passes on the rest of a node.
func (p *evenPieces) flush() error {
	if p.waiting.Kind == 0 {
		return nil
	}
	err := p.next(&p.waiting)
	p.reset()
	return err
}
