package constraint

import (
	"slices"

	"github.com/pfgrep/pfgrep/pfa"
	"github.com/pfgrep/pfgrep/pfa/bdd"
)

// Effort implements [pfa.Automaton].
func (t *twoWay) Effort() int {
	const (
		perTransition = 300 // for resetting a store, and for decoding and encoding diagrams
		perFormula    = 4   // each transition goes through the whole system to find its needs
	)
	return perTransition + perFormula*len(t.formulas)
}

// Start implements [pfa.Automaton]. No level encloses the document node, so its needs are set by hand.
func (t *twoWay) Start() pfa.Key {
	w := t.borrow()
	defer w.release()
	w.needs.demanded = nil
	for slot := range int32(len(w.needs.slots)) {
		w.needs.slots[slot] = t.isSelection(slot) || t.isContext(slot) && t.outer[slot] != bdd.NoVar
	}
	return w.reduce(w.enter(nil, nodeLabel{kind: Document}, false))
}

// summaryWithNeeds decodes a forest state, and prepares w for entering a node after it.
func (w *workspace) summaryWithNeeds(q pfa.Key) *summary {
	s := w.summary(q)
	w.possible.solve(s.contexts)
	w.findNeeds(s)
	return s
}

func (t *twoWay) entry(q pfa.Key, label nodeLabel) pfa.Key {
	w := t.borrow()
	defer w.release()
	level := w.summaryWithNeeds(q)
	return w.reduce(w.enter(level, label, false))
}

// reduce removes from s what is decided or no longer matters, and returns its key.
func (w *workspace) reduce(s *summary) pfa.Key {
	if s.phase == inLeaf {
		return w.key(s)
	}
	w.possible.solve(s.contexts)
	w.substitute(s, func(u unknownValue) bdd.Node {
		if u.op == opContent && (!w.possible.holds[u.id] || !w.inhabited[s.phase][u.id]) {
			return bdd.False
		}
		return noDiagram
	})
	w.findNeeds(s)
	s.contexts = slices.DeleteFunc(s.contexts, func(c slotValue) bool { return !w.needs.slots[c.slot] })
	switch {
	case !slices.Contains(w.needs.slots, true):
		s.phase = inLeaf
	case s.phase == amongAttributes && !w.notices(s, Attribute):
		s.phase = amongChildren
		return w.reduce(s)
	}
	return w.key(s)
}

// notices reports whether some leaf of a kind would change s. It comes after findNeeds for s.
func (w *workspace) notices(s *summary, kind Kind) bool {
	return len(w.enter(s, nodeLabel{kind: kind}, true).goals) > 0
}

func (t *twoWay) sees(q pfa.Key) Kind {
	w := t.borrow()
	defer w.release()
	return w.kindsSeen(q)
}

// kindsSeen returns the kinds of node that can change the state q.
func (w *workspace) kindsSeen(q pfa.Key) Kind {
	switch phaseOf(q) {
	case inLeaf:
		return 0
	case amongAttributes:
		return Attribute // or else reduce would have left this phase
	default:
	}
	s := w.summaryWithNeeds(q)
	kinds := Element
	for _, kind := range []Kind{Text, Comment, Instruction} {
		if kind&phaseKinds[s.phase] != 0 && w.notices(s, kind) {
			kinds |= kind
		}
	}
	return kinds
}

// endLevel tells s that no more siblings follow.
func (w *workspace) endLevel(s *summary) {
	s.phase = inLeaf
	s.contexts = nil
	w.substitute(s, func(u unknownValue) bdd.Node {
		if u.op == opContent {
			return bdd.Bool(w.variables[u.id].empty)
		}
		return noDiagram
	})
}

func (t *twoWay) exit(q pfa.Key) pfa.Key {
	w := t.borrow()
	defer w.release()
	s := w.summary(q)
	w.endLevel(s)
	if s.isClass() {
		return w.key(&summary{matches: s.matches})
	}
	// Classes follow the selections. The tree state only keeps which unknowns those will ask for.
	var selections []bdd.Node
	for _, g := range s.goals {
		if t.isSelection(g.slot) {
			selections = append(selections, g.value)
		}
	}
	s.goals = slices.DeleteFunc(s.goals, func(g slotValue) bool { return t.isSelection(g.slot) })
	s.classSupport = union(s.classSupport, w.Support(selections...))
	return w.key(s)
}

func (t *twoWay) comb(q, p pfa.Key) pfa.Key {
	w := t.borrow()
	defer w.release()
	s := w.summary(q)
	if p == attributesEnd {
		s.phase = s.phase.afterAttributes()
	} else {
		w.passTree(s, w.summary(p), noDiagram)
	}
	return w.reduce(s)
}

// Lift implements [pfa.Locator].
func (t *twoWay) Lift(q, p, marked pfa.Key) pfa.Key {
	w := t.borrow()
	defer w.release()
	s := w.summary(q)
	w.passTree(s, w.summary(p), w.summary(marked).matches)
	return w.reduce(s)
}

// Answer implements [pfa.Locator].
func (t *twoWay) Answer(q pfa.Key, test pfa.Test, holds bool) pfa.Key {
	w := t.borrow()
	defer w.release()
	s := w.summary(q)
	w.substitute(s, func(u unknownValue) bdd.Node {
		if u == (unknownValue{opTest, int32(test)}) {
			return bdd.Bool(holds)
		}
		return noDiagram
	})
	return w.reduce(s)
}

func (t *twoWay) outputs(p pfa.Key) (counted []int) {
	if len(t.counted) == 0 {
		return nil
	}
	w := t.borrow()
	defer w.release()
	for _, g := range w.summary(p).goals {
		if t.isCounted(g.slot) {
			counted = append(counted, int(t.definitions[g.slot]))
		}
	}
	return counted
}

func (t *twoWay) inspect(q pfa.Key) pfa.Info {
	w := t.borrow()
	defer w.release()
	s, ended := w.summary(q), w.summary(q)
	info := pfa.Info{Traits: uint8(w.kindsSeen(q))}
	// Exit needs the tests that would be left if the level ended here. The matches of a class do not count
	// for that: a class asks nothing of its own, as that would part it from its base.
	w.endLevel(ended)
	neededByExit := union(ended.classSupport, w.Support(functions(ended.goals)...))
	for _, v := range union(s.classSupport, w.Support(functions(s.goals, s.contexts)...)) {
		if u := w.unknowns[v]; u.op == opTest {
			_, needed := slices.BinarySearch(neededByExit, v)
			noteTest(&info, pfa.Test(u.id), t.tests.all[u.id].Subject, needed)
		}
	}
	info.Fixed = info.Traits == 0 && !info.Asks
	if !info.Urgent && !s.isClass() {
		info.Marks = w.marks(s)
	}
	return info
}

// marks returns a class for each selection that the enclosing node of s can still be in.
func (w *workspace) marks(s *summary) (marks []pfa.MarkKey) {
	for _, g := range s.goals {
		if w.isSelection(g.slot) {
			class := *s
			class.matches = g.value
			marks = append(marks, pfa.MarkKey{Pattern: w.patternOf(g.slot), Class: w.key(&class)})
		}
	}
	return marks
}
