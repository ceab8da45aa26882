package constraint

import (
	"cmp"
	"slices"

	"github.com/pfgrep/pfgrep/pfa"
	"github.com/pfgrep/pfgrep/pfa/bdd"
)

// Effort implements [pfa.Automaton]: each transition surveys the whole system.
func (t *twoWay) Effort() int { return 300 + 4*len(t.formulas) }

// Start implements [pfa.Automaton].
func (t *twoWay) Start() pfa.Key {
	w := t.workspace()
	defer w.release()
	w.needs.demanded = nil
	for slot := range int32(len(w.needs.slots)) {
		w.needs.slots[slot] = t.isSelection(slot) || t.isContext(slot) && t.outer[slot] != bdd.NoVar
	}
	return w.reduce(w.enter(nil, nodeLabel{kind: Document}, false))
}

// surveyed decodes a forest state, for a look at what may follow it.
func (w *workspace) surveyed(q pfa.Key) *summary {
	s := w.summary(q)
	w.possible.solve(s.contexts)
	w.survey(s)
	return s
}

func (t *twoWay) entry(q pfa.Key, label nodeLabel) pfa.Key {
	w := t.workspace()
	defer w.release()
	return w.reduce(w.enter(w.surveyed(q), label, false))
}

// reduce removes from s what is decided or no longer matters, and returns its key.
func (w *workspace) reduce(s *summary) pfa.Key {
	if s.phase == inLeaf {
		return w.key(s)
	}
	w.possible.solve(s.contexts)
	w.substitute(s, func(u unknownValue) bdd.Node {
		if u.op == opContent && (!w.possible.variables[u.id] || !w.inhabited[s.phase][u.id]) {
			return bdd.False
		}
		return 0
	})
	w.survey(s)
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

// notices reports whether some leaf of a kind would change s, which is surveyed.
func (w *workspace) notices(s *summary, kind Kind) bool {
	return len(w.enter(s, nodeLabel{kind: kind}, true).goals) > 0
}

func (t *twoWay) sees(q pfa.Key) Kind {
	w := t.workspace()
	defer w.release()
	return w.seen(q)
}

func (w *workspace) seen(q pfa.Key) Kind {
	switch phase(q[0]) {
	case inLeaf:
		return 0
	case amongAttributes:
		return Attribute
	default:
	}
	s, kinds := w.surveyed(q), Element
	for _, kind := range []Kind{Text, Comment, Instruction} {
		if kind&phaseKinds[s.phase] != 0 && w.notices(s, kind) {
			kinds |= kind
		}
	}
	return kinds
}

// end tells s that no more siblings follow.
func (w *workspace) end(s *summary) {
	s.phase, s.contexts = inLeaf, nil
	w.substitute(s, func(u unknownValue) bdd.Node {
		if u.op == opContent {
			return bdd.Bool(w.forests[u.id].empty)
		}
		return 0
	})
}

func (t *twoWay) exit(q pfa.Key) pfa.Key {
	w := t.workspace()
	defer w.release()
	s := w.summary(q)
	if w.end(s); s.matches != 0 {
		return w.key(&summary{matches: s.matches})
	}
	var selections []bdd.Node
	s.goals = slices.DeleteFunc(s.goals, func(g slotValue) bool {
		if t.isSelection(g.slot) {
			selections = append(selections, g.value)
		}
		return t.isSelection(g.slot)
	})
	s.interest = union(s.interest, w.Support(selections...))
	return w.key(s)
}

func (t *twoWay) comb(q, p pfa.Key) pfa.Key {
	w := t.workspace()
	defer w.release()
	s := w.summary(q)
	if p != attributesEnd {
		w.pass(s, w.summary(p), 0)
	} else if s.phase == amongAttributes {
		s.phase = amongChildren
	}
	return w.reduce(s)
}

// Lift implements [pfa.Locator].
func (t *twoWay) Lift(q, p, marked pfa.Key) pfa.Key {
	w := t.workspace()
	defer w.release()
	s := w.summary(q)
	w.pass(s, w.summary(p), w.summary(marked).matches)
	return w.reduce(s)
}

// pass moves s past a tree. Unless it is zero, lifted is a class from inside that
// tree, which s becomes.
func (w *workspace) pass(s, tree *summary, lifted bdd.Node) {
	forward := slices.DeleteFunc(slices.Clone(tree.goals), func(g slotValue) bool { return w.isContext(g.slot) || w.isCounted(g.slot) })
	before := w.solve(s, forward)
	w.substitute(s, forestsBefore(before))
	outside := w.surroundings(s.contexts, func(n bdd.Node) bdd.Node { return n })
	apply := w.Substitution(outside)
	if lifted != 0 {
		s.matches = apply(lifted)
	}
	s.interest = union(s.interest, w.image(tree.interest, outside))
	after := slices.Clone(s.contexts)
	for _, g := range tree.goals {
		if i, found := slices.BinarySearchFunc(after, g.slot, bySlot); found {
			after[i].value = apply(g.value)
		} else if w.isContext(g.slot) {
			after = slices.Insert(after, i, slotValue{g.slot, apply(g.value)})
		}
	}
	s.contexts = slices.DeleteFunc(after, func(c slotValue) bool { return c.value == bdd.False })
}

// forestsBefore puts, for each forest variable at the gap before a tree, its value
// in terms of the gap after it.
func forestsBefore(values []slotValue) func(unknownValue) bdd.Node {
	return func(u unknownValue) bdd.Node {
		if u.op == opContent {
			return valueOf(values, u.id, 0)
		}
		return 0
	}
}

// surroundings gives the unknowns of a tree state in terms of the tree's level.
func (w *workspace) surroundings(contexts []slotValue, update func(bdd.Node) bdd.Node) func(bdd.Var) bdd.Node {
	return w.replacement(func(u unknownValue) bdd.Node {
		if u.op == opRest {
			return w.Var(w.inner[u.id])
		}
		return update(valueOf(contexts, u.id, bdd.False))
	})
}

// solve returns the forest variables before a tree that follows s, given the tree's
// goals for them. Those depend on the contexts of s, which may depend on them in
// turn: the result is the least solution, stratum by stratum.
func (w *workspace) solve(s *summary, goals []slotValue) []slotValue {
	values, feedback := slices.Clone(goals), w.Support(functions(s.contexts)...)
	var circular []int
	for i, g := range goals {
		values[i].value = bdd.False
		if _, ok := slices.BinarySearch(feedback, w.inner[g.slot]); ok {
			circular = append(circular, i)
		}
	}
	evaluator := func() func(bdd.Node) bdd.Node {
		return w.Substitution(w.surroundings(s.contexts, w.Substitution(w.replacement(forestsBefore(values)))))
	}
	stratum := func(i int) int { return w.stratum[goals[i].slot] }
	slices.SortFunc(circular, func(a, b int) int { return cmp.Compare(stratum(a), stratum(b)) })
	for len(circular) > 0 {
		evaluate, size, grown := evaluator(), 0, false
		for ; size < len(circular) && stratum(circular[size]) == stratum(circular[0]); size++ {
			i := circular[size]
			if value := evaluate(goals[i].value); value != values[i].value {
				values[i].value, grown = value, true
			}
		}
		if !grown {
			circular = circular[size:]
		}
	}
	evaluate := evaluator()
	for i, g := range goals {
		values[i].value = evaluate(g.value)
	}
	return values
}

// Answer implements [pfa.Locator].
func (t *twoWay) Answer(q pfa.Key, test pfa.Test, holds bool) pfa.Key {
	w := t.workspace()
	defer w.release()
	s := w.summary(q)
	w.substitute(s, func(u unknownValue) bdd.Node {
		if u == (unknownValue{opTest, int32(test)}) {
			return bdd.Bool(holds)
		}
		return 0
	})
	return w.reduce(s)
}

func (t *twoWay) outputs(p pfa.Key) (counted []int) {
	if len(t.counted) == 0 {
		return nil
	}
	w := t.workspace()
	defer w.release()
	for _, g := range w.summary(p).goals {
		if t.isCounted(g.slot) {
			counted = append(counted, int(t.definitions[g.slot]))
		}
	}
	return counted
}

func (t *twoWay) inspect(q pfa.Key) pfa.Info {
	w := t.workspace()
	defer w.release()
	s, ended := w.summary(q), w.summary(q)
	info := pfa.Info{Traits: uint8(w.seen(q))}
	// A class asks nothing of its own, as that would part it from its base.
	w.end(ended)
	asked := union(ended.interest, w.Support(functions(ended.goals)...))
	for _, v := range union(s.interest, w.Support(functions(s.goals, s.contexts)...)) {
		if u := w.unknowns[v]; u.op == opTest {
			_, needed := slices.BinarySearch(asked, v)
			noteTest(&info, pfa.Test(u.id), t.tests.all[u.id].Subject, needed)
		}
	}
	if info.Fixed = info.Traits == 0 && !info.Asks; info.Urgent || s.matches != 0 {
		return info
	}
	for _, g := range s.goals {
		if t.isSelection(g.slot) {
			s.matches = g.value
			info.Marks = append(info.Marks, pfa.MarkKey{Pattern: t.patterns[int(g.slot)-len(t.forests)], Class: w.key(s)})
		}
	}
	return info
}
