package xpath_test

import (
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/pfgrep/pfgrep/constraint"
	"github.com/pfgrep/pfgrep/constraint/internal/langtest"
	"github.com/pfgrep/pfgrep/constraint/lex"
	"github.com/pfgrep/pfgrep/constraint/value"
	"github.com/pfgrep/pfgrep/constraint/xpath"
)

func TestErrorsHaveTheirPlaces(t *testing.T) {
	lower := func(s *constraint.System, q *constraint.Query) error {
		q.Sets = map[string]*value.Set{"ids": value.NewSet("ids", []string{"1"})}
		return new(xpath.Plan).Lower(s, q)
	}
	langtest.CheckRefusals(t, lower, constraint.Limits{}, constraint.BadSyntax, []langtest.Refusal{
		{Pattern: "a/‸", Message: "expected a step"},
		{Pattern: "a[b‸", Message: `expected "]"`},
		{Pattern: "a ‸b", Message: "an operator or the end"},
		{Pattern: `a[. = ‸"x]`, Message: "no closing quote"},
		{Pattern: "a/‸chlid::b", Message: "did you mean child?"},
		{Pattern: "a[‸contain(., 1)]", Message: "did you mean contains?"},
		{Pattern: "a[‸namesakes-after(., *)]", Message: "unknown function"},
		{Pattern: "a/‸count(b)", Message: "is not a node test"},
		{Pattern: "a[‸contains(.)]", Message: "too few arguments"},
		{Pattern: "a[not(b, ‸c)]", Message: "too many arguments"},
		{Pattern: "a | ‸1", Message: "expected nodes, but 1 is a value"},
		{Pattern: `count(‸"a")`, Message: "expected nodes"},
		{Pattern: "a[. = ‸$v]", Message: "$v has no value"},
		{Pattern: "a[. != ‸$ids]", Message: "$ids is a set"},
		{Pattern: `a[matches(., ‸"(")]`, Message: "missing closing )"},
	})
	langtest.CheckRefusals(t, lower, constraint.Limits{}, constraint.Unsupported, []langtest.Refusal{
		{Pattern: `a[matches(., ‸"b", "x")]`, Message: "flags other than i, m and s"},
	})
	langtest.CheckRefusals(t, lower, constraint.Limits{MaxSize: 8, MaxNesting: 2}, constraint.TooLarge, []langtest.Refusal{
		{Pattern: "‸a/b/c/d/e/f", Message: "too many steps"},
		{Pattern: "a[b[‸c]]", Message: "nests more than 2 deep"},
	})
}

func TestStarAfterParenthesesRepeatsOnlyWithoutAnOperand(t *testing.T) {
	for expression, want := range map[string]xpath.Type{
		"(a)*": xpath.Nodes, "(a)*/b": xpath.Nodes, "(a)+ | b": xpath.Nodes, "(a)*b": xpath.Number, "(a)+ 1": xpath.Number,
	} {
		assert.Equal(t, want, compile(t, expression).Type, expression)
	}
}

func TestPredicatesLeaveTheCursorAfterThem(t *testing.T) {
	query := langtest.Query("a[1 + 1 = 2] [true()]<rest>")
	cursor := &lex.Cursor{Source: query.Source, At: len("a")}
	assert.Equal(t, constraint.True, xpath.Predicates(constraint.NewSystem(), cursor, query))
	assert.Equal(t, "<rest>", query.Source[cursor.At:])
}
