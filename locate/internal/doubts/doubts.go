// Package doubts warns of values in the input that a pattern takes for numbers, with a result that its user
// may not expect. Each kind of warning comes at most once for an input, whichever room meets the value.
package doubts

import (
	"bytes"
	"fmt"
	"math"
	"unicode/utf8"

	"github.com/pfgrep/pfgrep/constraint/value"
	"github.com/pfgrep/pfgrep/stream"
)

// Given has the kinds of warning that an input has had. All runs over that input share it.
type Given struct{ bareExponent, spoiltSum bool }

// A Placer finds the place of an offset in the current batch. It is all that is needed of a scanner, so that the
// engine, which reports doubts, knows no front end.
type Placer interface {
	Place(offset int64) stream.Place
}

// A Reporter gives the warnings for one run.
type Reporter struct {
	Scanner Placer
	Warn    func(*stream.SyntaxError)
	Given   *Given
}

// A Spot is where a node begins. Lines cost time to count, and few nodes are ever warned of. So a spot is
// only an offset in the stream of batches until it is pinned, which must happen before its batch ends.
type Spot struct {
	place stream.Place // with no line until it is pinned
}

// SpotBytes is the size of a Spot.
const SpotBytes = 24

// At returns the spot for an offset in the current batch.
func At(offset int64) Spot { return Spot{stream.Place{Offset: offset}} }

// Pinned returns the spot for a place that is known.
func Pinned(place stream.Place) Spot { return Spot{place} }

// Start returns the spot of the document node.
func Start() Spot { return Pinned(stream.Place{Line: 1, Column: 1}) }

// Pin makes a spot outlast its batch. It is cheapest for spots in document order.
func (r *Reporter) Pin(s *Spot) {
	if s.place.Line == 0 {
		s.place = r.Scanner.Place(s.place.Offset)
	}
}

// BareExponent warns of a value that only its bare exponent keeps from being a number.
func (r *Reporter) BareExponent(at Spot, text []byte) {
	if !r.Given.bareExponent {
		r.Given.bareExponent = true
		r.warn(at, quote(text)+" is not read as a number, as it may be a hexadecimal id; xs:double() reads it as one")
	}
}

// SpoiltSum warns of the value that has made a sum NaN.
func (r *Reporter) SpoiltSum(at Spot, text []byte) {
	if r.Given.spoiltSum {
		return
	}
	r.Given.spoiltSum = true
	message := quote(text) + " makes a sum NaN"
	isNumber := !math.IsNaN(value.NumberOn(value.Scientific, text))
	double := value.NumberOn(value.Doubles, text)
	switch {
	case math.IsNaN(double):
		message += "; sum(PATH[number() = number()]) leaves out what is no number, " +
			"and [xs:double(.) = xs:double(.)] does so for a sum of xs:double()"
	case !isNumber && (!math.IsInf(double, 0) || value.HasBareExponent(text)):
		message += "; sum(xs:double(PATH)) reads it as a number"
	case !isNumber:
		message += "; only xs:double() reads it, as infinite"
	}
	r.warn(at, message)
}

func (r *Reporter) warn(at Spot, message string) {
	r.Pin(&at)
	r.Warn(&stream.SyntaxError{Place: at.place, Message: message})
}

// quote returns a value for a message, cut short if it would not fit on a line.
func quote(text []byte) string {
	const maxRunes = 64
	text = bytes.Trim(text, " \t\r\n")
	quoted := fmt.Sprintf("%.*q", maxRunes, text)
	if utf8.RuneCount(text) > maxRunes {
		quoted += "…"
	}
	return quoted
}
