package locate

import (
	"context"
	"fmt"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"golang.org/x/net/html"
	"pgregory.net/rapid"
)

// randomHTML strings together tags and text without regard to nesting. In its parts, _ stands for a space
// and LF for a line break.
func randomHTML(d dice) string {
	parts := strings.Fields(`
		<a> </a> <a_x=1> <B_X="v"_y> </b> <c_@y=2_#y=3> </c> <p> </p> <li> <br>
		<table><tr><td> <td> </table> <pre>LF <svg><clipPath_viewBox=1> </svg>
		<script>1<2</script> <title>&lt;</title> </head> </body> </html> <meta> </i> <!--c--c--> <?p>
		1 2 v _ LF &amp &eacute; é <a@b_xmlns=u> <c_xmlns:p=u>`)
	text := pick(d, "<html>", "<!doctype html>\n", "\ufeff<html>")
	for range d.below(25) {
		text += pick(d, parts...)
	}
	return strings.NewReplacer("_", " ", "LF", "\r\n").Replace(text)
}

func matchesIn(t require.TestingT, p *Pattern, text string, size int, o Options) (found []Match) {
	require.NoError(t, p.Run(context.Background(), &chunked{text, size}, o, collect(&found)))
	return found
}

func TestHTMLGivesWhatItsXMLTwinDoesAtAnyReadSize(t *testing.T) {
	var patterns []*Pattern
	for _, source := range []string{
		"/ | //node()",
		"//a[b = 1]/following::text()",
		"//*[@x][string-length() > count(*)]",
		"//comment()[not(following::*)]",
	} {
		p, err := Syntax{Fields: []string{"count(.//b/@x)", "text()"}}.Compile(source)
		require.NoError(t, err)
		patterns = append(patterns, inEveryTuning(p)...)
	}
	rapid.Check(t, func(t *rapid.T) {
		d := dice{t}
		text, p := randomHTML(d), pick(d, patterns...)
		t.Logf("%q %s", text, p.sources)
		whole := matchesIn(t, p, text, len(text), Options{Want: All})
		require.Equal(t, whole, matchesIn(t, p, text, 1+d.below(9), Options{Want: All, Pieces: true}))

		twin := string(matchesIn(t, MustCompile("/"), text, 3, Options{Want: Standalone})[0].Source)
		inXML := matchesIn(t, p, twin, len(twin), Options{Want: Text, Format: XML, Strict: true})
		require.Len(t, inXML, len(whole), twin)
		for i, m := range whole {
			require.Equal(t, strings.ReplaceAll(string(inXML[i].Text), "- -", "--"), string(m.Text))
			require.Equal(t, inXML[i].Fields, m.Fields)
			require.Equal(t, int64(1+strings.Count(text[:m.Start], "\n")), m.Line)
			if m.Kind == CommentNode {
				require.Equal(t, text[m.Start:m.End], string(m.Source))
			}
		}
		for _, m := range matchesIn(t, MustCompile("*"), text, 5, Options{Want: Standalone}) {
			matchesIn(t, p, string(m.Source), 100, Options{Strict: true})
		}
	})
}

func TestHTMLPlacesAndSource(t *testing.T) {
	const page = "<html><head></head>\n<P class=a>one</i>\n<b>two<p>three</p><table><td>\xe9</TABLE></body><!--end-->\n"
	var got []string
	p := MustCompile("head | p | b | tr | @CLASS | comment()")
	for _, m := range matchesIn(t, p, page, 1, Options{Want: Source | Position}) {
		got = append(got, fmt.Sprintf("%d:%d %q %s", m.Line, m.Column, page[m.Start:m.End], m.Source))
	}
	assert.Equal(t, []string{
		`1:7 "<head></head>" <head></head>`,
		`2:1 "<P class=a>one</i>\n<b>two" <P class=a>one</i>` + "\n<b>two</b></p>",
		`2:4 "class=a" class=a`,
		`3:1 "<b>two" <b>two</b>`,
		`3:7 "<p>three</p>" <p><b>three</b></p>`,
		`3:10 "three" <b>three</b>`,
		`3:26 "<td>\xe9" <tr><td>é</td></tr>`,
		`3:56 "\n" <b>` + "\n</b>",
		`3:46 "<!--end-->" <!--end-->`,
	}, got)
}

func TestNamesInHTMLMatchInAnyCase(t *testing.T) {
	const page = `<html><DIV Title=t><svg viewbox="1"><foreignObject></svg>`
	for lang, sources := range map[Lang][]string{
		XPath: {
			"Div[@TITLE][self::dIV]", "svg[@viewBox and @VIEWBOX]", "foreignobject",
			"*[name() = 'foreignObject']", "SVG[@viewbox = count(FOREIGNobject)]",
		},
		CSS:     {"DIV[tItle]", "[viewBox] > foreignObject"},
		Grammar: {"S = .<_ BODY<#Div<_>>>"},
		Datalog: {`p(X) :- label(X, "Div"), attr(X, "TITLE", "t"). ?- p.`},
		MSO:     {"x in <DIV> & x in <div>"},
	} {
		for _, source := range sources {
			p, err := Syntax{Lang: lang}.Compile(source)
			require.NoError(t, err)
			assert.Len(t, matchesIn(t, p, page, 100, Options{}), 1, source)
			assert.Len(t, matchesIn(t, p, page, 100, Options{Format: BrowserTree}), 1, source)
		}
	}
	assert.Empty(t, matchesIn(t, MustCompile("div"), "<html><DIV/></html>", 100, Options{Format: XML}))
}

func TestRunHTMLGivesTheTreesOwnNodes(t *testing.T) {
	const page = `<p @x="1">a&amp;b<!--c--><script>if (a<b) "<script>"</script><br>` +
		`<svg><style>&lt;</style><link>x</link></svg><plaintext></plaintext>`
	root, err := html.Parse(strings.NewReader(page))
	require.NoError(t, err)
	var nodes []*html.Node
	err = MustCompile("//node()").RunHTML(t.Context(), root, Options{Want: Text}, func(m *Match, n *html.Node) error {
		nodes = append(nodes, n)
		if m.Kind == ElementNode {
			assert.Equal(t, n.Data, m.Name)
		} else {
			assert.Equal(t, n.Data, string(m.Text))
		}
		return nil
	})
	require.NoError(t, err)
	for n := range root.Descendants() {
		require.Same(t, n, nodes[0])
		nodes = nodes[1:]
	}
	bad := &html.Node{Type: html.ElementNode, Data: "a b"}
	require.ErrorContains(t, MustCompile("*").RunHTML(t.Context(), bad, Options{}, nil), `"a b" is not the name`)
}

func TestAMatcherTakesHTMLAsItComes(t *testing.T) {
	var cells []string
	m := MustCompile("td").NewMatcher(t.Context(), Options{Format: HTML, Want: Text}, func(m *Match) error {
		cells = append(cells, string(m.Text))
		return nil
	})
	_, err := m.Write([]byte("<tr><td>1<td>2"))
	require.NoError(t, err)
	assert.Equal(t, []string{"1"}, cells)
	require.NoError(t, m.Close())
	assert.Equal(t, []string{"1", "2"}, cells)
}

func TestTheDoctypeChoosesTheMode(t *testing.T) {
	for doctype, quirks := range map[string]bool{
		`HTML`: false,
		`HTML PUBLIC "-//W3C//DTD HTML 4.01//EN"`: false,
		`html PUBLIC"a"`:         false,
		`html SYSTEM "a" x`:      false,
		`html PUBLIC "a" 'b' []`: false,

		`HTML PUBLIC "-//W3C//DTD HTML 4.01 Transitional//EN"`: true,
		`html PUBLIC "a" x`: true,
		`html5`:             true,
		`html SYSTEM`:       true,
	} {
		// Only in quirks mode does a table stay inside a paragraph.
		page := "<!-- --> <!DOCTYPE " + doctype + "><p><table>"
		for _, format := range []Format{HTML, BrowserTree} {
			count, err := MustCompile("p/table").Count(t.Context(), strings.NewReader(page), Options{Format: format})
			require.NoError(t, err)
			assert.Equal(t, quirks, count == 1, doctype)
		}
	}
}

func TestAnEncodingThatBrowsersRefuse(t *testing.T) {
	const page = "<html><meta charset=iso-2022-kr><p>x"
	for _, format := range []Format{HTML, BrowserTree} {
		_, err := MustCompile("p").Count(t.Context(), strings.NewReader(page), Options{Format: format})
		require.ErrorContains(t, err, "browsers refuse")
	}
}
