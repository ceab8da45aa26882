package css

import (
	"fmt"
	"strconv"
	"strings"

	"github.com/pfgrep/pfgrep/constraint"
	"github.com/pfgrep/pfgrep/constraint/lex"
	"github.com/pfgrep/pfgrep/constraint/xpath"
)

// A series is the numbers an+b, for each n from zero.
type series struct{ a, b int64 }

// period returns the distance between the numbers, or zero if there is only one.
func (s series) period() int64 { return max(s.a, -s.a) }

// remainder returns what is left of each of the numbers, modulo a period that is not zero.
func (s series) remainder() int64 { return (s.b%s.period() + s.period()) % s.period() }

// isUnbounded reports whether s has every natural number with its remainder.
func (s series) isUnbounded() bool { return s.a > 0 && s.b < s.period() }

// contains writes the condition that an XPath expression gives a number of s.
func (s series) contains(number string) string {
	if s.a == 0 {
		return fmt.Sprintf("%s = %d", number, s.b)
	}
	if s.period() == 1 {
		return s.bounds(number)
	}
	hasRemainder := fmt.Sprintf("%s mod %d = %d", number, s.period(), s.remainder())
	if s.isUnbounded() {
		return hasRemainder
	}
	return hasRemainder + " and " + s.bounds(number)
}

// bounds writes the condition that a number is on the side of b to which s extends.
func (s series) bounds(number string) string {
	if s.a < 0 {
		return fmt.Sprintf("%s <= %d", number, s.b)
	}
	return fmt.Sprintf("%s >= %d", number, s.b)
}

// An nth holds for an element whose position among some of its siblings is in a series.
type nth struct {
	series  series
	among   string // a node test; empty for the elements with its own name, whatever that is
	fromEnd bool
}

// fitsCounter reports whether the run can follow the position with a counter, which goes from left to right
// and cannot follow a test that looks outside the sibling.
func (n nth) fitsCounter() bool {
	looksOutside := strings.Contains(n.among, "sibling") || strings.Contains(n.among, "parent::") ||
		strings.Contains(n.among, "ancestor")
	return !n.fromEnd && n.among != "" && !looksOutside
}

// maxUnrolledPeriod is the longest period that is written out as a loop of steps, each of which adds states
// to the automaton. A longer one is written with mod, which XPath evaluates on held nodes.
const maxUnrolledPeriod = 32

// condition writes n for any axis, by counting the siblings on one side of the context node.
func (n nth) condition() string {
	axis, namesakes := "preceding-sibling::", xpath.NamesakesBefore
	if n.fromEnd {
		axis, namesakes = "following-sibling::", xpath.NamesakesAfter
	}
	siblings := axis + n.among
	count := "count(" + siblings + ")"
	others := series{n.series.a, n.series.b - 1} // the numbers of siblings that n allows
	switch {
	case n.among == "":
		return others.contains(namesakes + "(., " + axis + "*)")
	case others == series{}:
		return "not(" + siblings + ")"
	case others.period() <= 1 || others.period() > maxUnrolledPeriod:
		return others.contains(count)
	}
	// The remainder of a count is regular: take whole periods of steps, then the remainder, and be at the end.
	step := "/" + siblings + "[1]"
	periods := "./(." + strings.Repeat(step, int(others.period())) + ")*"
	hasRemainder := periods + strings.Repeat(step, int(others.remainder())) + "[not(" + siblings + ")]"
	if others.isUnbounded() {
		return hasRemainder
	}
	return hasRemainder + " and " + others.bounds(count)
}

// countingClass reads any argument of a pseudo-class such as :first-child or :nth-last-of-type, and adds
// the class to c. The part of its name before -child or -of-type is which.
func (p *parser) countingClass(c *compound, which string, ofType bool) {
	first := series{b: 1}
	n := nth{series: first, among: "*", fromEnd: strings.HasSuffix(which, "last")}
	if ofType {
		n.among = c.name
		if strings.HasSuffix(c.name, "*") || strings.HasPrefix(c.name, "*:") {
			n.among = ""
		}
	}
	if strings.HasPrefix(which, "nth") {
		p.open()
		n.series = p.series()
		if !ofType && p.takeOf() {
			filter := p.matchesAny()
			n.among = "*[" + filter + "]"
			c.conditions = append(c.conditions, filter)
		}
		p.expect(")")
	}
	if which == "only" {
		last := nth{series: first, among: n.among, fromEnd: true}
		c.conditions = append(c.conditions, last.condition())
	}
	if c.position == nil && n.fitsCounter() {
		c.position = &n
	} else {
		c.conditions = append(c.conditions, n.condition())
	}
}

// takeOf consumes the "of" in :nth-child(2 of .a), if it comes next.
func (p *parser) takeOf() bool {
	start := p.At
	if p.space() && constraint.Lower(p.identifier()) == "of" {
		return true
	}
	p.At = start
	return false
}

var seriesForm = lex.Form(`^(?i)(?:(odd)|(even)|([+-]?\d*)n(?:\s*([+-])\s*(\d+))?|([+-]?\d+))`)

// The groups of seriesForm.
const (
	groupOdd = iota + 1
	groupEven
	groupA
	groupSignOfB
	groupB
	groupOnlyB
)

func (p *parser) series() series {
	p.space()
	groups := seriesForm().FindStringSubmatch(p.rest())
	if groups == nil {
		p.Expected("a number, odd, even or a form such as 3n+1")
	}
	p.At += len(groups[0])
	switch {
	case groups[groupOdd] != "":
		return series{2, 1}
	case groups[groupEven] != "":
		return series{2, 0}
	case groups[groupOnlyB] != "":
		return series{0, clampedInteger(groups[groupOnlyB])}
	}
	a := groups[groupA]
	if strings.Trim(a, "+-") == "" {
		a += "1"
	}
	return series{clampedInteger(a), clampedInteger(groups[groupSignOfB] + groups[groupB])}
}

// integerBits keeps the numbers of a series exact as XPath's floating-point numbers, which have 53 bits. No
// element has more siblings than that, so a number that is too large is as good as the largest.
const integerBits = 48

// clampedInteger returns the value of a decimal integer, or zero if text is empty.
func clampedInteger(text string) int64 {
	n, _ := strconv.ParseInt(text, 10, integerBits)
	return n
}
