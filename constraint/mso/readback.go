package mso

import (
	"slices"

	"github.com/pfgrep/pfgrep/constraint"
	"github.com/pfgrep/pfgrep/pfa"
)

// A reader turns a bottom-up automaton into constraints, from the top down. As in package pfa, q is a forest
// state and p a tree state.
//
// A forest variable stands for the forests that lead from some state into a set of
// states, and a formula for the trees that end in a set of tree states. Asking for
// sets keeps each level from working out more than the levels above want to know.
type reader struct {
	system    *constraint.System
	alphabet  *alphabet
	guards    *guards
	budget    *pfa.Algebra
	automaton *pfa.BottomUp
	target    func(constraint.Columns) constraint.Formula

	entries  []entry // those of unmarked nodes first, one for each class
	unmarked []bool  // by tree state: a tree without a marked node can end in it
	goals    map[string]*goal
	trees    map[string]constraint.Formula
	pending  []pendingVariable
}

// An entry is the state in which the content begins, for one class of nodes that fill some columns.
type entry struct {
	class   class
	columns constraint.Columns
	state   int
}

// A goal is a set of forest states to end in. The states from which the same forests lead there form a block,
// and share one variable.
type goal struct {
	ends      []bool  // by state
	blocks    []int32 // by state, and last for an added dead state, which leads nowhere
	variables map[int32]constraint.Forest
	contents  map[int32]constraint.Formula
}

func (g *goal) isOutOfReach(q int) bool {
	dead := len(g.ends)
	return g.blocks[q] == g.blocks[dead]
}

// A pendingVariable has been created for the forests from a state to a goal, but has no constraints yet.
type pendingVariable struct {
	state int
	goal  *goal
}

// maxGoals bounds the goals for arbitrary sets of tree states, of which there can be exponentially many.
// Further goals are for single tree states, and so only as many as those.
const maxGoals = 64

// Reading back draws on the budget for compiling. These weights convert its work into steps of the algebra:
// a pass over a table is cheaper than a step for each entry, and making a formula is dearer.
const (
	lookupsPerStep     = 16  // of transitions, in a search
	comparisonsPerStep = 4   // of states or transitions, in finding or refining a goal
	comparisonsPerRow  = 16  // for a state in a round of refinement, beside those for its transitions
	stepsPerEntry      = 4   // for the condition on its content
	stepsPerClass      = 16  // for its part in a guard
	stepsPerConstraint = 400 // beside one for each tree state
)

// readBack returns the formula for the nodes whose content an automaton accepts. A node that is marked with
// the variables of some columns must satisfy the target for those columns.
func readBack(
	budget *pfa.Algebra, automaton *pfa.BottomUp, guards *guards,
	columns []variable, target func(constraint.Columns) constraint.Formula,
) constraint.Formula {
	r := &reader{
		system:    guards.system,
		alphabet:  guards.alphabet,
		guards:    guards,
		budget:    budget,
		automaton: automaton,
		target:    target,
		goals:     map[string]*goal{},
		trees:     map[string]constraint.Formula{},
	}
	r.listEntries(columns)
	r.findUnmarked()
	const start = 0
	document := r.content(start, r.goal(subset(automaton.States(), automaton.Final)))
	for i := 0; i < len(r.pending); i++ {
		r.define(r.pending[i].state, r.pending[i].goal)
	}
	return document
}

// subset returns the set of the numbers below n that pass a test.
func subset(n int, has func(int) bool) []bool {
	set := make([]bool, n)
	for i := range set {
		set[i] = has(i)
	}
	return set
}

// keyOf packs a set and one more flag into a key for a map.
func keyOf(set []bool, flag bool) string {
	key := make([]byte, len(set)/8+1)
	for i, has := range append(slices.Clip(set), flag) {
		if has {
			key[i/8] |= 1 << (i % 8)
		}
	}
	return string(key)
}

// listEntries lists an entry for each class and each combination of columns that the automaton's letters have.
func (r *reader) listEntries(columns []variable) {
	listed := map[constraint.Columns]bool{}
	for _, letter := range append([]pfa.Letter{nil}, r.automaton.Letters()...) {
		var filled constraint.Columns
		var marks []variable
		for i, v := range columns {
			if slices.Contains(letter, r.alphabet.track(v)) {
				filled |= 1 << i
				marks = append(marks, v)
			}
		}
		if listed[filled] {
			continue
		}
		listed[filled] = true
		for i, class := range r.alphabet.classes {
			r.entries = append(r.entries, entry{class, filled, r.automaton.Entry(r.alphabet.letter(i, marks))})
		}
	}
}

// afterUnmarked lists the given states, and all that trees without a marked node lead to from them.
func (r *reader) afterUnmarked(states ...int) []int {
	seen := subset(r.automaton.States(), func(q int) bool { return slices.Contains(states, q) })
	for i := 0; i < len(states); i++ {
		r.budget.Spend(1 + r.automaton.Trees()/lookupsPerStep)
		for p, unmarked := range r.unmarked {
			if next := r.automaton.Comb(states[i], p); unmarked && !seen[next] {
				seen[next] = true
				states = append(states, next)
			}
		}
	}
	return states
}

// findUnmarked computes r.unmarked as a least fixpoint.
func (r *reader) findUnmarked() {
	var starts []int
	for _, e := range r.entries[:len(r.alphabet.classes)] {
		starts = append(starts, e.state)
	}
	r.unmarked = make([]bool, r.automaton.Trees())
	for grown := true; grown; {
		grown = false
		for _, q := range r.afterUnmarked(starts...) {
			if p := r.automaton.Exit(q); !r.unmarked[p] {
				r.unmarked[p] = true
				grown = true
			}
		}
	}
}

// goal returns the one goal for a set of states.
func (r *reader) goal(ends []bool) *goal {
	key := keyOf(ends, false)
	r.budget.Spend(len(ends) / comparisonsPerStep)
	if r.goals[key] == nil {
		r.goals[key] = &goal{
			ends:      ends,
			blocks:    r.partition(ends),
			variables: map[int32]constraint.Forest{},
			contents:  map[int32]constraint.Formula{},
		}
	}
	return r.goals[key]
}

// partition returns the blocks of a goal, by Moore's partition refinement.
func (r *reader) partition(ends []bool) []int32 {
	automaton := r.automaton
	dead := automaton.States()
	blocks := make([]int32, dead+1)
	for q, isEnd := range ends {
		if isEnd {
			blocks[q] = 1
		}
	}
	appendSuccessors := func(q int, row []int32) []int32 {
		for p := range automaton.Trees() {
			next := dead
			if q != dead {
				next = automaton.Comb(q, p)
			}
			row = append(row, blocks[next])
		}
		return row
	}
	for count := 1; ; {
		r.budget.Spend(automaton.States() * (automaton.Trees() + comparisonsPerRow) / comparisonsPerStep)
		refined := pfa.Refine(blocks, appendSuccessors)
		if refined == count {
			return blocks
		}
		count = refined
	}
}

// content returns the formula for the nodes whose content leads from q to a goal.
func (r *reader) content(q int, g *goal) constraint.Formula {
	if known, ok := g.contents[g.blocks[q]]; ok {
		return known
	}
	missesGoal := func(q int) bool { return !g.ends[q] }
	var content constraint.Formula
	switch {
	case g.isOutOfReach(q):
		content = constraint.False
	case g.ends[q] && !slices.ContainsFunc(r.afterUnmarked(q), missesGoal):
		// Any content will do if it is left unmarked, so the run need not look at it.
		content = constraint.True
	default:
		content = r.system.Content(r.variable(q, g))
	}
	g.contents[g.blocks[q]] = content
	return content
}

// variable returns the variable for the forests that lead from q to a goal.
func (r *reader) variable(q int, g *goal) constraint.Forest {
	if known, ok := g.variables[g.blocks[q]]; ok {
		return known
	}
	forest := r.system.NewForest("")
	g.variables[g.blocks[q]] = forest
	if g.ends[q] {
		r.system.AddEmpty(forest)
	}
	r.pending = append(r.pending, pendingVariable{q, g})
	return forest
}

// define adds the constraints of a variable, one for each block that a first tree can lead to.
func (r *reader) define(q int, g *goal) {
	automaton, s := r.automaton, r.system
	successors := []int{q} // An invisible node leaves the state as it is.
	for p := range automaton.Trees() {
		successors = append(successors, automaton.Comb(q, p))
	}
	done := map[int32]bool{}
	for _, next := range successors {
		block := g.blocks[next]
		if done[block] || g.isOutOfReach(next) {
			continue
		}
		done[block] = true
		r.budget.Spend(stepsPerConstraint + automaton.Trees())
		trees := subset(automaton.Trees(), func(p int) bool { return g.blocks[automaton.Comb(q, p)] == block })
		first := r.tree(trees, next == q)
		s.Add(r.variable(q, g), s.And(first, s.Rest(r.variable(next, g))))
	}
}

// goalsFor returns goals whose union is to end in one of some tree states.
func (r *reader) goalsFor(trees []bool) (goals []*goal) {
	exitingTo := func(wanted func(p int) bool) *goal {
		return r.goal(subset(r.automaton.States(), func(q int) bool {
			p := r.automaton.Exit(q)
			return p >= 0 && wanted(p)
		}))
	}
	if len(r.goals) < maxGoals || slices.Equal(trees, r.unmarked) {
		return []*goal{exitingTo(func(p int) bool { return trees[p] })}
	}
	for p, wanted := range trees {
		if wanted {
			goals = append(goals, exitingTo(func(other int) bool { return other == p }))
		}
	}
	return goals
}

// tree returns the formula for the nodes that end in one of some tree states and,
// if invisible is set, for those that the automaton does not see.
func (r *reader) tree(trees []bool, invisible bool) constraint.Formula {
	key := keyOf(trees, invisible)
	if known, ok := r.trees[key]; ok {
		return known
	}
	conditions := map[class]constraint.Formula{}
	for _, g := range r.goalsFor(trees) {
		r.budget.Spend(stepsPerEntry * len(r.entries))
		for _, e := range r.entries {
			conditions[e.class] = r.system.Or(conditions[e.class], r.reaches(e, g))
		}
	}
	// The classes that have the same condition share one guard.
	having := func(condition constraint.Formula) func(class) bool {
		return func(c class) bool { return conditions[c] == condition }
	}
	ways := []constraint.Formula{r.guards.of(having(constraint.True), invisible)}
	done := map[constraint.Formula]bool{constraint.False: true, constraint.True: true}
	for _, c := range r.alphabet.classes {
		if condition := conditions[c]; !done[condition] {
			done[condition] = true
			r.budget.Spend(stepsPerClass * len(r.alphabet.classes))
			ways = append(ways, r.system.And(condition, r.guards.of(having(condition), false)))
		}
	}
	r.trees[key] = r.system.Or(ways...)
	return r.trees[key]
}

// reaches returns the condition under which a node of an entry's class, marked as the entry says, ends in a goal.
func (r *reader) reaches(e entry, g *goal) constraint.Formula {
	condition := constraint.False
	if r.alphabet.names[e.class.name].Kind == constraint.Element {
		condition = r.content(e.state, g)
	} else if g.ends[e.state] {
		condition = constraint.True
	}
	if e.columns == 0 || condition == constraint.False {
		return condition
	}
	return r.system.And(condition, r.target(e.columns))
}
