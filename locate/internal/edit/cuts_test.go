package edit

import (
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"golang.org/x/net/html"
	"golang.org/x/text/encoding/ianaindex"

	"github.com/pfgrep/pfgrep/locate/internal/enginetest"
)

// A cutCase has the content of a root element before and after the matches of x | @x are deleted.
type cutCase struct{ text, want string }

var xmlCuts = []cutCase{
	{"&<x/>lt;", "&amp;lt;"},
	{"&l<x/>t<x/>;", "&amp;lt;"},
	{"&#<x/>60;", "&amp;#60;"},
	{"&<x/> &a<x/>b &<x/>; &lt;<x/>;", "& &ab &; &lt;;"},
	{"]<x/>]<x/>>", "]]&gt;"},
	{`<a b x="1" ="2"/>`, `<a b  ""="2"/>`},
	{`<a x="1" b='x="2">' x='3' X="4"/><a b="x"/>`, `<a  b='x="2">'  X="4"/><a b="x"/>`},
}

var htmlCuts = []cutCase{
	{"<<x></x>script>", "&lt;script>"},
	{"<<x></x><x></x>/p><<x></x>!--<<x></x>?", "&lt;/p>&lt;!--&lt;?"},
	{"<<x></x> <<x></x>1<<x></x><b></b>", "< <1<<b></b>"},
	{"&<x></x>lt &l<x></x>t; &#<x></x>6 &<x></x>zz;", "&amp;lt &amp;lt; &amp;#6 &zz;"},
	{"&amp<x></x>; &#6<x></x>0; &not<x></x>in; &noti<x></x>n;", "&amp;; &#6;0; &not;in; &#172;in;"},
	{"&amp<x></x>b ]]<x></x>>", "&ampb ]]>"},
	{`<img onerror x="1"=alert(1)>`, "<img onerror /=alert(1)>"},
	{"<svg><a/x>t</a></svg>", "<svg><a/ >t</a></svg>"},
	{`<a x=1 b=x X = "2" x>t</a>`, "<a  b=x    >t</a>"},
}

// These are characters with the bytes of markup in some encoding.
var (
	lookalikesInXML  = []cutCase{{"ゾゾ<x/>>", "ゾゾ>"}, {"あ<x>い</x>う", "あう"}, {"&ゾ<x/>;", "&amp;ゾ;"}}
	lookalikesInHTML = []cutCase{{"ぜ<x></x>b>", "ぜb>"}, {`<a x=あ b="あ" x=2>`, `<a  b="あ" >`}}
)

func TestACutMakesNoMarkupInAnyEncoding(t *testing.T) {
	for _, label := range []string{"UTF-8", "UTF-16LE", "UTF-16BE", "Shift_JIS", "GB18030", "ISO-2022-JP", "IBM037"} {
		checkCuts(t, label, false, xmlCuts)
		checkCuts(t, label, true, htmlCuts)
		if label != "IBM037" {
			checkCuts(t, label, false, lookalikesInXML)
			checkCuts(t, label, true, lookalikesInHTML)
		}
	}
}

func checkCuts(t *testing.T, label string, isHTML bool, cases []cutCase) {
	e, err := ianaindex.IANA.Encoding(label)
	require.NoError(t, err)
	for _, c := range cases {
		text, err := e.NewEncoder().String("<r>" + c.text + "</r>")
		require.NoError(t, err)
		for _, size := range enginetest.ReadSizes {
			left, _, err := withoutIn(t, label, "x | @x", text, size, Options{IsHTML: isHTML})
			require.NoError(t, err)
			left, err = e.NewDecoder().String(left)
			require.NoError(t, err)
			assert.Equal(t, "<r>"+c.want+"</r>", left, "%s in %s, by %d", c.text, label, size)
		}
	}
}

func TestACutInSVGLeavesTheRestAsItWasRead(t *testing.T) {
	for _, c := range []struct{ pattern, text, want string }{
		{"p", "<svg><g><p></p><style><b></style>", "<svg><g></svg><style><b></style>"},
		{"p | g", "<math><g>1<p></p><xmp><b></xmp>", "<math></math><xmp><b></xmp>"},
		{"p | svg", "1<svg><p></p>2", "12"},
		{"p", "<svg></svg><p></p><svg/><p></p>", "<svg></svg><svg/>"},
		{"text()", `<svg><![CDATA[1]]><g a="]]><b>"/></svg>`, `<svg><![CDATA[]]><g a="]]><b>"/></svg>`},
		{"text()", "<svg>1<![CDATA[2]]></svg><script>a<</script>", "<svg></svg><script></script>"},
		{"g", "<svg><<g/>![CDATA[<g/></svg>", "<svg>&lt;![CDATA[</svg>"},
	} {
		for _, size := range enginetest.ReadSizes {
			left, _, err := without(t, c.pattern, c.text, size, Options{IsHTML: true})
			require.NoError(t, err)
			assert.Equal(t, c.want, left, "reads of %d", size)
		}
	}
}

// outline writes a tree of HTML without the elements and attributes of a name.
func outline(n *html.Node, less string) (all string) {
	switch {
	case n.Type == html.TextNode:
		return n.Data
	case n.Type == html.ElementNode && n.Data == less:
		return ""
	}
	all = "{" + n.Data
	for _, a := range n.Attr {
		if a.Key != less && !strings.Contains(all, " "+a.Key+"→") {
			all += " " + a.Key + "→" + a.Val
		}
	}
	all += "|"
	for child := range n.ChildNodes() {
		all += outline(child, less)
	}
	return all + "}"
}

func TestABrowserFindsTheSameTreeLessTheMatches(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	some := func(parts ...string) (text string) {
		for range random.IntN(10) {
			text += parts[random.IntN(len(parts))]
		}
		return text
	}
	for range 1500 {
		const x = "<script>1</script>"
		text := "<p>" + some(x, x, x, "<"+x, "&", "&", "#", "6", "not", "i", "n", "lt", ";", "/", "!", ">", " ")
		text += "<br " + some("script", `script="1"`, "SCRIPT=2 ", "b", " ", " ", "=", "/", "'v'") + " >"
		left, _, err := without(t, "script | @script", text, 1+random.IntN(40), Options{IsHTML: true})
		require.NoError(t, err)
		before, err := html.Parse(strings.NewReader(text))
		require.NoError(t, err)
		after, err := html.Parse(strings.NewReader(left))
		require.NoError(t, err)
		require.Equal(t, outline(before, "script"), outline(after, ""), "%s became %s", text, left)
	}
}
