package value

import (
	"cmp"
	"regexp"
	"slices"
	"strconv"
	"unicode"
	"unicode/utf8"
)

// maxSearchSteps bounds the runes that a search feeds to matchers. An analysis makes many searches, and one
// that is cut short only makes its answer unknown, never wrong.
const maxSearchSteps = 200_000

// A probe is a string with the state and the outcome that it gives each of some matchers.
type probe struct {
	text     string
	states   []string // empty where the outcome is not Open
	outcomes []Outcome
}

// search runs the matchers of texts side by side on ever longer strings, breadth first, for one that meets
// accepts. It tries one string for each combination of their states. If it has seen all combinations and
// none meets texts, then no string does.
func search(texts []Literal, meets func(string) bool) (string, Outcome) {
	matchers, alphabet := finiteMatchers(texts)
	queue := []probe{{states: make([]string, len(texts)), outcomes: make([]Outcome, len(texts))}}
	seen := map[string]bool{}
	outcome := False
	for i := 0; i < len(queue); i++ {
		p := queue[i]
		met, viable := p.check(matchers, texts)
		switch {
		case met && meets(p.text):
			return p.text, True
		case met:
			// Only a comparison has failed, which another string in the same states might meet.
			outcome = Open
		case i*len(alphabet)*len(texts) > maxSearchSteps:
			return "", Open
		}
		if !viable {
			continue
		}
		for _, r := range alphabet {
			next := p.extend(matchers, r)
			if key := next.key(); !seen[key] {
				seen[key] = true
				queue = append(queue, next)
			}
		}
	}
	return "", outcome
}

// check reports whether the string of p meets texts, and whether a longer one still could.
func (p probe) check(matchers []Matcher, texts []Literal) (met, viable bool) {
	met = true
	for i, m := range matchers {
		if conclude(m, []byte(p.states[i]), p.outcomes[i]) == texts[i].Holds {
			continue
		}
		if p.outcomes[i] != Open {
			return false, false
		}
		met = false
	}
	return met, true
}

// extend returns the probe for the string of p and one more rune.
func (p probe) extend(matchers []Matcher, r rune) probe {
	next := probe{p.text + string(r), slices.Clone(p.states), slices.Clone(p.outcomes)}
	for i, m := range matchers {
		if p.outcomes[i] != Open {
			continue
		}
		state, outcome := m.Feed([]byte(p.states[i]), []byte(string(r)))
		if outcome != Open {
			state = nil
		}
		next.states[i] = string(state)
		next.outcomes[i] = outcome
	}
	return next
}

// key is equal for two probes if their states and outcomes are.
func (p probe) key() string {
	var key []byte
	for i, state := range p.states {
		key = append(key, byte(p.outcomes[i]))
		key = strconv.AppendInt(key, int64(len(state)), 10)
		key = append(key, ':')
		key = append(key, state...)
	}
	return string(key)
}

// commonRangeStarts begins the ranges of white space, of line ends and of word characters, which matter even
// to a test that does not name them. It also has x and y, so that a readable letter is at hand, and the
// first runes after ASCII and after the surrogates.
const commonRangeStarts = "\x00\t\n\v\r\x0e !0:A[_`axy{\u0080\ue000"

// finiteMatchers returns matchers with few states, and an alphabet with the first rune of each range that
// none of them splits, the most readable first.
func finiteMatchers(texts []Literal) (matchers []Matcher, alphabet []rune) {
	alphabet = []rune(commonRangeStarts)
	for _, l := range texts {
		// The usual matchers for these two have the last bytes for their state, and so far too many states.
		switch l.Op {
		case Contains:
			l.Op, l.Text = Matches, regexp.QuoteMeta(l.Text)
		case EndsWith:
			l.Op, l.Text = Matches, regexp.QuoteMeta(l.Text)+"$"
		default:
		}
		for _, r := range l.Text {
			alphabet = append(alphabet, r, r+1)
		}
		m, _ := l.NewMatcher() // a lowering has checked it
		matchers = append(matchers, m)
		if c, ok := m.(*collapsing); ok {
			m = c.inner
		}
		if e, ok := m.(*expression); ok {
			alphabet = append(alphabet, e.rangeStarts()...)
		}
	}
	slices.SortFunc(alphabet, func(a, b rune) int { return cmp.Compare(obscurity(a), obscurity(b)) })
	return matchers, slices.DeleteFunc(slices.Compact(alphabet), func(r rune) bool { return !utf8.ValidRune(r) })
}

// obscurity orders runes for use in examples: ASCII letters from z down, then what else can be printed, and
// then the rest.
func obscurity(r rune) rune {
	switch {
	case r < utf8.RuneSelf && unicode.IsLetter(r):
		return 'z' - r
	case unicode.IsPrint(r) || isSpace(byte(r)):
		return r + utf8.RuneSelf
	}
	return r + 2*unicode.MaxRune
}

// rangeStarts lists the runes at which some instruction of e can begin or cease to match.
func (e *expression) rangeStarts() (starts []rune) {
	for _, inst := range e.prog.Inst {
		for _, r := range inst.Rune {
			starts = append(starts, r, r+1)
		}
		// A class lists its letters in all cases, but a single rune may stand for its other cases too.
		if len(inst.Rune) == 1 {
			r := inst.Rune[0]
			for other := unicode.SimpleFold(r); other != r; other = unicode.SimpleFold(other) {
				starts = append(starts, other, other+1)
			}
		}
	}
	return starts
}
