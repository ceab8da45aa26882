package constraint

import (
	"maps"
	"slices"

	"github.com/pfgrep/pfgrep/pfa"
)

// pairs is the paper's construction, for systems that only look forward.
type pairs struct {
	normal    *normal
	facts     []forestFacts
	bisection bisection
}

// Effort implements [pfa.Automaton].
func (a *pairs) Effort() int { return 64 }

// Start implements [pfa.Automaton].
func (a *pairs) Start() pfa.Key {
	return a.enter(map[int32]bool{a.normal.root: true}, nodeLabel{kind: Document})
}

func (a *pairs) sees(q pfa.Key) Kind { return a.seen(decodeState(q)) }

func (a *pairs) seen(s *state) Kind {
	var kinds Kind
	for _, p := range s.pairs {
		kinds |= Element | a.facts[p.current].sees
	}
	if s.phase == amongAttributes {
		return kinds & Attribute
	}
	return kinds & phaseKinds[s.phase]
}

func (a *pairs) entry(q pfa.Key, label nodeLabel) pfa.Key {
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
				wanted[r.tree] = wanted[r.tree] || rest == yes && sure.has(p.origin) && x.holes == a.normal.forests[p.origin].holes
			}
		}
		for _, x := range a.facts[p.current].counts {
			wanted[x] = false
		}
	}
	return a.enter(wanted, label)
}

// enter takes the wanted tree variables, and for each whether it is sure.
func (a *pairs) enter(wanted map[int32]bool, label nodeLabel) pfa.Key {
	s := &state{phase: phaseIn(label.kind)}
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
func (a *pairs) reduce(s *state) pfa.Key {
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
		case o != opContent || s.filled == 0 && a.normal.forests[y].holes != 0:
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
	case s.phase == amongAttributes && a.seen(s) == 0:
		s.phase = amongChildren
		return a.reduce(s)
	}
	return s.key()
}

func (a *pairs) exit(q pfa.Key) pfa.Key {
	s := decodeState(q)
	holds := newBitset(len(a.facts))
	for _, p := range s.pairs {
		if v := a.normal.forests; v[p.current].empty && (s.filled != 0 || v[p.origin].holes == 0) {
			holds.add(p.origin)
		}
	}
	// Tests can only be left in the pointed goals of a forest state, which fail anyway.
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

func (a *pairs) comb(q, p pfa.Key) pfa.Key {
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
	s.pairs = a.step(s.pairs, func(_ pair, x int32) bool { return holding(x) || s.filled == 0 && a.normal.trees[x].holes != 0 })
	return a.reduce(s)
}

// Lift implements [pfa.Locator].
func (a *pairs) Lift(q, p, marked pfa.Key) pfa.Key {
	s, n := decodeState(q), a.normal
	filled := n.trees[decodeTree(marked)[0]].holes
	if s.filled&filled != 0 {
		return pfa.RejectKey
	}
	s = a.asClass(s, -1, s.filled|filled)
	holding, holdingMarked := a.holding(p), a.holding(marked)
	s.pairs = a.leaving(a.step(s.pairs, func(p pair, x int32) bool {
		if n.forests[p.origin].holes != 0 {
			return n.trees[x].holes != 0 && holdingMarked(x)
		}
		return holding(x)
	}), s.filled)
	return a.reduce(s)
}

// asClass keeps the goals of s that have room for the filled columns, with the
// enclosing node as the given target, if any.
func (a *pairs) asClass(s *state, target int32, filled Columns) *state {
	n := a.normal
	class := &state{phase: s.phase, filled: filled}
	for _, g := range s.goals {
		if filled&^n.trees[g.tree].holes == 0 {
			class.goals = append(class.goals, g)
		}
	}
	for _, p := range s.pairs {
		// The others come of letting plain trees pass for ones with holes.
		if s.filled != 0 || n.forests[p.origin].holes == n.forests[p.current].holes {
			class.pairs = append(class.pairs, p)
		}
	}
	class.assume(func(o op, id int32) truth {
		if o == opTarget {
			return truthOf(id == target)
		}
		return unknown
	})
	return class
}

// leaving keeps the pairs that leave the filled columns alone from here on.
func (a *pairs) leaving(all []pair, filled Columns) []pair {
	return slices.DeleteFunc(all, func(p pair) bool { return a.normal.forests[p.current].holes&filled != 0 })
}

func (a *pairs) holding(p pfa.Key) func(x int32) bool {
	set := newBitset(len(a.normal.trees))
	for _, x := range decodeTree(p) {
		set.add(x)
	}
	return func(x int32) bool { return set.has(x) || a.normal.trees[x].code.truth() == yes }
}

func (a *pairs) step(pairs []pair, passes func(p pair, x int32) bool) []pair {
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
func (a *pairs) Answer(q pfa.Key, test pfa.Test, holds bool) pfa.Key {
	s := decodeState(q)
	s.assume(func(o op, id int32) truth {
		if o == opTest && id == int32(test) {
			return truthOf(holds)
		} else if o == opTest && a.bisection.excludes(test, holds, pfa.Test(id)) {
			return no
		}
		return unknown
	})
	return a.reduce(s)
}

func (a *pairs) outputs(p pfa.Key) []int {
	var counted []int
	for _, x := range decodeTree(p) {
		if a.normal.trees[x].counted {
			counted = append(counted, int(x))
		}
	}
	return counted
}

func (a *pairs) inspect(q pfa.Key) pfa.Info {
	s := decodeState(q)
	info := pfa.Info{Traits: uint8(a.seen(s)), Fixed: true, Partial: s.filled != 0 && a.normal.columns&^s.filled != 0}
	var patterns []int32
	var needed []pfa.Test
	for _, g := range s.goals {
		own := s.filled != 0 || a.normal.trees[g.tree].holes == 0
		info.Fixed = info.Fixed && (!own || g.code.truth() == yes)
		for _, w := range g.code {
			switch w.op() {
			case opTarget:
				patterns = append(patterns, w.id())
			case opTest:
				if noteTest(&info, pfa.Test(w.id()), a.normal.tests[w.id()].Subject, own); own {
					needed = append(needed, pfa.Test(w.id()))
				}
			default:
			}
		}
	}
	a.bisection.refine(&info, needed)
	slices.Sort(info.Tests)
	info.Tests = slices.Compact(info.Tests)
	if info.Urgent {
		return info
	}
	slices.Sort(patterns)
	for _, pattern := range slices.Compact(patterns) {
		class := a.asClass(s, pattern, a.normal.columns.filledBy(pattern))
		class.pairs = a.leaving(class.pairs, class.filled)
		if key := a.reduce(class); key != pfa.RejectKey {
			info.Marks = append(info.Marks, pfa.MarkKey{Pattern: int(pattern), Class: key})
		}
	}
	return info
}
