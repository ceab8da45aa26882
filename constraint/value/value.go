// Package value tests strings that arrive in pieces.
//
// The string value of an element can be as long as the input, so a test never
// sees it whole: it is fed piece by piece and keeps a state whose size depends
// on the test alone. It gives its outcome as soon as no more text can change it.
// For a given test, the time is linear in the string.
//
// [Satisfy] goes the other way, for analyses: it finds a string for given outcomes.
package value

import (
	"fmt"
	"strconv"
	"strings"
)

// An Op is a relation between a string and a constant.
type Op uint8

// Relations with the Text of a [Test], then comparisons on its [Scale]. A string that
// has no place on the scale fails all comparisons.
const (
	Equals Op = iota
	Contains
	StartsWith
	EndsWith
	ContainedIn
	PrefixOf
	SuffixOf
	Matches     // a Go regular expression, anywhere in the string
	In          // the Set
	SortsBefore // byte by byte
	NumberEquals
	Less
	LessOrEqual
	Greater
	GreaterOrEqual
)

// isComparison reports whether op compares on a [Scale].
func (op Op) isComparison() bool { return op >= NumberEquals }

// A Scale says what a comparison takes a string for. White space may surround the string on each.
type Scale uint8

// Each scale of numbers reads all that those before it do, and as the same number.
const (
	// Decimals are the numbers of XPath 1.0: digits with an optional point and minus sign.
	Decimals Scale = iota
	// Scientific numbers may also have an exponent, if they have a point or the exponent has a sign.
	// Without either, as in 1e2, the exponent is bare, and the string may be a hexadecimal id.
	Scientific
	// Doubles are those of XML Schema, with any exponent, a plus sign, or INF.
	Doubles
	// Dates are months, days and times in ISO 8601. The constant is the Text of the test.
	Dates
)

// A Test is a condition on a string.
type Test struct {
	Op       Op
	Text     string
	Number   float64
	Scale    Scale
	Set      *Set
	Collapse bool // apply XPath's normalize-space first
}

// formats has the XPath for each relation. Its arguments are the subject and the constant.
var formats = [...]string{
	Equals:         "%s = %s",
	Contains:       "contains(%s, %s)",
	StartsWith:     "starts-with(%s, %s)",
	EndsWith:       "ends-with(%s, %s)",
	ContainedIn:    "contains(%[2]s, %[1]s)",
	PrefixOf:       "starts-with(%[2]s, %[1]s)",
	SuffixOf:       "ends-with(%[2]s, %[1]s)",
	Matches:        "matches(%s, %s)",
	In:             "%s = %s",
	SortsBefore:    "%s sorts before %s",
	NumberEquals:   "%s = %s",
	Less:           "%s < %s",
	LessOrEqual:    "%s <= %s",
	Greater:        "%s > %s",
	GreaterOrEqual: "%s >= %s",
}

// Format writes the test as XPath on the given subject.
func (t Test) Format(subject string) string {
	constant := strconv.Quote(t.Text)
	if t.Op == In {
		constant = "$" + t.Set.name
	} else if t.Op.isComparison() && t.Scale != Dates {
		constant = strconv.FormatFloat(t.Number, 'f', -1, 64)
	}
	if t.Collapse {
		subject = "normalize-space(" + subject + ")"
	}
	if t.Scale == Doubles {
		subject = "xs:double(" + subject + ")"
	}
	return fmt.Sprintf(formats[t.Op], subject, constant)
}

// An Outcome is what is known of a test so far.
type Outcome uint8

// The three outcomes.
const (
	Open Outcome = iota
	True
	False
)

// A Matcher runs one test on any number of strings at once, on one goroutine.
//
// The caller keeps a state for each string, empty at first. Strings with equal
// states have the same future. Pieces must not split a UTF-8 sequence.
type Matcher interface {
	// Feed returns the state after one more piece; it may reuse the old one's
	// memory. Once the outcome is no longer Open the state is meaningless.
	Feed(state, piece []byte) ([]byte, Outcome)
	// Finish returns the outcome for a string that ends in the given state.
	Finish(state []byte) bool
	// Whole returns the outcome for a string that is at hand in one piece.
	Whole(s []byte) bool
}

// NewMatcher returns a matcher for t. It fails only for a bad regular expression or date.
// Goroutines may share the matcher for a set or for dates, unless t has Collapse.
func (t Test) NewMatcher() (Matcher, error) { return t.NewWatchedMatcher(nil) }

// NewWatchedMatcher is like [Test.NewMatcher]. On the scale [Scientific], the matcher's Finish and Whole
// lend onBareExponent each string that only its bare exponent keeps from being a number.
func (t Test) NewWatchedMatcher(onBareExponent func(text []byte)) (Matcher, error) {
	if t.Collapse {
		t.Collapse = false
		inner, err := t.NewWatchedMatcher(onBareExponent)
		return &collapsing{inner: inner}, err
	}
	if t.Scale == Dates {
		return newDateComparison(t.Op, t.Text)
	}
	switch t.Op {
	case Equals:
		return equal(t.Text), nil
	case Contains:
		return substring(t.Text), nil
	case StartsWith:
		return prefix(t.Text), nil
	case EndsWith:
		return suffix(t.Text), nil
	case ContainedIn:
		return part{constant: t.Text, viable: strings.Contains, holds: strings.Contains}, nil
	case PrefixOf:
		return part{constant: t.Text, viable: strings.HasPrefix, holds: strings.HasPrefix}, nil
	case SuffixOf:
		return part{constant: t.Text, viable: strings.Contains, holds: strings.HasSuffix}, nil
	case Matches:
		return newExpression(t.Text)
	case SortsBefore:
		return upperBound(t.Text), nil
	case In:
		return t.Set, nil
	default:
		return &comparison{op: t.Op, constant: t.Number, scale: t.Scale, onBareExponent: onBareExponent}, nil
	}
}

// conclude returns the result for a string that ends after a call of Feed gave this state and outcome.
func conclude(m Matcher, state []byte, outcome Outcome) bool {
	return outcome == True || outcome == Open && m.Finish(state)
}

// isSpace reports whether c is white space in XML.
func isSpace(c byte) bool { return c == ' ' || c == '\n' || c == '\t' || c == '\r' }
