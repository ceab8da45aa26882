package analysis

import (
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/pfgrep/pfgrep/constraint"
	"github.com/pfgrep/pfgrep/constraint/xpath"
)

func compile(t testing.TB, patterns ...string) []*constraint.Automaton {
	t.Helper()
	var automata []*constraint.Automaton
	for _, source := range patterns {
		system := constraint.NewSystem()
		query := &constraint.Query{
			Source:     source,
			Namespaces: map[string]string{"n": "urn:n"},
			Output:     func(string) int { return 0 },
		}
		require.NoError(t, new(xpath.Plan).Lower(system, query), source)
		automaton, err := system.Automaton()
		require.NoError(t, err)
		automata = append(automata, automaton)
	}
	return automata
}

func acceptAny(string) bool { return true }

func TestDifferenceFindsASmallestDocument(t *testing.T) {
	for _, c := range []struct {
		patterns []string
		want     string
	}{
		{[]string{"/a/b"}, "<a><b/></a>"},
		{[]string{"/a/b[3]"}, "<a><b/><b/><b/></a>"},
		{[]string{"/a[@k = '<']"}, `<a k="&lt;"/>`},
		{[]string{"/a[. = 'x\ny']"}, "<a>x&#10;y</a>"},
		{[]string{"/a[. = 'xy'][text()[2]]"}, "<a>x<x/>y</a>"},
		{[]string{"/a/comment()[. = 'c']"}, "<a><!--c--></a>"},
		{[]string{"/n:a/@n:k"}, `<a xmlns="urn:n" xmlns:ns="urn:n" ns:k="x"/>`},
		{[]string{"/a[following-sibling::b]"}, "<a/><b/>"}, // as no document with one root will do
		{[]string{"/a[b]", "/a[b and c]"}, "<a><b/></a>"},
	} {
		document, err := Difference(acceptAny, compile(t, c.patterns...)...)
		require.NoError(t, err, c.patterns)
		assert.Equal(t, c.want+"\n", document, c.patterns)
	}
}

func TestDifferenceProvesThatThereIsNone(t *testing.T) {
	for _, patterns := range [][]string{
		{"a[b and not(*)]"},
		{"a[@n = 1 and @n = 2]"},
		{"a[b and c]", "a[b]"},
		{"a/b[3]", "a/b[preceding-sibling::b]"},
	} {
		document, err := Difference(acceptAny, compile(t, patterns...)...)
		require.NoError(t, err, patterns)
		assert.Empty(t, document, patterns)
	}
}

func TestADocumentThatIsNotConfirmedIsNoAnswer(t *testing.T) {
	document, err := Difference(func(string) bool { return false }, compile(t, "a")...)
	require.ErrorIs(t, err, ErrValues)
	assert.Empty(t, document)
}

func TestTheSearchEndsAtItsBudget(t *testing.T) {
	usual := attempts
	t.Cleanup(func() { attempts = usual })
	attempts = []attempt{{budget: 10}, {budget: 20, greedy: true}}
	_, err := Difference(acceptAny, compile(t, "a/b[100]")...)
	assert.ErrorIs(t, err, ErrSize)
}

func BenchmarkDifference(b *testing.B) {
	automata := compile(b, "a[b/c and @k = 1]//d[2]", "a[b]//d")
	for b.Loop() {
		_, err := Difference(acceptAny, automata...)
		require.NoError(b, err)
	}
}
