package locate

import (
	"context"
	"encoding/json"
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/andybalholm/cascadia"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"golang.org/x/net/html"
	"pgregory.net/rapid"
)

func idsOf(t require.TestingT, p *Pattern, document string, format Format) (ids []string) {
	o := Options{Format: format, Want: Attrs}
	for m, err := range p.Matches(context.Background(), strings.NewReader(document), o) {
		require.NoError(t, err)
		id, _ := m.Attr("id")
		ids = append(ids, id)
	}
	return ids
}

func TestCSSSuite(t *testing.T) {
	// These need the fragment of a URL, or elements that a script makes.
	needBrowser := []string{":target", "#any-namespace *|div", "#no-namespace |div", "#no-namespace |*"}
	var valid, invalid []struct {
		Selector string
		Expect   []string
	}
	dir := suite(t, "css")
	require.NoError(t, json.Unmarshal(readFile(t, dir, "valid_selectors.json"), &valid))
	require.NoError(t, json.Unmarshal(readFile(t, dir, "invalid_selectors.json"), &invalid))
	document := string(readFile(t, dir, "content.xhtml"))
	for _, c := range valid {
		p, err := Syntax{Lang: CSS}.Compile(c.Selector)
		if c.Selector == "#head :link, #head :visited" {
			c.Expect = nil // The suite takes a link element for a link, which the HTML Standard does not.
		}
		if assert.NoError(t, err) && !slices.Contains(needBrowser, c.Selector) {
			assert.ElementsMatch(t, c.Expect, idsOf(t, p, document, HTML), c.Selector)
		}
	}
	for _, c := range invalid {
		_, err := Syntax{Lang: CSS}.Compile(c.Selector)
		require.ErrorAs(t, err, new(*PatternError), c.Selector)
	}
	assert.Equal(t, []int{189, 34}, []int{len(valid), len(invalid)})
}

// A naiveSelector tells whether a selector holds at n. Inside :has, scope is the node that :has tests.
type naiveSelector func(n, scope *html.Node) bool

// elementSiblings returns the elements before n, or those after it if later is set, the nearest first.
func elementSiblings(n *html.Node, later bool) (all []*html.Node) {
	next := func(n *html.Node) *html.Node {
		if later {
			return n.NextSibling
		}
		return n.PrevSibling
	}
	for sibling := next(n); sibling != nil; sibling = next(sibling) {
		if sibling.Type == html.ElementNode {
			all = append(all, sibling)
		}
	}
	return all
}

// leftOf returns the nodes that may stand on the left of a combinator that has n on its right.
func leftOf(combinator string, n *html.Node) []*html.Node {
	nodes := elementSiblings(n, false)
	if combinator == " " || combinator == ">" {
		nodes = slices.Collect(n.Ancestors())
	}
	if combinator == ">" || combinator == "+" {
		nodes = nodes[:min(len(nodes), 1)]
	}
	return nodes
}

// A selectorMaker makes random selectors along with what they mean.
type selectorMaker struct {
	dice
	beyondCascadia bool // whether a selector was made that cascadia cannot check
}

// nth makes one of the pseudo-classes that take An+B.
func (m *selectorMaker) nth(depth int) (string, naiveSelector) {
	const ofType, ofSelector = 1, 2
	a := pick(m.dice, 0, 0, 1, 2, 3, -1, -2, 40)
	b := pick(m.dice, 1, 1, 2, 0, 3, -1, 6)
	fromEnd := m.oneIn(2)
	kind := m.below(3)

	name := "child"
	if kind == ofType {
		name = "of-type"
	}
	if fromEnd {
		name = "last-" + name
	}
	text := fmt.Sprintf(":nth-%s(%dn%+d", name, a, b)
	counts := func(sibling, n *html.Node) bool { return kind != ofType || sibling.Data == n.Data }
	if kind == ofSelector && depth > 0 {
		of, holds := m.complex(depth-1, false)
		text += " of " + of
		m.beyondCascadia = true
		counts = func(sibling, _ *html.Node) bool { return holds(sibling, nil) }
	}
	return text + ")", func(n, _ *html.Node) bool {
		position := 1
		for _, sibling := range elementSiblings(n, fromEnd) {
			if counts(sibling, n) {
				position++
			}
		}
		return counts(n, n) && (position == b || a != 0 && (position-b)%a == 0 && (position-b)/a >= 0)
	}
}

// simple makes a simple selector other than a name. At depth zero it has no selector inside.
func (m *selectorMaker) simple(depth int) (string, naiveSelector) {
	switch m.below(4 + 3*min(depth, 1)) {
	case 0, 1:
		return m.nth(depth)
	case 2, 3:
		text := pick(m.dice, ".k", ".l", "[class]", `[class="K" i]`, "[class^=k]", "[class$=l]", "[class*=' ']",
			"[class|=k]", ":first-child", ":last-child", ":only-child", ":only-of-type", ":empty")
		matcher := cascadia.MustCompile(text)
		return text, func(n, _ *html.Node) bool { return matcher.Match(n) }
	case 4:
		text, holds := m.complex(depth-1, true)
		m.beyondCascadia = true
		return ":has(" + text + ")", func(n, _ *html.Node) bool {
			reachable := slices.Collect(n.Parent.Descendants())
			return slices.ContainsFunc(reachable, func(other *html.Node) bool { return holds(other, n) })
		}
	case 5:
		text, holds := m.list(depth - 1)
		m.beyondCascadia = true
		return ":is(" + text + ")", holds
	default:
		text, holds := m.list(depth - 1)
		return ":not(" + text + ")", func(n, _ *html.Node) bool { return !holds(n, nil) }
	}
}

// list makes a list of two selectors.
func (m *selectorMaker) list(depth int) (string, naiveSelector) {
	first, holdsFirst := m.complex(depth, false)
	second, holdsSecond := m.complex(0, false)
	return first + ", " + second, func(n, _ *html.Node) bool { return holdsFirst(n, nil) || holdsSecond(n, nil) }
}

// compound makes a name that is followed by up to two simple selectors.
func (m *selectorMaker) compound(depth int) (string, naiveSelector) {
	name := pick(m.dice, "*", "*", "div", "span")
	text := name
	var conditions []naiveSelector
	for range pick(m.dice, 0, 1, 1, 2) {
		more, condition := m.simple(depth)
		text += more
		conditions = append(conditions, condition)
	}
	return text, func(n, _ *html.Node) bool {
		fails := func(condition naiveSelector) bool { return !condition(n, nil) }
		return n.Type == html.ElementNode && (name == "*" || n.Data == name) && !slices.ContainsFunc(conditions, fails)
	}
}

// complex makes compound selectors that are joined by combinators. A relative one begins with a combinator.
func (m *selectorMaker) complex(depth int, relative bool) (text string, holds naiveSelector) {
	if relative {
		holds = func(n, scope *html.Node) bool { return n == scope }
	}
	for range pick(m.dice, 1, 1, 2, 2+depth) {
		holdsLeft := holds
		combinator := pick(m.dice, " ", ">", "+", "~")
		right, holdsRight := m.compound(depth)
		if holdsLeft == nil {
			text, holds = right, holdsRight
			continue
		}
		text += combinator + right
		holds = func(n, scope *html.Node) bool {
			fitsLeft := func(other *html.Node) bool { return holdsLeft(other, scope) }
			return holdsRight(n, nil) && slices.ContainsFunc(leftOf(combinator, n), fitsLeft)
		}
	}
	return text, holds
}

// randomElements makes at most budget elements, each with an id of its own as its first attribute.
func randomElements(d dice, budget *int, depth int) (text string) {
	for *budget > 0 && !d.oneIn(7-depth) {
		*budget--
		name, id := pick(d, "div", "span", "q"), *budget
		class := pick(d, "", ` class="k"`, ` class="k l"`, ` class="k-l"`)
		inside := randomElements(d, budget, depth+2)
		after := pick(d, "", "", "t", "<!--c-->")
		text += fmt.Sprintf(`<%s id="%d"%s>%s</%s>%s`, name, id, class, inside, name, after)
	}
	return text
}

func TestCSSAgreesWithANaiveMatcherAndCascadia(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		maker, budget := &selectorMaker{dice: dice{t}}, 30
		selector, holds := maker.complex(maker.below(2), false)
		body := randomElements(maker.dice, &budget, 0)
		document := `<html id="h"><head id="e"></head><body id="b">` + body + "</body></html>"
		t.Log(selector, "\n", document)
		root, err := html.Parse(strings.NewReader(document))
		require.NoError(t, err)
		var want []string
		for n := range root.Descendants() {
			if holds(n, nil) {
				want = append(want, n.Attr[0].Val)
			}
			if !maker.beyondCascadia && n.Type == html.ElementNode {
				require.Equal(t, holds(n, nil), cascadia.MustCompile(selector).Match(n))
			}
		}
		p, err := Syntax{Lang: CSS}.Compile(selector)
		require.NoError(t, err)
		require.Equal(t, want, idsOf(t, p, document, pick(maker.dice, XML, HTML, BrowserTree)))
	})
}

func FuzzCSS(f *testing.F) {
	fuzzLanguage(f, CSS,
		`r > a#i.k[x~="1" i]:not(b, :has(+ c)) ~ *|c:nth-last-child(-2n + 3 of .\31 0)::attr(x), /* c */ :lang(en) ::text`,
		`:scope :only-of-type:contains('v')`)
}
