package stream

import (
	"bytes"
	"html"
	"slices"
	"strings"
	"unicode/utf16"
	"unicode/utf8"

	"github.com/pfgrep/pfgrep/stream/internal/xmlchar"
)

// A textForm is a set of the bytes that do not stand for themselves somewhere.
type textForm uint8

const (
	literalText   textForm = 1 << iota // in a comment, CDATA section or instruction
	plainText                          // between tags
	attributeText                      // in an attribute's value
	beyondASCII
)

var special = func() [256]textForm {
	forms := [256]textForm{
		'\r': literalText | plainText | attributeText,
		'&':  plainText | attributeText,
		'\n': attributeText,
		'\t': attributeText,
	}
	for c := utf8.RuneSelf; c < len(forms); c++ {
		forms[c] = beyondASCII
	}
	return forms
}()

// maxReference bounds what is taken for a reference, so that text can be cut.
const maxReference = 1 << 10

func formsPortable(raw []byte) (forms textForm) {
	for _, c := range raw {
		forms |= special[c]
	}
	return forms
}

// decode resolves the references and normalises the line ends and white space
// in raw, which starts at Data[at].
func (b *Batch) decode(raw []byte, form textForm, at uint32) []byte {
	const vectorsPay = 8
	var forms textForm
	if len(raw) > vectorsPay {
		forms = b.scanner.kernel.forms(raw)
	} else {
		forms = formsPortable(raw)
	}
	if forms&beyondASCII != 0 {
		b.CheckText(int(at), int(at)+len(raw))
	}
	if b.html {
		return b.decodeHTML(raw, form, forms)
	} else if forms&form == 0 {
		return raw
	}
	b.decoded = slices.Grow(b.expand(b.decoded[:0], raw, form, int(at), false), padding-windowSize)
	return b.decoded
}

// expand appends what raw stands for. If it is nested, raw is the text of an entity
// that is referred to at Data[at], and its line ends are normalised already.
func (b *Batch) expand(out, raw []byte, form textForm, at int, nested bool) []byte {
	copied, onlyReferences := 0, form == plainText && (nested || bytes.IndexByte(raw, '\r') < 0)
	for i := 0; i < len(raw); i++ {
		c := raw[i]
		if onlyReferences && c != '&' {
			i += int(min(uint(bytes.IndexByte(raw[i:], '&')), uint(len(raw)))) - 1
			continue
		}
		if special[c]&form == 0 {
			continue
		}
		length := 1
		switch out = append(out, raw[copied:i]...); {
		case c == '&' && nested:
			out, length = b.reference(out, raw[i:], form, at)
		case c == '&':
			out, length = b.reference(out, raw[i:], form, at+i)
		case form == attributeText:
			out = append(out, ' ')
		default:
			out = append(out, '\n')
		}
		if c == '\r' && !nested && i+1 < len(raw) && raw[i+1] == '\n' {
			length = 2
		}
		copied = i + length
		i = copied - 1
	}
	return append(out, raw[copied:]...)
}

// referenceLength returns the length of the & and the name or number that text begins with.
func referenceLength(text []byte) int {
	n := 1
	if len(text) > 1 && text[1] == '#' {
		n = 2
	}
	return n + nameLength(text[n:min(len(text), maxReference)])
}

// referenceName returns what stands between the & that text begins with and its ;, or nil.
func referenceName(text []byte) []byte {
	if len(text) == 0 || text[0] != '&' {
		return nil
	}
	if n := referenceLength(text); n > 1 && n < len(text) && n < maxReference && text[n] == ';' {
		return text[1:n]
	}
	return nil
}

// codePoint returns the number of the character reference that text begins with, or -1.
func codePoint(text []byte) (r rune, length int) {
	if name := referenceName(text); name != nil && name[0] == '#' {
		if r, ok := xmlchar.Number(name[1:]); ok {
			return r, len(name) + 2
		}
	}
	return -1, 0
}

// reference appends what the start of text stands for, and returns how much it has taken.
func (b *Batch) reference(out, text []byte, form textForm, at int) (_ []byte, length int) {
	s, name := b.scanner, referenceName(text)
	if name == nil {
		return append(out, '&'), 1
	}
	if r := xmlchar.Predefined(string(name)); r != 0 {
		return append(out, byte(r)), len(name) + 2
	}
	switch e := s.doctype.entities[string(name)]; {
	case name[0] == '#':
		r, length := codePoint(text)
		if low, more := codePoint(text[length:]); utf16.IsSurrogate(r) && utf16.DecodeRune(r, low) != utf8.RuneError {
			r, length = utf16.DecodeRune(r, low), length+more
		}
		if r > 0 && utf8.ValidRune(r) {
			return utf8.AppendRune(out, r), length
		}
		s.warn(badReference, at, "&%s; refers to no character, and stays as written", excerpt(name))
	case e == nil:
		// Some of HTML's names also match as a prefix, which leaves the rest and the ;.
		if known := html.UnescapeString(string(text[:len(name)+2])); known == ";" || !strings.HasSuffix(known, ";") {
			return append(out, known...), len(name) + 2
		}
		s.warn(badEntity, at, "the entity &%s; is not defined, and stays as written; --dtd FILE loads definitions", excerpt(name))
	case e.External:
		s.warn(badEntity, at, "the entity &%s; is external, and stays as written: only the file of --dtd is ever opened", excerpt(name))
	case e.circular:
		s.warn(badEntity, at, "the entity &%s; refers to itself, and stays as written", excerpt(name))
	default:
		return b.expand(out, e.Text, form, at, true), len(name) + 2
	}
	return append(out, '&'), 1
}

// wholeReferences returns the length of text less the start of a reference, or the
// first of a pair of surrogates, at its end.
func wholeReferences(text []byte) int {
	last := func() int {
		from := max(len(text)-maxReference, 0)
		if bytes.IndexByte(text[from:], '&') < 0 { // which is far faster
			return -1
		}
		return from + bytes.LastIndexByte(text[from:], '&')
	}
	i := last()
	if i >= 0 && referenceLength(text[i:]) == len(text)-i {
		text = text[:i]
		i = last()
	}
	if r, length := codePoint(text[max(i, 0):]); 0xD800 <= r && r < 0xDC00 && i+length == len(text) {
		return i
	}
	return len(text)
}
