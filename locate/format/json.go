package format

import (
	"fmt"
	"unicode/utf8"
)

// AppendString appends s as a string of JSON.
func AppendString[T string | []byte](dst []byte, s T) []byte {
	dst = append(dst, '"')
	dst = AppendEscaped(dst, s)
	return append(dst, '"')
}

// endOfControls is the first character after DEL and the C1 controls. JSON allows
// those, but a terminal may act on them.
const endOfControls = 0xA0

// jsonEscapes has the escape of each character that needs one.
var jsonEscapes = func() [endOfControls]string {
	escapes := [endOfControls]string{'"': `\"`, '\\': `\\`, '\n': `\n`, '\r': `\r`, '\t': `\t`}
	for c, short := range escapes {
		if short == "" && (c < ' ' || c > '~') {
			escapes[c] = fmt.Sprintf(`\u%04x`, c)
		}
	}
	return escapes
}()

// isPlainASCII tells by one look-up that a byte is a whole character and needs no escape.
var isPlainASCII = func() (plain [256]bool) {
	for c := range utf8.RuneSelf {
		plain[c] = jsonEscapes[c] == ""
	}
	return plain
}()

// AppendEscaped is [AppendString] without the quotes, for a text that comes in pieces.
// It replaces each byte that is not UTF-8 by U+FFFD, and escapes all control characters.
func AppendEscaped[T string | []byte](dst []byte, text T) []byte {
	copied := 0
	for i := 0; i < len(text); i++ {
		if isPlainASCII[text[i]] {
			continue
		}
		r, size := rune(text[i]), 1
		if r >= utf8.RuneSelf {
			r, size = utf8.DecodeRuneInString(string(text[i:min(i+utf8.UTFMax, len(text))]))
		}
		if r < endOfControls || size == 1 {
			escape := `\ufffd`
			if r < endOfControls {
				escape = jsonEscapes[r]
			}
			dst = append(dst, text[copied:i]...)
			dst = append(dst, escape...)
			copied = i + size
		}
		i += size - 1
	}
	return append(dst, text[copied:]...)
}

// escapedSize returns the length of what [AppendEscaped] appends, if text is UTF-8 without C1 controls.
func escapedSize[T string | []byte](text T) int {
	size := len(text)
	for i := range len(text) {
		if c := text[i]; c < utf8.RuneSelf && !isPlainASCII[c] {
			size += len(jsonEscapes[c]) - 1
		}
	}
	return size
}

// appendComma appends what comes before the item with an index in an array or an object.
func appendComma(dst []byte, index int) []byte {
	if index > 0 {
		return append(dst, ',')
	}
	return dst
}
