package locate

import (
	"encoding/binary"
	"math"
	"slices"

	"github.com/pfgrep/pfgrep/constraint"
	"github.com/pfgrep/pfgrep/constraint/value"
	"github.com/pfgrep/pfgrep/pfa"
)

// A test is one of the automaton's questions, with a run's own means to answer it.
type test struct {
	constraint.Test
	matcher value.Matcher
}

func newTests(questions []constraint.Test) []test {
	tests := make([]test, len(questions))
	for i, q := range questions {
		matcher, err := q.Value.NewMatcher()
		if err != nil {
			panic("locate: a lowering let a bad regular expression pass: " + err.Error())
		}
		tests[i] = test{q, matcher}
	}
	return tests
}

// A probe is a test running on the string value of an open node.
type probe struct {
	depth   int
	test    pfa.Test
	leader  int // itself, or an outer probe that has had the same state
	state   []byte
	outcome value.Outcome
}

// probes is a stack of them. Nested nodes hear the same text, so of the probes
// that reach one state only the outermost goes on.
type probes struct {
	tests    []test
	stack    []probe
	live     []int // the leaders without an outcome, outermost first
	distinct int   // the length of live after it was last merged
	news     int   // the depth of the outermost probe that got an outcome, since takeNews
	leaders  map[string]int
}

func (p *probes) depth() int {
	if len(p.stack) == 0 {
		return 0
	}
	return p.stack[len(p.stack)-1].depth
}

func (p *probes) start(depth int, tests []pfa.Test) {
	for _, t := range tests {
		i := len(p.stack)
		p.stack = slices.Grow(p.stack, 1)[:i+1]
		p.stack[i] = probe{depth: depth, test: t, leader: i, state: p.stack[i].state[:0]}
		p.live = append(p.live, i)
	}
}

// leave drops the probes from a depth inwards.
func (p *probes) leave(depth int) {
	for len(p.stack) > 0 && p.depth() >= depth {
		p.stack = p.stack[:len(p.stack)-1]
	}
	for len(p.live) > 0 && p.live[len(p.live)-1] >= len(p.stack) {
		p.live = p.live[:len(p.live)-1]
	}
	p.distinct = min(p.distinct, len(p.live))
}

func (p *probes) feed(piece []byte) {
	const few = 8
	if len(p.live) > 2*p.distinct+few {
		p.merge()
	}
	live := p.live[:0]
	for _, i := range p.live {
		pr := &p.stack[i]
		if pr.state, pr.outcome = p.tests[pr.test].matcher.Feed(pr.state, piece); pr.outcome == value.Open {
			live = append(live, i)
		} else {
			p.news = min(p.news, pr.depth)
		}
	}
	// Probes that have only now reached one state would otherwise stay apart.
	p.live, p.distinct = live, min(p.distinct, len(live))*7/8
}

func (p *probes) merge() {
	if p.leaders == nil {
		p.leaders = map[string]int{}
	}
	var key []byte
	p.live = slices.DeleteFunc(p.live, func(i int) bool {
		pr := &p.stack[i]
		key = append(binary.AppendUvarint(key[:0], uint64(pr.test)), pr.state...)
		leader, ok := p.leaders[string(key)]
		if ok {
			pr.leader = leader
		} else {
			p.leaders[string(key)] = i
		}
		return ok
	})
	p.distinct = len(p.live)
	clear(p.leaders)
}

func (p *probes) leader(i int) *probe {
	for pr := &p.stack[i]; pr.leader != i; pr = &p.stack[i] {
		pr.leader = p.stack[pr.leader].leader
		i = pr.leader
	}
	return &p.stack[i]
}

// finish returns the outcome of a test on the innermost node, which ends here.
func (p *probes) finish(t pfa.Test) bool {
	i := len(p.stack) - 1
	for p.stack[i].test != t {
		i--
	}
	pr := p.leader(i)
	return pr.outcome == value.True || pr.outcome == value.Open && p.tests[t].matcher.Finish(pr.state)
}

// takeNews returns the outermost depth, at most limit, with a new outcome.
func (p *probes) takeNews(limit int) int {
	depth := min(p.news, limit)
	p.news = math.MaxInt
	return depth
}

// known calls learn for the probes from a depth inwards that have an outcome.
func (p *probes) known(depth int, learn func(depth int, t pfa.Test, holds bool)) {
	for i := len(p.stack) - 1; i >= 0 && p.stack[i].depth >= depth; i-- {
		if outcome := p.leader(i).outcome; outcome != value.Open {
			learn(p.stack[i].depth, p.stack[i].test, outcome == value.True)
		}
	}
}
