package analysis

import (
	"slices"
	"strings"

	"github.com/pfgrep/pfgrep/constraint"
	"github.com/pfgrep/pfgrep/constraint/value"
	"github.com/pfgrep/pfgrep/pfa"
)

// The search never tries strings. It chooses the outcome of each test that a side
// asks about a node, and this file checks that some string could have them all.

// noTest stands in the place of an index among the tests of the product.
const noTest = -1

// answers has one of the bytes below for each test of the product, or is
// empty if none is answered. It is a string so that states can be keys of a map.
type answers string

const (
	unanswered  = ' '
	answeredYes = 'y'
	answeredNo  = 'n'
)

// with returns a with one more answer, among a number of tests.
func (a answers) with(test int, holds bool, tests int) answers {
	if a == "" {
		a = answers(strings.Repeat(string(unanswered), tests))
	}
	changed := []byte(a)
	changed[test] = answeredNo
	if holds {
		changed[test] = answeredYes
	}
	return answers(changed)
}

// shareTest returns the index of a test among those of the product, and adds the test if it is new.
func (p *product) shareTest(test constraint.Test) int {
	if !slices.Contains(p.tests, test) {
		p.tests = append(p.tests, test)
		p.holdsEmpty = append(p.holdsEmpty, passes("", test.Value))
	}
	return slices.Index(p.tests, test)
}

func passes(text string, test value.Test) bool {
	return value.Meets([]value.Literal{{Test: test, Holds: true}})(text)
}

// outcome returns the outcome of a side's test on the node of s, if that leaves the search no choice.
func (p *product) outcome(s state, sideIndex int, asked pfa.Test) (holds, known bool) {
	side := &p.sides[sideIndex]
	test, shared := side.tests[asked], side.sharedTests[asked]
	switch {
	case test.Subject == constraint.Position:
		counter := slices.Index(side.counters, int(test.Counted))
		return s.runs[sideIndex].outerCounts.of(counter) >= test.Earlier, true
	case s.answers != "" && s.answers[shared] != unanswered:
		return s.answers[shared] == answeredYes, true
	case test.Subject == constraint.StringValue:
		if s.textNodes == 0 && s.kind&(constraint.Element|constraint.Document) != 0 {
			return p.holdsEmpty[shared], true
		}
	case s.label == noLabel:
		return passes("", test.Value), true
	case test.Subject == constraint.LocalName && !p.labels[s.label].anyLocal:
		return passes(p.labels[s.label].Local, test.Value), true
	case p.labels[s.label].isOneName():
		return passes(qualified(p.labels[s.label].Name), test.Value), true
	}
	return false, false
}

// question returns the test whose outcome the search must choose next in s, or noTest.
func (p *product) question(s state) int {
	for i, side := range p.sides {
		if q := s.runs[i].state; q&pfa.Urgent != 0 {
			return side.sharedTests[side.Question(q)]
		}
	}
	if !s.childrenEnded {
		return noTest
	}
	_, awaited := p.treeState(s)
	return awaited
}

// answer returns the state that follows s and an answer to its question. It rejects if no string can have that.
func (p *product) answer(s state, holds bool) pfa.Key {
	test := p.question(s)
	s.answers = s.answers.with(test, holds, len(p.tests))
	switch {
	case !p.isFeasible(demand{answers: s.answers, subject: p.tests[test].Subject, minLength: s.textNodes}):
		return pfa.RejectKey
	case s.childrenEnded:
		return p.key(s)
	}
	return p.beginContent(s)
}

// A demand is what one string has to meet: the answers to the tests on its subject, and a length.
type demand struct {
	answers   answers
	subject   constraint.Subject
	minLength int // as each text node has at least one character
}

// isFeasible returns false only if it is certain that no string meets a demand.
func (p *product) isFeasible(d demand) bool {
	if feasible, known := p.feasible[d]; known {
		return feasible
	}
	var literals []value.Literal
	for i, answer := range []byte(d.answers) {
		if answer != unanswered && p.tests[i].Subject == d.subject {
			literals = append(literals, value.Literal{Test: p.tests[i].Value, Holds: answer == answeredYes})
		}
	}
	_, outcome := value.Satisfy(withMinLength(literals, d.minLength))
	p.feasible[d] = outcome != value.False
	return p.feasible[d]
}

// withMinLength returns some literals, and after them one that asks for a number of characters.
func withMinLength(literals []value.Literal, length int) []value.Literal {
	if length == 0 {
		return literals
	}
	longEnough := value.Test{Op: value.Matches, Text: "(?s)" + strings.Repeat(".", length)}
	return append(slices.Clip(literals), value.Literal{Test: longEnough, Holds: true})
}
