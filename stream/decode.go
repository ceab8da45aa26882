package stream

import (
	"bytes"
	"slices"
	"strconv"
	"unicode/utf8"
)

// A textForm is a set of the bytes that do not stand for themselves somewhere.
type textForm uint8

const (
	literalText   textForm = 1 << iota // in a comment, CDATA section or instruction
	plainText                          // between tags
	attributeText                      // in an attribute's value
)

var special = [256]textForm{
	'\r': literalText | plainText | attributeText,
	'&':  plainText | attributeText,
	'\n': attributeText,
	'\t': attributeText,
}

// maxReference bounds what is taken for a reference, so that text can be cut.
const maxReference = 128

func needsDecoding(raw []byte, form textForm) bool {
	const vectorsPay = 16
	if len(raw) > vectorsPay && form != attributeText {
		return bytes.IndexByte(raw, '\r') >= 0 || form == plainText && bytes.IndexByte(raw, '&') >= 0
	}
	var forms textForm
	for _, c := range raw {
		forms |= special[c]
	}
	return forms&form != 0
}

// decode resolves the references and normalises the line ends and white space
// in raw, which starts at Data[at].
func (b *Batch) decode(raw []byte, form textForm, at uint32) []byte {
	if !needsDecoding(raw, form) {
		return raw
	}
	out, copied := b.decoded[:0], 0
	onlyReferences := form == plainText && bytes.IndexByte(raw, '\r') < 0
	for i := 0; i < len(raw); i++ {
		c := raw[i]
		if special[c]&form == 0 {
			if onlyReferences {
				i += int(min(uint(bytes.IndexByte(raw[i:], '&')), uint(len(raw)))) - 1
			}
			continue
		}
		r, length := '\n', 1
		switch {
		case c == '&':
			if r, length = b.reference(raw[i:], int(at)+i); length == 0 {
				continue
			}
		case c == '\r' && i+1 < len(raw) && raw[i+1] == '\n':
			length = 2
			fallthrough
		default:
			if form == attributeText {
				r = ' '
			}
		}
		out = utf8.AppendRune(append(out, raw[copied:i]...), r)
		copied = i + length
		i = copied - 1
	}
	b.decoded = slices.Grow(append(out, raw[copied:]...), padding-windowSize)
	return b.decoded
}

// referenceLength returns the length of the & and the name or number that text begins with.
func referenceLength(text []byte) int {
	n := 1
	if len(text) > 1 && text[1] == '#' {
		n = 2
	}
	return n + nameLength(text[n:min(len(text), maxReference)])
}

// reference returns the character that text begins with a reference to, and the
// length of that reference; or zero if it is to stay as written.
func (b *Batch) reference(text []byte, at int) (r rune, length int) {
	n := referenceLength(text)
	if n == 1 || n == len(text) || n >= maxReference || text[n] != ';' {
		return 0, 0
	}
	name := text[1:n]
	switch string(name) {
	case "lt":
		return '<', n + 1
	case "gt":
		return '>', n + 1
	case "amp":
		return '&', n + 1
	case "quot":
		return '"', n + 1
	case "apos":
		return '\'', n + 1
	}
	digits, isNumber := bytes.CutPrefix(name, []byte("#"))
	if !isNumber {
		b.scanner.warn(badReference, at, "the entity &%s; is not expanded: only XML's five predefined entities are", excerpt(name))
		return 0, 0
	}
	base := 10
	if hex, ok := bytes.CutPrefix(digits, []byte("x")); ok {
		digits, base = hex, 16
	}
	code, err := strconv.ParseUint(string(digits), base, 31)
	if err != nil || code == 0 || !utf8.ValidRune(rune(code)) {
		b.scanner.warn(badReference, at, "&%s; refers to no character, and stays as written", excerpt(name))
		return 0, 0
	}
	return rune(code), n + 1
}
