package constraint

import (
	"cmp"
	"slices"

	"github.com/pfgrep/pfgrep/pfa/bdd"
)

// passTree moves s from the gap before a tree to the gap after it. Unless it is noDiagram, lifted is the
// matches of a class from inside that tree, and s becomes that class.
//
// The functions of s speak of the forest variables before the tree, which the tree's goals give. The
// functions of the tree speak of the contexts before it, which s gives. So each is put into the other.
func (w *workspace) passTree(s, tree *summary, lifted bdd.Node) {
	forestGoals := slices.DeleteFunc(slices.Clone(tree.goals), func(g slotValue) bool {
		return w.isContext(g.slot) || w.isCounted(g.slot)
	})
	w.substitute(s, forestsBefore(w.solveForests(s, forestGoals)))

	surroundings := w.surroundings(s.contexts, func(n bdd.Node) bdd.Node { return n })
	onLevel := w.Substitution(surroundings)
	if lifted != noDiagram {
		s.matches = onLevel(lifted)
	}
	s.classSupport = union(s.classSupport, w.supportAfter(tree.classSupport, surroundings))

	after := slices.Clone(s.contexts) // surroundings still reads the contexts before the tree
	for _, g := range tree.goals {
		if !w.isContext(g.slot) {
			continue
		}
		i, found := after.search(g.slot)
		if !found {
			after = slices.Insert(after, i, slotValue{slot: g.slot})
		}
		after[i].value = onLevel(g.value)
	}
	s.contexts = after.withoutFalse()
}

// forestsBefore returns an argument for substitute. It replaces each forest variable at the gap before a
// tree by its value in terms of the gap after it.
func forestsBefore(values slotValues) func(unknownValue) bdd.Node {
	return func(u unknownValue) bdd.Node {
		if u.op == opContent {
			return values.get(u.id, noDiagram)
		}
		return noDiagram
	}
}

// surroundings gives the unknowns of a tree state in terms of the tree's level. Its later siblings are the
// rest of that level, and its contexts are those of the level after update.
func (w *workspace) surroundings(contexts slotValues, update func(bdd.Node) bdd.Node) func(bdd.Var) bdd.Node {
	return w.replacement(func(u unknownValue) bdd.Node {
		if u.op == opRest {
			return w.Var(w.inner[u.id])
		}
		return update(contexts.get(u.id, bdd.False))
	})
}

// solveForests returns the forest variables before a tree that follows s, given the tree's goals for them.
// Those depend on the contexts of s, which may depend on them in turn. The result is the least solution:
// the variables in such a circle start out false and are evaluated until none grows, stratum by stratum.
func (w *workspace) solveForests(s *summary, goals slotValues) slotValues {
	values := slices.Clone(goals)
	usedByContexts := w.Support(functions(s.contexts)...)
	var circular []int // indexes into goals and values
	for i, g := range goals {
		values[i].value = bdd.False
		if _, ok := slices.BinarySearch(usedByContexts, w.inner[g.slot]); ok {
			circular = append(circular, i)
		}
	}
	stratum := func(i int) int { return w.stratum[goals[i].slot] }
	slices.SortFunc(circular, func(a, b int) int { return cmp.Compare(stratum(a), stratum(b)) })

	// A substitution remembers its results, so each round needs a new one.
	newEvaluator := func() func(bdd.Node) bdd.Node {
		updateContext := w.Substitution(w.replacement(forestsBefore(values)))
		return w.Substitution(w.surroundings(s.contexts, updateContext))
	}
	for len(circular) > 0 {
		size := 1
		for size < len(circular) && stratum(circular[size]) == stratum(circular[0]) {
			size++
		}
		evaluate, grown := newEvaluator(), false
		for _, i := range circular[:size] {
			value := evaluate(goals[i].value)
			if value != values[i].value {
				values[i].value = value
				grown = true
			}
		}
		if !grown {
			circular = circular[size:]
		}
	}
	evaluate := newEvaluator()
	for i, g := range goals {
		values[i].value = evaluate(g.value)
	}
	return values
}
