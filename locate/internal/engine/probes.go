package engine

import (
	"encoding/binary"
	"math"
	"slices"

	"github.com/pfgrep/pfgrep/constraint"
	"github.com/pfgrep/pfgrep/constraint/value"
	"github.com/pfgrep/pfgrep/pfa"
)

// A test is one of the automaton's questions, with an engine's own means to answer it.
type test struct {
	constraint.Test
	matcher value.Matcher
}

// newTests takes the function that is told of string values with a bare exponent.
func newTests(questions []constraint.Test, onBareExponent func([]byte)) []test {
	tests := make([]test, len(questions))
	for i, question := range questions {
		watch := onBareExponent
		if question.Subject != constraint.StringValue {
			watch = nil
		}
		matcher, err := question.Value.NewWatchedMatcher(watch)
		if err != nil {
			panic("engine: a lowering let a bad constant pass: " + err.Error())
		}
		tests[i] = test{Test: question, matcher: matcher}
	}
	return tests
}

// A probe is a test that is running on the string value of an open node.
type probe struct {
	depth   int
	test    pfa.Test
	leader  int // the index of itself, or of an outer probe that has had the same state
	state   []byte
	outcome value.Outcome
}

// probes is a stack of them. Nested nodes get the same text, so of the probes that reach one state only
// the outermost goes on, as their leader. Otherwise text at depth d would cost d times as much.
type probes struct {
	tests []test
	stack []probe
	live  []int // the indexes of the leaders without an outcome, the outermost first

	distinct int            // an estimate of how many of the live probes differ
	leaders  map[string]int // memory for merge
	news     int            // the depth of the outermost probe that got an outcome since takeNews
}

// depth returns that of the innermost probe, or zero if there is none.
func (p *probes) depth() int {
	if len(p.stack) == 0 {
		return 0
	}
	return p.stack[len(p.stack)-1].depth
}

// start adds a probe for each of some tests on the node at a depth.
func (p *probes) start(depth int, tests []pfa.Test) {
	for _, t := range tests {
		i := len(p.stack)
		p.stack = slices.Grow(p.stack, 1)[:i+1]
		oldMemory := p.stack[i].state[:0]
		p.stack[i] = probe{depth: depth, test: t, leader: i, state: oldMemory}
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

// fewProbes is how many live probes are fed without an attempt to merge them. A merge hashes the state
// of each, and so does not pay at the depths of usual documents.
const fewProbes = 8

// feed gives the next piece of text to the live probes. It merges them whenever their number has
// doubled, which keeps the cost of merging proportional to that of feeding.
func (p *probes) feed(piece []byte) {
	if len(p.live) > 2*p.distinct+fewProbes {
		p.merge()
	}
	stillLive := p.live[:0]
	for _, i := range p.live {
		running := &p.stack[i]
		running.state, running.outcome = p.tests[running.test].matcher.Feed(running.state, piece)
		if running.outcome == value.Open {
			stillLive = append(stillLive, i)
		} else {
			p.news = min(p.news, running.depth)
		}
	}
	p.live = stillLive
	// The estimate decays, as probes that have only now reached one state would otherwise stay apart. At this
	// rate it halves in five pieces, so a merge that finds nothing comes at most once in five feeds.
	p.distinct = min(p.distinct, len(stillLive)) * 7 / 8
}

// merge leaves one leader among the live probes that have the same test and state.
func (p *probes) merge() {
	if p.leaders == nil {
		p.leaders = map[string]int{}
	}
	var key []byte
	p.live = slices.DeleteFunc(p.live, func(i int) bool {
		running := &p.stack[i]
		key = binary.AppendUvarint(key[:0], uint64(running.test))
		key = append(key, running.state...)
		leader, follows := p.leaders[string(key)]
		if follows {
			running.leader = leader
		} else {
			p.leaders[string(key)] = i
		}
		return follows
	})
	p.distinct = len(p.live)
	clear(p.leaders)
}

// leader returns the probe that runs for the one at an index. It halves the chain on the way.
func (p *probes) leader(i int) *probe {
	for p.stack[i].leader != i {
		follower := &p.stack[i]
		follower.leader = p.stack[follower.leader].leader
		i = follower.leader
	}
	return &p.stack[i]
}

// finish returns the outcome of a test on the innermost node, which ends here.
func (p *probes) finish(t pfa.Test) bool {
	i := len(p.stack) - 1
	for p.stack[i].test != t {
		i--
	}
	leader := p.leader(i)
	if leader.outcome == value.Open {
		return p.tests[t].matcher.Finish(leader.state)
	}
	return leader.outcome == value.True
}

// takeNews returns the outermost depth, at most limit, at which a probe got an outcome since the last call.
func (p *probes) takeNews(limit int) int {
	depth := min(p.news, limit)
	p.news = math.MaxInt
	return depth
}

// eachKnown calls learn for the probes from a depth inwards that have an outcome.
func (p *probes) eachKnown(depth int, learn func(depth int, t pfa.Test, holds bool)) {
	for i := len(p.stack) - 1; i >= 0 && p.stack[i].depth >= depth; i-- {
		if outcome := p.leader(i).outcome; outcome != value.Open {
			learn(p.stack[i].depth, p.stack[i].test, outcome == value.True)
		}
	}
}
