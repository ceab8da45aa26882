package stream

import (
	"bytes"

	"github.com/pfgrep/pfgrep/stream/internal/xmltext"
)

// A section is markup that runs up to a fixed closer. It may be of any length, and so is cut into several tokens.
type section struct{ opener, closer, description string }

var sections = [...]section{
	CData:       {"<![CDATA[", "]]>", "a CDATA section"},
	Comment:     {"<!--", "-->", "a comment"},
	Instruction: {"<?", "?>", "a processing instruction"},
}

// A cutSection is a section whose end was not in the last batch.
type cutSection struct {
	isOpen bool
	kind   Kind
	start  Place
}

// body returns the bounds of the text inside the token of a section, given the Data of its batch.
func (t *Token) body(data []byte) (from, to uint32) {
	from, to = t.Start, t.End
	if t.Cut&CutEnd == 0 {
		to -= uint32(len(sections[t.Kind].closer))
	}
	if t.Cut&CutStart != 0 {
		return from, to
	}
	from += uint32(len(sections[t.Kind].opener))
	if t.Kind == Instruction {
		text := data[from:to]
		from += uint32(xmltext.SkipSpace(text, xmltext.NameLength(text)))
	}
	return from, to
}

// sectionBody makes a token that begins at data[at:] of a section whose body goes on at data[body:].
// Without a closer in sight, it takes as much as can be no part of one. If that is nothing it waits,
// so only the token that ends a section can have an empty body.
func (z *tokenizer) sectionBody(data []byte, kind Kind, at, body int) (int, error) {
	closer := sections[kind].closer
	token := Token{Start: uint32(at), Kind: kind}
	if z.section.isOpen {
		token.Cut = CutStart
	}
	var end int
	if i := bytes.Index(data[body:], []byte(closer)); i >= 0 {
		end = body + i + len(closer)
		z.section.isOpen = false
	} else {
		end = body + cuttableLength(data[body:], closer)
		if end == body {
			return at, errEndBatch
		}
		if !z.section.isOpen {
			z.section = cutSection{isOpen: true, kind: kind, start: z.input.place(at)}
		}
		token.Cut |= CutEnd
	}
	token.End = uint32(end)
	z.add(token)
	return end, nil
}

// cuttableLength returns the length of a body less the start of its closer or of a character at its end.
func cuttableLength(body []byte, closer string) int {
	end := max(0, len(body)-len(closer)+1)
	for end < len(body) && !xmltext.StartsLike(body[end:], closer) {
		end++
	}
	return xmltext.WholeCharacters(body[:end])
}

// instruction waits for the body of a processing instruction, so that its first
// token has the whole target and all white space after it.
func (z *tokenizer) instruction(data []byte, at int) (int, error) {
	s := &z.search
	body := at + max(s.scanned, len("<?"))
	if !s.inBody {
		body += xmltext.NameLength(data[body:])
		s.inBody = body < len(data)
	}
	body = xmltext.SkipSpace(data, body)
	if body == len(data) {
		s.scanned = body - at
		return at, errEndBatch
	}
	*s = search{}
	switch target := instructionTarget(data[at:]); {
	case !IsName(target):
		return at, z.misplaced(data, at, "a processing instruction without a name")
	case string(target) == "xml":
		return z.xmlDeclaration(data, at)
	}
	return z.sectionBody(data, Instruction, at, body)
}

func instructionTarget(markup []byte) []byte {
	rest := markup[len("<?"):]
	return rest[:xmltext.NameLength(rest)]
}
