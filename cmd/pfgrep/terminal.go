package main

import (
	"fmt"
	"os"
	"unicode"
	"unicode/utf8"
)

// appendHarmless spells out the control characters that a terminal would act on. The
// form is JSON's, so that JSON stays valid.
func appendHarmless[T string | []byte](dst []byte, text T) []byte {
	for i := 0; i < len(text); {
		r, size := rune(text[i]), 1
		if r >= utf8.RuneSelf {
			r, size = utf8.DecodeRuneInString(string(text[i:min(i+utf8.UTFMax, len(text))]))
		}
		switch endsLine := r == '\r' && i+1 < len(text) && text[i+1] == '\n'; {
		case r == utf8.RuneError:
			dst = utf8.AppendRune(dst, r)
		case unicode.IsControl(r) && r != '\n' && r != '\t' && !endsLine:
			dst = fmt.Appendf(dst, `\u%04x`, r)
		default:
			dst = append(dst, text[i:i+size]...)
		}
		i += size
	}
	return dst
}

// complain writes a line to standard error, which may have names from the input.
func complain(format string, args ...any) {
	clearProgress()
	_, _ = os.Stderr.Write(appendHarmless(nil, fmt.Sprintf(format+"\n", args...))) // there is nowhere to report a failure
}
