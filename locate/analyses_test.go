package locate

import (
	"context"
	"errors"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"
)

func TestExamplesAreSmallAndReal(t *testing.T) {
	const bidders = "(bidder/following::bidder and bidder/preceding::bidder)"
	const noDocument = ""
	for _, c := range []struct{ pattern, want string }{
		{"//keyword/ancestor::item/text", "<item><text/><keyword/></item>"},
		{"a[@x > 3][@x < 4]", `<a x="3.5"/>`},
		{"p:a[3]", "<x>" + strings.Repeat(`<p:a xmlns:p="urn:example"/>`, 3) + "</x>"},
		{`a[contains(., "wat")][b = "y"]`, "<a>wat<b>y</b></a>"},
		{`*[starts-with(name(), "h")]`, "<h/>"},
		{"/a[preceding::b]", "<b/><a/>"},
		{"a[@x = 1 and @x = 2]", noDocument},
		{`a[. = "x"][b = "y"]`, noDocument},
		{"@x/a | /text() | a[b][not(*)]", noDocument},
		{"text()/following-sibling::node()[1][self::text()]", noDocument},
		{"auction[(not(bidder/following::bidder) or not(bidder/preceding::bidder)) and " + bidders + "]", noDocument},
	} {
		document, err := MustCompile(c.pattern).Example()
		require.NoError(t, err, c.pattern)
		assert.Equal(t, c.want, strings.TrimSuffix(document, "\n"), c.pattern)
	}
	_, err := MustCompile(`a[. = "xy"][b = "z"][c = "z"]`).Example()
	assert.ErrorIs(t, err, ErrUnknown)
}

func TestAnalysesKnowTheXMLNamespace(t *testing.T) {
	p, err := Syntax{Namespaces: map[string]string{"p": "http://www.w3.org/XML/1998/namespace"}}.Compile("@p:lang")
	require.NoError(t, err)
	document, err := p.Example()
	require.NoError(t, err)
	assert.Equal(t, "<x xml:lang=\"x\"/>\n", document)
	_, err = MustCompile(`comment()[contains(., "--")]`).Example()
	assert.ErrorIs(t, err, ErrUnknown)
}

func TestOneQueryInFourLanguages(t *testing.T) {
	for _, sources := range []map[Lang]string{
		{
			XPath:   "//figure//caption",
			Grammar: "S = _ O _; O = .<_ O _> | figure<_ I _>; I = .<_ I _> | #caption<_>;",
			Datalog: "in(Y) :- label_figure(X), child(X, Y). in(Y) :- in(X), child(X, Y). " +
				"p(X) :- in(X), label_caption(X). ?- p.",
			MSO: "<figure>//x:<caption>",
		},
		{
			XPath:   "//b/preceding-sibling::a[not(c)]",
			Grammar: "S = _ #a<!(_ c<_> _)> _ b<_> _ | _ .<S> _;",
			Datalog: `l(X) :- nextsibling(X, Y), label_b(Y). l(X) :- nextsibling(X, Y), l(Y). ` +
				`p(X) :- l(X), label_a(X), not contains(X, _, "c"). ?- p.`,
			MSO: "x in <a> & ~x/<c> & " +
				"all2 S: (x in S & (all1 y, z: y in S & nextSibling(y, z) => z in S) => ex1 b: b in S & b in <b>)",
		},
		{
			XPath:   `/(s/s)+[@k = "v"]`,
			Grammar: `S = _ s<_ (#s[@k="v"]<_> | s<S>) _> _;`,
			Datalog: `e(Y) :- root(X), label_s(X), subelem(X, Y, "s"). e(Y) :- e(X), subelem(X, Y, "s.s"). ` +
				`p(X) :- e(X), attr(X, "k", "v"). ?- p.`,
			MSO: `x/@k="v" & (all1 y: y//x | y = x => y in <s>) & ` +
				`ex2 E: (x in E & all1 y: (y in E <=> ex1 p: p/y & p notin E))`,
		},
	} {
		for first, a := range sources {
			for second, b := range sources {
				c, err := Compare(compileIn(t, first, a), compileIn(t, second, b))
				require.NoError(t, err)
				assert.Equal(t, Comparison{Relation: Equal}, c, "%s\n%s", a, b)
			}
		}
	}
}

func TestRelations(t *testing.T) {
	for _, c := range []struct {
		lang          Lang
		first, second string
		want          Comparison
	}{
		{XPath, "a/b", "b", Comparison{Subset, "", "<b/>\n"}},
		{XPath, "a[@x > 0]", "a[@x = 1]", Comparison{Superset, "<a x=\"2\"/>\n", ""}},
		{XPath, `a[. = "x"]`, `a[. = "y"]`, Comparison{Incomparable, "<a>x</a>\n", "<a>y</a>\n"}},
		{XPath, `a[contains(., "water")]`, `a[contains(., "wat")]`, Comparison{Subset, "", "<a>wat</a>\n"}},
		{XPath, "a[7]", "a[count(preceding-sibling::a) = 6]", Comparison{Equal, "", ""}},
		{XPath, "a[.//text()]", `a[. != ""]`, Comparison{Equal, "", ""}},
		{MSO, "x//y & ~ex1 z: x//z//y", "x/y", Comparison{Equal, "", ""}},
		{MSO, "x/y", "x//y", Comparison{Subset, "", "<x><x><x/></x></x>\n"}},
	} {
		got, err := Compare(compileIn(t, c.lang, c.first), compileIn(t, c.lang, c.second))
		require.NoError(t, err)
		assert.Equal(t, c.want, got, "%s and %s", c.first, c.second)
	}
	_, err := Compare(MustCompile("a"), compileIn(t, MSO, "x/y"))
	assert.ErrorContains(t, err, "of 1 and of 2 nodes")
}

// Compare checks a difference by running the patterns on its witness. This test checks the claims that
// there is no difference.
func TestNoDocumentContradictsAProof(t *testing.T) {
	proofs := 0
	rapid.Check(t, func(t *rapid.T) {
		m := xpathMaker{dice: dice{t}, allAxes: dice{t}.oneIn(2)}
		a, b := then(self, "//", m.path(1)), then(self, "//", m.step(m.below(2)))
		if len(a.text)+len(b.text) > 70 {
			return
		}
		first, errFirst := Compile(a.text)
		second, errSecond := Compile(b.text)
		skipIfTooLarge(t, errors.Join(errFirst, errSecond))
		witness, err := difference(first, second)
		if witness != "" {
			count, err := first.Count(context.Background(), strings.NewReader(witness), Options{})
			require.NoError(t, err)
			require.Positive(t, count)
		}
		if witness != "" || errors.Is(err, ErrUnknown) {
			return
		}
		proofs++
		for range 10 {
			document, text := randomDocument(m.dice, false)
			for _, n := range a.eval(document) {
				require.True(t, slices.Contains(b.eval(document), n),
					"%s is said to be within %s, but not in %q", a.text, b.text, text)
			}
		}
	})
	assert.Greater(t, proofs, 20)
}
