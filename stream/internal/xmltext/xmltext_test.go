package xmltext

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
)

func TestTextIsCutBeforeWhatMayGoOn(t *testing.T) {
	for text, whole := range map[string]string{"aé": "aé", "a\xe8\xaa": "a", "a\r": "a", "a\r\n": "a\r\n", "": ""} {
		assert.Equal(t, whole, text[:WholeCharacters([]byte(text))])
	}
	tooLong := "&" + strings.Repeat("n", MaxReference)
	for text, whole := range map[string]string{
		"a&am": "a", "a&": "a", "a&amp;": "a&amp;", "a & b": "a & b", "a&#xD83D;": "a", "a&#xD83D;&#x": "a",
		tooLong: tooLong,
	} {
		assert.Equal(t, whole, text[:WholeReferences([]byte(text))])
	}
}

func TestOnlyWholeReferencesAreFound(t *testing.T) {
	found := map[int]string{}
	for at, name := range References([]byte("&a; & &; &b &&#10;&é:1;&c")) {
		found[at] = string(name)
	}
	assert.Equal(t, map[int]string{0: "a", 13: "#10", 18: "é:1"}, found)
}

func TestNamesAndASCIIEndAtTheFirstOtherByte(t *testing.T) {
	assert.Equal(t, len("é:a-1._"), NameLength([]byte("é:a-1._=")))
	for _, c := range []byte("-.09 <") {
		assert.False(t, StartsName(c), "%c", c)
	}
	for n := range 20 {
		assert.Equal(t, n, ASCIILength([]byte(strings.Repeat("a", n)+"é and more")))
	}
}
