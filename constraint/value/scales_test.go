package value

import (
	"math"
	"math/rand/v2"
	"regexp"
	"strconv"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

var numberForms = [...]*regexp.Regexp{
	Decimals:   regexp.MustCompile(`^-?(\d+\.?\d*|\.\d+)$`),
	Scientific: regexp.MustCompile(`^-?(\d+([eE][-+]\d+)?|(\d+\.\d*|\.\d+)([eE][-+]?\d+)?)$`),
	Doubles:    regexp.MustCompile(`^[-+]?((\d+\.?\d*|\.\d+)([eE][-+]?\d+)?|INF)$`),
}

var bareForm = regexp.MustCompile(`^-?\d+[eE]\d+$`)

func TestNumbersHaveTheFormsOfTheirScale(t *testing.T) {
	random := rand.New(rand.NewPCG(2, 1))
	zeros, nines := strings.Repeat("0", 70), strings.Repeat("9", 40)
	for range 5000 {
		text := randomText(random, 6, "1", "1", "25", "0", zeros, nines, ".", "e", "e", "E", "-", "+", " ", "INF", "I")
		trimmed := strings.TrimSpace(text)
		if len(trimmed) >= maxIntegerLength {
			continue
		}
		require.Equal(t, bareForm.MatchString(trimmed), HasBareExponent([]byte(text)), text)
		for scale, form := range numberForms {
			want := math.NaN()
			if form.MatchString(trimmed) {
				want, _ = strconv.ParseFloat(trimmed, 64)
			}
			got := NumberOn(Scale(scale), text)
			require.Equal(t, math.Float64bits(want), math.Float64bits(got), "%d %q", scale, text)
			check(t, random, Test{Op: NumberEquals, Number: want, Scale: Scale(scale)}, text, !math.IsNaN(want))
			check(t, random, Test{Op: Less, Number: 2, Scale: Scale(scale)}, text, want < 2)
		}
	}
}

func TestAnExponentNeverScalesLostDigits(t *testing.T) {
	zeros := strings.Repeat("0", 2000)
	assert.True(t, math.IsNaN(NumberOn(Doubles, "1"+zeros+"e-2000")))
	assert.True(t, math.IsNaN(NumberOn(Doubles, "0."+zeros+"1e+2001")))
	assert.Equal(t, "100", strconv.FormatFloat(NumberOn(Doubles, zeros+"1e"+zeros+"2"), 'f', -1, 64))
}

func TestABareExponentIsReportedAsItIsWritten(t *testing.T) {
	var reported []string
	watch := func(text []byte) { reported = append(reported, string(text)) }
	m, err := Test{Op: Less, Scale: Scientific}.NewWatchedMatcher(watch)
	require.NoError(t, err)
	for _, text := range []string{" 007e02 ", "1e2x", "1e+2", "1e"} {
		m.Whole([]byte(text))
		var state []byte
		outcome := Open
		for i := 0; i < len(text) && outcome == Open; i++ {
			state, outcome = m.Feed(state, []byte{text[i]})
		}
		conclude(m, state, outcome)
	}
	assert.Equal(t, []string{"007e02", "007e02"}, reported)
}

var orderings = []Op{Less, LessOrEqual, Greater, GreaterOrEqual}

func TestDatesAreBeforeWithinOrAfterTheConstant(t *testing.T) {
	random := rand.New(rand.NewPCG(2, 2))
	const before, within, after = -1, 0, 1
	for _, c := range []struct {
		text     string
		order    float64
		constant string
	}{
		{"2024-01-31T23:59:60.9", within, "2024-01"},
		{"2024-02", after, "2024-01-31"},
		{"2024-01", before, "2024-01-02"},
		{"2024-01", within, "2024-01-01T00:00:00.000"},
		{"2024-02-29", within, " 2024-02 "},
		{"\n 2024-01-01 10:00:00 -0700\t\n", within, "2024-01-01T17:00Z"},
		{"2024-01-01T23:00-07", within, "2024-01-01"},
		{"2024-01-01T23:00-07", after, "2024-01-01Z"},
		{"2024-01-01+01:00", before, "2024-01-01T00:00Z"},
		{"2024-01-01T10:00", within, "2024-01-01T10:00+05:30"},
		{"2024-01-01t04:29z", before, "2024-01-01T10+05:30"},
		{"2024-01-01T24:00:00.000", within, "2024-01-02"},
		{"2024-01-01T10:00:00,4999", before, "2024-01-01T10:00:00.5"},
		{"2024-01-01T10:00:00.5" + strings.Repeat("9", 100) + " +00:00  ", within, "2024-01-01T10:00:00.5Z"},
		{"2024-01-01T10:00:00.5", before, "2024-01-01T10:00:00.5000000000001"},
		{"2024-01-01T10:00:01", after, "2024-01-01T10:00:00.9"},
	} {
		for _, op := range orderings {
			for range 10 {
				check(t, random, Test{Op: op, Scale: Dates, Text: c.constant}, c.text, op.Compare(c.order, 0))
			}
		}
	}
}

func TestWhatIsNoDateComparesFalse(t *testing.T) {
	random := rand.New(rand.NewPCG(2, 3))
	for _, text := range []string{
		"", "2024", "20240101", "2024-1-1", "2024-13", "2023-02-29", "2024-04-31", "2024-01-00", "2024-01Z",
		"2024-01-01T", "2024-01-01T25:00", "2024-01-01T24:00:00.0001", "2024-01-01T10:60", "2024-01-01  10:00",
		"2024-01-01\n10:00", "2024-01-01T10:00:00.", "2024-01-01T10:00+1", "2024-01-01-0001", "2024-01-01 x",
	} {
		assert.False(t, IsDate(text), text)
		for _, op := range orderings {
			check(t, random, Test{Op: op, Scale: Dates, Text: "2024-01"}, text, false)
		}
	}
}

// randomDate returns a date near the end of a year, in any precision.
func randomDate(random *rand.Rand) string {
	one := func(choices ...string) string { return choices[random.IntN(len(choices))] }
	parts := []string{
		one("2023-12", "2024-01"), one("-01", "-31"), one("T00", " 23"), one(":00", ":59"),
		one(":00", ":59", ":60"), one(".0", ".9", ".99"),
	}
	n := 1 + random.IntN(len(parts))
	text := strings.Join(parts[:n], "")
	if n > 1 {
		text += one("", "", "", "Z", "+01:00")
	}
	return text
}

func TestSatisfyIsRightOnAllScales(t *testing.T) {
	random, outcomes := rand.New(rand.NewPCG(2, 4)), map[Outcome]int{}
	for range 600 {
		var literals []Literal
		scales := [][]Scale{{Dates}, {Decimals, Scientific, Doubles}, {Dates, Scientific}}[random.IntN(3)]
		for range 2 + random.IntN(2) {
			test := Test{
				Op:     orderings[random.IntN(len(orderings))],
				Scale:  scales[random.IntN(len(scales))],
				Text:   randomDate(random),
				Number: float64(random.IntN(3) - 1),
			}
			literals = append(literals, Literal{test, random.IntN(3) > 0})
		}
		sample, outcome := Satisfy(literals)
		outcomes[outcome]++
		meets := Meets(literals)
		require.True(t, outcome != True || meets(sample), literals)
		for i := 0; i < 200 && outcome == False; i++ {
			require.False(t, meets(randomDate(random)), literals)
			require.False(t, meets(randomText(random, 4, "0", "1", ".", "e", "+", "-")), literals)
		}
	}
	assert.Greater(t, outcomes[False], 100)
	assert.Less(t, outcomes[Open], 100)
}
