package stream

import (
	"bytes"
	"slices"

	"github.com/pfgrep/pfgrep/stream/internal/htmltree"
	"github.com/pfgrep/pfgrep/stream/internal/simd"
)

// In HTML, the higher bits of a token's Cut have more to say.
const (
	ignored        Cut = 1 << 2 // the token stands for nothing, as a tag or white space that the tree has no use for
	namespaceShift     = 3      // the bits from here on have the namespace of a tag
)

func (t *Token) namespace() htmltree.Space { return htmltree.Space(t.Cut >> namespaceShift) }

// IsHTML reports whether Data is in the syntax of HTML.
func (b *Batch) IsHTML() bool {
	_, isHTML := b.dialect.(*htmlDialect)
	return isHTML
}

// An htmlDialect is the [dialect] of batches whose Data is HTML.
type htmlDialect struct {
	isTree    bool           // the input is from AppendTree, which also escapes the text of comments
	namespace htmltree.Space // of the tag whose attributes are being read
}

func (*htmlDialect) name(b *Batch, t Token) []byte {
	tag := b.Data[t.Start:t.End]
	if t.Name == Unlisted {
		return htmltree.ElementName(tag, t.namespace())
	}
	name := b.names.String(t.Name)
	// Most names are written as the tree spells them, and need no copy.
	if written := htmltree.TagName(tag); string(written) == name {
		return written
	}
	return []byte(name)
}

func (d *htmlDialect) body(b *Batch, t Token) []byte {
	if t.Cut&ignored != 0 {
		return nil
	}
	markup := b.Data[t.Start:t.End]
	if t.Kind != Comment {
		return b.decode(markup, simd.LiteralText, t.Start)
	}
	form := simd.LiteralText
	if d.isTree {
		form = simd.PlainText
	}
	from, to := htmltree.CommentText(markup)
	return b.decode(markup[from:to], form, t.Start+uint32(from))
}

func (*htmlDialect) decode(b *Batch, raw []byte, form, found simd.Forms) []byte {
	// The special bytes of HTML are those of plain text in XML, and NUL.
	if found&simd.PlainText == 0 && bytes.IndexByte(raw, 0) < 0 {
		return raw
	}
	var context htmltree.Context
	switch form {
	case simd.PlainText:
		context = htmltree.InText
	case simd.AttributeText:
		context = htmltree.InAttribute
	default:
		context = htmltree.InLiteral
	}
	return b.lend(htmltree.AppendDecoded(b.decoded[:0], raw, context))
}

func (d *htmlDialect) beginAttributes(b *Batch, t Token) (from, to uint32) {
	d.namespace = t.namespace()
	return t.Start + 1 + uint32(len(htmltree.TagName(b.Data[t.Start:t.End]))), t.End
}

func (d *htmlDialect) nextAttribute(a *Attributes) bool {
	data := a.batch.Data[:a.limit]
	for {
		found, ok := htmltree.NextAttribute(data, int(a.End))
		if !ok {
			return false
		}
		a.Start, a.End = uint32(found.Start), uint32(found.End)
		a.valueStart, a.valueEnd = uint32(found.ValueStart), uint32(found.ValueEnd)
		name := htmltree.AppendAttributeName(a.respelled[:0], data[found.Start:found.NameEnd], d.namespace)
		a.respelled = slices.Grow(name, namePadding)
		if a.number(a.respelled) {
			return true
		}
	}
}

func (*htmlDialect) isID(name []byte) bool { return string(name) == "id" }
