package simd

import "unicode/utf8"

// Forms is a set of the forms of text in XML. A byte has the forms in which it does not stand for itself.
type Forms uint8

// The forms of text.
const (
	LiteralText   Forms = 1 << iota // in a comment, CDATA section or processing instruction
	PlainText                       // between tags
	AttributeText                   // in an attribute's value
	BeyondASCII                     // not a form, but the sign that text needs a check for UTF-8
)

// byteForms has a twin in forms_amd64.s.
var byteForms = func() [256]Forms {
	forms := [256]Forms{
		'\r': LiteralText | PlainText | AttributeText,
		'&':  PlainText | AttributeText,
		'\n': AttributeText,
		'\t': AttributeText,
	}
	for c := utf8.RuneSelf; c < len(forms); c++ {
		forms[c] = BeyondASCII
	}
	return forms
}()

// FormsOf returns the forms of text in which a byte needs decoding.
func FormsOf(c byte) Forms { return byteForms[c] }

// FormsPortable returns the union of [FormsOf] over raw.
func FormsPortable(raw []byte) (forms Forms) {
	for _, c := range raw {
		forms |= byteForms[c]
	}
	return forms
}
