package output

import (
	"context"
	"io"

	"github.com/pfgrep/pfgrep/locate"
	"github.com/pfgrep/pfgrep/stream"
)

// value prints what a pattern such as sum(//price) gives for each document, a line for each text.
type value struct{ *lines }

func newValue(b base) Output { return value{makeLines(b)} }

// Search counts false, and a set without nodes, as no match.
func (v value) Search(ctx context.Context, document io.Reader, options locate.Options) (int64, error) {
	result, err := v.Pattern.Evaluate(ctx, document, options)
	if err != nil {
		return 0, err
	}
	if v.OnRecord != nil {
		v.OnRecord([]locate.Value{result})
	}
	if v.PrintsMatches() {
		for _, text := range result.Texts {
			if err := v.printInPieces(text); err != nil {
				return 0, err
			}
		}
	}
	if result.Type == locate.Boolean {
		return int64(result.Number()), nil
	}
	return int64(len(result.Texts)), nil
}

// valuePiece is how much of a long value is printed at a time, so that the printer needs no copy of it.
const valuePiece = 64 << 10

func (v value) printInPieces(text []byte) error {
	for piece := (locate.Match{More: true}); piece.More; piece.Continued = true {
		size := len(text)
		if size > valuePiece {
			size = stream.WholeRunes(text[:valuePiece])
		}
		piece.Text, text = text[:size], text[size:]
		piece.More = len(text) > 0
		if err := v.print(&piece); err != nil {
			return err
		}
	}
	return nil
}
