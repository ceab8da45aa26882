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
	for m, err := range p.Matches(context.Background(), strings.NewReader(document), Options{Format: format, Want: Attrs}) {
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

// A naiveSelector tells whether it holds at a node, given that of :has.
type naiveSelector func(n, scope *html.Node) bool

func elementSiblings(n *html.Node, later bool) (all []*html.Node) {
	for {
		if n = map[bool]*html.Node{false: n.PrevSibling, true: n.NextSibling}[later]; n == nil {
			return all
		} else if n.Type == html.ElementNode {
			all = append(all, n)
		}
	}
}

// A selectorMaker makes random selectors along with what they mean.
type selectorMaker struct {
	dice
	beyondCascadia bool
}

func (m *selectorMaker) nth(depth int) (string, naiveSelector) {
	a, b, later, kind := pick(m.dice, 0, 0, 1, 2, 3, -1, -2, 40), pick(m.dice, 1, 1, 2, 0, 3, -1, 6), m.oneIn(2), m.below(3)
	text := fmt.Sprintf(":nth-%s%s(%dn%+d", map[bool]string{true: "last-"}[later], map[bool]string{false: "child", true: "of-type"}[kind == 1], a, b)
	counts := func(sibling, n *html.Node) bool { return kind != 1 || sibling.Data == n.Data }
	if kind == 2 && depth > 0 {
		of, holds := m.complex(depth-1, false)
		text, m.beyondCascadia, counts = text+" of "+of, true, func(sibling, _ *html.Node) bool { return holds(sibling, nil) }
	}
	return text + ")", func(n, _ *html.Node) bool {
		position := 1 + len(slices.DeleteFunc(elementSiblings(n, later), func(s *html.Node) bool { return !counts(s, n) }))
		return counts(n, n) && (position == b || a != 0 && (position-b)%a == 0 && (position-b)/a >= 0)
	}
}

func (m *selectorMaker) simple(depth int) (string, naiveSelector) {
	switch choice := m.below(4 + 3*min(depth, 1)); choice {
	case 0, 1:
		return m.nth(depth)
	case 2, 3:
		text := pick(m.dice, ".k", ".l", "[class]", `[class="K" i]`, "[class^=k]", "[class$=l]", "[class*=' ']", "[class|=k]", ":first-child", ":last-child", ":only-child", ":only-of-type", ":empty")
		matcher := cascadia.MustCompile(text)
		return text, func(n, _ *html.Node) bool { return matcher.Match(n) }
	case 4:
		text, holds := m.complex(depth-1, true)
		m.beyondCascadia = true
		return ":has(" + text + ")", func(n, _ *html.Node) bool {
			return slices.ContainsFunc(slices.Collect(n.Parent.Descendants()), func(other *html.Node) bool { return holds(other, n) })
		}
	default:
		first, holdsFirst := m.complex(depth-1, false)
		second, holdsSecond := m.complex(0, false)
		m.beyondCascadia = m.beyondCascadia || choice == 5
		return []string{":is(", ":not("}[choice-5] + first + ", " + second + ")", func(n, _ *html.Node) bool {
			return (holdsFirst(n, nil) || holdsSecond(n, nil)) == (choice == 5)
		}
	}
}

func (m *selectorMaker) complex(depth int, relative bool) (text string, holds naiveSelector) {
	if relative {
		holds = func(n, scope *html.Node) bool { return n == scope }
	}
	for range pick(m.dice, 1, 1, 2, 2+depth) {
		before, combinator, name := holds, pick(m.dice, " ", ">", "+", "~"), pick(m.dice, "*", "*", "div", "span")
		if before != nil {
			text += combinator
		}
		text += name
		var conditions []naiveSelector
		for range pick(m.dice, 0, 1, 1, 2) {
			more, condition := m.simple(depth)
			text, conditions = text+more, append(conditions, condition)
		}
		holds = func(n, scope *html.Node) bool {
			if n.Type != html.ElementNode || name != "*" && n.Data != name || slices.ContainsFunc(conditions, func(c naiveSelector) bool { return !c(n, nil) }) {
				return false
			}
			others := elementSiblings(n, false)
			if combinator == " " || combinator == ">" {
				others = slices.Collect(n.Ancestors())
			}
			if combinator == ">" || combinator == "+" {
				others = others[:min(len(others), 1)]
			}
			return before == nil || slices.ContainsFunc(others, func(other *html.Node) bool { return before(other, scope) })
		}
	}
	return text, holds
}

func randomElements(d dice, budget *int, depth int) (text string) {
	for *budget > 0 && !d.oneIn(7-depth) {
		*budget--
		name, id := pick(d, "div", "span", "q"), *budget
		text += fmt.Sprintf(`<%s id="%d"%s>`, name, id, pick(d, "", ` class="k"`, ` class="k l"`, ` class="k-l"`)) + randomElements(d, budget, depth+2) + "</" + name + ">" + pick(d, "", "", "t", "<!--c-->")
	}
	return text
}

func TestCSSAgreesWithANaiveMatcherAndCascadia(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		maker, budget := &selectorMaker{dice: dice{t}}, 30
		selector, holds := maker.complex(maker.below(2), false)
		document := `<html id="h"><head id="e"></head><body id="b">` + randomElements(maker.dice, &budget, 0) + "</body></html>"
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
	fuzzLanguage(f, CSS, `r > a#i.k[x~="1" i]:not(b, :has(+ c)) ~ *|c:nth-last-child(-2n + 3 of .\31 0)::attr(x), /* c */ :lang(en) ::text`, `:scope :only-of-type:contains('v')`)
}
