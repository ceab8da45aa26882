package constraint

import (
	"math"
	"slices"

	"github.com/pfgrep/pfgrep/pfa/bdd"
)

// possibilities tells what may be true in some part of a document. It errs towards yes, and takes every
// negation for possible.
type possibilities struct {
	system   *twoWay
	kinds    Kind // of the nodes in that part
	oneLevel bool // the part is one level, so that any content and any context is possible

	holds []bool  // by variable: whether it may hold somewhere in the part
	given []int32 // the contexts that solve was last called with

	// found remembers the results of allows, by formula. Whenever another variable turns out possible,
	// round goes up. A formula that is possible stays so, and has forever; one that is impossible has the
	// round in which that was found, and is looked at again in a later one.
	found []int
	round int
}

const forever = math.MaxInt

func newPossibilities(t *twoWay, kinds Kind, oneLevel bool) *possibilities {
	return &possibilities{
		system:   t,
		kinds:    kinds,
		oneLevel: oneLevel,
		holds:    make([]bool, len(t.variables)),
		found:    make([]int, len(t.formulas)),
	}
}

// solve finds the variables that may hold, given the contexts that may hold where the part begins. It does
// nothing if those are the same as in the last call.
func (p *possibilities) solve(contexts slotValues) {
	sameSlot := func(c slotValue, slot int32) bool { return c.slot == slot }
	if p.round > 0 && slices.EqualFunc(contexts, p.given, sameSlot) {
		return
	}
	p.given = p.given[:0]
	clear(p.holds)
	clear(p.found)
	p.round = 1
	for _, c := range contexts {
		p.holds[c.slot] = true
		p.given = append(p.given, c.slot)
	}
	t := p.system
	for _, stratum := range t.strata {
		for before := 0; before != p.round; {
			before = p.round
			for _, v := range stratum {
				if !p.holds[v] && (t.variables[v].empty || p.allows(t.definitions[v]) || p.allows(t.firsts[v])) {
					p.holds[v] = true
					p.round++
				}
			}
		}
	}
}

// allows reports whether f may hold at some node of the part.
func (p *possibilities) allows(f Formula) bool {
	if found := p.found[f]; found >= p.round {
		return found == forever
	}
	possible := true
	switch node := &p.system.formulas[f]; node.op {
	case opConst:
		possible = f == True
	case opAnd, opOr:
		// One impossible operand decides a conjunction, and one possible operand a disjunction.
		deciding := node.op == opOr
		possible = !deciding
		for _, arg := range node.args {
			if p.allows(arg) == deciding {
				possible = deciding
				break
			}
		}
	case opName:
		possible = p.system.names.all[node.id].Kinds&p.kinds != 0
	case opContent, opBefore:
		possible = p.oneLevel || p.holds[node.id]
	case opRest, opHere:
		possible = p.holds[node.id]
	default:
	}
	p.found[f] = p.round
	if possible {
		p.found[f] = forever
	}
	return possible
}

// needs tells what matters in the rest of a level and below it. A state leaves out all else, which keeps
// the states few and lets a run skip what cannot matter.
type needs struct {
	slots    []bool  // by slot
	formulas []bool  // by formula
	demanded []int32 // in order, the forest variables whose value at the next gap matters
}

func (n *needs) isDemanded(y int32) bool {
	_, ok := slices.BinarySearch(n.demanded, y)
	return ok
}

// findNeeds works out w.needs for s: all that its goals, its classes and the possible selections depend
// on. It comes after w.possible is solved for s.
func (w *workspace) findNeeds(s *summary) {
	clear(w.needs.slots)
	clear(w.needs.formulas)
	w.needs.demanded = w.needs.demanded[:0]
	w.demand(s, s.classSupport)
	w.demand(s, w.Support(functions(s.goals)...))
	for i := range w.patterns {
		slot := int32(len(w.variables) + i)
		if w.possible.allows(w.definitions[slot]) {
			w.needSlot(s, slot)
		}
	}
	w.needs.demanded = sortedSet(w.needs.demanded)
}

// demand notes those of some unknowns that are forest variables at the next gap.
func (w *workspace) demand(s *summary, unknowns []bdd.Var) {
	for _, v := range unknowns {
		if u := w.unknowns[v]; u.op == opContent {
			w.needs.demanded = append(w.needs.demanded, u.id)
			w.needSlot(s, u.id)
		}
	}
}

// needSlot notes a slot with all that it depends on, which for a context includes its value in s.
func (w *workspace) needSlot(s *summary, slot int32) {
	if w.needs.slots[slot] {
		return
	}
	w.needs.slots[slot] = true
	w.needFormula(s, w.definitions[slot])
	if w.isContext(slot) {
		w.needFormula(s, w.firsts[slot])
		if value := s.contexts.get(slot, bdd.False); !value.IsLeaf() {
			w.demand(s, w.Support(value))
		}
	}
}

// needFormula notes a formula with all that it depends on, unless it is impossible.
func (w *workspace) needFormula(s *summary, f Formula) {
	if w.needs.formulas[f] || !w.possible.allows(f) {
		return
	}
	w.needs.formulas[f] = true
	node := &w.formulas[f]
	for _, arg := range node.args {
		w.needFormula(s, arg)
	}
	if node.op.refersToVariable() {
		w.needSlot(s, node.id)
	} else if node.op == opTest && w.tests.all[node.id].Subject == Position {
		w.needSlot(s, w.counted[w.tests.all[node.id].Counted])
	}
}
