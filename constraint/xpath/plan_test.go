package xpath_test

import (
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/pfgrep/pfgrep/constraint"
	"github.com/pfgrep/pfgrep/constraint/internal/langtest"
	"github.com/pfgrep/pfgrep/constraint/xpath"
)

func TestOnlyTheSmallestIrregularConditionsAreEvaluated(t *testing.T) {
	for pattern, want := range map[string][]string{
		`a[b = 1 and not(contains(c, "x"))]/..`: nil,
		"a[position() mod 2 = 0]":               nil, // A counter answers it.
		"a[1000000]":                            nil,
		"a[count(b) > 256]":                     nil,
		"a[count(b) > 257]":                     {"count(b) > 257"},
		"a[count(following::b) > 16]":           nil,
		"a[count(following::b) > 32]":           {"count(following::b) > 32"},
		"(//a)[position() > last() - 16]":       nil,
		"(//a)[position() > last() - 50]":       {"(//a)[position() > last() - 50]"},
		"(//a)[61]":                             {"61"},
		"a[@k = 1 and not(b = c)]":              {"b = c"},
		"a[b[string-length() > 1]]":             {"string-length() > 1"},
		"a[b = c] | d[b = c]":                   {"b = c"},
		"a[position() = @n]":                    {"a[position() = @n]"},
	} {
		var sources []string
		for _, test := range plan(t, pattern).Tests {
			sources = append(sources, test.Program().Source)
		}
		assert.Equal(t, want, sources, pattern)
	}
}

func TestValuesStreamIfTheyOnlySumUpPaths(t *testing.T) {
	for pattern, want := range map[string][]xpath.Part{
		"count(a)":                   {xpath.Count},
		"a = 1":                      {xpath.Exists},
		"concat(name(a), b, sum(c))": {xpath.FirstName, xpath.FirstValue, xpath.Sum},
		"a = b":                      nil,
		"a/namespace::*":             nil,
	} {
		whole := plan(t, pattern).Whole
		require.NotNil(t, whole, pattern)
		assert.Equal(t, want, whole.Parts, pattern)
		assert.Equal(t, want != nil, whole.Streams, pattern)
	}
}

func TestFinishComputesTheValueFromSummaries(t *testing.T) {
	whole := plan(t, `concat(local-name(a), "=", sum(a) div count(a))`).Whole
	summaries := make([]xpath.Summary, len(whole.Parts))
	for i, part := range whole.Parts {
		summaries[i].Add(part, constraint.Element, "p:first", []byte("1"))
		summaries[i].Add(part, constraint.Element, "second", []byte("4"))
	}
	texts, err := whole.Finish(summaries)
	require.NoError(t, err)
	assert.Equal(t, [][]byte{[]byte("first=2.5")}, texts)
}

func TestFieldsNeedOnlyWhatTheyLookAt(t *testing.T) {
	for field, want := range map[string][]string{
		"title":             {"the text of ./title"},
		"count(.//note)":    {".//note"},
		"sum(price)":        {"the text of ./price"},
		"author[@main]/@id": {"./author/@main", "./author/@id"},
		"../name":           {"the text of /shelf/name"},
	} {
		program, err := plan(t, "/shelf/book").Field(langtest.Query(field))
		require.NoError(t, err, field)
		needs := program.Needs
		assert.Equal(t, want, slices.Concat(needs.Context.Paths(".", true), needs.Document.Paths("/", true)), field)
	}
}
