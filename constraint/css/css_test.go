package css

import (
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/pfgrep/pfgrep/constraint"
	"github.com/pfgrep/pfgrep/constraint/internal/langtest"
	"github.com/pfgrep/pfgrep/constraint/xpath"
)

func lower(s *constraint.System, q *constraint.Query) error { return Lowering(&xpath.Plan{})(s, q) }

func TestErrorsHaveTheirPlaces(t *testing.T) {
	langtest.CheckRefusals(t, lower, constraint.Limits{}, constraint.BadSyntax, []langtest.Refusal{
		{Pattern: "a > ‸", Message: "expected a selector"},
		{Pattern: "a‸)", Message: "a combinator or a comma"},
		{Pattern: "#‸1st", Message: "cannot begin with a digit"},
		{Pattern: "a ‸/* b", Message: "comment has no end"},
		{Pattern: `[k=‸"v]`, Message: "no closing quote"},
		{Pattern: "[k=two ‸words]", Message: "needs quotes"},
		{Pattern: ":lang(en, ‸)", Message: "expected a value"},
		{Pattern: "[‸]", Message: "the name of an attribute"},
		{Pattern: "a ‸svg|b", Message: "prefix svg is not declared"},
		{Pattern: "a‸:frist-child", Message: "did you mean first-child?"},
		{Pattern: "dc‸:creator", Message: `write the colon as \:`},
		{Pattern: "a:nth-child(‸x)", Message: "such as 3n+1"},
		{Pattern: "a ‸:scope", Message: "can only begin"},
		{Pattern: "‸a::text > b", Message: "must come last"},
		{Pattern: ":not(a‸::text)", Message: "inside parentheses"},
		{Pattern: "a‸::txt", Message: "unknown pseudo-element"},
	})
	langtest.CheckRefusals(t, lower, constraint.Limits{MaxSize: 2}, constraint.TooLarge, []langtest.Refusal{
		{Pattern: "a b ‸c", Message: "too many compounds"},
		{Pattern: "‸a + b", Message: "too many steps"}, // XPath finds this one.
	})
}

func TestTranslation(t *testing.T) {
	for source, want := range map[string]string{
		"a b > c, d":       "//a//b/c | //d",
		"a + b ~ c":        "//a/following-sibling::*[1]/self::b/following-sibling::c",
		"a > b:not(c + *)": "//a/b[not(self::*/preceding-sibling::*[1]/self::c)]",
		"a:has(> b, c)":    "//a[./b or .//c]",
		":scope > a":       "/*/a",
		"a::text":          "//a/text()",
		"a ::attr(k)":      "//a//@k",
		`#\31 st`:          `//*[@id = "1st"]`,
		`dc\:title`:        `//*[name() = "dc:title"]`,
		"*|a":              "//*:a",
		".x":               `//*[@class[matches(., "(^|\s)x(\s|$)")]]`,
		"[k^=v]":           `//*[@k[starts-with(., "v")]]`,
		"[k='é.a' i]":      `//*[@k[matches(., "^é\.[aA]$")]]`,
		`[k*=""]`:          "//*[false()]",
		`[k="'\""]`:        `//*[@k = concat("'", '"', "")]`,

		"a:nth-child(3n+4)":     "//*[position() mod 3 = 1 and position() >= 4][self::a]",
		"a:nth-of-type(odd)":    "//a[position() mod 2 = 1]",
		"a:only-child":          "//*[position() = 1][self::a][not(following-sibling::*)]",
		":nth-last-child(-n+3)": "//*[count(following-sibling::*) <= 2]",
		":last-of-type":         "//*[namesakes-after(., following-sibling::*) = 0]",
		"a:nth-last-of-type(odd)": "//a[./(./following-sibling::a[1]/following-sibling::a[1])*" +
			"[not(following-sibling::a)]]",
	} {
		translated, err := translate(langtest.Query(source), false)
		require.NoError(t, err, source)
		assert.Equal(t, want, translated.Source, source)
		assert.NoError(t, lower(constraint.NewSystem(), langtest.Query(source)), source)
	}
}

func TestFieldsStartAtTheMatch(t *testing.T) {
	for source, want := range map[string]string{
		"a": ".//a", "> a": "./a", "::text": "./text()", "> ::text": "./*/text()", ":scope[k]": "./self::*[@k]",
	} {
		program, err := Field(&xpath.Plan{}, langtest.Query(source))
		require.NoError(t, err, source)
		assert.Equal(t, want, program.Source, source)
	}
}

func TestHTMLIgnoresTheCaseOfNamesAndOfSomeValues(t *testing.T) {
	query := langtest.Query("A[TYPE=x][k=x]")
	query.HTML = true
	translated, err := translate(query, false)
	require.NoError(t, err)
	assert.Equal(t, `//a[@type[matches(., "^[xX]$")]][@k = "x"]`, translated.Source)
}
