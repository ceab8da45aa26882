package stream

import (
	"bytes"
	"html"
	"slices"
	"strings"
	"unicode/utf16"
	"unicode/utf8"

	"github.com/pfgrep/pfgrep/stream/internal/simd"
	"github.com/pfgrep/pfgrep/stream/internal/xmlchar"
	"github.com/pfgrep/pfgrep/stream/internal/xmltext"
)

// decode resolves the references and normalises the line ends and white space in raw, which starts at Data[at].
// It returns raw itself if that has nothing to decode.
func (b *Batch) decode(raw []byte, form simd.Forms, at uint32) []byte {
	const longestInline = 8 // Up to about this length, a loop that is inlined costs less than a call of the kernel.
	var found simd.Forms
	if len(raw) > longestInline {
		found = b.kernel.loops.Forms(raw)
	} else {
		found = simd.FormsPortable(raw)
	}
	if found&simd.BeyondASCII != 0 {
		b.CheckText(int(at), int(at)+len(raw))
	}
	if b.dialect != nil {
		return b.dialect.decode(b, raw, form, found)
	}
	if found&form == 0 {
		return raw
	}
	return b.lend(b.expand(b.decoded[:0], raw, form, int(at), false))
}

// lend keeps the memory of some decoded text for the next call that decodes, and pads it as Data is padded.
func (b *Batch) lend(decoded []byte) []byte {
	b.decoded = slices.Grow(decoded, simd.Overread)
	return b.decoded
}

// expand appends to out what raw, which starts at Data[at], stands for. If isEntity is set, raw is instead
// the text of an entity whose reference is at Data[at], and its line ends are normalised already.
func (b *Batch) expand(out, raw []byte, form simd.Forms, at int, isEntity bool) []byte {
	onlyReferences := form == simd.PlainText && (isEntity || bytes.IndexByte(raw, '\r') < 0)
	for i := 0; ; {
		plain := plainLength(raw[i:], form, onlyReferences)
		out = append(out, raw[i:i+plain]...)
		i += plain
		if i == len(raw) {
			return out
		}
		length := 1
		switch {
		case raw[i] == '&' && isEntity:
			out, length = b.expandReference(out, raw[i:], form, at)
		case raw[i] == '&':
			out, length = b.expandReference(out, raw[i:], form, at+i)
		case form == simd.AttributeText:
			out = append(out, ' ')
		default:
			out = append(out, '\n')
		}
		if raw[i] == '\r' && !isEntity && i+1 < len(raw) && raw[i+1] == '\n' {
			length = 2
		}
		i += length
	}
}

// plainLength returns the number of bytes at the start of raw that stand for themselves in a form of text.
// Where only an & can end them, a vector search finds it.
func plainLength(raw []byte, form simd.Forms, onlyReferences bool) int {
	if onlyReferences {
		if i := bytes.IndexByte(raw, '&'); i >= 0 {
			return i
		}
		return len(raw)
	}
	for i, c := range raw {
		if simd.FormsOf(c)&form != 0 {
			return i
		}
	}
	return len(raw)
}

// expandReference appends to out what the & at the start of text stands for, and returns how many bytes of text
// it has used. A reference that it cannot resolve stays as written, with a warning about Data[at].
func (b *Batch) expandReference(out, text []byte, form simd.Forms, at int) (_ []byte, length int) {
	name := xmltext.ReferenceName(text)
	if name == nil {
		return append(out, '&'), 1
	}
	length = len(name) + len("&;")
	if r := xmlchar.Predefined(string(name)); r != 0 {
		return append(out, byte(r)), length
	}
	switch e := b.doctype.Entities[string(name)]; {
	case name[0] == '#':
		if r, length := referredCharacter(text); r > 0 && utf8.ValidRune(r) {
			return utf8.AppendRune(out, r), length
		}
		b.warn(badReference, at, "&%s; refers to no character, and stays as written", excerpt(name))
	case e == nil:
		if known, ok := wellKnownEntity(text[:length]); ok {
			return append(out, known...), length
		}
		const format = "the entity &%s; is not defined, and stays as written; --dtd FILE loads definitions"
		b.warn(badEntity, at, format, excerpt(name))
	case e.External:
		const format = "the entity &%s; is external, and stays as written: only the file of --dtd is ever opened"
		b.warn(badEntity, at, format, excerpt(name))
	case e.IsCircular:
		b.warn(badEntity, at, "the entity &%s; refers to itself, and stays as written", excerpt(name))
	default:
		return b.expand(out, e.Text, form, at, true), length
	}
	return append(out, '&'), 1
}

// referredCharacter reads the character reference that text begins with. It joins a pair of references to
// surrogates, as programs write them that think in UTF-16.
func referredCharacter(text []byte) (r rune, length int) {
	r, length = xmltext.CodePoint(text)
	if !utf16.IsSurrogate(r) {
		return r, length
	}
	low, more := xmltext.CodePoint(text[length:])
	if joined := utf16.DecodeRune(r, low); joined != utf8.RuneError {
		return joined, length + more
	}
	return r, length
}

// wellKnownEntity resolves a reference such as &nbsp;, which many documents use without a declaration.
func wellKnownEntity(reference []byte) (text string, ok bool) {
	text = html.UnescapeString(string(reference))
	// Some names also match as a prefix, which leaves the rest and the ;. Only &semi; rightly ends in that.
	return text, text == ";" || !strings.HasSuffix(text, ";")
}
