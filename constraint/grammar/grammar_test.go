package grammar_test

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/pfgrep/pfgrep/constraint"
	"github.com/pfgrep/pfgrep/constraint/grammar"
	"github.com/pfgrep/pfgrep/constraint/internal/langtest"
	"github.com/pfgrep/pfgrep/locate"
)

func TestErrorsHaveTheirPlaces(t *testing.T) {
	langtest.CheckRefusals(t, grammar.Lower, constraint.Limits{}, constraint.BadSyntax, []langtest.Refusal{
		{Pattern: "‸", Message: "expected a rule"},
		{Pattern: "S ‸a<_>", Message: `expected "="`},
		{Pattern: "S = a<_‸", Message: `expected ">"`},
		{Pattern: "S = _ ‸book _", Message: "for an element write book<_>"},
		{Pattern: "S = a<_>\n‸T = _", Message: `expected ";" before the next rule`},
		{Pattern: "S = ‸/a", Message: "no closing slash"},
		{Pattern: "S = ‸/(/", Message: "missing closing )"},
		{Pattern: "S = a<_> (_ ‸& _)", Message: "directly inside"},
		{Pattern: "S = a<_> T b<_>; T = ‸S | ()", Message: "S can only recur at the end"},
		{Pattern: "S = (a<_> ‸S)*", Message: "S can only recur at the end"},
	})
	langtest.CheckRefusals(t, grammar.Lower, constraint.Limits{}, constraint.Unsupported, []langtest.Refusal{
		{Pattern: "S = a[‸1]<_>", Message: "a position here"},
		{Pattern: "S = a[‸@x = @y]<_>", Message: "not regular"},
	})
	langtest.CheckRefusals(t, grammar.Lower, constraint.Limits{MaxSize: 2}, constraint.TooLarge, []langtest.Refusal{
		{Pattern: "‸S = A A A; A = B B B; B = C C C; C = . . .", Message: "written out"},
	})
}

func TestGrammarWithoutMarkIsSentence(t *testing.T) {
	for source, want := range map[string]bool{"S = a<_>": true, "S = #a<_>": false} {
		query := langtest.Query(source)
		require.NoError(t, grammar.Lower(constraint.NewSystem(), query))
		assert.Equal(t, want, query.Sentence, source)
	}
}

func TestLoweringLocatesMarkedNodes(t *testing.T) {
	const document = `<r> <a k="v">1</a> <!-- unseen --> <b>2</b> <a>3</a> <c><a>4</a></c> </r>`
	for source, want := range map[string]string{
		"S = r<#a<_> _>":                     "1",
		"S = r<_ #a<_> _>":                   "1 3",
		"S = r<a<_> #. _>":                   "2",
		"S = r<. . #_>":                      "3 4",
		"S = r<(a<_> #.)+>":                  "2 4",
		"S = r<b<_>? #. _>":                  "1",
		`S = r<_ #a[@k="v"]<_> _>`:           "1",
		`S = r<_ #.</[23]/ & !"3"> _>`:       "2",
		"S = _ T _; T = #a<_>; T = .<S>":     "1 3 4",
		"S = r<L>; L = #. . L | ()":          "1 3",
		"S = r<#a<_> a<_> _>":                "",
		"S ⊇ r⟨_ c⟨#a⟨_⟩ ε⟩⟩ % as in papers": "4",
	} {
		pattern, err := locate.Syntax{Lang: locate.Grammar}.Compile(source)
		require.NoError(t, err, source)
		var texts []string
		for match, err := range pattern.Matches(t.Context(), strings.NewReader(document), locate.Options{Want: locate.Text}) {
			require.NoError(t, err)
			texts = append(texts, string(match.Text))
		}
		assert.Equal(t, want, strings.Join(texts, " "), source)
	}
}
