package constraint

import (
	"maps"
	"slices"

	"github.com/pfgrep/pfgrep/pfa"
)

// pairs is the paper's construction, for systems that only look forward. Each transition decodes its key
// into a pairState, changes that, and ends with reduce. The construction itself never changes.
type pairs struct {
	normal    *normalForm
	facts     []forestFacts // by forest variable
	bisection bisection
}

// newPairs returns the construction for n, to whose tests it may add.
func newPairs(n *normalForm) *pairs {
	a := &pairs{normal: n, facts: n.facts()}
	a.bisection, n.tests = newBisection(n.tests)
	return a
}

// Effort implements [pfa.Automaton]. A transition only looks at the variables in its state, so its work
// does not grow with the system.
func (a *pairs) Effort() int { return 64 }

// Start implements [pfa.Automaton].
func (a *pairs) Start() pfa.Key {
	return a.enter(map[int32]bool{a.normal.root: true}, nodeLabel{kind: Document})
}

// newForestSet returns an empty set of forest variables.
func (a *pairs) newForestSet() bitset { return newBitset(len(a.normal.forests)) }

func (a *pairs) sees(q pfa.Key) Kind { return a.kindsSeen(decodeState(q)) }

// kindsSeen returns the kinds of node that can change s.
func (a *pairs) kindsSeen(s *pairState) Kind {
	var kinds Kind
	for _, p := range s.pairs {
		kinds |= Element | a.facts[p.current].sees
	}
	if s.phase == amongAttributes {
		return kinds & Attribute
	}
	return kinds & phaseKinds[s.phase]
}

// entry gives the next node a goal for each tree variable that the rules of the current variables have.
func (a *pairs) entry(q pfa.Key, label nodeLabel) pfa.Key {
	s, n := decodeState(q), a.normal
	decisive := a.newForestSet() // the variables that make a decisive goal true by themselves
	for _, g := range s.goals {
		if g.decisive {
			g.code.sufficient(decisive.add)
		}
	}
	wanted := map[int32]bool{}
	for _, p := range s.pairs {
		for _, r := range n.forests[p.current].rules {
			tree, rest := &n.trees[r.tree], a.facts[r.rest].always[s.phase]
			if rest == no || tree.code.truth() != unknown {
				continue
			}
			decides := rest == yes && decisive.has(p.origin) && tree.holes == n.forests[p.origin].holes
			wanted[r.tree] = wanted[r.tree] || decides
		}
		// The run counts the trees in these variables, so they are goals even if no rule has them.
		for _, x := range a.facts[p.current].counts {
			wanted[x] = false
		}
	}
	return a.enter(wanted, label)
}

// enter returns the state for the content of a node. The keys of wanted are the tree variables of its
// goals, and the values tell which of those are decisive.
func (a *pairs) enter(wanted map[int32]bool, label nodeLabel) pfa.Key {
	s := &pairState{phase: phaseIn(label.kind)}
	for _, x := range slices.Sorted(maps.Keys(wanted)) {
		s.goals = append(s.goals, goal{tree: x, decisive: wanted[x], code: a.normal.trees[x].code})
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
	s.eachMentioned(func(y int32) { s.pairs = append(s.pairs, pair{y, y}) })
	return a.reduce(s)
}

// reduce removes from s what is decided or no longer matters, and returns its key.
func (a *pairs) reduce(s *pairState) pfa.Key {
	a.settle(s)
	if key, ok := s.verdict(); ok {
		return key
	}
	mentioned := a.newForestSet()
	s.eachMentioned(mentioned.add)
	s.pairs = slices.DeleteFunc(s.pairs, func(p pair) bool { return !mentioned.has(p.origin) })
	switch {
	case len(s.pairs) == 0:
		s.phase = inLeaf
	case s.phase == amongAttributes && a.kindsSeen(s) == 0:
		s.phase = amongChildren
		return a.reduce(s)
	}
	return s.key()
}

// settle drops the pairs whose outcome is the same for every rest, and puts into the goals the value of
// each variable that is decided by that.
func (a *pairs) settle(s *pairState) {
	certain, possible := a.newForestSet(), a.newForestSet()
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
		case o != opContent:
			return unknown
		case !s.isClass() && a.normal.forests[y].holes != 0:
			return unknown // only a class decides a pointed variable
		case certain.has(y):
			return yes
		case possible.has(y):
			return unknown
		}
		return no
	})
}

func (a *pairs) exit(q pfa.Key) pfa.Key {
	s, forests := decodeState(q), a.normal.forests
	holds := a.newForestSet()
	for _, p := range s.pairs {
		if forests[p.current].empty && (s.isClass() || forests[p.origin].holes == 0) {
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
		s.phase = s.phase.afterAttributes()
		return a.reduce(s)
	}
	holds := a.holding(p)
	// A forest state lets any tree pass for one with a hole. It never takes the resulting pair for true.
	// The pair only makes it enter later siblings with the goals that a class beside it will need.
	s.pairs = a.step(s.pairs, func(_ pair, x int32) bool {
		return holds(x) || !s.isClass() && a.normal.trees[x].holes != 0
	})
	return a.reduce(s)
}

// Lift implements [pfa.Locator].
func (a *pairs) Lift(q, p, marked pfa.Key) pfa.Key {
	s, n := decodeState(q), a.normal
	filled := n.trees[decodeTree(marked)[0]].holes
	if s.filled&filled != 0 {
		return pfa.RejectKey // no tuple has two nodes in one column
	}
	class := a.asClass(s, noTarget, s.filled|filled)
	holdsPlain, holdsMarked := a.holding(p), a.holding(marked)
	class.pairs = a.step(class.pairs, func(from pair, x int32) bool {
		if n.forests[from.origin].holes != 0 {
			return n.trees[x].holes != 0 && holdsMarked(x)
		}
		return holdsPlain(x)
	})
	a.dropRefilling(class)
	return a.reduce(class)
}

// noTarget is the target of a class whose candidates are inside the enclosing node, and not that node.
const noTarget = -1

// asClass returns a class with the goals of s that have room for the filled columns. The enclosing node
// is the given target, and no other.
func (a *pairs) asClass(s *pairState, target int32, filled Columns) *pairState {
	n := a.normal
	class := &pairState{phase: s.phase, filled: filled}
	for _, g := range s.goals {
		if filled&^n.trees[g.tree].holes == 0 {
			class.goals = append(class.goals, g)
		}
	}
	for _, p := range s.pairs {
		// In a forest state, a pair has only lost a hole by letting a plain tree pass for a pointed one.
		if s.isClass() || n.forests[p.origin].holes == n.forests[p.current].holes {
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

// dropRefilling drops the pairs of a class that still want to fill one of its filled columns.
func (a *pairs) dropRefilling(class *pairState) {
	class.pairs = slices.DeleteFunc(class.pairs, func(p pair) bool {
		return a.normal.forests[p.current].holes&class.filled != 0
	})
}

// holding returns the function that tells whether a tree in state p is in a tree variable. Variables that
// hold for all trees are never goals, and so are not listed in p.
func (a *pairs) holding(p pfa.Key) func(x int32) bool {
	listed := newBitset(len(a.normal.trees))
	for _, x := range decodeTree(p) {
		listed.add(x)
	}
	return func(x int32) bool { return listed.has(x) || a.normal.trees[x].code.truth() == yes }
}

// step moves pairs past a tree, along each rule whose tree variable passes.
func (a *pairs) step(before []pair, passes func(from pair, x int32) bool) []pair {
	const room = 4 // for a few pairs that go on by more than one rule
	after := make([]pair, 0, len(before)+room)
	for _, p := range before {
		for _, r := range a.normal.forests[p.current].rules {
			if passes(p, r.tree) {
				after = append(after, pair{p.origin, r.rest})
			}
		}
	}
	return after
}

// Answer implements [pfa.Locator].
func (a *pairs) Answer(q pfa.Key, test pfa.Test, holds bool) pfa.Key {
	s := decodeState(q)
	s.assume(func(o op, id int32) truth {
		switch {
		case o != opTest:
			return unknown
		case pfa.Test(id) == test:
			return truthOf(holds)
		case a.bisection.excludes(test, holds, pfa.Test(id)):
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
	s, n := decodeState(q), a.normal
	info := pfa.Info{
		Traits:  uint8(a.kindsSeen(s)),
		Fixed:   true,
		Partial: s.isClass() && n.columns&^s.filled != 0,
	}
	var targets []int32
	var needed []pfa.Test
	for _, g := range s.goals {
		// The pointed goals of a forest state fail in any case, so Exit does not depend on them.
		affectsExit := s.isClass() || n.trees[g.tree].holes == 0
		if affectsExit && g.code.truth() != yes {
			info.Fixed = false
		}
		for _, w := range g.code {
			switch w.op() {
			case opTarget:
				targets = append(targets, w.id())
			case opTest:
				test := pfa.Test(w.id())
				noteTest(&info, test, n.tests[test].Subject, affectsExit)
				if affectsExit {
					needed = append(needed, test)
				}
			default:
			}
		}
	}
	a.bisection.refine(&info, needed)
	info.Tests = sortedSet(info.Tests)
	if !info.Urgent { // otherwise the marks wait for the state after the answer
		info.Marks = a.marks(s, sortedSet(targets))
	}
	return info
}

// marks returns a class for each of the targets that the enclosing node of s can still be.
func (a *pairs) marks(s *pairState, targets []int32) (marks []pfa.MarkKey) {
	for _, target := range targets {
		class := a.asClass(s, target, a.normal.columns.filledBy(target))
		a.dropRefilling(class)
		key := a.reduce(class)
		if key != pfa.RejectKey {
			marks = append(marks, pfa.MarkKey{Pattern: int(target), Class: key})
		}
	}
	return marks
}
