package value

import (
	"bytes"
	"cmp"
	"fmt"
	"strings"
	"time"
)

// A dateComparison is the matcher for the relations between dates. It asks whether the first moment of a
// string is before the period of the constant, within it, or after it.
//
// Its state is the string so far, less the white space and the digits of a fraction that cannot matter.
type dateComparison struct {
	op       Op
	constant date
	end      time.Time // see [date.endOfMinutes]
}

func newDateComparison(op Op, text string) (Matcher, error) {
	constant, ok := parseDate([]byte(text))
	if !ok {
		return nil, fmt.Errorf("%q is no date", text)
	}
	return &dateComparison{op: op, constant: constant, end: constant.endOfMinutes()}, nil
}

// order returns -1, 0 or 1 if d begins before, within or after the constant.
func (c *dateComparison) order(d date) int {
	clock := d.clock
	if d.zone.isGiven && c.constant.zone.isGiven {
		clock = clock.Add(c.constant.zone.offset - d.zone.offset)
	}
	switch {
	case clock.Before(c.constant.clock):
		return -1
	case !clock.Before(c.end):
		return 1
	case c.constant.precision < toSecond:
		return 0
	case d.second != c.constant.second:
		return cmp.Compare(d.second, c.constant.second)
	}
	for i, wanted := range c.constant.fraction {
		digit := byte('0')
		if i < len(d.fraction) {
			digit = d.fraction[i]
		}
		if digit != wanted {
			return cmp.Compare(digit, wanted)
		}
	}
	return 0
}

func (c *dateComparison) Whole(s []byte) bool {
	d, ok := parseDate(s)
	return ok && c.op.Compare(float64(c.order(d)), 0)
}

func (c *dateComparison) Finish(state []byte) bool { return c.Whole(state) }

const (
	// monthShape is how every date begins, with a 0 for any digit.
	monthShape = "0000-00"
	// fractionStart is the index in a date at which the digits of a fraction begin.
	fractionStart = len("2024-01-31T10:30:59.")
	// longestTail is the most bytes in a state after those digits.
	longestTail = len(" +01:00\n")
)

func (c *dateComparison) Feed(state, piece []byte) ([]byte, Outcome) {
	// One digit more than the constant has is kept. It tells whether any of the further digits is not zero.
	fractionEnd := fractionStart + len(c.constant.fraction) + 1
	for _, b := range piece {
		last := len(state) - 1
		switch {
		case isSpace(b) && last < 0:
		case isSpace(b) && isSpace(state[last]):
			state[last] = '\n' // Only one blank may be inside a date, so nothing but white space can follow.
		case !mayComeNextInDate(state, b) || len(state) == fractionEnd+longestTail:
			return state, False
		case isDigit(b) && len(state) == fractionEnd && endsInFraction(state):
			state[last] = max(state[last], b)
		default:
			state = append(state, b)
		}
	}
	return state, Open
}

// mayComeNextInDate rules out most strings that are no dates at their first wrong byte.
func mayComeNextInDate(start []byte, next byte) bool {
	switch {
	case len(start) >= len(monthShape):
		return isDigit(next) || isSpace(next) || strings.IndexByte("-+:.,TtZz", next) >= 0
	case monthShape[len(start)] == '0':
		return isDigit(next)
	}
	return next == monthShape[len(start)]
}

// endsInFraction reports whether the start of a date, which is longer than fractionStart, ends in a fraction.
func endsInFraction(start []byte) bool {
	point, digits := start[fractionStart-1:fractionStart], start[fractionStart:]
	return bytes.ContainsAny(point, ".,") && len(leadingDigits(digits)) == len(digits)
}
