package stream

// A Kind is a kind of token.
type Kind uint8

// The kinds of token. Plain text is not one: it is what lies between them.
const (
	StartTag Kind = iota
	EndTag
	EmptyTag
	CData // in HTML, text without references, or something that is ignored
	Comment
	Instruction
	Declaration // the XML declaration, a DOCTYPE, or an end tag that is passed over
)

// A Cut tells which ends of a comment, CDATA section or processing instruction
// lie in other batches. Tags are never cut.
type Cut uint8

// The two ends of a token.
const (
	CutStart Cut = 1 << iota
	CutEnd
)

// A Token is a piece of markup in a [Batch].
type Token struct {
	// The assembly relies on the order of these fields, and on their size of 16 bytes in all.

	Start, End uint32 // in the batch's Data
	Depth      int32  // the number of elements around it, not counting its own
	Name       NameID // of a start tag or an empty tag; Unnamed otherwise
	Kind       Kind
	Cut        Cut
}

// insideEnd returns the index of the > of a start tag, or of the /> of an empty tag.
func (t *Token) insideEnd() uint32 { return t.End - 1 - uint32(t.Kind/EmptyTag) }
