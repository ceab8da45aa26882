package value

import (
	"bytes"
	"math"
	"slices"
	"strconv"
)

// Number converts a string as XPath 1.0 does: a decimal with an optional minus
// sign and surrounding white space, and NaN for anything else.
func Number[T string | []byte](s T) float64 { return NumberOn(Decimals, s) }

// NumberOn converts a string to a number on a scale other than [Dates], or else to NaN.
func NumberOn[T string | []byte](scale Scale, s T) float64 {
	if n, ok := shortDecimal(s); ok {
		return n
	}
	state, ok := feedNumber(scale, make([]byte, 0, usualLength), []byte(s))
	if !ok {
		return math.NaN()
	}
	return finishNumber(scale, state)
}

// HasBareExponent reports whether a string would be a [Scientific] number if its exponent had a sign.
func HasBareExponent(s []byte) bool {
	if len(s) <= usualLength && !slices.ContainsFunc(s, isExponentMark) { // This spares most a second reading.
		return false
	}
	state, ok := feedNumber(Scientific, make([]byte, 0, usualLength), s)
	return ok && hasBareExponent(state)
}

// shortDecimal is the fast path on all scales, for digits with at most one point. It takes so few that they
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
// number as it is written so far.
const (
	beforeNumber byte = iota
	inInteger
	inFraction
	inExponent
	inInfinity
	afterNumber
)

// These keep the state bounded without changing the number. An integer of more than 309 digits overflows
// a float64. The midpoint between two floats has at most 1075 digits after the point, so of further digits
// it only matters for rounding whether all are zero. Both limits leave some room for the sign and the point.
// An exponent could bring the lost digits back into range, so none may follow more than maxIntegerLength.
const (
	maxIntegerLength = 320
	maxNumberLength  = maxIntegerLength + 1100
)

// usualLength is how many digits of an integer or an exponent are kept as they are written, so that a warning
// can quote an id as long as a SHA-256. Past it, leading zeros are dropped.
const usualLength = 64

// feedNumber returns the state after one more piece, and false once the string can no longer be a number.
// On the scale Scientific it follows a bare exponent to its end.
func feedNumber(scale Scale, state, piece []byte) ([]byte, bool) {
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
		case isDigit(c) && stage != inInfinity:
			state = appendDigit(state, c)
		default:
			next, ok := stageAfter(scale, state, c)
			if !ok {
				return state, false
			}
			state = append(state, c)
			state[0] = next
		}
	}
	return state, true
}

// stageAfter returns the stage of a number after a byte that is no digit, and whether that byte may come next.
func stageAfter(scale Scale, state []byte, c byte) (next byte, ok bool) {
	stage, written := state[0], state[1:]
	switch c {
	case '-', '+':
		if stage == inExponent {
			return inExponent, isExponentMark(written[len(written)-1])
		}
		return inInteger, stage == beforeNumber && (c == '-' || scale == Doubles)
	case '.':
		return inFraction, stage == beforeNumber || stage == inInteger
	case 'e', 'E':
		followsMantissa := stage < inExponent && hasDigits(written) && len(written) < maxIntegerLength
		return inExponent, followsMantissa && scale != Decimals
	}
	const infinity = "INF"
	word := withoutSign(written)
	spellsInfinity := len(word) < len(infinity) && string(word) == infinity[:len(word)] && c == infinity[len(word)]
	return inInfinity, spellsInfinity && scale == Doubles
}

// appendDigit adds a digit to the state of a number, or the effect of that digit if the state is full.
func appendDigit(state []byte, c byte) []byte {
	state[0] = max(state[0], inInteger)
	last := len(state) - 1
	if last < usualLength {
		return append(state, c)
	}
	switch state[0] {
	case inFraction:
		if last < maxNumberLength {
			return append(state, c)
		}
		state[last] = max(state[last], c) // not zero if any of the further digits is not
		return state
	case inExponent:
		digits := withoutSign(state[bytes.IndexAny(state, "eE")+1:])
		if len(digits) < usualLength {
			return append(state, c)
		}
		replaceLeadingZero(digits, c) // Without one, the exponent is so large that more digits change nothing.
		return state
	}
	if replaceLeadingZero(withoutSign(state[1:]), c) {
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

// replaceLeadingZero drops a leading zero from some digits to make room for c at their end, if there is one.
func replaceLeadingZero(digits []byte, c byte) bool {
	if digits[0] != '0' {
		return false
	}
	copy(digits, digits[1:])
	digits[len(digits)-1] = c
	return true
}

func isDigit(c byte) bool        { return c-'0' <= 9 }
func isExponentMark(c byte) bool { return c == 'e' || c == 'E' }
func hasDigits(s []byte) bool    { return slices.ContainsFunc(s, isDigit) }

func withoutSign(s []byte) []byte {
	if len(s) > 0 && (s[0] == '-' || s[0] == '+') {
		return s[1:]
	}
	return s
}

// hasBareExponent reports whether a state is that of a whole number with an exponent, but with neither a point
// nor a sign in the exponent.
func hasBareExponent(state []byte) bool {
	mark := slices.IndexFunc(state, func(c byte) bool { return c == '.' || isExponentMark(c) })
	return mark >= 0 && state[mark] != '.' && mark+1 < len(state) && isDigit(state[mark+1])
}

// finishNumber returns the number of a string that ends in the given state.
func finishNumber(scale Scale, state []byte) float64 {
	if len(state) == 0 {
		return math.NaN()
	}
	written, last := state[1:], state[len(state)-1]
	isComplete := isDigit(last) || last == 'F' || last == '.' && hasDigits(written)
	if !isComplete || scale == Scientific && hasBareExponent(state) {
		return math.NaN()
	}
	// The only possible error is overflow, for which the result is the right infinity.
	n, _ := strconv.ParseFloat(string(written), 64)
	return n
}

// A comparison is the matcher for the relations between numbers.
type comparison struct {
	op             Op
	constant       float64
	scale          Scale
	onBareExponent func(text []byte) // may be nil
	scratch        []byte            // the state for Whole
}

func (c *comparison) Feed(state, piece []byte) ([]byte, Outcome) {
	state, ok := feedNumber(c.scale, state, piece)
	// After the number, more text could only make it no number. A bare exponent is left for Finish to report.
	hasFailed := !ok || state[0] == afterNumber && !c.holds(state) && !c.mustReport(state)
	if hasFailed {
		return state, False
	}
	return state, Open
}

func (c *comparison) holds(state []byte) bool {
	return c.op.Compare(finishNumber(c.scale, state), c.constant)
}

func (c *comparison) mustReport(state []byte) bool {
	return c.onBareExponent != nil && c.scale == Scientific && hasBareExponent(state)
}

func (c *comparison) Finish(state []byte) bool {
	if c.mustReport(state) {
		c.onBareExponent(state[1:])
	}
	return c.holds(state)
}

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
