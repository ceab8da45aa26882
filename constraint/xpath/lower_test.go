package xpath_test

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/pfgrep/pfgrep/constraint/xpath"
	"github.com/pfgrep/pfgrep/locate"
)

// The lowering and the evaluator are two implementations of XPath that share only the parser.
func TestLoweringAgreesWithTheEvaluator(t *testing.T) {
	const document = `<r n="0"><a n="1"><b n="2">x</b><a n="3"><b n="4">y</b></a><b n="5"/></a>` +
		`<b n="6"/><b n="7">x</b><a n="8"/><b n="9"/><b n="10"/><a n="11"><b n="12"/></a><b n="13"/><b n="14"/></r>`
	paths := []string{
		"//b[6]", "//*[position() mod 2 = 0]", "//*[@n > 1][2]", "//b[last() - 1]", "//b[last() = 2]",
		"(//*)[12]", "(//a | //b)[last()]", "/r/(a)+", "/r/(a)*/b",
		`//*[b = "x" or b = "y"]`, `//*[b != "x"]`, `//a[string(.//b) = "x"]`, `//*[starts-with("xy", b)]`,
		`//*[name(*) = "a"]`, "//*[boolean(a) = boolean(b)]", "//b[../@n = /r/a/@n]", "//*[count(.//b/..) = 2]",
	}
	for _, axis := range []string{
		"ancestor", "ancestor-or-self", "child", "descendant", "descendant-or-self", "following",
		"following-sibling", "parent", "preceding", "preceding-sibling", "self",
	} {
		for _, form := range []string{"//a/%::*", "//a/%::*[2]", "//a/%::*[last()]", "//*[%::a[2]]", "//*[count(%::a) = 1]"} {
			paths = append(paths, strings.Replace(form, "%", axis, 1))
		}
	}
	ev := &xpath.Evaluator{Tree: hold(t, document)}
	for _, path := range paths {
		path += "/@n"
		pattern, err := locate.Syntax{}.Compile(path)
		require.NoError(t, err, path)
		var texts []string
		for match, err := range pattern.Matches(t.Context(), strings.NewReader(document), locate.Options{Want: locate.Text}) {
			require.NoError(t, err)
			texts = append(texts, string(match.Text))
		}
		assert.Equal(t, evaluate(t, ev, compile(t, path), 0), strings.Join(texts, " "), path)
	}
}
