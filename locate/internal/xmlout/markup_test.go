package xmlout

import (
	"encoding/xml"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func TestMarkupIsSpeltAsXMLHasIt(t *testing.T) {
	for want, got := range map[string][]byte{
		`<a k="&lt;&quot;>&#10;">`: CloseTag(AppendAttribute(OpenTag(nil, "a"), "k", "<\">\n"), false),
		"<a/>":                     MakeEmpty(CloseTag(OpenTag(nil, "a"), false)),
		"</a>":                     AppendEndTag(nil, []byte("a")),
		"]]&gt;&amp;\"\n&#13;":     AppendText(nil, "]]>&\"\n\r"),
		"a&#10;&lt;":               AppendTextOnOneLine(nil, "a\n<"),
		"<!--a- -b-c- -->":         AppendComment(nil, []byte("a--b-c-")),
		"<?t?>":                    AppendInstruction(nil, "t", nil),
		"<?t x?>":                  AppendInstruction(nil, "t", []byte("x")),
		"    ":                     AppendIndent(nil, 2),
	} {
		assert.Equal(t, want, string(got))
	}
}

func TestAParserReadsBackTextAndAttributes(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	pieces := []string{"a", "<", ">", "&", "&amp;", `"`, "'", "\r", "\n", "\t", " ", "]]", "é"}
	for range 1000 {
		var want string
		for range random.IntN(6) {
			want += pieces[random.IntN(len(pieces))]
		}
		markup := AppendAttribute(OpenTag(nil, "a"), "k", want)
		markup = AppendText(CloseTag(markup, false), want)
		markup = AppendEndTag(markup, "a")
		var got struct {
			Value string `xml:"k,attr"`
			Text  string `xml:",chardata"`
		}
		require.NoError(t, xml.Unmarshal(markup, &got))
		require.Equal(t, want, got.Value)
		require.Equal(t, want, got.Text)
	}
}

func TestNamesAndCharactersAreCoercedInACopy(t *testing.T) {
	for name, want := range map[string]string{
		"a": "a", "p:é-1.": "p:é-1.", "1a": "_a", "a b": "a_b", ":a": "_a", "a:": "a_",
		"a:b:c": "a:b_c", "a:1": "a:_", "µ": "__", "a\xff": "a_",
	} {
		given := []byte(name)
		assert.Equal(t, want, string(Name(given)))
		assert.Equal(t, name, string(given))
	}
	assert.Equal(t, "a \ufffd\ufffd\t", string(Characters([]byte("a\f\x00\uffff\t"))))
}

func TestOnlySureReferencesNeedNoDTD(t *testing.T) {
	for markup, want := range map[string]bool{
		"": true, "a &lt; b &apos;": true, "&#38;&#x20AC;": true,
		"&": false, "&amp": false, "&lt;&nbsp;": false, "&#xD800;": false, "&#55296;": false, "&#0;": false,
	} {
		assert.Equal(t, want, NeedsNoDTD([]byte(markup)), markup)
	}
}

func BenchmarkAppendText(b *testing.B) {
	text := strings.Repeat("Most text has few characters to escape, such as this & that. ", 100)
	b.SetBytes(int64(len(text)))
	var out []byte
	for b.Loop() {
		out = AppendText(out[:0], text)
	}
}
