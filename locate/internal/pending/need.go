package pending

import "github.com/pfgrep/pfgrep/constraint"

// Need is a set of the things that a consumer may ask for beyond a match's kind, name and start.
type Need uint16

// The needs.
const (
	End          Need = 1 << iota // Facts.End and Facts.OriginEnd
	Source                        // Piece.Source
	Standalone                    // Piece.Source as XML that stands alone; for an attribute, Text
	Events                        // Piece.Events, in place of any source; for an attribute, Text
	Text                          // Piece.Text
	Content                       // Text for an attribute or a text node, and Source for any other
	Attrs                         // Facts.Attrs
	Position                      // Facts.Line and Facts.Column
	Path                          // Facts.Path
	Fields                        // Facts.Fields, which someone else fills; see [Queue.TakeUnfilled]
	Provenance                    // Facts.FromEntity
	LatePosition                  // Position, but only once the scanner can no longer tell it
)

// For returns what n means for a kind of node, with all that this implies.
func (n Need) For(kind constraint.Kind) Need {
	const wholeNode = Standalone | Events
	switch {
	case n&wholeNode != 0 && kind == constraint.Attribute:
		n = n&^wholeNode | Text
	case n&wholeNode != 0:
		n |= Source
	case n&Content == 0:
	case kind&(constraint.Attribute|constraint.Text) != 0:
		n |= Text
	default:
		n |= Source
	}
	if n&(Source|Text) != 0 {
		n |= End
	}
	return n
}
