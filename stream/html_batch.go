package stream

import (
	"bytes"
	"slices"

	"github.com/pfgrep/pfgrep/stream/internal/htmltree"
)

// In HTML, a Cut has more to say.
const (
	bodiless   Cut = 1 << 2 // a CData that stands for nothing: a tag or white space that is ignored
	spaceShift     = 3      // of a tag's namespace
)

func (t *Token) space() htmltree.Space { return htmltree.Space(t.Cut >> spaceShift) }

// IsHTML reports whether Data is in the syntax of HTML.
func (b *Batch) IsHTML() bool { return b.html }

func (b *Batch) htmlName(t *Token) []byte {
	tag := b.Data[t.Start:t.End]
	if t.Name == Unlisted {
		return htmltree.ElementName(tag, t.space())
	}
	name := b.scanner.names.String(t.Name)
	if written := htmltree.TagName(tag); string(written) == name {
		return written
	}
	return []byte(name)
}

func (b *Batch) htmlBody(t *Token) []byte {
	from, to, form := 0, int(t.End-t.Start), literalText
	if t.Cut&bodiless != 0 {
		return nil
	} else if t.Kind == Comment {
		if from, to = htmltree.CommentText(b.Data[t.Start:t.End]); b.scanner.options.Syntax == Tree {
			form = plainText
		}
	}
	return b.decode(b.Data[t.Start:][from:to], form, t.Start+uint32(from))
}

func (b *Batch) decodeHTML(raw []byte, form, found textForm) []byte {
	if found&plainText == 0 && bytes.IndexByte(raw, 0) < 0 {
		return raw
	}
	in := htmltree.InLiteral
	switch form {
	case plainText:
		in = htmltree.InText
	case attributeText:
		in = htmltree.InAttribute
	default:
	}
	b.decoded = slices.Grow(htmltree.AppendDecoded(b.decoded[:0], raw, in), padding-windowSize)
	return b.decoded
}

func (a *Attributes) nextHTML() bool {
	data := a.batch.Data[:a.limit]
	for {
		found, ok := htmltree.NextAttribute(data, int(a.End))
		if !ok {
			return false
		}
		a.Start, a.End, a.valueStart, a.valueEnd = uint32(found.Start), uint32(found.End), uint32(found.ValueStart), uint32(found.ValueEnd)
		a.spelt = slices.Grow(htmltree.AppendAttributeName(a.spelt[:0], data[found.Start:found.NameEnd], a.space), 8)
		if a.isFirst(a.spelt) {
			return true
		}
	}
}
