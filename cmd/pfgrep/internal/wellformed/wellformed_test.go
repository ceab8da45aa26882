package wellformed

import (
	"fmt"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
)

func TestTheFirstFaultIsFoundHoweverTheTextIsCut(t *testing.T) {
	many := ""
	for i := range 2 * maxListed {
		many += fmt.Sprintf(` a%d=""`, i)
	}
	for text, want := range map[string]string{
		`<é:a b = '">' c="&#9;" ><b b=""/>&lt;&#x41;€</é:a >`:            "",
		"<!---a-b--><![CDATA[<1 &#1;]>]]]><?p <1?><?q?><a" + many + "/>": "",

		"<a>\x01<1/>":             "U+0001",
		"<a>&#1;":                 "U+0001",
		`<a b="&#xFFFE;">`:        "U+FFFE",
		"<!--\uffff-->":           "U+FFFF",
		"<a>\xe2\x82<":            "not UTF-8",
		"<a×>":                    `"a×"`,
		`<a 1="">` + "\x01":       `"1"`,
		`<a b>`:                   "not of the form",
		`<a b=c>`:                 "not of the form",
		`<a b=""c="">`:            "not of the form",
		`<a / >`:                  "not of the form",
		`<a b="" b="">`:           "b twice",
		"<a" + many + ` a63="">`:  "a63 twice",
		"<![CDATA[]]><!--a--b-->": "inside a comment",
		"<!--a--->":               "inside a comment",
		"<?p ?><?XML a?>":         "target",
		"<?p?a?>":                 "target",
	} {
		for size := 1; size <= len(text); size++ {
			var c Checker
			var err error
			for piece := range slices.Chunk([]byte(text), size) {
				err = c.Check(piece)
			}
			if want == "" {
				assert.NoError(t, err, text)
			} else {
				assert.ErrorContains(t, err, want, text)
			}
		}
	}
}

func TestTheSurveyKnowsEachByte(t *testing.T) {
	for b := range byte(255) {
		for at := range 20 {
			text := []byte("a\tb\r\n" + "cdefghijklmnopq")
			text[at] = b
			hasControl, isBeyondASCII := survey(text)
			assert.Equal(t, isForbidden(rune(b)), hasControl, b)
			assert.Equal(t, b > 0x7F, isBeyondASCII, b)
		}
	}
}
