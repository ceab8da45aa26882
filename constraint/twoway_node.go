package constraint

import (
	"cmp"
	"slices"

	"github.com/pfgrep/pfgrep/pfa/bdd"
)

// nodeValues has the functions that formulas give at the node being entered.
type nodeValues struct {
	level   *summary // nil for the document node
	label   nodeLabel
	anyName bool // the label only gives the kind

	formulas []bdd.Node // zero until known
	here     []bdd.Node // by variable
}

// enter returns the state for the content of a node that follows level, before it
// is reduced. It comes after a survey of level.
func (w *workspace) enter(level *summary, label nodeLabel, anyName bool) *summary {
	w.node.level, w.node.label, w.node.anyName = level, label, anyName
	clear(w.node.formulas)
	clear(w.node.here)
	s := &summary{phase: phaseIn(label.kind)}
	for i, needed := range w.needs.slots {
		slot := int32(i)
		if !needed {
			continue
		}
		if w.isContext(slot) && s.phase != inLeaf {
			if value := w.value(w.firsts[slot]); value != bdd.False {
				s.contexts = append(s.contexts, slotValue{slot, value})
			}
		}
		unchanged := w.unchanged(slot)
		switch _, demanded := slices.BinarySearch(w.needs.demanded, slot); {
		case i >= len(w.forests):
		case level == nil || !w.isContext(slot) && !demanded:
			continue
		case !demanded:
			unchanged = w.before(slot)
		}
		if value := w.value(w.definitions[slot]); value != unchanged {
			s.goals = append(s.goals, slotValue{slot, value})
		}
	}
	return s
}

func (w *workspace) before(context int32) bdd.Node {
	if w.node.level == nil {
		return bdd.False
	}
	if value := valueOf(w.node.level.contexts, context, bdd.False); value.IsLeaf() {
		return value
	}
	return w.Var(w.outer[context])
}

func (w *workspace) value(f Formula) bdd.Node {
	if w.node.formulas[f] == 0 {
		value := bdd.False
		if w.node.level == nil || w.possible.allow(f) {
			value = w.evaluate(&w.formulas[f])
		}
		w.node.formulas[f] = value
	}
	return w.node.formulas[f]
}

func (w *workspace) evaluate(n *formulaNode) bdd.Node {
	switch node := &w.node; n.op {
	case opConst:
		return bdd.Bool(Formula(n.id) == True)
	case opAnd, opOr:
		return w.join(n)
	case opNot:
		return w.Not(w.value(n.args[0]))
	case opName:
		if test := w.names.all[n.id]; !node.anyName || test.anyName() || test.Kinds&node.label.kind == 0 {
			return bdd.Bool(test.passes(node.label))
		}
		return w.Var(w.named[n.id])
	case opTest:
		return w.Var(w.tested[n.id])
	case opContent:
		if phaseIn(node.label.kind) == inLeaf {
			return bdd.Bool(w.forests[n.id].empty)
		}
		return w.Var(w.inner[n.id])
	case opRest:
		if node.level == nil {
			return bdd.Bool(w.forests[n.id].empty)
		}
		return w.Var(w.outer[n.id])
	case opBefore:
		return w.before(n.id)
	case opHere:
		return w.here(n.id)
	default:
		return bdd.True
	}
}

func (w *workspace) join(n *formulaNode) bdd.Node {
	result, absorbing := bdd.Bool(n.op == opAnd), bdd.Bool(n.op == opOr)
	operands := make([]bdd.Node, 0, 8)
	for _, arg := range n.args {
		if value := w.value(arg); value == absorbing {
			return value
		} else if value != result {
			operands = append(operands, value)
		}
	}
	// From the last variable up, each step only adds to the top of the diagram.
	slices.SortFunc(operands, func(a, b bdd.Node) int { return cmp.Compare(w.Top(b), w.Top(a)) })
	for _, operand := range operands {
		if n.op == opAnd {
			result = w.And(operand, result)
		} else {
			result = w.Or(operand, result)
		}
	}
	return result
}

// here returns a forest variable at the node itself, as the least solution if it
// depends on itself there.
func (w *workspace) here(y int32) bdd.Node {
	here, cycle := w.node.here, w.cycles[y]
	switch {
	case cycle == nil:
		return w.value(w.definitions[y])
	case here[y] != 0:
		return here[y]
	}
	for _, v := range cycle {
		here[v] = bdd.False
	}
	for grown := true; grown; {
		grown = false
		for _, v := range cycle {
			if value := w.value(w.definitions[v]); value != here[v] {
				here[v], grown = value, true
			}
		}
		if grown {
			clear(w.node.formulas)
		}
	}
	return here[y]
}
