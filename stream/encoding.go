package stream

import (
	"bytes"
	"encoding/binary"
	"fmt"
	"slices"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/htmlindex"
	"golang.org/x/text/encoding/ianaindex"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
	"golang.org/x/text/transform"
)

// A charset is an encoding. Without an Encoding it is UTF-8.
type charset struct {
	encoding.Encoding
	name string
	unit int // the bytes of a code unit; zero if a character has any number
}

var (
	utf16LE = charset{unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM), "UTF-16", 2}
	utf16BE = charset{unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM), "UTF-16", 2}
	utf32LE = charset{utf32.UTF32(utf32.LittleEndian, utf32.IgnoreBOM), "UTF-32", 4}
	utf32BE = charset{utf32.UTF32(utf32.BigEndian, utf32.IgnoreBOM), "UTF-32", 4}
	utf8Set = charset{name: "UTF-8"}

	unicodeLabels = map[string]charset{
		"utf8": utf8Set, "usascii": utf8Set, "ascii": utf8Set,
		"utf16": utf16LE, "utf16le": utf16LE, "utf16be": utf16BE, "unicode": utf16LE, "ucs2": utf16LE, "iso10646ucs2": utf16LE,
		"utf32": utf32LE, "utf32le": utf32LE, "utf32be": utf32BE, "ucs4": utf32LE, "iso10646ucs4": utf32LE,
	}
	otherLabels = map[string]string{"cp932": "shift_jis", "cp936": "gbk", "cp949": "euc-kr", "cp950": "big5", "euccn": "gbk", "eucjp": "euc-jp", "euckr": "euc-kr", "shiftjis": "shift_jis"}
)

var withoutSeparators = strings.NewReplacer("-", "", "_", "", " ", "")

func charsetOf(label string) (charset, bool) {
	bare := withoutSeparators.Replace(strings.ToLower(label))
	if c, ok := unicodeLabels[bare]; ok {
		return c, true
	}
	e, _ := ianaindex.IANA.Encoding(label)
	for _, spelling := range []string{label, bare, otherLabels[bare]} {
		if e == nil {
			e, _ = htmlindex.Get(spelling)
		}
	}
	return newCharset(e, label), e != nil && e != encoding.Replacement
}

func newCharset(e encoding.Encoding, name string) charset {
	c := charset{Encoding: e, name: name}
	if _, ok := e.(*charmap.Charmap); ok {
		c.unit = 1
	}
	return c
}

// CheckEncoding returns an error unless a scanner knows the label of an encoding.
func CheckEncoding(label string) error {
	if _, ok := charsetOf(label); !ok {
		return fmt.Errorf("the encoding %s is not known", excerpt(label))
	}
	return nil
}

// wideCharset tells UTF-16 and UTF-32 by their first character.
func wideCharset(head []byte) (charset, bool) {
	for _, c := range []charset{utf32LE, utf32BE, utf16LE, utf16BE} {
		first, err := c.NewDecoder().Bytes(head[:min(len(head), c.unit)])
		if err == nil && bytes.ContainsAny(first, "<\t\n\r \ufeff") {
			return c, true
		}
	}
	return charset{}, false
}

// A transcoder turns input into UTF-8 as it arrives.
type transcoder struct {
	charset
	decoder transform.Transformer
	raw     []byte // that is not decoded yet
	unsure  bool   // the first bytes beyond ASCII may show that the input is UTF-8 after all
	skipped int    // bytes that gave no character, such as an escape sequence
}

// startDecoding makes all input after the last batch go through a transcoder.
func (s *Scanner) startDecoding(c charset, unsure bool) {
	s.trackWidths()
	s.transcoder = &transcoder{charset: c, decoder: c.NewDecoder(), raw: slices.Clone(s.buf[s.start:s.end]), unsure: unsure}
	s.end = s.start
	s.decodeRaw()
}

func (s *Scanner) decodeRaw() {
	t := s.transcoder
	s.reserve(3*len(t.raw) + 2*utf8.UTFMax)
	rest, from := t.raw, s.end
	if t.unsure {
		rest = s.decideOnBytes(rest)
	}
	switch {
	case t.unsure:
	case t.Encoding == nil:
		rest = rest[s.copyRaw(rest):]
	case t.unit > 0:
		rest = s.decodeUnits(rest)
	default:
		rest = s.decodeCharacters(rest)
	}
	if t.Encoding != nil {
		s.checkDecoded(from, t.raw[:len(t.raw)-len(rest)])
	}
	t.raw = append(t.raw[:0], rest...)
}

func (s *Scanner) copyRaw(raw []byte) int {
	s.setWidths(copy(s.buf[s.end:], raw))
	return len(raw)
}

func asciiLength(data []byte) (n int) {
	for n+8 <= len(data) && binary.LittleEndian.Uint64(data[n:])&(utf8.RuneSelf*eachByte) == 0 {
		n += 8
	}
	for n < len(data) && data[n] < utf8.RuneSelf {
		n++
	}
	return n
}

// convincingRun is the length of valid UTF-8 that text in c hardly ever is. In
// Cyrillic, say, a word of two letters can be one character of UTF-8.
func (c charset) convincingRun() int {
	switch {
	case c.Encoding == charmap.ISO8859_1 || c.Encoding == charmap.ISO8859_15 || c.Encoding == charmap.Windows1252:
		return 2
	case c.unit == 1:
		return 4
	}
	return 6
}

// keepsASCII reports whether a byte below 128 that begins a character is that character.
func (c charset) keepsASCII() bool {
	return !strings.Contains(c.name, "2022") && !strings.HasPrefix(strings.ToLower(c.name), "hz")
}

// decideOnBytes believes the first run of bytes beyond ASCII rather than the
// declaration, if it is too long to be UTF-8 by chance.
func (s *Scanner) decideOnBytes(raw []byte) (rest []byte) {
	const enough = 16
	t := s.transcoder
	rest = raw[s.copyRaw(raw[:asciiLength(raw)]):]
	run := rest[:min(len(rest), enough)]
	if i := slices.IndexFunc(run, func(c byte) bool { return c < utf8.RuneSelf }); i >= 0 {
		run = run[:i]
	} else if len(run) == enough {
		run = run[:WholeRunes(run)]
	} else if !s.closed || len(run) == 0 {
		return rest
	}
	if t.unsure = false; utf8.Valid(run) && len(run) >= t.convincingRun() {
		s.warn(badEncoding, s.end-s.start, "the input says that it is %s, but is read as UTF-8, which its bytes are; --encoding overrides that", excerpt(t.name))
		t.charset = utf8Set
	}
	return rest
}

func (s *Scanner) decodeUnits(raw []byte) (rest []byte) {
	t := s.transcoder
	made, used, _ := t.decoder.Transform(s.buf[s.end:], raw, s.closed) // what is left is a part of a character
	widths, total := s.widths[s.end:s.end+made], 0
	for i, c := range s.buf[s.end : s.end+made] {
		width := t.unit
		if !utf8.RuneStart(c) {
			width = 0
		} else if c >= 0xF0 {
			width = 4
		}
		widths[i], total = uint16(width), total+width
	}
	if made > 0 && used > total { // after bad surrogates
		widths[made-1] += uint16(used - total)
	}
	s.end += made
	return raw[used:]
}

// decodeCharacters gives the decoder one character at a time, to learn its width.
func (s *Scanner) decodeCharacters(raw []byte) (rest []byte) {
	t := s.transcoder
	stateless := t.keepsASCII()
	for size := 1; size <= len(raw); size++ {
		if size == 1 && raw[0] < utf8.RuneSelf && stateless {
			raw, size = raw[s.copyRaw(raw[:asciiLength(raw)]):], 0
			continue
		}
		made, used, _ := t.decoder.Transform(s.buf[s.end:], raw[:size], s.closed && size == len(raw))
		if t.skipped += used; made > 0 {
			clear(s.widths[s.end : s.end+made])
			s.widths[s.end], s.end, t.skipped = uint16(t.skipped)&^fromEntity, s.end+made, 0
		}
		if used > 0 {
			raw, size = raw[used:], 0
		}
	}
	return raw
}

// checkDecoded looks for replacement characters from an index of the buffer on that raw does not have.
func (s *Scanner) checkDecoded(from int, raw []byte) {
	const replacement = string(utf8.RuneError)
	decoded := s.buf[from:s.end]
	at := bytes.Index(decoded, []byte(replacement))
	if at < 0 {
		return
	}
	if own, err := s.transcoder.NewEncoder().Bytes([]byte(replacement)); err == nil && bytes.Count(raw, own) >= bytes.Count(decoded, []byte(replacement)) {
		return
	}
	if s.options.Strict {
		decoded[at] = 0xFF // for the checker to stop at
		return
	}
	s.warn(badEncoding, from+at-s.start, "these bytes are not %s; --encoding names the right encoding", excerpt(s.transcoder.name))
}

// CheckText warns if Data[from:to] is not UTF-8.
func (b *Batch) CheckText(from, to int) {
	text := b.Data[from:to]
	if s := b.scanner; s.warned&badEncoding != 0 || s.adopted != nil && s.adopted.isUTF8 || s.kernel.isUTF8(text) {
		return
	}
	for {
		r, size := utf8.DecodeRune(text)
		if r == utf8.RuneError && size == 1 {
			at := to - len(text)
			if b.html {
				at, _ = b.scanner.html.source(at, false)
			}
			b.scanner.warn(badEncoding, at, "the byte 0x%02X is not UTF-8; name the input's encoding, as in --encoding windows-1252", text[0])
			return
		}
		text = text[size:]
	}
}
