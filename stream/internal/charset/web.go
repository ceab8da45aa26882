package charset

import (
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/htmlindex"
	"golang.org/x/text/encoding/simplifiedchinese"
	"golang.org/x/text/transform"
)

// ByWebLabel is [ByLabel] for HTML, where a label means what the WHATWG's Encoding Standard says. So latin1 and
// ascii are windows-1252, and gb2312 and gbk are decoded as gb18030.
func ByWebLabel(label string) (c Charset, ok bool) {
	c, ok = ByLabel(label)
	found := byWebName(label)
	if found == nil || !ok || c.IsWide() {
		return c, ok
	}
	name, _ := htmlindex.Name(found) // The encoding is from that index.
	switch name {
	case "utf-8":
		return UTF8, true
	case "replacement":
		return c, true
	case "gbk":
		return newCharset(simplifiedchinese.GB18030, label), true
	case "iso-8859-8-i": // It differs only in how text is laid out.
		found = charmap.ISO8859_8
	}
	c = newCharset(found, label)
	if table, isSingleByte := found.(*charmap.Charmap); isSingleByte {
		c.Encoding = webCharmap{table}
	}
	return c, true
}

// byWebName returns the encoding that browsers know by a label or by another spelling of that, or nil.
func byWebName(label string) encoding.Encoding {
	bare := bareLabel(label)
	for _, spelling := range []string{label, bare, aliases[bare]} {
		if found, err := htmlindex.Get(spelling); err == nil {
			return found
		}
	}
	return nil
}

// bareLabel returns a label in lower case and without separators.
func bareLabel(label string) string { return withoutSeparators.Replace(strings.ToLower(label)) }

// A webCharmap is an encoding of single bytes in which an unassigned byte from 0x80 to 0x9F is the control
// character of that number, as in browsers. Package charmap makes it U+FFFD.
type webCharmap struct{ *charmap.Charmap }

func (m webCharmap) NewDecoder() *encoding.Decoder {
	const lastControl = 0x9F
	decoder := &byteDecoder{}
	for i := range decoder.characters {
		character := m.DecodeByte(byte(i))
		if character == utf8.RuneError && i <= lastControl {
			character = rune(i)
		}
		decoder.characters[i] = character
	}
	return &encoding.Decoder{Transformer: decoder}
}

// A byteDecoder looks each byte up in a table.
type byteDecoder struct {
	transform.NopResetter
	characters [256]rune
}

func (d *byteDecoder) Transform(dst, src []byte, _ bool) (made, used int, err error) {
	for i, c := range src {
		if c < utf8.RuneSelf && made < len(dst) { // Each such encoding of the web keeps ASCII.
			dst[made] = c
			made++
			continue
		}
		character := d.characters[c]
		if made+utf8.RuneLen(character) > len(dst) {
			return made, i, transform.ErrShortDst
		}
		made += utf8.EncodeRune(dst[made:], character)
	}
	return made, len(src), nil
}
