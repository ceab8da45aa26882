package stream

import (
	"unicode/utf8"

	"github.com/pfgrep/pfgrep/stream/internal/entity"
	"github.com/pfgrep/pfgrep/stream/internal/simd"
	"github.com/pfgrep/pfgrep/stream/internal/xmltext"
)

// A Batch is a stretch of the input and the tokens in it. Its Data is UTF-8, and may have entities expanded or
// implied tags put in. Batches follow each other without a gap, and never split a tag, a reference, a CRLF or
// a UTF-8 sequence.
//
// A batch and all bytes that it returns are lent until the next call of its scanner.
// Decoded bytes are lent only until the next call that decodes.
type Batch struct {
	Data   []byte
	Offset int64 // of Data in the stream of batches; see [Scanner.Place]
	Tokens []Token

	// A scanner has one Batch, which its front end fills again and again.
	// Data always has simd.Overread bytes of capacity past its end.

	// These last as long as the scanner.
	names      *Names
	kernel     *Kernel
	input      *input // which takes the warnings
	attributes Attributes

	// These last for one input, or until the front end changes them between two batches.
	dialect dialect // nil if Data is in the syntax of XML
	doctype entity.Table
	decoded []byte // the result of the last call that decodes

	// These last for one batch.
	edits  editList // empty if Data is the input's buffer itself
	note   any
	isUTF8 bool // Data is known to be valid
}

// A dialect reads the inside of tokens whose bytes are not in the syntax of XML. A batch consults it only when a
// caller asks for a name, an attribute or text. Tokens go by value, so that a caller's never escape to the heap.
type dialect interface {
	// name and body stand in for [Batch.Name] and [Batch.Body].
	name(b *Batch, t Token) []byte
	body(b *Batch, t Token) []byte
	// decode returns what raw stands for in a form of text. Found is the union of the forms of its bytes.
	decode(b *Batch, raw []byte, form, found simd.Forms) []byte
	// beginAttributes returns the bounds of the bytes in which the attributes of a tag lie.
	beginAttributes(b *Batch, t Token) (from, to uint32)
	// nextAttribute stands in for [Attributes.Next]. It also sets the respelled name.
	nextAttribute(a *Attributes) bool
	// isID reports whether an attribute of this name identifies its element.
	isID(name []byte) bool
}

// reset makes b the empty batch at the start of an input.
func (b *Batch) reset() {
	*b = Batch{names: b.names, kernel: b.kernel, input: b.input, attributes: b.attributes}
}

// leave makes b the empty batch that follows it.
func (b *Batch) leave() {
	b.Offset += int64(len(b.Data))
	b.Data, b.Tokens = nil, nil
	b.edits = nil
	b.note = nil
	b.isUTF8 = false
}

// Name returns the name of a start tag, of an empty tag, or of the processing instruction that begins with t.
func (b *Batch) Name(t *Token) []byte {
	if b.dialect != nil {
		return b.dialect.name(b, *t)
	}
	name := b.Data[t.Start+1 : t.End]
	if t.Kind == Instruction {
		name = name[1:]
	}
	return name[:xmltext.NameLength(name)]
}

// Body returns the text inside a comment, CDATA section or processing instruction.
func (b *Batch) Body(t *Token) []byte {
	if b.dialect != nil {
		return b.dialect.body(b, *t)
	}
	from, to := t.body(b.Data)
	return b.decode(b.Data[from:to], simd.LiteralText, from)
}

// Text returns the text that Data[from:to], a stretch between tokens, stands for.
func (b *Batch) Text(from, to uint32) []byte {
	return b.decode(b.Data[from:to], simd.PlainText, from)
}

// Note returns the value that an [Examiner] has attached to the block that this batch is made of, or nil.
func (b *Batch) Note() any { return b.note }

// CheckText warns if Data[from:to] is not UTF-8.
func (b *Batch) CheckText(from, to int) {
	text := b.Data[from:to]
	if b.input.hasWarned(badEncoding) || b.isUTF8 || b.kernel.loops.IsUTF8(text) {
		return
	}
	for {
		r, size := utf8.DecodeRune(text)
		if r == utf8.RuneError && size == 1 {
			break
		}
		text = text[size:]
	}
	const format = "the byte 0x%02X is not UTF-8; name the input's encoding, as in --encoding windows-1252"
	b.warn(badEncoding, to-len(text), format, text[0])
}

// warn gives a warning about an index of Data.
func (b *Batch) warn(kind warningKind, at int, format string, args ...any) {
	source, _ := b.edits.source(at, false)
	b.input.warn(kind, source, format, args...)
}
