package constraint

import (
	"maps"
	"slices"

	"github.com/pfgrep/pfgrep/pfa"
)

// An Automaton is the deterministic automaton of a system, as a [pfa.Locator].
// It starts inside the document node, and is safe for concurrent use.
//
// A run feeds it each node as a tree, but only the kinds that the current state
// [Sees]. Each of its outputs is the Counted of some [Test], and signals that
// the tree just ended adds one to that count.
type Automaton struct {
	*alphabet
	normal *normal
	facts  []forestFacts
}

// Sees returns the kinds of node that a run must feed in state q. If it is
// empty, the rest of the enclosing node does not matter.
func Sees(q pfa.State) Kind { return Kind(q.Traits()) }

// Automaton returns the automaton that locates the matches of s.
func (s *System) Automaton() (*Automaton, error) {
	n, err := normalize(s)
	if err != nil {
		return nil, err
	}
	letters, err := newAlphabet(n.names)
	if err != nil {
		return nil, err
	}
	return &Automaton{alphabet: letters, normal: n, facts: n.facts()}, nil
}

// Tests returns the automaton's questions, by number.
func (a *Automaton) Tests() []Test { return a.normal.tests }

// Start implements [pfa.Automaton].
func (a *Automaton) Start() pfa.Key {
	return a.enter(map[int32]bool{a.normal.root: true}, documentSymbol)
}

// Next implements [pfa.Automaton].
func (a *Automaton) Next(q pfa.Key) []pfa.Symbol {
	if q == attributesEnd {
		return nil
	}
	var next []pfa.Symbol
	kinds := a.sees(decodeState(q))
	for symbol, label := range a.labels {
		if label.kind&kinds != 0 || kinds == Attribute && pfa.Symbol(symbol) == EndOfAttributes {
			next = append(next, pfa.Symbol(symbol))
		}
	}
	return next
}

func (a *Automaton) sees(s *state) Kind {
	var kinds Kind
	for _, p := range s.pairs {
		kinds |= Element | a.facts[p.current].sees
	}
	if s.phase == amongAttributes {
		return kinds & Attribute
	}
	return kinds & phaseKinds[s.phase]
}

// Entry implements [pfa.Automaton].
func (a *Automaton) Entry(q pfa.Key, symbol pfa.Symbol) pfa.Key {
	if symbol == EndOfAttributes {
		return attributesEnd
	}
	s := decodeState(q)
	sure := newBitset(len(a.facts))
	for _, g := range s.goals {
		if g.sure {
			g.code.sufficient(sure.add)
		}
	}
	wanted := map[int32]bool{}
	for _, p := range s.pairs {
		for _, r := range a.normal.forests[p.current].rules {
			rest := a.facts[r.rest].always[s.phase]
			if x := a.normal.trees[r.tree]; rest != no && x.code.truth() == unknown {
				wanted[r.tree] = wanted[r.tree] || x.context && rest == yes && sure.has(p.origin)
			}
		}
		for _, x := range a.facts[p.current].counts {
			wanted[x] = false
		}
	}
	return a.enter(wanted, symbol)
}

// enter takes the wanted tree variables, and for each whether it is sure.
func (a *Automaton) enter(wanted map[int32]bool, symbol pfa.Symbol) pfa.Key {
	label, s := a.labels[symbol], &state{phase: inLeaf}
	switch label.kind {
	case Element:
		s.phase = amongAttributes
	case Document:
		s.phase = atTopLevel
	default:
	}
	for _, x := range slices.Sorted(maps.Keys(wanted)) {
		s.goals = append(s.goals, goal{x, wanted[x], a.normal.trees[x].code})
	}
	s.assume(func(o op, id int32) truth {
		switch o {
		case opName:
			return truthOf(a.normal.names[id].passes(label))
		case opContent:
			return a.facts[id].always[s.phase]
		default:
			return unknown
		}
	})
	for _, g := range s.goals {
		for _, w := range g.code {
			if w.op() == opContent {
				s.pairs = append(s.pairs, pair{w.id(), w.id()})
			}
		}
	}
	return a.reduce(s)
}

// reduce removes from s what is decided or no longer matters, and returns its key.
func (a *Automaton) reduce(s *state) pfa.Key {
	certain, possible := newBitset(len(a.facts)), newBitset(len(a.facts))
	s.pairs = slices.DeleteFunc(s.pairs, func(p pair) bool {
		always := a.facts[p.current].always[s.phase]
		switch always {
		case yes:
			certain.add(p.origin)
		case unknown:
			possible.add(p.origin)
		case no:
		}
		return always != unknown
	})
	s.assume(func(o op, y int32) truth {
		switch {
		case o != opContent || !s.class && a.normal.forests[y].context:
			return unknown
		case certain.has(y):
			return yes
		case possible.has(y):
			return unknown
		}
		return no
	})
	if key, ok := s.verdict(); ok {
		return key
	}
	mentioned := newBitset(len(a.facts))
	for _, g := range s.goals {
		for _, w := range g.code {
			if w.op() == opContent {
				mentioned.add(w.id())
			}
		}
	}
	s.pairs = slices.DeleteFunc(s.pairs, func(p pair) bool { return !mentioned.has(p.origin) })
	switch {
	case len(s.pairs) == 0:
		s.phase = inLeaf
	case s.phase == amongAttributes && a.sees(s) == 0:
		s.phase = amongChildren
		return a.reduce(s)
	}
	return s.key()
}

// Exit implements [pfa.Automaton].
func (a *Automaton) Exit(q pfa.Key) pfa.Key {
	if q == attributesEnd {
		return q
	}
	s := decodeState(q)
	holds := newBitset(len(a.facts))
	for _, p := range s.pairs {
		if v := a.normal.forests; v[p.current].empty && (s.class || !v[p.origin].context) {
			holds.add(p.origin)
		}
	}
	// Tests can only be left in the context goals of a forest state, which fail anyway.
	s.assume(func(o op, y int32) truth { return truthOf(o == opContent && holds.has(y)) })
	if key, ok := s.verdict(); ok {
		return key
	}
	holding := make([]int32, len(s.goals))
	for i, g := range s.goals {
		holding[i] = g.tree
	}
	return treeKey(holding)
}

// Comb implements [pfa.Automaton].
func (a *Automaton) Comb(q, p pfa.Key) pfa.Key {
	s := decodeState(q)
	if p == attributesEnd {
		if s.phase == amongAttributes {
			s.phase = amongChildren
		}
		return a.reduce(s)
	}
	holding := a.holding(p)
	// A forest state lets any tree pass for one with a hole. It never takes such
	// a pair for true, but so it enters later siblings as every class needs it.
	s.pairs = a.step(s.pairs, func(_ pair, x int32) bool { return holding(x) || a.normal.trees[x].context })
	return a.reduce(s)
}

// Lift implements [pfa.Locator].
func (a *Automaton) Lift(q, p, marked pfa.Key) pfa.Key {
	s := a.asClass(decodeState(q), -1)
	holding, holdingMarked := a.holding(p), a.holding(marked)
	s.pairs = a.step(s.pairs, func(p pair, x int32) bool {
		if a.normal.forests[p.origin].context {
			return a.normal.trees[x].context && holdingMarked(x)
		}
		return holding(x)
	})
	return a.reduce(s)
}

// asClass keeps the context goals of s, with the enclosing node as the hole of
// the given pattern, if any.
func (a *Automaton) asClass(s *state, pattern int32) *state {
	class := &state{phase: s.phase, class: true, pairs: slices.Clone(s.pairs)}
	for _, g := range s.goals {
		if a.normal.trees[g.tree].context {
			class.goals = append(class.goals, g)
		}
	}
	class.assume(func(o op, id int32) truth {
		if o == opTarget {
			return truthOf(id == pattern)
		}
		return unknown
	})
	return class
}

func (a *Automaton) holding(p pfa.Key) func(x int32) bool {
	set := newBitset(len(a.normal.trees))
	for _, x := range decodeTree(p) {
		set.add(x)
	}
	return func(x int32) bool { return set.has(x) || a.normal.trees[x].code.truth() == yes }
}

func (a *Automaton) step(pairs []pair, passes func(p pair, x int32) bool) []pair {
	next := make([]pair, 0, len(pairs)+4)
	for _, p := range pairs {
		for _, r := range a.normal.forests[p.current].rules {
			if passes(p, r.tree) {
				next = append(next, pair{p.origin, r.rest})
			}
		}
	}
	return next
}

// Answer implements [pfa.Locator].
func (a *Automaton) Answer(q pfa.Key, test pfa.Test, holds bool) pfa.Key {
	s := decodeState(q)
	s.assume(func(o op, id int32) truth {
		if o == opTest && id == int32(test) {
			return truthOf(holds)
		}
		return unknown
	})
	return a.reduce(s)
}

// Outputs implements [pfa.Locator].
func (a *Automaton) Outputs(p pfa.Key) []int {
	if p == attributesEnd {
		return nil
	}
	var counted []int
	for _, x := range decodeTree(p) {
		if a.normal.trees[x].counted {
			counted = append(counted, int(x))
		}
	}
	return counted
}

// Inspect implements [pfa.Automaton].
func (a *Automaton) Inspect(q pfa.Key) pfa.Info {
	if q == attributesEnd {
		return pfa.Info{Fixed: true}
	}
	s := decodeState(q)
	info := pfa.Info{Traits: uint8(a.sees(s)), Fixed: true}
	var patterns []int32
	for _, g := range s.goals {
		own := s.class || !a.normal.trees[g.tree].context
		info.Fixed = info.Fixed && (!own || g.code.truth() == yes)
		for _, w := range g.code {
			switch w.op() {
			case opTarget:
				patterns = append(patterns, w.id())
			case opTest:
				a.noteTest(&info, pfa.Test(w.id()), own)
			default:
			}
		}
	}
	slices.Sort(info.Tests)
	info.Tests = slices.Compact(info.Tests)
	if info.Urgent {
		return info
	}
	slices.Sort(patterns)
	for _, pattern := range slices.Compact(patterns) {
		class := a.asClass(s, pattern)
		class.pairs = slices.DeleteFunc(class.pairs, func(p pair) bool { return a.normal.forests[p.origin].context })
		if key := a.reduce(class); key != pfa.RejectKey {
			info.Marks = append(info.Marks, pfa.MarkKey{Pattern: int(pattern), Class: key})
		}
	}
	return info
}

func (a *Automaton) noteTest(info *pfa.Info, test pfa.Test, needed bool) {
	urgent := a.normal.tests[test].Subject != StringValue
	if !urgent {
		info.Tests = append(info.Tests, test)
	}
	if urgent && !info.Urgent || needed && !info.Asks {
		info.Asks, info.Urgent, info.Question = true, urgent, test
	}
}
