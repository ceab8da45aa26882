package format

import (
	"fmt"
	"unicode/utf8"
)

// AppendString appends s as a string of JSON.
func AppendString[T string | []byte](dst []byte, s T) []byte {
	return append(AppendEscaped(append(dst, '"'), s), '"')
}

var jsonEscapes = func() (escapes [utf8.RuneSelf]string) {
	for c := range ' ' {
		escapes[c] = fmt.Sprintf(`\u%04x`, c)
	}
	escapes[0x7f] = `\u007f`
	escapes['"'], escapes['\\'], escapes['\n'], escapes['\r'], escapes['\t'] = `\"`, `\\`, `\n`, `\r`, `\t`
	return escapes
}()

// AppendEscaped is [AppendString] without the quotes, for a text that comes in pieces.
// It replaces each byte that is not UTF-8 by U+FFFD, and escapes all control characters.
func AppendEscaped[T string | []byte](dst []byte, text T) []byte {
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
