package constraint

import (
	"math"
	"slices"

	"github.com/pfgrep/pfgrep/pfa/bdd"
)

// possibilities tells what may be true in some part of a document. It errs
// towards yes, and takes every negation for possible.
type possibilities struct {
	*twoWay
	kinds     Kind // of the nodes in that part
	oneLevel  bool // nothing is known of content and contexts
	variables []bool
	given     []int32 // the contexts that it was last solved for

	// A formula is possible if its entry is sure, and impossible if it is round.
	found []int
	round int
}

const sure = math.MaxInt

func newPossibilities(t *twoWay, kinds Kind, oneLevel bool) *possibilities {
	return &possibilities{twoWay: t, kinds: kinds, oneLevel: oneLevel, variables: make([]bool, len(t.forests)), found: make([]int, len(t.formulas))}
}

// solve starts from the contexts that may hold where the part begins.
func (p *possibilities) solve(contexts []slotValue) {
	if p.round > 0 && slices.EqualFunc(contexts, p.given, func(c slotValue, slot int32) bool { return c.slot == slot }) {
		return
	}
	p.given = p.given[:0]
	clear(p.variables)
	clear(p.found)
	p.round = 1
	for _, c := range contexts {
		p.variables[c.slot], p.given = true, append(p.given, c.slot)
	}
	for _, stratum := range p.strata {
		for before := 0; before != p.round; {
			before = p.round
			for _, v := range stratum {
				if !p.variables[v] && (p.forests[v].empty || p.allow(p.definitions[v]) || p.allow(p.firsts[v])) {
					p.variables[v] = true
					p.round++
				}
			}
		}
	}
}

func (p *possibilities) allow(f Formula) bool {
	if found := p.found[f]; found >= p.round {
		return found == sure
	}
	possible := true
	switch n := &p.formulas[f]; n.op {
	case opConst:
		possible = f == True
	case opAnd, opOr:
		possible = n.op == opAnd
		for _, arg := range n.args {
			if p.allow(arg) != possible {
				possible = !possible
				break
			}
		}
	case opName:
		possible = p.names.all[n.id].Kinds&p.kinds != 0
	case opContent, opBefore:
		possible = p.oneLevel || p.variables[n.id]
	case opRest, opHere:
		possible = p.variables[n.id]
	default:
	}
	if p.found[f] = p.round; possible {
		p.found[f] = sure
	}
	return possible
}

// needs tells which slots matter in the rest of a level and below it.
type needs struct {
	slots    []bool
	demanded []int32 // the forest variables whose value at the next gap matters
	formulas []bool
}

// survey works out w.needs for s. It comes after w.possible is solved for s.
func (w *workspace) survey(s *summary) {
	clear(w.needs.slots)
	clear(w.needs.formulas)
	w.needs.demanded = w.needs.demanded[:0]
	w.demand(s, s.interest)
	w.demand(s, w.Support(functions(s.goals)...))
	for i := range w.patterns {
		if slot := int32(len(w.forests) + i); w.possible.allow(w.definitions[slot]) {
			w.needSlot(s, slot)
		}
	}
	slices.Sort(w.needs.demanded)
	w.needs.demanded = slices.Compact(w.needs.demanded)
}

func (w *workspace) demand(s *summary, unknowns []bdd.Var) {
	for _, v := range unknowns {
		if u := w.unknowns[v]; u.op == opContent {
			w.needs.demanded = append(w.needs.demanded, u.id)
			w.needSlot(s, u.id)
		}
	}
}

func (w *workspace) needSlot(s *summary, slot int32) {
	if w.needs.slots[slot] {
		return
	}
	w.needs.slots[slot] = true
	w.needFormula(s, w.definitions[slot])
	if w.isContext(slot) {
		w.needFormula(s, w.firsts[slot])
		if value := valueOf(s.contexts, slot, bdd.False); !value.IsLeaf() {
			w.demand(s, w.Support(value))
		}
	}
}

func (w *workspace) needFormula(s *summary, f Formula) {
	if w.needs.formulas[f] || !w.possible.allow(f) {
		return
	}
	w.needs.formulas[f] = true
	n := &w.formulas[f]
	for _, arg := range n.args {
		w.needFormula(s, arg)
	}
	if n.op.refers() {
		w.needSlot(s, n.id)
	} else if n.op == opTest && w.tests.all[n.id].Subject == Position {
		w.needSlot(s, w.counted[w.tests.all[n.id].Counted])
	}
}
