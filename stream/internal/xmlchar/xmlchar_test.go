package xmlchar

import (
	"testing"

	"github.com/stretchr/testify/assert"
)

func TestIs(t *testing.T) {
	for _, r := range []rune{'\t', '\n', '\r', ' ', 0x7F, 0xD7FF, 0xE000, 0xFFFD, 0x10000, 0x10FFFF} {
		assert.True(t, Is(r), "%U", r)
	}
	for _, r := range []rune{-1, 0, '\f', 0x1F, 0xD800, 0xDFFF, 0xFFFE, 0xFFFF, 0x110000} {
		assert.False(t, Is(r), "%U", r)
	}
}

func TestNamesAndTokens(t *testing.T) {
	for _, c := range []struct{ text, name, token string }{
		{"", "", ""},
		{"a:b-1.c d", "a:b-1.c", "a:b-1.c"},
		{"1a/", "", "1a"},
		{"·é", "", "·é"},
		{"é×", "é", "é"},
		{"名前=", "名前", "名前"},
		{"a\xff", "a", "a"},
		{"\xff", "", ""},
		{"\uFFFD\U000F0000", "\uFFFD", "\uFFFD"},
	} {
		assert.Equal(t, c.name, c.text[:Name([]byte(c.text))], c.text)
		assert.Equal(t, c.token, c.text[:Token([]byte(c.text))], c.text)
	}
}

func TestQualified(t *testing.T) {
	for name, want := range map[string]bool{
		"a": true, "a:b": true, ":a": false, "a:": false, "a:1": false, "a:b:c": false,
	} {
		assert.Equal(t, want, Qualified(name), name)
	}
}

func TestReference(t *testing.T) {
	type reference struct {
		name   string
		char   rune
		length int
	}
	for text, want := range map[string]reference{
		"&amp;x":         {name: "amp", length: 5},
		"%pe;":           {name: "pe", length: 4},
		"&#65;;":         {char: 'A', length: 5},
		"&#x1F600;":      {char: 0x1F600, length: 9},
		"&":              {},
		"&;":             {},
		"&amp":           {},
		"&#65":           {},
		"&#0;":           {},
		"&#X41;":         {},
		"&#99999999999;": {},
	} {
		name, char, length := Reference([]byte(text))
		assert.Equal(t, want, reference{name, char, length}, text)
	}
}

func TestPredefined(t *testing.T) {
	for name, want := range map[string]rune{"lt": '<', "gt": '>', "amp": '&', "quot": '"', "apos": '\'', "nbsp": 0} {
		assert.Equal(t, want, Predefined(name), name)
	}
}
