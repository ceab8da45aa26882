package labels

import (
	"math/rand/v2"
	"regexp"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/pfgrep/pfgrep/constraint"
	"github.com/pfgrep/pfgrep/constraint/lex"
)

// parse returns a path and the source that is left after it.
func parse(source string, dotEnds bool) (path *Path, rest string, err error) {
	defer constraint.Catch(&err)
	c := &lex.Cursor{Source: source}
	path = Parse(c, dotEnds)
	return path, source[c.Skip():], nil
}

func randomPath(random *rand.Rand, depth int) string {
	if depth == 0 {
		return []string{"a", "b", "_"}[random.IntN(3)]
	}
	left := randomPath(random, random.IntN(depth))
	if random.IntN(3) == 0 {
		return "(" + left + ")" + []string{"*", "+", "?"}[random.IntN(3)]
	}
	return left + []string{".", ".", "|"}[random.IntN(3)] + randomPath(random, depth-1)
}

// With labels of one letter, a path is a regular expression with dots between its parts.
func TestPathsAgreeWithPackageRegexp(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	asRegexp := strings.NewReplacer(".", "", "_", ".")
	for range 500 {
		source := randomPath(random, 4)
		want := regexp.MustCompile("^(" + asRegexp.Replace(source) + ")$")
		path, rest, err := parse(source, false)
		require.NoError(t, err)
		require.Empty(t, rest)
		m := path.NewMatcher()
		for range 10 {
			q, read := m.Start(), ""
			for range 5 {
				require.Equal(t, want.MatchString(read), m.Final(q), "%s on %s", source, read)
				label := string(rune('a' + random.IntN(3)))
				next, viable := m.Step(q, path.Symbol(label))
				require.False(t, viable && m.Ends(q), "%s goes on after %s", source, read)
				require.True(t, viable || m.Ends(next) && !m.Final(next), "%s is dead after %s", source, read)
				q = next
				read += label
			}
		}
	}
}

func TestParseLeavesWhatIsTheCallers(t *testing.T) {
	for source, want := range map[string]string{"a.b. c": ". c", "a|b || c": "|| c", "p:a:X": ":X", "a:X": ":X"} {
		_, rest, err := parse(source, true)
		require.NoError(t, err)
		assert.Equal(t, want, rest, source)
	}
}

func TestQuotesMakeAnyTextALabel(t *testing.T) {
	path, _, err := parse(`"_".@id._."a b".@id`, false)
	require.NoError(t, err)
	assert.Equal(t, []string{"_", "@id", "a b"}, path.Labels)
	assert.Equal(t, map[string]int{"_": 8, "@id": 16}, path.Unquoted)
}

func TestIsStep(t *testing.T) {
	for source, want := range map[string]bool{"a": true, "(_)": true, "a?": false, "a+": false, "a|b": false} {
		path, _, err := parse(source, false)
		require.NoError(t, err)
		assert.Equal(t, want, path.IsStep(), source)
	}
}

func TestBadPathsAreRefused(t *testing.T) {
	for source, want := range map[string]string{
		"a.":                                 "expected a label",
		"(a":                                 `expected ")"`,
		strings.Repeat("a.", maxSteps) + "a": "more than 2000 steps",
	} {
		_, _, err := parse(source, false)
		assert.ErrorContains(t, err, want)
	}
}

func BenchmarkStep(b *testing.B) {
	path, _, err := parse("_*.a._.b", false)
	require.NoError(b, err)
	m, a := path.NewMatcher(), path.Symbol("a")
	q := m.Start()
	for b.Loop() {
		q, _ = m.Step(q, a)
	}
}
