package analysis

import (
	"encoding/binary"
	"slices"

	"github.com/pfgrep/pfgrep/constraint"
	"github.com/pfgrep/pfgrep/pfa"
)

// These bound the memory and the time that one side may take, the time in the units of [pfa.Table.Version].
// The budget of an attempt alone would not, since one transition between large states can cost a lot.
const (
	maxTableBytes = 128 << 20
	maxTableWork  = 300 << 20
)

// A side is one of the two automata that are compared, with the states that the search has come to.
type side struct {
	*pfa.Table
	tests       []constraint.Test
	sharedTests []int // by test: its index among the tests of the product

	counters  []int         // the signals that its tests on positions count
	maxCounts map[int]int64 // by signal: the count above which no test tells a difference
}

func newSide(a *constraint.Automaton) side {
	s := side{Table: pfa.NewCache(a, maxTableBytes), tests: a.Tests(), maxCounts: map[int]int64{}}
	for _, test := range s.tests {
		if test.Subject != constraint.Position {
			continue
		}
		signal := int(test.Counted)
		if !slices.Contains(s.counters, signal) {
			s.counters = append(s.counters, signal)
		}
		s.maxCounts[signal] = max(s.maxCounts[signal], test.Earlier)
	}
	return s
}

func (s side) overworked() bool { return s.Full() || s.Version() > maxTableWork }

// A run is one side's part of a [state]. It is zero in a node that this side does not look into.
type run struct {
	// These belong to a forest state.
	state       pfa.State
	class       pfa.State // says what the match still depends on; zero until the match is in this forest
	counts      counts    // of the trees so far
	outerCounts counts    // of the siblings before the enclosing node, while its position is asked for

	// These belong to a tree state.
	tree       pfa.Tree // what state ends in
	markedTree pfa.Tree // what class ends in
}

// after returns the run that follows r and a tree. If marked is set, the tree holds a part of the match.
func (s side) after(r, tree run, kind constraint.Kind, marked bool) run {
	if constraint.Sees(r.state)&kind == 0 {
		if marked {
			r.class = pfa.Reject
		}
		return r
	}
	undecided := r.class != 0 && r.class != pfa.Accept && r.class != pfa.Reject
	switch {
	case marked && r.class == 0:
		r.class = s.Comb(r.state, tree.markedTree)
	case marked && undecided:
		r.class = s.Comb(r.class, tree.markedTree)
	case undecided:
		r.class = s.Comb(r.class, tree.tree)
	}
	r.state = s.Comb(r.state, tree.tree)
	for _, signal := range s.Outputs(tree.tree) {
		if counter := slices.Index(s.counters, signal); r.counts.of(counter) < s.maxCounts[signal] {
			r.counts = r.counts.increased(counter)
		}
	}
	return r
}

// afterAttributes returns the run that follows r and the end of the attributes.
func (s side) afterAttributes(r run) run {
	if constraint.Sees(r.state) != constraint.Attribute {
		return r
	}
	end := s.Exit(s.Entry(r.state, constraint.EndOfAttributes))
	return s.after(r, run{tree: end}, constraint.Attribute, false)
}

// counts has a number for each counter of a side, up to the last that
// is not zero. It is a string so that states can be keys of a map.
type counts string

const countBytes = 8

func (c counts) of(counter int) int64 {
	if countBytes*counter >= len(c) {
		return 0
	}
	return int64(binary.BigEndian.Uint64([]byte(c[countBytes*counter:][:countBytes])))
}

func (c counts) increased(counter int) counts {
	data := make([]byte, max(len(c), countBytes*(counter+1)))
	copy(data, c)
	binary.BigEndian.PutUint64(data[countBytes*counter:], uint64(c.of(counter)+1))
	return counts(data)
}
