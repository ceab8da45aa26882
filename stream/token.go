// Package stream turns bytes into the events of XML or HTML. It knows nothing of patterns.
//
// A [Scanner] is given input in pieces of any size and returns it as batches of
// tokens, in time linear in the input and in memory for the open elements and
// the longest tag. It checks every end tag against its start tag. Attributes,
// references and line ends are decoded only when a [Batch] is asked for them.
// [Decompress] undoes compression on the way in, a [Walker] opens archives, and a [Feeder]
// spreads the scanning over several goroutines.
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

// The two ends.
const (
	CutStart Cut = 1 << iota
	CutEnd
)

// A Token is a piece of markup in a [Batch].
type Token struct {
	Start, End uint32 // in the batch's Data
	Depth      int32  // the number of elements around it, not counting its own
	Name       NameID // of a start tag or an empty tag; Unnamed otherwise
	Kind       Kind
	Cut        Cut
}

// A Batch is a stretch of the input, as UTF-8 and with some entities expanded or implied
// tags put in, and the tokens in it. Batches follow each
// other without a gap, and never split a tag, a reference, a CRLF or a UTF-8
// sequence. A batch and all bytes that it returns are lent until the next call
// of its scanner; decoded bytes only until the next call that decodes.
type Batch struct {
	Data   []byte
	Offset int64 // of Data in the stream of batches; see [Scanner.Place]
	Tokens []Token

	scanner *Scanner
	decoded []byte
	html    bool
}

// Name returns the name of a start tag, of an empty tag, or of the processing
// instruction that begins with t.
func (b *Batch) Name(t *Token) []byte {
	if b.html {
		return b.htmlName(t)
	}
	name := b.Data[t.Start+1 : t.End]
	if t.Kind == Instruction {
		name = name[1:]
	}
	return name[:nameLength(name)]
}

// Body returns the text inside a comment, CDATA section or processing instruction.
func (b *Batch) Body(t *Token) []byte {
	if b.html {
		return b.htmlBody(t)
	}
	body := t.body(b.Data[t.Start:t.End])
	return b.decode(body, literalText, uint32(cap(b.Data)-cap(body)))
}

// body takes the bytes of t.
func (t *Token) body(text []byte) []byte {
	form := sections[t.Kind]
	if t.Cut&CutEnd == 0 {
		text = text[:len(text)-len(form.closer)]
	}
	if t.Cut&CutStart == 0 {
		if text = text[len(form.opener):]; t.Kind == Instruction {
			text = text[skipSpace(text, nameLength(text)):]
		}
	}
	return text
}

// Text returns the text that Data[from:to], a stretch between tokens, stands for.
func (b *Batch) Text(from, to uint32) []byte {
	return b.decode(b.Data[from:to], plainText, from)
}

// A section is markup that runs up to a fixed closer, and may be of any length.
type section struct{ opener, closer, description string }

var sections = [...]section{
	CData:       {"<![CDATA[", "]]>", "a CDATA section"},
	Comment:     {"<!--", "-->", "a comment"},
	Instruction: {"<?", "?>", "a processing instruction"},
}

func isSpace(c byte) bool { return c <= ' ' && (c == ' ' || c == '\n' || c == '\t' || c == '\r') }

func skipSpace(data []byte, at int) int {
	for at < len(data) && isSpace(data[at]) {
		at++
	}
	return at
}
