package constraint

import (
	"cmp"
	"encoding/binary"
	"slices"

	"github.com/pfgrep/pfgrep/pfa"
	"github.com/pfgrep/pfgrep/pfa/bdd"
)

// A summary is a state of the two-way construction while it is worked on.
//
// Its functions depend on the forest variables for the rest of the level, on the
// tests of the enclosing node, and on that node's contexts and later siblings. In
// a tree state, only the last are left.
type summary struct {
	phase phase
	// goals has the slots of the enclosing node. One that is missing is false or,
	// for a variable, the same on both sides of the node.
	goals []slotValue
	// contexts has those that may hold after the last sibling read.
	contexts []slotValue
	// interest lists the unknowns that a class beside this state may depend on.
	interest []bdd.Var
	// matches is zero unless this is a class.
	matches bdd.Node
}

// Lists of these are sorted by slot.
type slotValue struct {
	slot  int32
	value bdd.Node
}

func bySlot(v slotValue, slot int32) int { return cmp.Compare(v.slot, slot) }

func valueOf(values []slotValue, slot int32, missing bdd.Node) bdd.Node {
	if i, ok := slices.BinarySearchFunc(values, slot, bySlot); ok {
		return values[i].value
	}
	return missing
}

func functions(lists ...[]slotValue) []bdd.Node {
	all := make([]bdd.Node, 0, len(lists[0])+len(lists[len(lists)-1])+1)
	for _, list := range lists {
		for _, v := range list {
			all = append(all, v.value)
		}
	}
	return all
}

// A workspace is the memory for one transition.
type workspace struct {
	*twoWay
	bdd.Store
	possible *possibilities
	needs    needs
	node     nodeValues
}

func (t *twoWay) workspace() *workspace {
	w, _ := t.workspaces.Get().(*workspace)
	if w == nil {
		w = &workspace{
			twoWay: t, possible: newPossibilities(t, Attribute|Child, false),
			needs: needs{slots: make([]bool, len(t.definitions)), formulas: make([]bool, len(t.formulas))},
			node:  nodeValues{formulas: make([]bdd.Node, len(t.formulas)), here: make([]bdd.Node, len(t.forests))},
		}
	}
	w.Reset()
	return w
}

func (w *workspace) release() { w.workspaces.Put(w) }

func (w *workspace) key(s *summary) pfa.Key {
	if s.matches.IsLeaf() {
		return map[bdd.Node]pfa.Key{bdd.True: pfa.AcceptKey, bdd.False: pfa.RejectKey}[s.matches]
	}
	key := appendNumbers(make([]byte, 0, 64), int32(s.phase), int32(len(s.interest)))
	key = appendNumbers(key, s.interest...)
	for _, list := range [][]slotValue{s.goals, s.contexts} {
		key = appendNumbers(key, int32(len(list)))
		for _, v := range list {
			key = appendNumbers(key, v.slot)
		}
	}
	roots := functions(s.goals, s.contexts)
	if s.matches != 0 {
		roots = append(roots, s.matches)
	}
	return pfa.Key(w.Encode(key, roots))
}

func (w *workspace) summary(key pfa.Key) *summary {
	data := []byte(key)
	read := func() int32 {
		n, size := binary.Uvarint(data)
		data = data[size:]
		return int32(n)
	}
	s := &summary{phase: phase(read()), interest: make([]bdd.Var, read())}
	for i := range s.interest {
		s.interest[i] = bdd.Var(read())
	}
	lists := []*[]slotValue{&s.goals, &s.contexts}
	for _, list := range lists {
		*list = make([]slotValue, read())
		for i := range *list {
			(*list)[i].slot = read()
		}
	}
	roots := w.Decode(data)
	for _, list := range lists {
		for i := range *list {
			(*list)[i].value, roots = roots[0], roots[1:]
		}
	}
	if len(roots) > 0 {
		s.matches = roots[0]
	}
	return s
}

// substitute puts functions in place of the unknowns of s; replace returns zero to keep one.
func (w *workspace) substitute(s *summary, replace func(unknownValue) bdd.Node) {
	replacement := w.replacement(replace)
	apply := w.Substitution(replacement)
	for _, list := range [][]slotValue{s.goals, s.contexts} {
		for i := range list {
			list[i].value = apply(list[i].value)
		}
	}
	if s.matches != 0 {
		s.matches = apply(s.matches)
	}
	s.interest = w.image(s.interest, replacement)
	s.contexts = slices.DeleteFunc(s.contexts, func(c slotValue) bool { return c.value == bdd.False })
	s.goals = slices.DeleteFunc(s.goals, func(g slotValue) bool { return g.value == w.unchanged(g.slot) })
}

func (w *workspace) replacement(replace func(unknownValue) bdd.Node) func(bdd.Var) bdd.Node {
	return func(v bdd.Var) bdd.Node {
		if n := replace(w.unknowns[v]); n != 0 {
			return n
		}
		return w.Var(v)
	}
}

// image returns what a function of some unknowns may depend on after a substitution.
func (w *workspace) image(unknowns []bdd.Var, replacement func(bdd.Var) bdd.Node) []bdd.Var {
	if len(unknowns) == 0 {
		return nil
	}
	replaced := make([]bdd.Node, len(unknowns))
	for i, v := range unknowns {
		replaced[i] = replacement(v)
	}
	return w.Support(replaced...)
}

func union(a, b []bdd.Var) []bdd.Var {
	all := slices.Concat(a, b)
	slices.Sort(all)
	return slices.Compact(all)
}

// unchanged returns the value of a goal that is missing.
func (w *workspace) unchanged(slot int32) bdd.Node {
	if int(slot) < len(w.forests) {
		return w.Var(w.outer[slot])
	}
	return bdd.False
}
