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
// a test on the text or on another scale rules out the plain form.
var numberSpellings = []string{"%", "%.0", "%0", " %", "%e+0", "%e0", "+%"}

// Satisfy looks for a string that meets all literals. Its outcome is True with such a string, False if
// there is none, and Open if it can tell neither.
//
// It first tries a few readable guesses, made from the constants. Only then does it search all strings.
func Satisfy(literals []Literal) (string, Outcome) {
	meets := Meets(literals)
	guesses := []string{"x"}
	var comparisons, texts []Literal
	for _, l := range literals {
		switch {
		case l.Op == Equals && l.Holds && !l.Collapse:
			if meets(l.Text) {
				return l.Text, True
			}
			return "", False // no other string can meet this literal
		case l.Op == In:
			return "", Open
		case l.Op.isComparison():
			comparisons = append(comparisons, l)
		case l.Op == Matches:
			texts = append(texts, l)
		default:
			texts = append(texts, l)
			guesses = append(guesses, l.Text)
		}
	}
	spellings, possible := guessesFor(comparisons)
	if !possible {
		return "", False
	}
	guesses = append(guesses, spellings...)
	if i := slices.IndexFunc(guesses, meets); i >= 0 {
		return guesses[i], True
	}
	return search(texts, meets)
}

// guessesFor lists strings that may meet some comparisons. It reports false only if no string does.
func guessesFor(comparisons []Literal) (guesses []string, possible bool) {
	// A string that is on no scale fails all comparisons, so a guess is only needed if one must hold.
	var needed []Scale
	for _, l := range comparisons {
		if l.Holds {
			needed = append(needed, l.Scale)
		}
	}
	if needed == nil {
		return nil, true
	}
	narrowest := slices.Min(needed)
	if narrowest == Dates {
		return datesMeeting(onScales(comparisons, Dates, Dates))
	}
	if slices.Contains(needed, Dates) {
		return nil, false // No number is a date.
	}
	// The string is the same number on all wider scales. Its spelling can keep it off the narrower ones.
	values := numbersMeeting(onScales(comparisons, narrowest, Doubles))
	for _, spelling := range numberSpellings {
		for _, n := range values {
			guesses = append(guesses, strings.Replace(spelling, "%", strconv.FormatFloat(n, 'f', -1, 64), 1))
		}
	}
	return guesses, len(values) > 0
}

// onScales returns the comparisons on the scales from first to last.
func onScales(comparisons []Literal, first, last Scale) []Literal {
	isOutside := func(l Literal) bool { return l.Scale < first || l.Scale > last }
	return slices.DeleteFunc(slices.Clone(comparisons), isOutside)
}

// datesMeeting lists some dates that meet all comparisons. It reports false only if no date does.
//
// The constants' periods cut time into stretches in each of which all outcomes are the same, and it tries a
// moment in each. That covers all strings, unless zones or white space put one string in two stretches.
func datesMeeting(comparisons []Literal) (dates []string, possible bool) {
	first, _ := parseDate([]byte(comparisons[0].Text))
	coversAll := true
	for _, l := range comparisons {
		constant, _ := parseDate([]byte(l.Text)) // a lowering has checked it
		if constant.zone != first.zone || l.Collapse != comparisons[0].Collapse {
			coversAll = false
		}
		for _, moment := range []date{constant, constant.next(), constant.dayBefore()} {
			text := moment.String()
			dates = append(dates, text)
			coversAll = coversAll && IsDate(text) // It is not if the year has left four digits.
		}
	}
	meets := Meets(comparisons)
	dates = slices.DeleteFunc(dates, func(text string) bool { return !meets(text) })
	return dates, len(dates) > 0 || !coversAll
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
