package lex

import (
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/pfgrep/pfgrep/constraint"
)

// parse runs a parser on source, and returns the error with which it gives up.
func parse(source string, parser func(*Cursor)) (err error) {
	defer constraint.Catch(&err)
	parser(&Cursor{Source: source, Comment: '%', Limits: constraint.Limits{MaxNesting: 2}})
	return nil
}

func TestAcceptTakesWholeNamesOnly(t *testing.T) {
	c := &Cursor{Source: " order % a comment\n or<=", Comment: '%'}
	assert.Empty(t, c.Accept("or"))
	assert.True(t, c.Peek("order"))
	assert.Zero(t, c.At, "neither a miss nor Peek may move the cursor")
	assert.Equal(t, "order", c.Accept("or", "order"))
	assert.Equal(t, "or", c.Accept("or"))
	assert.Equal(t, "<=", c.Accept("<=", "<"))
	assert.True(t, c.Done())
}

func TestNameFollowsXML(t *testing.T) {
	for source, want := range map[string]string{
		"a-b.c1 d": "a-b.c1", "été:x": "été", "1a": "", "-a": "", " a": "", "a\xffb": "a", "": "",
	} {
		c := &Cursor{Source: source}
		assert.Equal(t, want, c.Name(), source)
		assert.Equal(t, len(want), c.At, source)
	}
}

func TestErrorsHaveTheirPlace(t *testing.T) {
	expectBracket := func(c *Cursor) { c.Expect("]", ")") }
	for _, test := range []struct {
		source  string
		parser  func(*Cursor)
		offset  int
		message string
	}{
		{"  name", expectBracket, 2, `expected "]", found "name"`},
		{" →x", expectBracket, 1, `expected "]", found "→"`},
		{" % ]", expectBracket, 4, `expected "]", found the end of the pattern`},
		{" 'ab", func(c *Cursor) { c.Quoted() }, 1, "this string has no closing quote"},
		{"p: ", func(c *Cursor) { c.Wildcard() }, 2, `expected a name after "p:"`},
		{" $n", func(c *Cursor) { c.Constant(nil) }, 1, "$n has no value; --var n=VALUE (Syntax.Variables) gives it one"},
	} {
		want := &constraint.Error{Message: test.message, Pattern: test.source, Offset: test.offset}
		assert.Equal(t, want, parse(test.source, test.parser))
	}
}

func TestNestCountsOnlyOpenConstructs(t *testing.T) {
	var group func(*Cursor)
	group = func(c *Cursor) {
		for c.Accept("(") != "" {
			leave := c.Nest()
			group(c)
			c.Expect(")")
			leave()
		}
	}
	require.NoError(t, parse("(()())(())", group))
	var refused *constraint.Error
	require.ErrorAs(t, parse("((()))", group), &refused)
	assert.Equal(t, constraint.TooLarge, refused.Code)
}

func TestConstantReadsStringsAndVariables(t *testing.T) {
	for source, want := range map[string]string{`"a\tb\\n"`: "a\tb\\n", `'"'`: `"`, "$n-1": "short", "$n-m": "long"} {
		text, ok := (&Cursor{Source: source}).Constant(map[string]string{"n": "short", "n-m": "long"})
		assert.True(t, ok, source)
		assert.Equal(t, want, text, source)
	}
}

func TestWildcardsBecomeNameTests(t *testing.T) {
	query := &constraint.Query{Namespaces: map[string]string{"": "default", "n": "named"}}
	for text, want := range map[string][2]string{
		"a":   {"{default}a", "@a"},
		"n:*": {"{named}*", "@{named}*"},
		"p:a": {"p:a", "@p:a"},
		"*:a": {"*:a", "@*:a"},
		"*":   {"*", "@*"},
	} {
		w, ok := ParseWildcard(text)
		require.True(t, ok, text)
		assert.Equal(t, want[0], w.Test(constraint.Element, query).String())
		assert.Equal(t, want[1], w.Test(constraint.Attribute, query).String())
	}
	for _, text := range []string{"", "a:", ":a", "a b", "a:b:c", "1"} {
		_, ok := ParseWildcard(text)
		assert.False(t, ok, text)
	}
}

func TestSuggestNamesOnlyANearWord(t *testing.T) {
	known := slices.Values([]string{"count", "contains", "concat", "not", "normalize-space"})
	for word, want := range map[string]string{
		"cuont": "count", "Contain": "contains", "norm": "normalize-space", "ont": "not", "x": "", "position": "",
	} {
		if want != "" {
			want = "; did you mean " + want + "?"
		}
		assert.Equal(t, want, Suggest(word, known), word)
	}
}
