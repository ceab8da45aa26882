package htmltree

import (
	"fmt"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"golang.org/x/net/html"
)

// A recorder is a Sink that writes the tree as markup, with decoded text and without attributes.
type recorder struct {
	unread     []byte
	tree       strings.Builder
	open       []string
	shelves    [Shelves][]shelved
	departures []string
	leftOpen   []string
}

type shelved struct {
	event  Event
	markup []byte
}

func (r *recorder) next(n int) []byte {
	markup := r.unread[:n]
	r.unread = r.unread[n:]
	return markup
}

func (r *recorder) Take(e Event, n int) { r.Insert(e, r.next(n)) }

func (r *recorder) Insert(e Event, markup []byte) {
	switch e.Kind {
	case Start:
		r.open = append(r.open, e.Tag.Name(e.Space))
		fmt.Fprintf(&r.tree, "<%s>", e.Tag.Name(e.Space))
	case Empty:
		fmt.Fprintf(&r.tree, "<%s/>", e.Tag.Name(e.Space))
	case End:
		fmt.Fprintf(&r.tree, "</%s>", r.open[len(r.open)-1])
		r.open = r.open[:len(r.open)-1]
	case Text:
		r.tree.Write(AppendDecoded(nil, markup, InText))
	case Literal:
		r.tree.Write(AppendDecoded(nil, markup, InLiteral))
	case Comment:
		from, to := CommentText(markup)
		fmt.Fprintf(&r.tree, "<!--%s-->", markup[from:to])
	case Ignored:
	}
}

func (r *recorder) Postpone(s Shelf, e Event, n int) {
	r.shelves[s] = append(r.shelves[s], shelved{e, r.next(n)})
}

func (r *recorder) Resume(s Shelf) bool {
	shelf := r.shelves[s]
	for _, item := range shelf {
		r.Insert(item.event, item.markup)
	}
	r.Drop(s)
	return len(shelf) > 0
}

func (r *recorder) Keep(int) []byte { panic("no test here has a long tag") }

func (r *recorder) LeaveOpen(name []byte) { r.leftOpen = append(r.leftOpen, string(name)) }

func (r *recorder) Drop(s Shelf)      { r.shelves[s] = nil }
func (r *recorder) Depart(how string) { r.departures = append(r.departures, how) }
func (r *recorder) Meta([]byte)       {}
func (r *recorder) Full() bool        { return false }

// record feeds a document to b, with step more bytes at hand each time. It checks that all is taken and closed.
func record(t *testing.T, b *Builder, document string, step int, asWritten bool) *recorder {
	r := &recorder{unread: []byte(document)}
	b.Reset(r, asWritten)
	for missing := len(document) - step; missing > 0; missing -= step {
		require.True(t, b.Feed(r.unread[:len(r.unread)-missing], false))
	}
	require.True(t, b.Feed(r.unread, true))
	require.Empty(t, r.unread, document)
	require.Empty(t, r.open, document)
	return r
}

func recordWhole(t *testing.T, document string) *recorder {
	return record(t, new(Builder), document, len(document), false)
}

func page(body string) string { return "<html><head></head><body>" + body + "</body></html>" }

func TestRepairsInTheBody(t *testing.T) {
	for document, want := range map[string]string{
		"":                                 "",
		"<P>a<p>b<br></p></p>":             "<p>a</p><p>b<br/></p><p></p>",
		"<ul><li>a<li>b<ul><li>c</ul>":     "<ul><li>a</li><li>b<ul><li>c</li></ul></li></ul>",
		"<p><b>a<p>b":                      "<p><b>a</b></p><p><b>b</b></p>",
		"<a>1<a>2":                         "<a>1</a><a>2</a>",
		"<table><td>a<tr><th>b</table>":    "<table><tbody><tr><td>a</td></tr><tr><th>b</th></tr></tbody></table>",
		"<tr><td>a":                        "<table><tbody><tr><td>a</td></tr></tbody></table>",
		"<p><table>":                       "<p><table></table></p>",
		"<!DOCTYPE html><p><table>":        "<p></p><table></table>",
		"<pre>\r\n\na\x00&lt;":             "<pre>\na<</pre>",
		"a<script><b>&lt;</script>":        "a<script><b>&lt;</script>",
		"<svg><clippath/><![CDATA[&]]><p>": "<svg><clipPath/>&</svg><p></p>",
		"a</body></html>b":                 "ab",
	} {
		r := recordWhole(t, document)
		assert.Equal(t, page(want), r.tree.String(), document)
		assert.Empty(t, r.departures, document)
	}
}

func TestWhatFollowsAnEndTagWaitsOnAShelf(t *testing.T) {
	r := recordWhole(t, "<head></head><!--a--><link><body></body><!--b--></html><!--c-->text")
	assert.Equal(t, "<html><head><link/></head><!--a--><body>text</body><!--b--></html><!--c-->", r.tree.String())
}

func TestDeparturesAreReported(t *testing.T) {
	for document, want := range map[string]string{
		"<table>a":              "moves this out of the table",
		"<b><p>a</b>":           "splits <b>",
		"<body a><body a b>":    "adds these attributes",
		"<div></div><frameset>": "in place of the body",
	} {
		r := recordWhole(t, document)
		require.Len(t, r.departures, 1, document)
		assert.Contains(t, r.departures[0], want)
	}
}

func TestTheFirstSelfClosedTagOfXHTMLIsReported(t *testing.T) {
	const declaration = `<?xml version="1.0"?>`
	for document, want := range map[string][]string{
		"<p><ix:nonFraction/>a<ix:other/>":            {"ix:nonFraction"},
		"<div/><o:p a='b' />":                         {"o:p"},
		"<svg><foreignObject><x:y/>":                  {"x:y"},
		declaration + "<br/><a id='x'/><div/>":        {"a"},
		declaration + "<!--c--><script src='x'/>":     {"script"},
		"\n" + declaration + "<title/>":               {"title"},
		declaration + "<table><tr><td/>":              {"td"},
		declaration + "<br/><img/><svg><g/><x:y/>":    nil,
		declaration + "<table><form/>":                nil,
		declaration + "<p><td/><a href=x/>":           nil,
		declaration + "<script>'<x:y/>'</script>":     nil,
		"<div/><x:y></x:y>":                           nil,
		"<?xml-stylesheet href='x'?><div/>":           nil,
		"<p>" + declaration + "<svg></svg><div/></p>": nil,
	} {
		for _, step := range []int{1, len(document)} {
			assert.Equal(t, want, record(t, new(Builder), document, step, false).leftOpen, document)
		}
	}
}

var soupNames = strings.Fields(`a b nobr p div h1 h2 li dd dt ul pre form button object select option optgroup ruby rt
	table tr td tbody caption colgroup col template html head body frameset frame noframes title script textarea xmp
	input br hr meta svg math mi desc annotation-xml font span x-y`)

var soupTexts = []string{
	"a", " ", "\r\n", "é", "\x00", "&amp;", "&#32;", "&not", "<!--c-->", "<![CDATA[d]]>", "<!DOCTYPE html>", "</>",
}

// tagSoup returns some random tags and texts.
func tagSoup(random *rand.Rand, tokens int) string {
	var soup strings.Builder
	for range tokens {
		if random.IntN(4) == 0 {
			soup.WriteString(soupTexts[random.IntN(len(soupTexts))])
			continue
		}
		forms := []string{"<%s>", "<%s>", "<%s size=1>", "<%s/>", "</%s>", "</%s>"}
		fmt.Fprintf(&soup, forms[random.IntN(len(forms))], soupNames[random.IntN(len(soupNames))])
	}
	return soup.String()
}

func TestTheTreeIsTheSameForAnySplitAndAUsedBuilder(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	used := new(Builder)
	for range 1000 {
		document := tagSoup(random, random.IntN(25))
		split := record(t, used, document, 1+random.IntN(8), false)
		require.Equal(t, recordWhole(t, document).tree.String(), split.tree.String(), "%q", document)
	}
}

func TestTheTagTableEvictsOnlyClosedNames(t *testing.T) {
	var document strings.Builder
	for i := range 3 * spareTags {
		fmt.Fprintf(&document, "<x%d></x%[1]d>", i)
	}
	b := new(Builder)
	r := record(t, b, "<outer>"+document.String()+"</outer>a", 1<<20, false)
	assert.Equal(t, page("<outer>"+document.String()+"</outer>a"), r.tree.String())
	assert.Less(t, len(b.tags.byName), 2*spareTags)
}

func TestAWrittenTreeIsReadBackWithoutRepairs(t *testing.T) {
	element := func(name string, children ...*html.Node) *html.Node {
		n := &html.Node{Type: html.ElementNode, Data: name}
		for _, child := range children {
			n.AppendChild(child)
		}
		return n
	}
	text := func(data string) *html.Node { return &html.Node{Type: html.TextNode, Data: data} }
	root := element("p", element("p", element("br")), element("Td", text("&lt;")),
		element("script", text("a<b")), element("script", text("</script>")))
	element("outside", root, text("a sibling"))

	var starts []int
	written, err := AppendTree(nil, root, func(_ *html.Node, at int) { starts = append(starts, at) })
	require.NoError(t, err)
	assert.Equal(t, []int{0, 3, 6, 15, 19, 32, 40, 52, 61}, starts)
	r := record(t, new(Builder), string(written), 1, true)
	assert.Equal(t, "<p><p><br/></p><Td>&lt;</Td><script>a<b</script><script></script></script></p>", r.tree.String())

	_, err = AppendTree(nil, element("p", element("a b")), func(*html.Node, int) {})
	assert.ErrorContains(t, err, "not the name of an element")
}

// A discarder is a Sink that does nothing.
type discarder struct{ recorder }

func (*discarder) Take(Event, int)            {}
func (*discarder) Insert(Event, []byte)       {}
func (*discarder) Postpone(Shelf, Event, int) {}

func BenchmarkFeed(b *testing.B) {
	const section = `<div class="row"><h2>A title</h2><p>Some <b>text</b> with <a href="/x">a link</a>.` +
		`<ul><li>one<li>two</ul><table><tr><td>1<td>2</table><img src="i.png"></div>`
	document := []byte(strings.Repeat(section, 1000))
	builder, sink := new(Builder), new(discarder)
	b.SetBytes(int64(len(document)))
	for b.Loop() {
		builder.Reset(sink, false)
		require.True(b, builder.Feed(document, true))
	}
}
