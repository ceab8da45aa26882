package value

import (
	"bytes"
	"math"
	"math/rand/v2"
	"regexp"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func randomText(random *rand.Rand, longest int, parts ...string) string {
	var b strings.Builder
	for range random.IntN(longest + 1) {
		b.WriteString(parts[random.IntN(len(parts))])
	}
	return b.String()
}

// check feeds text whole and in random pieces.
func check(t *testing.T, random *rand.Rand, test Test, text string, want bool) {
	t.Helper()
	m, err := test.NewMatcher()
	require.NoError(t, err)
	require.Equal(t, want, m.Whole([]byte(text)), "%s on %q", test.Format("."), text)
	var state []byte
	outcome := Open
	for rest := []rune(text); len(rest) > 0 && outcome == Open; {
		n := random.IntN(len(rest) + 1)
		state, outcome = m.Feed(state, []byte(string(rest[:n])))
		rest = rest[n:]
	}
	require.Equal(t, want, conclude(m, state, outcome), "%s on pieces of %q", test.Format("."), text)
}

func TestTextTestsAgreeWithPackageStrings(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	for range 3000 {
		constant := randomText(random, 3, "a", "b", "é", " ")
		text := randomText(random, 7, "a", "a", "b", "é", " ", "\n")
		collapse, seen := random.IntN(2) == 0, text
		if collapse {
			seen = strings.Join(strings.Fields(text), " ")
		}
		for op, want := range []bool{
			Equals:      seen == constant,
			Contains:    strings.Contains(seen, constant),
			StartsWith:  strings.HasPrefix(seen, constant),
			EndsWith:    strings.HasSuffix(seen, constant),
			ContainedIn: strings.Contains(constant, seen),
			PrefixOf:    strings.HasPrefix(constant, seen),
			SuffixOf:    strings.HasSuffix(constant, seen),
		} {
			check(t, random, Test{Op: Op(op), Text: constant, Collapse: collapse}, text, want)
		}
		check(t, random, Test{Op: SortsBefore, Text: constant, Collapse: collapse}, text, seen < constant)
	}
}

func TestMatchesAgreesWithPackageRegexp(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for range 4000 {
		source := randomText(random, 6, "a", "b", "é", ".", "*", "?", "|", "^", "$", `\b`, `\B`,
			"(a|bb)", "[^a]", `\s`, "(?i)", "(?m)", "(?s)", "{2}")
		test := Test{Op: Matches, Text: source}
		re, err := regexp.Compile(source)
		if err != nil {
			_, err = test.NewMatcher()
			require.Error(t, err, source)
			continue
		}
		text := randomText(random, 6, "a", "b", "A", "é", "É", " ", "\n")
		check(t, random, test, text, re.MatchString(text))
	}
}

func TestNumber(t *testing.T) {
	zeros := strings.Repeat("0", 2000)
	random := rand.New(rand.NewPCG(1, 3))
	for text, want := range map[string]float64{
		"1": 1, "\t12\n": 12, "-.5": -0.5, "5.": 5, "007": 7, zeros + "3": 3, "0." + zeros + "1": 0,
		"1" + zeros: math.Inf(1), "-1" + zeros: math.Inf(-1), "9007199254740993." + zeros + "1": 9007199254740994,
	} {
		assert.Equal(t, math.Float64bits(want), math.Float64bits(Number(text)), "%.20q", text)
		for op, holds := range map[Op]bool{
			NumberEquals: true, Less: false, LessOrEqual: true, Greater: false, GreaterOrEqual: true,
		} {
			check(t, random, Test{Op: op, Number: want}, text, holds)
		}
	}
	for _, text := range []string{"", " ", "-", ".", "+1", "1e3", "1 2", "- 1", "1.2.3", "0x1", "NaN", "Infinity", "1,5"} {
		assert.True(t, math.IsNaN(Number(text)), text)
		check(t, random, Test{Op: GreaterOrEqual, Number: math.Inf(-1)}, text, false)
	}
}

func TestOutcomeComesBeforeTheEnd(t *testing.T) {
	for _, c := range []struct {
		test  Test
		piece string
		want  Outcome
	}{
		{Test{Op: Equals, Text: "ab"}, "ax", False},
		{Test{Op: Equals, Text: "ab"}, "ab", Open},
		{Test{Op: Contains, Text: "ab"}, "xab", True},
		{Test{Op: StartsWith, Text: "ab"}, "ab", True},
		{Test{Op: Matches, Text: "^a"}, "b", False},
		{Test{Op: Matches, Text: "a+b"}, "xaab", True},
		{Test{Op: Less, Number: 3}, "1x", False},
	} {
		m, err := c.test.NewMatcher()
		require.NoError(t, err)
		_, outcome := m.Feed(nil, []byte(c.piece))
		assert.Equal(t, c.want, outcome, "%s on %q", c.test.Format("."), c.piece)
	}
}

func TestIndexAgreesWithPackageBytes(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 4))
	for range 20000 {
		buffer := []byte(randomText(random, 400, "a", "a", "a", "a", "b", "c"))
		s, sep := buffer[:random.IntN(len(buffer)+1)], []byte(randomText(random, 12, "a", "a", "a", "b"))
		require.Equal(t, bytes.Index(s, sep), index(s, sep), "%s in %s", sep, s)
	}
}

func TestSatisfyFindsAStringOrRulesAllOut(t *testing.T) {
	random, outcomes := rand.New(rand.NewPCG(1, 5)), map[Outcome]int{}
	parts := []string{"a", "b", "1", "2", " ", ".", "-"}
	for range 400 {
		var literals []Literal
		for range 1 + random.IntN(3) {
			test := Test{
				Op:       Op(random.IntN(int(GreaterOrEqual) + 1)),
				Text:     randomText(random, 2, parts...),
				Number:   float64(random.IntN(3)),
				Collapse: random.IntN(4) == 0,
			}
			if test.Op == In {
				test.Op = Contains
			}
			literals = append(literals, Literal{test, random.IntN(3) > 0})
		}
		sample, outcome := Satisfy(literals)
		outcomes[outcome]++
		meets := Meets(literals)
		require.True(t, outcome != True || meets(sample), literals)
		for i := 0; i < 500 && outcome == False; i++ {
			require.False(t, meets(randomText(random, 4, parts...)), literals)
		}
	}
	assert.Greater(t, outcomes[False], 40)
	assert.Less(t, outcomes[Open], 60)

	_, outcome := Satisfy([]Literal{{Test{Op: In, Set: NewSet("s", []string{"q"})}, true}})
	assert.Equal(t, Open, outcome)
}

func TestSetTakesExactlyItsMembers(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 6))
	test := Test{Op: In, Set: NewSet("s", []string{"", "ab", "abé"})}
	for text, want := range map[string]bool{"": true, "ab": true, "abé": true, "a": false, "abéab": false} {
		check(t, random, test, text, want)
	}
}

func TestMatchesSurvivesFlushesOfItsDFA(t *testing.T) {
	const source = "a[ab]{12}$" // its DFA has 2¹³ states, far more than fit
	m, err := newExpression(source)
	require.NoError(t, err)
	random, want := rand.New(rand.NewPCG(1, 7)), regexp.MustCompile(source)
	first := m.(*expression).start
	var text string
	var state []byte
	for range 100 {
		piece := randomText(random, 100, "a", "b")
		text += piece
		state, _ = m.Feed(state, []byte(piece))
		require.Equal(t, want.MatchString(text[max(0, len(text)-13):]), m.Finish(state))
	}
	assert.NotSame(t, first, m.(*expression).start, "the DFA must have been flushed")
}

type warmCase struct {
	test Test
	text []byte
}

// warmCases has a test for each hot matcher, with a text that it reads to the end.
func warmCases() map[string]warmCase {
	prose := bytes.Repeat([]byte("the quick brown fox jumps over the lazy dog "), 6)
	prose = prose[:len(prose)-vectorSize] // text in the scanner's buffer has capacity after it
	return map[string]warmCase{
		"Contains":    {Test{Op: Contains, Text: "other"}, prose},
		"Matches":     {Test{Op: Matches, Text: `\bo\w+s\b`}, prose},
		"Collapse":    {Test{Op: EndsWith, Text: "cat", Collapse: true}, prose},
		"ShortNumber": {Test{Op: Less, Number: 10}, []byte("1234.56")},
		"Exponent":    {Test{Op: Less, Scale: Scientific}, []byte("1.5E-4")},
		"Date":        {Test{Op: Less, Scale: Dates, Text: "2024-01"}, []byte("2024-01-01T10:00:00.5Z")},
	}
}

func TestWarmMatchersDoNotAllocate(t *testing.T) {
	for name, c := range warmCases() {
		m, err := c.test.NewMatcher()
		require.NoError(t, err)
		assert.Zero(t, testing.AllocsPerRun(5, func() { m.Whole(c.text) }), name)
	}
}

func BenchmarkWhole(b *testing.B) {
	for name, c := range warmCases() {
		b.Run(name, func(b *testing.B) {
			m, err := c.test.NewMatcher()
			require.NoError(b, err)
			b.SetBytes(int64(len(c.text)))
			for b.Loop() {
				m.Whole(c.text)
			}
		})
	}
}
