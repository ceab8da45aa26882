package value

import (
	"math"
	"slices"
	"strconv"
	"strings"
)

// A Literal demands an outcome of a test.
type Literal struct {
	Test
	Holds bool
}

// numberSpellings has ways to write a number, which stands in place of the %. The later ones serve when
// a test on the text rules out the plain form.
var numberSpellings = []string{"%", "%.0", "%0", " %"}

// Satisfy looks for a string that meets all literals. Its outcome is True with such a string, False if
// there is none, and Open if it can tell neither.
//
// It first tries a few readable guesses, made from the constants. Only then does it search all strings.
func Satisfy(literals []Literal) (string, Outcome) {
	meets := Meets(literals)
	guesses := []string{"x"}
	var numbers, texts []Literal
	for _, l := range literals {
		switch {
		case l.Op == Equals && l.Holds && !l.Collapse:
			if meets(l.Text) {
				return l.Text, True
			}
			return "", False // no other string can meet this literal
		case l.Op == In:
			return "", Open
		case l.Op.isNumeric():
			numbers = append(numbers, l)
		case l.Op == Matches:
			texts = append(texts, l)
		default:
			texts = append(texts, l)
			guesses = append(guesses, l.Text)
		}
	}
	// A string that is no number fails all comparisons, so a number is only needed if one must hold.
	if slices.ContainsFunc(numbers, func(l Literal) bool { return l.Holds }) {
		values := numbersMeeting(numbers)
		if len(values) == 0 {
			return "", False
		}
		for _, spelling := range numberSpellings {
			for _, n := range values {
				guesses = append(guesses, strings.Replace(spelling, "%", strconv.FormatFloat(n, 'f', -1, 64), 1))
			}
		}
	}
	if i := slices.IndexFunc(guesses, meets); i >= 0 {
		return guesses[i], True
	}
	return search(texts, meets)
}

// Meets returns a function that reports whether a string meets all literals. Their regular expressions
// must be valid.
func Meets(literals []Literal) func(string) bool {
	matchers := make([]Matcher, len(literals))
	for i, l := range literals {
		matchers[i], _ = l.NewMatcher() // a lowering has checked it
	}
	return func(s string) bool {
		for i, m := range matchers {
			if m.Whole([]byte(s)) != literals[i].Holds {
				return false
			}
		}
		return true
	}
}

// neighbours give numbers near a bound, round ones first. The first and the last two reach the bound and
// the stretches on both its sides, so if any number meets some comparisons, one of these does.
var neighbours = []func(bound float64) float64{
	func(bound float64) float64 { return bound },
	func(bound float64) float64 { return bound + 1 },
	func(bound float64) float64 { return bound - 1 },
	func(bound float64) float64 { return bound + 0.5 },
	func(bound float64) float64 { return math.Nextafter(bound, math.Inf(1)) },
	func(bound float64) float64 { return math.Nextafter(bound, math.Inf(-1)) },
}

// numbersMeeting lists some numbers that meet all comparisons. The list is empty only if none does.
func numbersMeeting(comparisons []Literal) []float64 {
	var tried []float64
	for _, neighbour := range neighbours {
		for _, l := range comparisons {
			tried = append(tried, neighbour(l.Number))
		}
	}
	return slices.DeleteFunc(tried, func(n float64) bool {
		return slices.ContainsFunc(comparisons, func(l Literal) bool { return l.Op.Compare(n, l.Number) != l.Holds })
	})
}
