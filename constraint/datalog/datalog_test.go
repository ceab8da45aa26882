package datalog_test

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/pfgrep/pfgrep/constraint"
	"github.com/pfgrep/pfgrep/constraint/datalog"
	"github.com/pfgrep/pfgrep/constraint/internal/langtest"
	"github.com/pfgrep/pfgrep/locate"
)

func TestErrorsHaveTheirPlaces(t *testing.T) {
	langtest.CheckRefusals(t, datalog.Lower, constraint.Limits{}, constraint.BadSyntax, []langtest.Refusal{
		{Pattern: "p(X) :- leaf(X).‸", Message: "reports nothing"},
		{Pattern: "p(X) :- leaf(X) ‸?- p.", Message: "that ends the rule"},
		{Pattern: `p(X) :- label("a", ‸X). ?- p.`, Message: "a string in quotes"},
		{Pattern: "‸leaf(X) :- root(X). ?- leaf.", Message: "built in"},
		{Pattern: "‸p(X, Y) :- child(X, Y). ?- p.", Message: "not monadic"},
		{Pattern: "p(X) :- ‸child(X). ?- p.", Message: "has the form child(X, Y)"},
		{Pattern: "p(X) :- ‸q(X). ?- p.", Message: "no rule defines q"},
		{Pattern: "p(X) :- leaf(X). ?- ‸q.", Message: "no rule defines q"},
		{Pattern: "p(X) :- leaf(X). q :- ‸p. ?- q.", Message: "defined with one variable"},
		{Pattern: "p(‸X) :- not leaf(X). ?- p.", Message: "not safe"},
		{Pattern: "p(X) :- leaf(X), not ‸q(X). q(X) :- p(X). ?- p.", Message: "not stratified"},
		{Pattern: "p(X) :- leaf(X), not ‸p(X). ?- p.", Message: "not stratified"},
		{Pattern: `p(X) :- subelem(X, _, ‸"a.1"). ?- p.`, Message: `"1" is not a name`},
	})
	langtest.CheckRefusals(t, datalog.Lower, constraint.Limits{}, constraint.Unsupported, []langtest.Refusal{
		{Pattern: "p(X) :- leaf(X), root(Y), not ‸child(Y, X). ?- p.", Message: "two variables"},
	})
	langtest.CheckRefusals(t, datalog.Lower, constraint.Limits{MaxSize: 2}, constraint.TooLarge, []langtest.Refusal{
		{Pattern: "p(X) :- leaf(X). ‸p(X) :- leaf(X), root(X). ?- p.", Message: "too many or too long"},
	})
}

func TestQueriesAreLabelledOutputs(t *testing.T) {
	var labels []string
	query := langtest.Query("p :- leaf(_). q :- p. ?- q. ?- p.")
	query.Output = func(label string) int {
		labels = append(labels, label)
		return len(labels) - 1
	}
	require.NoError(t, datalog.Lower(constraint.NewSystem(), query))
	assert.Equal(t, []string{"q", "p"}, labels)
	assert.True(t, query.Sentence)
}

func TestLoweringLocatesWhatRulesDerive(t *testing.T) {
	const document = `<r> <a k="v"/> <!-- unseen --> <b><d/><e><f/></e></b> <c/> </r>`
	for body, want := range map[string]string{
		"root(X)":                               "r",
		"leaf(X)":                               "a d f c",
		"firstsibling(X)":                       "a d f",
		"lastchild(_, X)":                       "e f c",
		`attr(Y, "k", "v"), nextsibling(Y, X)`:  "b",
		`subelem(X, _, "_.f")`:                  "b",
		"child(_, X), not child(X, _)":          "a d f c",
		"label_b(X). p(X) :- p(Y), child(Y, X)": "b d e f",

		// A variable that is not linked to the head may stand anywhere.
		"root(X), label_f(Y)": "r",
		"root(X), label_g(Y)": "",

		// Variables that must be equal are merged, and a cycle holds nowhere.
		"child(X, Z), child(Y, Z), label_e(Y)":                    "e",
		"child(X, A), child(Y, B), nextsibling(A, B), label_b(Y)": "b",
		"child(X, Y), child(Y, X)":                                "",
		"child(X, A), nextsibling(A, B), nextsibling(B, A)":       "",
	} {
		pattern, err := locate.Syntax{Lang: locate.Datalog}.Compile("p(X) :- " + body + ". ?- p.")
		require.NoError(t, err, body)
		var names []string
		for match, err := range pattern.Matches(t.Context(), strings.NewReader(document), locate.Options{}) {
			require.NoError(t, err)
			names = append(names, match.Name)
		}
		assert.Equal(t, want, strings.Join(names, " "), body)
	}
}
