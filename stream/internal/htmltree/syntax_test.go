package htmltree

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
)

func TestAttributes(t *testing.T) {
	tag := []byte(`<a B=1 c = "x>y" d='&lt;'e /=f b=2 g=h/>`)
	assert.Equal(t, "a", string(TagName(tag)))
	values := map[string]string{}
	for name := range attributesOf(tag) {
		values[name] = attributeOf(tag, name)
	}
	assert.Equal(t,
		map[string]string{"b": "1", "c": "x>y", "d": "<", "e": "", "=f": "", "g": "h/"},
		values)
}

func TestSpelling(t *testing.T) {
	assert.Equal(t, "clippath", string(ElementName([]byte("<CLIPPATH>"), HTML)))
	assert.Equal(t, "clipPath", string(ElementName([]byte("<CLIPPATH>"), SVG)))
	assert.Equal(t, "CLIPPATH", string(ElementName([]byte("<CLIPPATH>"), AsWritten)))
	assert.Equal(t, "@viewBox", string(AppendAttributeName([]byte("@"), []byte("VIEWBOX"), SVG)))
	assert.Equal(t, "definitionURL", string(AppendAttributeName(nil, []byte("definitionurl"), MathML)))
	assert.Equal(t, "xlink:href", string(AppendAttributeName(nil, []byte("XLink:href"), SVG)))
}

func TestCommentText(t *testing.T) {
	for comment, want := range map[string]string{
		"<!--a-->": "a", "<!--a--!>": "a", "<!-->": "", "<!--->": "", "<!---->": "",
		"<!--a--": "a", "<!--a": "a", "<!--!>": "!>", "<?php?>": "?php?", "<!a>": "a", "</ a>": " a",
	} {
		from, to := CommentText([]byte(comment))
		assert.Equal(t, want, comment[from:to], comment)
	}
}

func TestAppendDecoded(t *testing.T) {
	for _, c := range []struct{ written, inText, inAttribute string }{
		{"a\r\nb\r\x00", "a\nb\n\uFFFD", "a\nb\n\uFFFD"},
		{"&amp;&eacute;&semi;&fjlig;", "&é;fj", "&é;fj"},
		{"&unknown; & &#; &#x", "&unknown; & &#; &#x", "&unknown; & &#; &#x"},
		{"&#65&#x42;&#128;&#99999999999;", "AB€\uFFFD", "AB€\uFFFD"},
		{"&copy &copy=1 &copyright;", "© ©=1 ©right;", "© &copy=1 &copyright;"},
	} {
		assert.Equal(t, c.inText, string(AppendDecoded(nil, []byte(c.written), InText)))
		assert.Equal(t, c.inAttribute, string(AppendDecoded(nil, []byte(c.written), InAttribute)))
	}
	assert.Equal(t, "&amp;\n", string(AppendDecoded(nil, []byte("&amp;\r"), InLiteral)))
}

func TestIsQuirky(t *testing.T) {
	const transitional = `<!DOCTYPE HTML PUBLIC "-//W3C//DTD HTML 4.01 Transitional//EN"`
	for doctype, want := range map[string]bool{
		`<!doctype HTML >`: false,
		`<!DOCTYPE html SYSTEM "about:legacy-compat">`:       false,
		`<!DOCTYPE HTML PUBLIC "-//W3C//DTD HTML 4.01//EN">`: false,
		transitional + ` "loose.dtd">`:                       false,
		transitional + `>`:                                   true,
		`<!DOCTYPE svg>`:                                     true,
	} {
		assert.Equal(t, want, isQuirky([]byte(doctype)), doctype)
	}
}

func BenchmarkAppendDecoded(b *testing.B) {
	text := []byte(strings.Repeat("Some plain text, and then fish &amp; chips in a caf&eacute;.\r\n", 1000))
	var decoded []byte
	b.SetBytes(int64(len(text)))
	for b.Loop() {
		decoded = AppendDecoded(decoded[:0], text, InText)
	}
}
