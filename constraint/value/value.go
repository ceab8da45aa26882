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

// Relations with the Text of a [Test], then with its Number. For the latter the
// string is converted by [Number], and one that is no number fails them all.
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

// isNumeric reports whether op compares numbers.
func (op Op) isNumeric() bool { return op >= NumberEquals }

// A Test is a condition on a string.
type Test struct {
	Op       Op
	Text     string
	Number   float64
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
	} else if t.Op.isNumeric() {
		constant = strconv.FormatFloat(t.Number, 'f', -1, 64)
	}
	if t.Collapse {
		subject = "normalize-space(" + subject + ")"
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

// NewMatcher returns a matcher for t. It fails only for a bad regular expression.
func (t Test) NewMatcher() (Matcher, error) {
	if t.Collapse {
		t.Collapse = false
		inner, err := t.NewMatcher()
		return &collapsing{inner: inner}, err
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
		return &comparison{op: t.Op, constant: t.Number}, nil
	}
}

// conclude returns the result for a string that ends after a call of Feed gave this state and outcome.
func conclude(m Matcher, state []byte, outcome Outcome) bool {
	return outcome == True || outcome == Open && m.Finish(state)
}

// isSpace reports whether c is white space in XML.
func isSpace(c byte) bool { return c == ' ' || c == '\n' || c == '\t' || c == '\r' }
