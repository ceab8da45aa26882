package constraint

import (
	"cmp"
	"slices"
	"sync"

	"github.com/pfgrep/pfgrep/pfa/bdd"
)

// twoWay is the construction for systems that look in any direction.
//
// A variable has a truth value at each gap between siblings: a forest variable for what follows the gap,
// a context for what leads to it. What a run has read of a level is summed up by Boolean functions, from
// the values that it does not know yet, the unknowns, to those that the rest of the document needs. For
// Horn clauses, these are the clauses left over. A class is one more function, which tells whether its
// candidates match. Nothing is built ahead of the states that a run meets.
//
// A twoWay and its system never change after newTwoWay. Each transition borrows a workspace, decodes its
// key into a summary there, changes that, and encodes it again.
type twoWay struct {
	*System

	// A slot is something to know about a node. First come the variables, each with its own number, then
	// the selections, and then the formulas that some test counts.
	definitions []Formula         // by slot; for a context, its value after the node
	firsts      []Formula         // by variable; for a context, its value before the node's content
	patterns    []int             // by selection
	counted     map[Formula]int32 // the slot of each counted formula

	strata  [][]int32 // groups of variables that depend on each other, after all that they depend on
	stratum []int     // by variable: its index in strata
	cycles  [][]int32 // by variable: those that lead back to it by Here alone, or nil

	// The variables of the decision diagrams stand for the unknowns. The four lists lead the other way, and
	// have bdd.NoVar for what no selection depends on.
	unknowns []unknownValue
	inner    []bdd.Var // by forest variable: its value for the rest of the level
	outer    []bdd.Var // by variable: its value after the enclosing node, or for a context before it
	tested   []bdd.Var // by test
	named    []bdd.Var // by name test

	inhabited [numPhases][]bool // by variable: whether it can hold at all in a phase

	workspaces sync.Pool
}

// An unknownValue is an atom on the enclosing node of a level whose value is not known yet. Here opContent
// means the rest of the level alone. An opName only occurs while notices tries out a kind of leaf.
type unknownValue struct {
	op op // opContent, opRest, opBefore, opTest or opName
	id int32
}

func newTwoWay(s *System) *twoWay {
	t := &twoWay{System: s, counted: map[Formula]int32{}}
	t.assignSlots(s.selections())
	t.stratify()
	t.listUnknowns()
	t.moveDigitsFirst()
	t.indexUnknowns()
	for p := range numPhases {
		onLevel := newPossibilities(t, phaseKinds[p], true)
		onLevel.solve(nil)
		t.inhabited[p] = onLevel.holds
	}
	return t
}

// assignSlots lists the definitions of the three kinds of slot.
func (t *twoWay) assignSlots(selections []selection) {
	for _, variable := range t.variables {
		t.definitions = append(t.definitions, t.Or(variable.heads...))
		t.firsts = append(t.firsts, t.Or(variable.firsts...))
	}
	slices.SortFunc(selections, func(a, b selection) int { return cmp.Compare(a.pattern, b.pattern) })
	for _, selected := range selections {
		t.definitions = append(t.definitions, selected.formula)
		t.patterns = append(t.patterns, selected.pattern)
	}
	for _, test := range t.tests.all {
		if _, ok := t.counted[test.Counted]; !ok && test.Subject == Position {
			t.counted[test.Counted] = int32(len(t.definitions))
			t.definitions = append(t.definitions, test.Counted)
		}
	}
}

func (t *twoWay) isVariable(slot int32) bool  { return int(slot) < len(t.variables) }
func (t *twoWay) isContext(slot int32) bool   { return t.isVariable(slot) && t.variables[slot].isContext }
func (t *twoWay) isSelection(slot int32) bool { return !t.isVariable(slot) && !t.isCounted(slot) }
func (t *twoWay) isCounted(slot int32) bool   { return int(slot) >= len(t.variables)+len(t.patterns) }

// patternOf returns the pattern that a selection is for.
func (t *twoWay) patternOf(slot int32) int { return t.patterns[int(slot)-len(t.variables)] }

// eachAtom calls visit for the atoms of f. It skips the parts that are in seen, and adds the others.
func (t *twoWay) eachAtom(f Formula, seen map[Formula]bool, visit func(atom formulaNode)) {
	if seen[f] {
		return
	}
	seen[f] = true
	node := t.formulas[f]
	if node.args == nil {
		visit(node)
	}
	for _, arg := range node.args {
		t.eachAtom(arg, seen, visit)
	}
}

// stratify sets strata, stratum and cycles, from the graph of which variable uses which.
func (t *twoWay) stratify() {
	uses := make([][]int32, len(t.variables))
	usesHere := make([][]int32, len(t.variables))
	for v := range t.variables {
		t.eachAtom(t.Or(t.definitions[v], t.firsts[v]), map[Formula]bool{}, func(atom formulaNode) {
			if atom.op.refersToVariable() {
				uses[v] = append(uses[v], atom.id)
			}
			if atom.op == opHere {
				usesHere[v] = append(usesHere[v], atom.id)
			}
		})
	}
	t.strata = Components(uses)
	t.stratum = make([]int, len(t.variables))
	for i, members := range t.strata {
		for _, v := range members {
			t.stratum[v] = i
		}
	}
	t.cycles = make([][]int32, len(t.variables))
	for _, members := range Components(usesHere) {
		for _, v := range members {
			if len(members) > 1 || slices.Contains(usesHere[v], v) {
				t.cycles[v] = members
			}
		}
	}
}

// listUnknowns lists the unknowns in the order in which the selections come to depend on them. That keeps
// the parts of one condition together, and so the diagrams small.
func (t *twoWay) listUnknowns() {
	seen := map[Formula]bool{}
	listed := make([]bool, len(t.variables))
	var explore func(formulas ...Formula)
	explore = func(formulas ...Formula) {
		var found []int32 // the variables that these formulas are the first to refer to
		visit := func(atom formulaNode) {
			if atom.op == opName || atom.op == opTest {
				t.unknowns = append(t.unknowns, unknownValue{atom.op, atom.id})
			} else if atom.op.refersToVariable() && !listed[atom.id] {
				t.listVariable(atom.id)
				listed[atom.id] = true
				found = append(found, atom.id)
			}
		}
		for _, f := range formulas {
			t.eachAtom(f, seen, visit)
		}
		for _, v := range found {
			explore(t.definitions[v], t.firsts[v])
		}
	}
	for _, f := range t.definitions[len(t.variables):] {
		explore(f)
	}
}

// listVariable adds the one unknown of a context, or the two of a forest variable.
func (t *twoWay) listVariable(v int32) {
	if t.isContext(v) {
		t.unknowns = append(t.unknowns, unknownValue{opBefore, v})
	} else {
		t.unknowns = append(t.unknowns, unknownValue{opContent, v}, unknownValue{opRest, v})
	}
}

// moveDigitsFirst puts the digits of numbers before all other unknowns, by family and weight, since a
// number may choose among many other unknowns.
func (t *twoWay) moveDigitsFirst() {
	digit := func(u unknownValue) (Family, int) {
		if !u.op.refersToVariable() {
			return 0, 0
		}
		return t.variables[u.id].family, t.variables[u.id].weight
	}
	slices.SortStableFunc(t.unknowns, func(a, b unknownValue) int {
		familyA, weightA := digit(a)
		familyB, weightB := digit(b)
		return cmp.Or(cmp.Compare(familyB, familyA), cmp.Compare(weightB, weightA))
	})
}

// indexUnknowns builds the lists that lead from an atom to its variable in the diagrams.
func (t *twoWay) indexUnknowns() {
	unset := func(n int) []bdd.Var { return slices.Repeat([]bdd.Var{bdd.NoVar}, n) }
	t.inner = unset(len(t.variables))
	t.outer = unset(len(t.variables))
	t.tested = unset(len(t.tests.all))
	t.named = unset(len(t.names.all))
	lists := map[op][]bdd.Var{opContent: t.inner, opRest: t.outer, opBefore: t.outer, opTest: t.tested, opName: t.named}
	for v, u := range t.unknowns {
		lists[u.op][u.id] = bdd.Var(v)
	}
}
