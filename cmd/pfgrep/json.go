package main

import (
	"fmt"
	"strconv"
	"unicode/utf8"

	"github.com/pfgrep/pfgrep/locate"
)

// JSON is written here and not by encoding/json because a match's text may be
// too long to hold, and so goes out in pieces.

// appendObjectStart writes up to the opening quote of the text.
func appendObjectStart(dst []byte, file string, m *locate.Match) []byte {
	dst = appendString(append(dst, `{"file":`...), file)
	dst = strconv.AppendInt(append(dst, `,"line":`...), m.Line, 10)
	dst = strconv.AppendInt(append(dst, `,"column":`...), m.Column, 10)
	dst = appendString(append(dst, `,"path":`...), m.Path)
	if m.Label != "" {
		dst = appendString(append(dst, `,"predicate":`...), m.Label)
	}
	dst = appendString(append(dst, `,"kind":`...), m.Kind.String())
	dst = appendString(append(dst, `,"name":`...), m.Name)
	dst = append(dst, `,"attributes":{`...)
	for i, a := range m.Attrs {
		if i > 0 {
			dst = append(dst, ',')
		}
		dst = appendString(append(appendString(dst, a.Name), ':'), a.Value)
	}
	return append(dst, `},"text":"`...)
}

// appendObjectEnd gives a match that the input broke off in the end null.
func appendObjectEnd(dst []byte, m *locate.Match) []byte {
	dst = strconv.AppendInt(append(dst, `","start":`...), m.Start, 10)
	if m.More {
		return append(dst, `,"end":null}`...)
	}
	return append(strconv.AppendInt(append(dst, `,"end":`...), m.End, 10), '}')
}

func appendString(dst []byte, s string) []byte {
	return append(appendEscaped(append(dst, '"'), s), '"')
}

var jsonEscapes = func() (escapes [utf8.RuneSelf]string) {
	for c := range ' ' {
		escapes[c] = fmt.Sprintf(`\u%04x`, c)
	}
	escapes[0x7f] = `\u007f`
	escapes['"'], escapes['\\'], escapes['\n'], escapes['\r'], escapes['\t'] = `\"`, `\\`, `\n`, `\r`, `\t`
	return escapes
}()

// appendEscaped replaces each byte that is not UTF-8 by U+FFFD, and escapes all control characters.
func appendEscaped[T string | []byte](dst []byte, text T) []byte {
	copied := 0
	for i := 0; i < len(text); i++ {
		escape := `\ufffd`
		if c := text[i]; c < utf8.RuneSelf {
			escape = jsonEscapes[c]
		} else if r, size := utf8.DecodeRuneInString(string(text[i:min(i+utf8.UTFMax, len(text))])); size > 1 && r < 0xA0 {
			dst, copied = fmt.Appendf(append(dst, text[copied:i]...), `\u%04x`, r), i+size
			escape, i = "", i+size-1
		} else if size > 1 {
			escape, i = "", i+size-1
		}
		if escape != "" {
			dst, copied = append(append(dst, text[copied:i]...), escape...), i+1
		}
	}
	return append(dst, text[copied:]...)
}
