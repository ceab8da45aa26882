package constraint

import (
	"cmp"
	"slices"

	"github.com/pfgrep/pfgrep/pfa/bdd"
)

// nodeValues describes the node that is being entered, and remembers the functions that formulas give there.
type nodeValues struct {
	level   *summary // the state before the node; nil for the document node
	label   nodeLabel
	anyName bool // the label only gives the kind, and name tests stay unknown

	formulas []bdd.Node // by formula; noDiagram until known
	here     []bdd.Node // by variable, for those on a cycle of Here; noDiagram until known
}

// enter returns the state for the content of a node that follows level, before it is reduced. It comes
// after findNeeds for level.
func (w *workspace) enter(level *summary, label nodeLabel, anyName bool) *summary {
	w.node.level = level
	w.node.label = label
	w.node.anyName = anyName
	clear(w.node.formulas)
	clear(w.node.here)
	s := &summary{phase: phaseIn(label.kind)}
	for i, needed := range w.needs.slots {
		if !needed {
			continue
		}
		slot := int32(i)
		if w.isContext(slot) && s.phase != inLeaf {
			if value := w.value(w.firsts[slot]); value != bdd.False {
				s.contexts = append(s.contexts, slotValue{slot, value})
			}
		}
		if value := w.goal(slot); value != noDiagram {
			s.goals = append(s.goals, slotValue{slot, value})
		}
	}
	return s
}

// goal returns the value of a needed slot for the node, or noDiagram if the level has no use for it or
// would assume it anyway.
func (w *workspace) goal(slot int32) bdd.Node {
	assumed := w.missingGoal(slot)
	switch {
	case !w.isVariable(slot):
	case w.node.level == nil:
		return noDiagram // the document node has no siblings to pass a variable to
	case w.isContext(slot):
		assumed = w.before(slot)
	case !w.needs.isDemanded(slot):
		return noDiagram // the variable is only needed further down or further right
	}
	value := w.value(w.definitions[slot])
	if value == assumed {
		return noDiagram
	}
	return value
}

// before returns the value of a context right before the node. Unless it is constant, it stays an unknown,
// so that the states inside the node do not depend on the details of the level.
func (w *workspace) before(context int32) bdd.Node {
	if w.node.level == nil {
		return bdd.False
	}
	if value := w.node.level.contexts.get(context, bdd.False); value.IsLeaf() {
		return value
	}
	return w.Var(w.outer[context])
}

// value returns what f gives at the node, as a function of the unknowns of the node's content.
func (w *workspace) value(f Formula) bdd.Node {
	if w.node.formulas[f] == noDiagram {
		value := bdd.False
		if w.node.level == nil || w.possible.allows(f) {
			value = w.evaluate(&w.formulas[f])
		}
		w.node.formulas[f] = value
	}
	return w.node.formulas[f]
}

// evaluate is the step of value for one operator or atom.
func (w *workspace) evaluate(formula *formulaNode) bdd.Node {
	node, id := &w.node, formula.id
	switch formula.op {
	case opConst:
		return bdd.Bool(Formula(id) == True)
	case opAnd, opOr:
		return w.evaluateJoin(formula)
	case opNot:
		return w.Not(w.value(formula.args[0]))
	case opName:
		test := &w.names.all[id]
		if node.anyName && !test.anyName() && test.Kinds&node.label.kind != 0 {
			return w.Var(w.named[id])
		}
		return bdd.Bool(test.passes(node.label))
	case opTest:
		return w.Var(w.tested[id])
	case opContent:
		if phaseIn(node.label.kind) == inLeaf {
			return bdd.Bool(w.variables[id].empty)
		}
		return w.Var(w.inner[id])
	case opRest:
		if node.level == nil {
			return bdd.Bool(w.variables[id].empty)
		}
		return w.Var(w.outer[id])
	case opBefore:
		return w.before(id)
	case opHere:
		return w.here(id)
	default:
		return bdd.True // a target, whose matches the selections have taken over
	}
}

// evaluateJoin evaluates a conjunction or a disjunction.
func (w *workspace) evaluateJoin(formula *formulaNode) bdd.Node {
	const fewOperands = 8 // so many fit on the stack
	neutral, absorbing := bdd.Bool(formula.op == opAnd), bdd.Bool(formula.op == opOr)
	operands := make([]bdd.Node, 0, fewOperands)
	for _, arg := range formula.args {
		value := w.value(arg)
		if value == absorbing {
			return value
		}
		if value != neutral {
			operands = append(operands, value)
		}
	}
	// From the last variable up, each step only adds to the top of the diagram.
	slices.SortFunc(operands, func(a, b bdd.Node) int { return cmp.Compare(w.Top(b), w.Top(a)) })
	result := neutral
	for _, operand := range operands {
		if formula.op == opAnd {
			result = w.And(operand, result)
		} else {
			result = w.Or(operand, result)
		}
	}
	return result
}

// here returns a forest variable at the node itself, as the least solution if it depends on itself there.
func (w *workspace) here(y int32) bdd.Node {
	here, cycle := w.node.here, w.cycles[y]
	switch {
	case cycle == nil:
		return w.value(w.definitions[y])
	case here[y] != noDiagram:
		return here[y] // the solution, or during the loop below the approximation so far
	}
	for _, v := range cycle {
		here[v] = bdd.False
	}
	for grown := true; grown; {
		grown = false
		for _, v := range cycle {
			value := w.value(w.definitions[v])
			if value != here[v] {
				here[v] = value
				grown = true
			}
		}
		if grown {
			clear(w.node.formulas) // they were computed from the approximation before
		}
	}
	return here[y]
}
