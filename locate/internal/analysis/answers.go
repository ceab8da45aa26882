package analysis

import (
	"encoding/binary"
	"slices"
	"strings"

	"github.com/pfgrep/pfgrep/constraint"
	"github.com/pfgrep/pfgrep/constraint/value"
	"github.com/pfgrep/pfgrep/pfa"
)

// counts has eight bytes for each counter of a side, up to the last that is not
// zero. It is a string so that states are comparable.
type counts string

func (c counts) of(counter int) int64 {
	if 8*counter >= len(c) {
		return 0
	}
	return int64(binary.BigEndian.Uint64([]byte(c[8*counter:][:8])))
}

func (c counts) increased(counter int) counts {
	data := append([]byte(c), make([]byte, max(8*(counter+1)-len(c), 0))...)
	binary.BigEndian.PutUint64(data[8*counter:], uint64(c.of(counter)+1))
	return counts(data)
}

// known returns the outcome of a side's test on the node that encloses s, if there is no choice.
func (w *world) known(s state, side int, test pfa.Test) (holds, known bool) {
	t, shared := w.sides[side].tests[test], w.sides[side].shared[test]
	on := func(text string) (bool, bool) {
		return value.Meets([]value.Literal{{Test: t.Value, Holds: true}})(text), true
	}
	switch {
	case t.Subject == constraint.Position:
		return s.runs[side].outer.of(slices.Index(w.sides[side].counters, int(t.Counted))) >= t.Earlier, true
	case s.answers != "" && s.answers[shared] != ' ':
		return s.answers[shared] == 'y', true
	case t.Subject == constraint.StringValue:
		if s.texts == 0 && s.kind&(constraint.Element|constraint.Document) != 0 {
			return w.onEmpty[shared], true
		}
	case s.label < 0:
		return on("")
	case t.Subject == constraint.LocalName && !w.labels[s.label].anyLocal:
		return on(w.labels[s.label].Local)
	case !w.labels[s.label].anyLocal && !w.labels[s.label].anyPrefix:
		return on(w.labels[s.label].written())
	}
	return false, false
}

// A demand is what some string has to meet.
type demand struct {
	answers  string
	subject  constraint.Subject
	shortest int
}

func (w *world) literals(d demand) (literals []value.Literal) {
	for i, answer := range []byte(d.answers) {
		if answer != ' ' && w.tests[i].Subject == d.subject {
			literals = append(literals, value.Literal{Test: w.tests[i].Value, Holds: answer == 'y'})
		}
	}
	if d.shortest > 0 {
		literals = append(literals, value.Literal{Test: nonEmpty[d.shortest], Holds: true})
	}
	return literals
}

// answer gives s the outcome of its question, unless no string can have it.
func (w *world) answer(s state, holds bool) pfa.Key {
	test, _ := w.question(s)
	if s.answers == "" {
		s.answers = strings.Repeat(" ", len(w.tests))
	}
	s.answers = s.answers[:test] + map[bool]string{true: "y", false: "n"}[holds] + s.answers[test+1:]
	d := demand{s.answers, w.tests[test].Subject, s.texts}
	feasible, ok := w.feasible[d]
	if !ok {
		_, outcome := value.Satisfy(w.literals(d))
		feasible = outcome != value.False
		w.feasible[d] = feasible
	}
	switch {
	case !feasible:
		return pfa.RejectKey
	case s.closing:
		return w.key(s)
	}
	return w.begin(s)
}
