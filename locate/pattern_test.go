package locate

import (
	"fmt"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/pfgrep/pfgrep/constraint"
)

// sources returns the content of each match.
func sources(t *testing.T, p *Pattern, document string) (found []string) {
	t.Helper()
	for m, err := range p.Matches(t.Context(), strings.NewReader(document), Options{Want: Content}) {
		require.NoError(t, err)
		found = append(found, string(m.Source)+string(m.Text))
	}
	return found
}

// In each pattern, ‸ marks the offset that the error must give.
func TestRefusedPatterns(t *testing.T) {
	const bad, unsupported = constraint.BadSyntax, constraint.Unsupported
	for _, c := range []struct {
		lang    Lang
		pattern string
		code    constraint.ErrorCode
		message string
	}{
		{XPath, "‸", bad, "found the end of the pattern"},
		{XPath, "//a[b‸", bad, `expected "]"`},
		{XPath, "//a[.=‸'x]", bad, "no closing quote"},
		{XPath, "//a ‸b", bad, "expected an operator"},
		{XPath, "//‸kid::a", bad, `unknown axis "kid"`},
		{XPath, "//a[‸contain(., 'x')]", bad, "unknown function contain()"},
		{XPath, "//a[‸contains(.)]", bad, "too few arguments"},
		{XPath, "//a[matches(., ‸'(')]", bad, "missing closing )"},
		{XPath, "//a | ‸1", bad, "expected nodes"},
		{XPath, "//a[count(‸1)]", bad, "expected nodes"},
		{XPath, "//a[@x = ‸$v]", bad, "--var v=VALUE"},
		{XPath, "//a[replace(., ‸'(', '') = b]", bad, "missing closing )"},
		{Grammar, "S = a[‸@x = @y]<_>", unsupported, "not regular"},
		{Datalog, "p(X) :- leaf(X).\n‸q(X, Y) :- child(X, Y).\n?- p.", bad, "not monadic"},
		{Datalog, "p(‸X) :- leaf(Y). ?- p.", bad, "not safe"},
		{Datalog, "p(X) :- leaf(X), not root(‸Y). ?- p.", bad, "not safe"},
		{Datalog, "p(X) :- leaf(X), not ‸q(X). q(X) :- child(X, Y), p(Y). ?- p.", bad, "not stratified"},
		{Datalog, "p(X) :- ‸q(X). ?- p.", bad, "no rule defines q"},
		{Datalog, "p(X) :- ‸label(X, a). ?- p.", bad, `label(X, "name")`},
		{Datalog, `p(X) :- label(X, ‸"a b"). ?- p.`, bad, "not a name"},
		{Datalog, "‸leaf(X) :- root(X). ?- leaf.", bad, "built in"},
		{Datalog, "p(X) :- leaf(X) ‸?- p.", bad, "ends the rule"},
		{Datalog, "p(X) :- leaf(X).‸", bad, "reports nothing"},
		{Datalog, "p(X) :- leaf(X), leaf(Y), not ‸child(X, Y). ?- p.", unsupported, "two variables"},
		{MSO, "x in ‸a", bad, "write <a>"},
		{MSO, "x in <a> &‸", bad, "expected a variable"},
		{MSO, "ex2 X: ‸X < y", bad, "expected a node"},
		{MSO, "ex1 y: x in ‸y", bad, "expected a set"},
		{MSO, "pred p(x) = ‸p(x); p(x)", bad, "no macro is named p"},
		{MSO, "pred p(x) = x/‸y; p(x)", bad, "neither a parameter"},
		{Grammar, "S = ‸a", bad, "no rule is named a"},
		{Grammar, "S = a<_‸", bad, `expected ">"`},
		{Grammar, "S = a<_> ‸S b<_>", bad, "can only recur at the end"},
		{Grammar, "S = a<_>\n‸T = _", bad, `expected ";"`},
		{Grammar, "S = _ ‸& _ ; T = a<S S>", bad, "directly inside"},
		{Grammar, "S = ‸/(/", bad, "missing closing )"},
	} {
		before, after, _ := strings.Cut(c.pattern, "‸")
		_, err := Syntax{Lang: c.lang}.Compile(before + after)
		var refused *PatternError
		require.ErrorAs(t, err, &refused, c.pattern)
		assert.Equal(t, c.code, refused.Code, c.pattern)
		assert.Equal(t, len(before), refused.Offset, c.pattern)
		assert.Contains(t, refused.Message, c.message, c.pattern)
	}
}

func TestErrorShowsACaretUnderThePlace(t *testing.T) {
	_, err := Syntax{Lang: Grammar}.Compile("S = T ;\nT = é<_> U ;")
	assert.EqualError(t, err, "line 2: no rule is named U; for an element write U<_>\n  T = é<_> U ;\n           ^")
}

func TestHugePatternsAreRefused(t *testing.T) {
	for _, pattern := range []string{strings.Repeat("(", 1e5), strings.Repeat("/a", 1e5)} {
		_, err := Compile(pattern)
		var refused *PatternError
		require.ErrorAs(t, err, &refused)
		assert.Equal(t, constraint.TooLarge, refused.Code)
	}
}

func TestNamesMatchAsWrittenUnlessBound(t *testing.T) {
	const document = `<r xmlns="urn:d" xmlns:p="urn:p" xmlns:q="urn:p"><a>1</a><p:a>2</p:a><q:a>3</q:a>` +
		`<a xmlns="">4</a><p:a xmlns:p="urn:d">5</p:a><u:a>6</u:a><b x="7" p:x="8"/></r>`
	for _, c := range []struct {
		pattern    string
		namespaces map[string]string
		want       string
	}{
		{"a/text()", nil, "14"},
		{"p:a/text()", nil, "25"},
		{"*:a/text()", nil, "123456"},
		{"n:a/text()", map[string]string{"n": "urn:p"}, "23"},
		{"a/text()", map[string]string{"": "urn:d"}, "15"},
		{"a/text()", map[string]string{"": ""}, "4"},
		{"@x", map[string]string{"": "urn:d"}, "7"},
		{"@n:*", map[string]string{"n": "urn:p"}, "8"},
		{"@*", nil, "78"},
	} {
		p, err := Syntax{Namespaces: c.namespaces}.Compile(c.pattern)
		require.NoError(t, err)
		assert.Equal(t, c.want, strings.Join(sources(t, p, document), ""), "%s with %v", c.pattern, c.namespaces)
	}
}

func TestManyNamesInOnePattern(t *testing.T) {
	var patterns, want []string
	document := "<r>"
	for i := range 150 {
		patterns = append(patterns, fmt.Sprintf("/r/e%[1]d/@a%[1]d", i))
		document += fmt.Sprintf(`<other/><e%[1]d a%[2]d="no" a%[1]d="%[1]d"><e%[1]d a%[1]d="no"/></e%[1]d>`, i, i+1)
		want = append(want, fmt.Sprint(i))
	}
	assert.Equal(t, want, sources(t, MustCompile(patterns...), document+"</r>"))
}

func TestLargePositionsCostNoStates(t *testing.T) {
	p := MustCompile("/r/a[50000]")
	assert.Less(t, len(p.table.States()), 20)
	assert.Equal(t, []string{"<a>x</a>"}, sources(t, p, "<r>"+strings.Repeat("<a/><b/>", 49999)+"<a>x</a><a/></r>"))
}
