package value

import (
	"bytes"
	"math"
	"strconv"
)

// Number converts a string as XPath 1.0 does: a decimal with an optional minus
// sign and surrounding white space, and NaN for anything else.
func Number[T string | []byte](s T) float64 {
	if n, ok := shortDecimal(s); ok {
		return n
	}
	state, ok := feedNumber(nil, []byte(s))
	if !ok {
		return math.NaN()
	}
	return finishNumber(state)
}

// shortDecimal is the fast path of Number, for digits with at most one point. It takes so few that they
// and the power of ten are exact as floats, and so one division gives the nearest float.
func shortDecimal[T string | []byte](s T) (n float64, ok bool) {
	const exactDigits = 15 // 10¹⁵ is below 2⁵³
	if len(s) == 0 || len(s) > exactDigits {
		return 0, false
	}
	digits, decimals := int64(0), 0
	for i := range len(s) {
		switch {
		case s[i]-'0' <= 9:
			digits = 10*digits + int64(s[i]-'0')
		case s[i] == '.' && decimals == 0 && i < len(s)-1:
			decimals = len(s) - 1 - i
		default:
			return 0, false
		}
	}
	if decimals == 0 {
		return float64(digits), true
	}
	return float64(digits) / math.Pow10(decimals), true
}

// The state of a number that arrives in pieces is one of these stages in its first byte, and then the
// sign, digits and point so far.
const (
	beforeNumber byte = iota
	inInteger
	inFraction
	afterNumber
)

// These keep the state bounded without changing the number. An integer of more than 309 digits overflows
// a float64. The midpoint between two floats has at most 1075 digits after the point, so of further digits
// it only matters for rounding whether all are zero. Both limits leave some room for the sign and the point.
const (
	maxIntegerLength = 320
	maxNumberLength  = maxIntegerLength + 1100
)

// feedNumber returns the state after one more piece, and false once the string can no longer be a number.
func feedNumber(state, piece []byte) ([]byte, bool) {
	if len(state) == 0 {
		state = append(state, beforeNumber)
	}
	for _, c := range piece {
		switch stage := state[0]; {
		case isSpace(c):
			if stage != beforeNumber {
				state[0] = afterNumber
			}
		case stage == afterNumber:
			return state, false
		case c == '-' && stage == beforeNumber:
			state = append(state, c)
			state[0] = inInteger
		case c == '.' && stage != inFraction:
			state = append(state, c)
			state[0] = inFraction
		case c < '0' || c > '9':
			return state, false
		default:
			state = appendDigit(state, c)
		}
	}
	return state, true
}

// appendDigit adds a digit to the state of a number, or the effect of that digit if the state is full.
func appendDigit(state []byte, c byte) []byte {
	last := len(state) - 1
	if state[0] == inFraction {
		if last < maxNumberLength {
			return append(state, c)
		}
		state[last] = max(state[last], c) // not zero if any of the further digits is not
		return state
	}
	state[0] = inInteger
	if digits := state[1:]; string(digits) == "0" || string(digits) == "-0" {
		state[last] = c // a leading zero is dropped
		return state
	}
	if last == maxIntegerLength {
		// Overflowing numbers of one sign get a few states only, and so share work.
		copy(state[2:], bytes.Repeat([]byte{'9'}, last))
		c = '9'
	}
	if last <= maxIntegerLength {
		state = append(state, c)
	}
	return state
}

// finishNumber returns the number of a string that ends in the given state.
func finishNumber(state []byte) float64 {
	if len(state) == 0 || !bytes.ContainsAny(state[1:], "0123456789") {
		return math.NaN()
	}
	// The only possible error is overflow, for which the result is the right infinity.
	n, _ := strconv.ParseFloat(string(state[1:]), 64)
	return n
}

// A comparison is the matcher for the relations between numbers.
type comparison struct {
	op       Op
	constant float64
	scratch  []byte // the state for Whole
}

func (c *comparison) Feed(state, piece []byte) ([]byte, Outcome) {
	state, ok := feedNumber(state, piece)
	switch {
	case !ok:
		return state, False
	case state[0] == afterNumber && !c.Finish(state): // more text could only make it no number
		return state, False
	}
	return state, Open
}

func (c *comparison) Finish(state []byte) bool { return c.op.Compare(finishNumber(state), c.constant) }

func (c *comparison) Whole(s []byte) bool {
	if n, ok := shortDecimal(s); ok {
		return c.op.Compare(n, c.constant)
	}
	state, outcome := c.Feed(c.scratch[:0], s)
	c.scratch = state
	return conclude(c, state, outcome)
}

// Compare applies one of the relations between numbers.
func (op Op) Compare(a, b float64) bool {
	switch op {
	case Less:
		return a < b
	case LessOrEqual:
		return a <= b
	case Greater:
		return a > b
	case GreaterOrEqual:
		return a >= b
	default:
		return a == b
	}
}
