package mso_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/pfgrep/pfgrep/constraint"
	"github.com/pfgrep/pfgrep/constraint/held"
	"github.com/pfgrep/pfgrep/constraint/internal/langtest"
	"github.com/pfgrep/pfgrep/constraint/mso"
	"github.com/pfgrep/pfgrep/locate"
)

func TestErrorsHaveTheirPlaces(t *testing.T) {
	langtest.CheckRefusals(t, mso.Lower, constraint.Limits{}, constraint.BadSyntax, []langtest.Refusal{
		{Pattern: "x ‸& y", Message: `expected "in"`},
		{Pattern: "x in <a> ‸y", Message: "an operator or the end"},
		{Pattern: "x in ‸<1>", Message: `"1" is not a name`},
		{Pattern: "x in ‸S", Message: "not bound by ex2 or all2"},
		{Pattern: "x in ‸x", Message: "expected a set"},
		{Pattern: "‸<a> < x", Message: "expected a node"},
		{Pattern: "firstChild(x, ‸<a>)", Message: "expected a node"},
		{Pattern: "ex1 ‸in: true", Message: "expected a variable"},
		{Pattern: "x in ‸$v", Message: "$v has no value"},
		{Pattern: "pred p(x) = ‸p(x); true", Message: "no macro is named p"},
		{Pattern: "pred p(x) = x/‸y; true", Message: "neither a parameter"},
		{Pattern: "pred nextSibling(x) ‸= true; true", Message: "defined already"},
	})
	langtest.CheckRefusals(t, mso.Lower, constraint.Limits{MaxSize: 2}, constraint.TooLarge, []langtest.Refusal{
		{Pattern: "x/y & y/z & ‸z/w", Message: "too long"},
	})

	columns := make([]string, constraint.MaxColumns+1)
	for i := range columns {
		columns[i] = fmt.Sprint("x", i)
	}
	langtest.CheckRefusals(t, mso.Lower, constraint.Limits{}, constraint.TooLarge, []langtest.Refusal{
		{Pattern: "‸" + strings.Join(columns, "/"), Message: "more than 24 free variables"},
	})
}

func TestFreeVariablesAreColumns(t *testing.T) {
	query := langtest.Query("ex1 p: p/b & p/a")
	require.NoError(t, mso.Lower(constraint.NewSystem(), query))
	assert.Equal(t, []string{"b", "a"}, query.Columns)
	assert.False(t, query.Sentence)

	query = langtest.Query("<a>/<b>")
	require.NoError(t, mso.Lower(constraint.NewSystem(), query))
	assert.Nil(t, query.Columns)
	assert.True(t, query.Sentence)
}

func TestLoweringLocatesWhatSatisfiesTheFormula(t *testing.T) {
	const document = `<r> <a k="v">t</a> <!-- unseen --> <b><d/><e><f/></e></b> <c/> </r>`
	for source, want := range map[string]string{
		"x = root":                               "r",
		"<b>/x":                                  "d e",
		"<b>//x":                                 "d e f",
		`x/@k="v" & x/"t"`:                       "a",
		"ex1 y: y in <a> & firstChild(y, x)":     "k",
		"ex1 y: y in <a> & nextSibling(y, x)":    "b",
		"ex1 y: y in <e> & y <= x":               "c e f",
		"x in <*> & ~ex1 y: x/y":                 "c d f",
		"x in <*> & (x/<d> <=> x/<f>) & x/<*>":   "r",
		"ex2 S: S = <d> & x in S":                "d",
		"pred in2(x, var2 S) = S/_; in2(x, <e>)": "f",
		"x:<b>/y":                                "b+d b+e",

		// The quantifier ends with its parentheses, unless its variable is used after them.
		"x in <b> & ex1 y: (x/y) | x in <c>":            "b c",
		"x in <b> & ex1 y: (x/y) | x in <c> & y in <a>": "b",
	} {
		pattern, err := locate.Syntax{Lang: locate.MSO}.Compile(source)
		require.NoError(t, err, source)
		var names []string
		for match, err := range pattern.Matches(t.Context(), strings.NewReader(document), locate.Options{}) {
			require.NoError(t, err)
			if match.Tuple == nil {
				names = append(names, match.Name)
			} else {
				names = append(names, match.Tuple[0].Name+"+"+match.Tuple[1].Name)
			}
		}
		slices.Sort(names)
		assert.Equal(t, want, strings.Join(names, " "), source)
	}
}

func TestEmbeddedFormulaHasColumnsForTheVariablesThatItUses(t *testing.T) {
	formulas := mso.Embed(langtest.Query("outer/<a> :: rest"))
	formula := formulas.Read([]string{"outer", "unused", "inner"})
	formulas.Compile()
	assert.Equal(t, []int{0, 2}, formula.Columns)
	assert.NotNil(t, formula.Selector)
	assert.True(t, formulas.Cursor.Peek("::"))
}

func TestLabellerTellsApartWhatLabelsDo(t *testing.T) {
	formulas := mso.Embed(langtest.Query(`x:<a>/"t"`))
	formulas.Read([]string{"x"})
	formulas.Compile()

	var tree held.Pages
	for _, name := range []string{"a", "a", "b", "c"} {
		tree.Add(constraint.Element, name, nil)
	}
	for _, text := range []string{"t", "u", " "} {
		node := tree.Add(constraint.Text, "", nil)
		tree.Text = append(tree.Text, text...)
		node.To = len(tree.Text)
	}
	tree.Add(constraint.Comment, "", nil)

	letters := (&mso.Labeller{Formulas: formulas}).Label(&tree).Letters
	assert.Equal(t, letters[0], letters[1], "a and a")
	assert.NotEqual(t, letters[1], letters[2], "a and b")
	assert.Equal(t, letters[2], letters[3], "names that no label mentions")
	assert.NotEqual(t, letters[4], letters[5], "t and other text")
	assert.Equal(t, []int32{-1, -1}, letters[6:], "blank text and a comment")
}

func BenchmarkLabeller(b *testing.B) {
	formulas := mso.Embed(langtest.Query(`x:<book>/@lang="en"`))
	formulas.Read([]string{"x"})
	formulas.Compile()

	var tree held.Pages
	for range 1000 {
		tree.Add(constraint.Element, "book", nil)
		attribute := tree.Add(constraint.Attribute, "lang", nil)
		tree.Values = append(tree.Values, "en"...)
		attribute.To = len(tree.Values)
		text := tree.Add(constraint.Text, "", nil)
		tree.Text = append(tree.Text, " Forests"...)
		text.To = len(tree.Text)
	}
	labeller := mso.Labeller{Formulas: formulas}
	b.ReportAllocs()
	for b.Loop() {
		labeller.Label(&tree)
	}
}
