package constraint

import (
	"cmp"
	"slices"
	"sync"

	"github.com/pfgrep/pfgrep/pfa/bdd"
)

// twoWay is the construction for systems that look in any direction.
//
// A variable has a truth value at each gap between siblings: a forest variable
// for what follows the gap, a context for what leads to it. What a run has read of
// a level is summed up by Boolean functions, from the values that it does not know
// yet to those that the rest of the document needs. For Horn clauses, these are
// the clauses left over. A class is one more function, which tells whether its
// candidates match. Nothing is built ahead of the states that a run meets.
type twoWay struct {
	*System

	// A slot is something to know about a node: first come the variables, then the
	// selections, then the formulas that some test counts.
	definitions []Formula // by slot; for a context, its value after the node
	firsts      []Formula // by variable; for a context, its value before the node's content
	patterns    []int     // by selection
	counted     map[Formula]int32

	strata  [][]int32 // variables that depend on each other, after all that they depend on
	stratum []int     // by variable
	cycles  [][]int32 // by variable: those that lead back to it by Here alone

	unknowns      []unknownValue // by diagram variable
	inner, outer  []bdd.Var      // by variable
	tested, named []bdd.Var      // by test and by name test
	inhabited     [phases][]bool // by variable

	workspaces sync.Pool
}

// An unknownValue is what a variable of the diagrams stands for.
type unknownValue struct {
	op op // Content for the rest of the level; Rest or Before for around its node; Test; Name
	id int32
}

func newTwoWay(s *System) *twoWay {
	selections := s.selections()
	slices.SortFunc(selections, func(a, b selection) int { return cmp.Compare(a.pattern, b.pattern) })
	t := &twoWay{System: s, counted: map[Formula]int32{}}
	for _, v := range s.forests {
		t.definitions, t.firsts = append(t.definitions, s.Or(v.heads...)), append(t.firsts, s.Or(v.firsts...))
	}
	for _, selected := range selections {
		t.definitions, t.patterns = append(t.definitions, selected.formula), append(t.patterns, selected.pattern)
	}
	for _, test := range s.tests.all {
		if _, ok := t.counted[test.Counted]; !ok && test.Subject == Position {
			t.counted[test.Counted] = int32(len(t.definitions))
			t.definitions = append(t.definitions, test.Counted)
		}
	}
	t.stratify()
	t.orderUnknowns()
	for p := range phases {
		onLevel := newPossibilities(t, phaseKinds[p], true)
		onLevel.solve(nil)
		t.inhabited[p] = onLevel.variables
	}
	return t
}

func (t *twoWay) isContext(slot int32) bool {
	return int(slot) < len(t.forests) && t.forests[slot].backward
}

func (t *twoWay) isSelection(slot int32) bool {
	return int(slot) >= len(t.forests) && int(slot) < len(t.forests)+len(t.patterns)
}

func (t *twoWay) isCounted(slot int32) bool { return int(slot) >= len(t.forests)+len(t.patterns) }

// atoms calls visit for those of f that seen does not have yet.
func (t *twoWay) atoms(f Formula, seen map[Formula]bool, visit func(formulaNode)) {
	if seen[f] {
		return
	}
	seen[f] = true
	n := t.formulas[f]
	if n.args == nil {
		visit(n)
	}
	for _, arg := range n.args {
		t.atoms(arg, seen, visit)
	}
}

func (t *twoWay) stratify() {
	uses, usesHere := make([][]int32, len(t.forests)), make([][]int32, len(t.forests))
	for v := range t.forests {
		t.atoms(t.Or(t.definitions[v], t.firsts[v]), map[Formula]bool{}, func(n formulaNode) {
			if n.op.refers() {
				uses[v] = append(uses[v], n.id)
			}
			if n.op == opHere {
				usesHere[v] = append(usesHere[v], n.id)
			}
		})
	}
	t.strata, t.stratum, t.cycles = Components(uses), make([]int, len(uses)), make([][]int32, len(uses))
	for i, stratum := range t.strata {
		for _, v := range stratum {
			t.stratum[v] = i
		}
	}
	for _, cycle := range Components(usesHere) {
		for _, v := range cycle {
			if len(cycle) > 1 || slices.Contains(usesHere[v], v) {
				t.cycles[v] = cycle
			}
		}
	}
}

// orderUnknowns numbers them as the selections come to depend on them, which keeps
// the parts of one condition together and so the diagrams small. Digits come first,
// by weight, since a number may choose among many other unknowns.
func (t *twoWay) orderUnknowns() {
	seen, met := map[Formula]bool{}, make([]bool, len(t.forests))
	var explore func(fs ...Formula)
	explore = func(fs ...Formula) {
		var found []int32
		for _, f := range fs {
			t.atoms(f, seen, func(n formulaNode) {
				switch {
				case n.op == opName || n.op == opTest:
					t.unknowns = append(t.unknowns, unknownValue{n.op, n.id})
				case !n.op.refers() || met[n.id]:
				case t.isContext(n.id):
					t.unknowns, met[n.id], found = append(t.unknowns, unknownValue{opBefore, n.id}), true, append(found, n.id)
				default:
					t.unknowns, met[n.id], found = append(t.unknowns, unknownValue{opContent, n.id}, unknownValue{opRest, n.id}), true, append(found, n.id)
				}
			})
		}
		for _, v := range found {
			explore(t.definitions[v], t.firsts[v])
		}
	}
	for _, f := range t.definitions[len(t.forests):] {
		explore(f)
	}
	digit := func(u unknownValue) (Family, int) {
		if !u.op.refers() {
			return 0, 0
		}
		return t.forests[u.id].family, t.forests[u.id].weight
	}
	slices.SortStableFunc(t.unknowns, func(a, b unknownValue) int {
		familyA, weightA := digit(a)
		familyB, weightB := digit(b)
		return cmp.Or(cmp.Compare(familyB, familyA), cmp.Compare(weightB, weightA))
	})

	unset := func(n int) []bdd.Var { return slices.Repeat([]bdd.Var{bdd.NoVar}, n) }
	t.inner, t.outer, t.tested, t.named = unset(len(t.forests)), unset(len(t.forests)), unset(len(t.tests.all)), unset(len(t.names.all))
	lists := map[op][]bdd.Var{opContent: t.inner, opRest: t.outer, opBefore: t.outer, opTest: t.tested, opName: t.named}
	for v, u := range t.unknowns {
		lists[u.op][u.id] = bdd.Var(v)
	}
}

// Components returns the strongly connected components of a graph, each after
// those that it has edges to.
func Components(edges [][]int32) (components [][]int32) {
	const done = 1 << 30
	var stack []int32
	low := make([]int, len(edges)) // one more than the lowest place on the stack that a node leads to
	var visit func(v int32)
	visit = func(v int32) {
		stack = append(stack, v)
		place := len(stack)
		low[v] = place
		for _, next := range edges[v] {
			if low[next] == 0 {
				visit(next)
			}
			low[v] = min(low[v], low[next])
		}
		if low[v] == place {
			components, stack = append(components, slices.Clone(stack[place-1:])), stack[:place-1]
			for _, member := range components[len(components)-1] {
				low[member] = done
			}
		}
	}
	for v := range edges {
		if low[v] == 0 {
			visit(int32(v))
		}
	}
	return components
}
