package constraint

import (
	"cmp"
	"encoding/binary"
	"slices"

	"github.com/pfgrep/pfgrep/pfa"
	"github.com/pfgrep/pfgrep/pfa/bdd"
)

// A summary is a state of the two-way construction while a transition works on it. Its functions are
// diagrams in the store of one workspace.
//
// They depend on the forest variables for the rest of the level, on the tests of the enclosing node, and
// on that node's contexts and later siblings. In a tree state, only the last two are left.
type summary struct {
	phase phase
	// goals has the slots of the enclosing node. A missing selection or count is false, and a missing
	// variable is the same on both sides of the node.
	goals slotValues
	// contexts has the contexts that may hold after the last sibling read. A missing one is false.
	contexts slotValues
	// classSupport lists in order the unknowns that a class beside this state may depend on.
	classSupport []bdd.Var
	// matches tells whether the candidates of a class match. It is noDiagram unless this is a class.
	matches bdd.Node
}

// noDiagram is the zero Node, which stands for no function.
const noDiagram bdd.Node = 0

func (s *summary) isClass() bool { return s.matches != noDiagram }

// A slotValue is the value of a slot, as a function of the unknowns.
type slotValue struct {
	slot  int32
	value bdd.Node
}

// slotValues are sorted by slot.
type slotValues []slotValue

// search returns the index that a slot has or would have, and whether it is there.
func (values slotValues) search(slot int32) (int, bool) {
	return slices.BinarySearchFunc(values, slot, func(v slotValue, slot int32) int { return cmp.Compare(v.slot, slot) })
}

// get returns the value of a slot, or else missing.
func (values slotValues) get(slot int32, missing bdd.Node) bdd.Node {
	if i, ok := values.search(slot); ok {
		return values[i].value
	}
	return missing
}

// withoutFalse deletes in place the values that are false.
func (values slotValues) withoutFalse() slotValues {
	return slices.DeleteFunc(values, func(v slotValue) bool { return v.value == bdd.False })
}

// functions lists the values in some lists. It leaves room for one more, the matches of a class.
func functions(lists ...slotValues) []bdd.Node {
	size := 1
	for _, list := range lists {
		size += len(list)
	}
	nodes := make([]bdd.Node, 0, size)
	for _, list := range lists {
		for _, v := range list {
			nodes = append(nodes, v.value)
		}
	}
	return nodes
}

// A workspace is the memory for one transition, and belongs to one goroutine until it is released.
//
// The three parts after the store describe one summary, and each builds on the one before: possible.solve
// comes first, then findNeeds, and then enter, which uses node.
type workspace struct {
	*twoWay
	bdd.Store
	possible *possibilities
	needs    needs
	node     nodeValues
}

// borrow returns a workspace with an empty store.
func (t *twoWay) borrow() *workspace {
	w, _ := t.workspaces.Get().(*workspace)
	if w == nil {
		w = &workspace{
			twoWay:   t,
			possible: newPossibilities(t, Attribute|Child, false),
			needs:    needs{slots: make([]bool, len(t.definitions)), formulas: make([]bool, len(t.formulas))},
			node:     nodeValues{formulas: make([]bdd.Node, len(t.formulas)), here: make([]bdd.Node, len(t.variables))},
		}
	}
	w.Reset()
	return w
}

func (w *workspace) release() { w.workspaces.Put(w) }

// key encodes a summary: the phase in the first byte; the class support, the slots of the goals and those
// of the contexts, each after their number; and the diagrams of the goals, the contexts and the matches.
func (w *workspace) key(s *summary) pfa.Key {
	switch s.matches {
	case bdd.True:
		return pfa.AcceptKey
	case bdd.False:
		return pfa.RejectKey
	}
	key := appendNumbers(make([]byte, 0, keyCapacity), int32(s.phase), int32(len(s.classSupport)))
	key = appendNumbers(key, s.classSupport...)
	for _, list := range []slotValues{s.goals, s.contexts} {
		key = appendNumbers(key, int32(len(list)))
		for _, v := range list {
			key = appendNumbers(key, v.slot)
		}
	}
	roots := functions(s.goals, s.contexts)
	if s.isClass() {
		roots = append(roots, s.matches)
	}
	return pfa.Key(w.Encode(key, roots))
}

// phaseOf returns the phase of a summary without decoding its key.
func phaseOf(key pfa.Key) phase { return phase(key[0]) }

// summary is the inverse of key.
func (w *workspace) summary(key pfa.Key) *summary {
	data := []byte(key)
	read := func() int32 {
		n, size := binary.Uvarint(data)
		data = data[size:]
		return int32(n)
	}
	readSlots := func() slotValues {
		list := make(slotValues, read())
		for i := range list {
			list[i].slot = read()
		}
		return list
	}
	s := &summary{phase: phase(read())}
	s.classSupport = make([]bdd.Var, read())
	for i := range s.classSupport {
		s.classSupport[i] = bdd.Var(read())
	}
	s.goals = readSlots()
	s.contexts = readSlots()
	roots := w.Decode(data)
	for _, list := range []slotValues{s.goals, s.contexts} {
		for i := range list {
			list[i].value = roots[i]
		}
		roots = roots[len(list):]
	}
	if len(roots) > 0 {
		s.matches = roots[0]
	}
	return s
}

// substitute puts functions in place of the unknowns of s. To keep an unknown, replace returns noDiagram.
func (w *workspace) substitute(s *summary, replace func(unknownValue) bdd.Node) {
	replacement := w.replacement(replace)
	apply := w.Substitution(replacement)
	for _, list := range []slotValues{s.goals, s.contexts} {
		for i := range list {
			list[i].value = apply(list[i].value)
		}
	}
	if s.isClass() {
		s.matches = apply(s.matches)
	}
	s.classSupport = w.supportAfter(s.classSupport, replacement)
	s.contexts = s.contexts.withoutFalse()
	s.goals = slices.DeleteFunc(s.goals, func(g slotValue) bool { return g.value == w.missingGoal(g.slot) })
}

// replacement turns an argument of substitute into one for [bdd.Store.Substitution].
func (w *workspace) replacement(replace func(unknownValue) bdd.Node) func(bdd.Var) bdd.Node {
	return func(v bdd.Var) bdd.Node {
		if n := replace(w.unknowns[v]); n != noDiagram {
			return n
		}
		return w.Var(v)
	}
}

// supportAfter returns what a function of some unknowns may depend on after a substitution.
func (w *workspace) supportAfter(support []bdd.Var, replacement func(bdd.Var) bdd.Node) []bdd.Var {
	if len(support) == 0 {
		return nil
	}
	replaced := make([]bdd.Node, len(support))
	for i, v := range support {
		replaced[i] = replacement(v)
	}
	return w.Support(replaced...)
}

// missingGoal returns the value that a slot has if it is not among the goals of a summary.
func (w *workspace) missingGoal(slot int32) bdd.Node {
	if w.isVariable(slot) {
		return w.Var(w.outer[slot])
	}
	return bdd.False
}
