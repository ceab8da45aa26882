// Package charset finds character encodings by their labels or first bytes, and turns input into UTF-8.
//
// A [Transcoder] takes input in pieces of any size, in linear time, and records how many bytes of the input each
// character had, so that places stay those of the input.
package charset

import (
	"bytes"
	"strings"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/ianaindex"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
)

// A Charset is a character encoding. Without an Encoding it is UTF-8, which needs no decoder.
type Charset struct {
	Encoding encoding.Encoding
	Name     string // for messages
	Unit     int    // the bytes of a code unit; zero if a character may have any number
}

// UTF8 is the encoding of a scanner's buffer.
var UTF8 = Charset{Name: "UTF-8"}

var (
	utf16LE = Charset{unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM), "UTF-16", 2}
	utf16BE = Charset{unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM), "UTF-16", 2}
	utf32LE = Charset{utf32.UTF32(utf32.LittleEndian, utf32.IgnoreBOM), "UTF-32", 4}
	utf32BE = Charset{utf32.UTF32(utf32.BigEndian, utf32.IgnoreBOM), "UTF-32", 4}
)

// The keys of these tables are labels in lower case and without separators.
var (
	unicodeLabels = map[string]Charset{
		"utf8": UTF8, "usascii": UTF8, "ascii": UTF8,
		"utf16": utf16LE, "utf16le": utf16LE, "unicode": utf16LE, "ucs2": utf16LE, "iso10646ucs2": utf16LE,
		"utf16be": utf16BE,
		"utf32":   utf32LE, "utf32le": utf32LE, "ucs4": utf32LE, "iso10646ucs4": utf32LE,
		"utf32be": utf32BE,
	}
	aliases = map[string]string{
		"cp932": "shift_jis", "cp936": "gbk", "cp949": "euc-kr", "cp950": "big5",
		"euccn": "gbk", "eucjp": "euc-jp", "euckr": "euc-kr", "shiftjis": "shift_jis",
	}
)

var withoutSeparators = strings.NewReplacer("-", "", "_", "", " ", "")

// ByLabel finds an encoding by IANA's names, or else by those that browsers know.
func ByLabel(label string) (c Charset, ok bool) {
	if c, ok := unicodeLabels[bareLabel(label)]; ok {
		return c, true
	}
	found, _ := ianaindex.IANA.Encoding(label)
	if found == nil {
		found = byWebName(label)
	}
	return newCharset(found, label), found != nil && found != encoding.Replacement
}

// newCharset returns the charset of an encoding other than UTF-16 and UTF-32.
func newCharset(e encoding.Encoding, name string) Charset {
	c := Charset{Encoding: e, Name: name}
	if _, isSingleByte := e.(*charmap.Charmap); isSingleByte {
		c.Unit = 1
	}
	return c
}

// Wide tells UTF-16 and UTF-32 by a first character that can begin a document.
func Wide(head []byte) (c Charset, ok bool) {
	for _, c := range []Charset{utf32LE, utf32BE, utf16LE, utf16BE} {
		if bytes.ContainsAny(c.Decode(head[:min(len(head), c.Unit)]), "<\t\n\r \ufeff") {
			return c, true
		}
	}
	return Charset{}, false
}

// IsUTF8 reports whether text in c needs no decoding.
func (c Charset) IsUTF8() bool { return c.Encoding == nil }

// IsWide reports whether c is UTF-16 or UTF-32.
func (c Charset) IsWide() bool { return c.Unit > 1 }

// KeepsASCII reports whether a byte below 128 that begins a character is that character.
// That is not so in the encodings that switch between sets by escape sequences.
func (c Charset) KeepsASCII() bool {
	return !strings.Contains(c.Name, "2022") && !strings.HasPrefix(strings.ToLower(c.Name), "hz")
}

// Decode returns a whole text as UTF-8.
func (c Charset) Decode(text []byte) []byte {
	if c.IsUTF8() {
		return text
	}
	decoded, _ := c.Encoding.NewDecoder().Bytes(text) // A decoder does not fail: bad bytes become U+FFFD.
	return decoded
}

// convincingRun returns a length of valid UTF-8 that text in c hardly ever has by chance. In Cyrillic, say,
// a word of two letters can be one character of UTF-8, whereas Western text has few accents in a row.
func (c Charset) convincingRun() int {
	switch {
	case c.Encoding == charmap.ISO8859_1 || c.Encoding == charmap.ISO8859_15 || c.Encoding == charmap.Windows1252:
		return 2
	case c.Unit == 1:
		return 4
	}
	return 6
}
