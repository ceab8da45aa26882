package console

import (
	"fmt"
	"unicode"
	"unicode/utf8"
)

// AppendHarmless appends text, and spells out the control characters that a terminal would act on. It
// spells them as JSON does, so that JSON stays valid. A byte that is not UTF-8 becomes U+FFFD.
func AppendHarmless[T string | []byte](dst []byte, text T) []byte {
	for i := 0; i < len(text); {
		r, size := rune(text[i]), 1
		if r >= utf8.RuneSelf {
			r, size = utf8.DecodeRuneInString(string(text[i:min(i+utf8.UTFMax, len(text))]))
		}
		beginsCRLF := r == '\r' && i+1 < len(text) && text[i+1] == '\n'
		switch {
		case r == utf8.RuneError:
			dst = utf8.AppendRune(dst, r)
		case unicode.IsControl(r) && r != '\n' && r != '\t' && !beginsCRLF:
			dst = fmt.Appendf(dst, `\u%04x`, r)
		default:
			dst = append(dst, text[i:i+size]...)
		}
		i += size
	}
	return dst
}
