package value

import (
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"
)

// A Literal demands an outcome of a test.
type Literal struct {
	Test
	Holds bool
}

// Satisfy looks for a string that meets all literals. Its outcome is True with such
// a string, False if there is none, and Open if it can tell neither.
func Satisfy(literals []Literal) (string, Outcome) {
	meets := Meets(literals)
	guesses := []string{"x"}
	var numbers, texts []Literal
	for _, l := range literals {
		switch {
		case l.Op == Equals && l.Holds && !l.Collapse && meets(l.Text):
			return l.Text, True
		case l.Op == Equals && l.Holds && !l.Collapse:
			return "", False
		case l.Op == In:
			return "", Open
		case l.Op >= NumberEquals:
			numbers = append(numbers, l)
		case l.Op == Matches:
			texts = append(texts, l)
		default:
			texts, guesses = append(texts, l), append(guesses, l.Text)
		}
	}
	if slices.ContainsFunc(numbers, func(l Literal) bool { return l.Holds }) {
		values := numbersMeeting(numbers)
		if len(values) == 0 {
			return "", False
		}
		for _, form := range []string{"%", "%.0", "%0", " %"} {
			for _, n := range values {
				guesses = append(guesses, strings.Replace(form, "%", strconv.FormatFloat(n, 'f', -1, 64), 1))
			}
		}
	}
	if i := slices.IndexFunc(guesses, meets); i >= 0 {
		return guesses[i], True
	}
	return search(texts, meets)
}

// Meets returns a function that checks a string against literals.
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

// numbersMeeting tries each bound and each stretch between two, round numbers first.
func numbersMeeting(literals []Literal) []float64 {
	var tried []float64
	for _, near := range []func(float64) float64{
		func(n float64) float64 { return n }, func(n float64) float64 { return n + 1 }, func(n float64) float64 { return n - 1 },
		func(n float64) float64 { return n + 0.5 },
		func(n float64) float64 { return math.Nextafter(n, math.Inf(1)) }, func(n float64) float64 { return math.Nextafter(n, math.Inf(-1)) },
	} {
		for _, l := range literals {
			tried = append(tried, near(l.Number))
		}
	}
	return slices.DeleteFunc(tried, func(n float64) bool {
		return slices.ContainsFunc(literals, func(l Literal) bool { return l.Op.Compare(n, l.Number) != l.Holds })
	})
}

// A probe is the state of each of some matchers after a string.
type probe struct {
	text     string
	states   []string
	outcomes []Outcome
}

// search runs the matchers of texts side by side on ever longer strings. If it has
// seen all their states and none meets texts, nothing does.
func search(texts []Literal, meets func(string) bool) (string, Outcome) {
	const maxSteps = 200_000
	matchers, alphabet := finiteMatchers(texts)
	queue, seen := []probe{{"", make([]string, len(texts)), make([]Outcome, len(texts))}}, map[string]bool{}
	outcome := False
	for i := 0; i < len(queue); i++ {
		p, possible, met := queue[i], true, true
		for j, m := range matchers {
			holds := p.outcomes[j] == True || p.outcomes[j] == Open && m.Finish([]byte(p.states[j]))
			met, possible = met && holds == texts[j].Holds, possible && (p.outcomes[j] == Open || holds == texts[j].Holds)
		}
		if met && meets(p.text) {
			return p.text, True
		}
		if met || i*len(alphabet)*len(texts) > maxSteps {
			if outcome = Open; !met {
				break
			}
		}
		for _, r := range alphabet {
			if next, key := p.feed(matchers, r); possible && !seen[key] {
				seen[key], queue = true, append(queue, next)
			}
		}
	}
	return "", outcome
}

func (p probe) feed(matchers []Matcher, r rune) (next probe, key string) {
	next = probe{p.text + string(r), slices.Clone(p.states), slices.Clone(p.outcomes)}
	for j, m := range matchers {
		if p.outcomes[j] == Open {
			var state []byte
			if state, next.outcomes[j] = m.Feed([]byte(p.states[j]), []byte(string(r))); next.outcomes[j] != Open {
				state = nil
			}
			next.states[j] = string(state)
		}
		key += strconv.Itoa(3*len(next.states[j])+int(next.outcomes[j])) + ":" + next.states[j]
	}
	return next, key
}

// finiteMatchers returns matchers with few states, and a rune for each range that
// none of them splits, the most readable first.
func finiteMatchers(texts []Literal) (matchers []Matcher, alphabet []rune) {
	starts := []rune("\x00\t\n\v\r\x0e !0:A[_`axy{\u0080")
	for _, l := range texts {
		switch l.Op {
		case Contains:
			l.Op, l.Text = Matches, regexp.QuoteMeta(l.Text)
		case EndsWith:
			l.Op, l.Text = Matches, regexp.QuoteMeta(l.Text)+"$"
		default:
		}
		for _, r := range l.Text {
			starts = append(starts, r, r+1)
		}
		m, _ := l.NewMatcher()
		matchers = append(matchers, m)
		if c, ok := m.(*collapsing); ok {
			m = c.inner
		}
		if e, ok := m.(*expression); ok {
			starts = append(starts, e.rangeStarts()...)
		}
	}
	rank := func(r rune) rune {
		if r < utf8.RuneSelf && unicode.IsLetter(r) {
			return 'z' - r
		} else if unicode.IsPrint(r) || isSpace(byte(r)) {
			return r + utf8.RuneSelf
		}
		return r + 2*unicode.MaxRune
	}
	starts = append(starts, 0xE000) // after the surrogates
	slices.SortFunc(starts, func(a, b rune) int { return int(rank(a) - rank(b)) })
	return matchers, slices.DeleteFunc(slices.Compact(starts), func(r rune) bool { return !utf8.ValidRune(r) })
}

func (e *expression) rangeStarts() (starts []rune) {
	for _, inst := range e.prog.Inst {
		for _, r := range inst.Rune {
			starts = append(starts, r, r+1)
			for other := unicode.SimpleFold(r); other != r && len(inst.Rune) == 1; other = unicode.SimpleFold(other) {
				starts = append(starts, other, other+1)
			}
		}
	}
	return starts
}
