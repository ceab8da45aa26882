package value

import (
	"bytes"
	"cmp"
	"fmt"
	"slices"
	"time"
)

// A precision is the smallest unit that a date has written.
type precision uint8

const (
	toMonth precision = iota
	toDay
	toHour
	toMinute
	toSecond // or to the last digit of its fraction
)

// A date is a period of time: a month, a day, an hour and so on.
type date struct {
	// clock is the period's first minute as it is written, whatever the zone is. The seconds are kept apart,
	// so that a leap second stays in its minute.
	clock     time.Time
	second    int
	fraction  []byte // its digits
	precision precision
	zone      zone
}

// A zone is how far a clock is ahead of UTC. The zero value stands for a date that does not say.
type zone struct {
	isGiven bool
	offset  time.Duration
}

// IsDate reports whether a string is on the scale [Dates].
func IsDate(s string) bool {
	_, ok := parseDate([]byte(s))
	return ok
}

// IsCoarserDate reports whether the date a is written less precisely than the date b.
func IsCoarserDate(a, b string) bool {
	first, _ := parseDate([]byte(a))
	second, _ := parseDate([]byte(b))
	finer := cmp.Compare(len(first.fraction), len(second.fraction))
	return cmp.Or(cmp.Compare(first.precision, second.precision), finer) < 0
}

// parseDate reads one of these forms, with any white space around it. A blank may stand for the T, and
// before the zone. The date borrows its fraction from s.
//
//	2024-01
//	2024-01-31                    then optionally Z or +01:00
//	2024-01-31T10[:30[:59[.5]]]   then optionally Z, +01:00, +0100 or +01
func parseDate(s []byte) (d date, ok bool) {
	r := dateReader{rest: bytes.Trim(s, " \t\r\n")}
	year := r.number(4, 0, 9999)
	r.expect("-")
	month := time.Month(r.number(2, 1, 12))
	day := 1
	if r.accept("-") {
		d.precision = toDay
		day = r.number(2, 1, 31)
	}
	if r.failed {
		return d, false
	}
	d.clock = time.Date(year, month, day, 0, 0, 0, 0, time.UTC)
	if day > shortestMonth && d.clock.Month() != month {
		return d, false
	}
	if d.precision == toDay {
		r.timeOfDay(&d)
		r.zone(&d)
	}
	return d, !r.failed && len(r.rest) == 0
}

// shortestMonth is the number of days that every month has.
const shortestMonth = 28

// A dateReader takes the parts of a date from the front of a string. After a failure, what it returns means nothing.
type dateReader struct {
	rest   []byte
	failed bool
}

// accept takes the next byte if it is one of some.
func (r *dateReader) accept(choices string) bool {
	for i := 0; i < len(choices) && len(r.rest) > 0; i++ {
		if r.rest[0] == choices[i] {
			r.rest = r.rest[1:]
			return true
		}
	}
	return false
}

func (r *dateReader) expect(choices string) {
	if !r.accept(choices) {
		r.failed = true
	}
}

// number takes a number of exactly so many digits, which must be in a range.
func (r *dateReader) number(digits, least, most int) (n int) {
	for range digits {
		if len(r.rest) == 0 || !isDigit(r.rest[0]) {
			r.failed = true
			return 0
		}
		n = 10*n + int(r.rest[0]-'0')
		r.rest = r.rest[1:]
	}
	if n < least || n > most {
		r.failed = true
	}
	return n
}

// timeOfDay takes the time after a day, if one follows.
func (r *dateReader) timeOfDay(d *date) {
	if len(r.rest) < 2 || !isDigit(r.rest[1]) || !r.accept("Tt ") {
		return
	}
	const endOfDay, leapSecond = 24, 60
	d.precision = toHour
	hour := r.number(2, 0, endOfDay)
	minute := 0
	if r.accept(":") {
		d.precision = toMinute
		minute = r.number(2, 0, 59)
	}
	if r.accept(":") {
		d.precision = toSecond
		d.second = r.number(2, 0, leapSecond)
	}
	if d.precision == toSecond && r.accept(".,") {
		d.fraction = leadingDigits(r.rest)
		r.rest = r.rest[len(d.fraction):]
		r.failed = r.failed || len(d.fraction) == 0
	}
	if hour == endOfDay && (minute > 0 || d.second > 0 || len(bytes.Trim(d.fraction, "0")) > 0) {
		r.failed = true
	}
	d.clock = d.clock.Add(time.Duration(hour)*time.Hour + time.Duration(minute)*time.Minute)
}

// zone takes the zone, if anything follows.
func (r *dateReader) zone(d *date) {
	if len(r.rest) == 0 {
		return
	}
	d.zone.isGiven = true
	r.accept(" ")
	if r.accept("Zz") {
		return
	}
	isBehind := r.accept("-")
	if !isBehind {
		r.expect("+")
	}
	d.zone.offset = time.Duration(r.number(2, 0, 23)) * time.Hour
	hasColon := r.accept(":")
	if hasColon || len(r.rest) > 0 {
		d.zone.offset += time.Duration(r.number(2, 0, 59)) * time.Minute
	}
	if d.precision == toDay && !hasColon { // 2024-01-31-0001 is more likely a serial number.
		r.failed = true
	}
	if isBehind {
		d.zone.offset = -d.zone.offset
	}
}

func leadingDigits(s []byte) []byte {
	n := 0
	for n < len(s) && isDigit(s[n]) {
		n++
	}
	return s[:n]
}

// endOfMinutes returns the first minute that has no part in the period d.
func (d date) endOfMinutes() time.Time {
	switch d.precision {
	case toMonth:
		return d.clock.AddDate(0, 1, 0)
	case toDay:
		return d.clock.AddDate(0, 0, 1)
	case toHour:
		return d.clock.Add(time.Hour)
	default:
		return d.clock.Add(time.Minute)
	}
}

// next returns the period of the same precision that follows d.
func (d date) next() date {
	d.fraction = slices.Clone(d.fraction)
	for i, digit := range slices.Backward(d.fraction) {
		if digit < '9' {
			d.fraction[i]++
			return d
		}
		d.fraction[i] = '0'
	}
	if d.precision == toSecond && d.second < 60 { // Any minute may have a leap second.
		d.second++
		return d
	}
	d.clock = d.endOfMinutes()
	d.second = 0
	return d
}

// dayBefore returns a period that begins at least a day before d.
func (d date) dayBefore() date {
	d.clock = d.clock.AddDate(0, 0, -1)
	return d
}

// String writes d in ISO 8601. An hour gets its minutes, as few readers know one without.
func (d date) String() string {
	layouts := [...]string{"2006-01", time.DateOnly, "2006-01-02T15:04"}
	text := d.clock.Format(layouts[min(d.precision, toHour)])
	if d.precision == toSecond {
		text += fmt.Sprintf(":%02d", d.second)
	}
	if len(d.fraction) > 0 {
		text += "." + string(d.fraction)
	}
	if d.zone.isGiven {
		text += d.clock.In(time.FixedZone("", int(d.zone.offset.Seconds()))).Format("Z07:00")
	}
	return text
}
