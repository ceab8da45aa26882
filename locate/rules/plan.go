package rules

import "slices"

// A plan is an order in which to join the atoms in the body of a rule. Evaluation is semi-naive: a rule
// has a plan for each derived atom, which begins with the rows that this atom got in the last round.
// A rule without derived atoms has one plan, for the first round.
type plan struct {
	*rule
	steps  []step
	target *relation // that of the head
	unique *index    // on all columns of target

	solver *solver         // for the constraints with a variable that is in no atom; nil if there are none
	solved map[string]bool // the answers of the solver on this graph, by the paths that it was given
}

// A step is an atom at its place in a plan.
type step struct {
	atom
	relation  *relation
	links     *linkTable       // for a link, the owner of relation
	deltaOnly bool             // it only goes through the rows of the last round
	isBound   []bool           // by column: its variable has a value by then
	index     *index           // on the columns that are bound before the step; nil if it scans the rows
	checks    []pathConstraint // those whose last variable it binds
}

// noDelta stands in the place of an atom's index, for a plan that begins with no derived atom.
const noDelta = -1

// isDue reports whether the plan can derive anything in a round.
func (p *plan) isDue(round int) bool {
	if len(p.steps) > 0 && p.steps[0].deltaOnly {
		return p.steps[0].relation.hasDelta()
	}
	return round == 0
}

// addPlans makes the plans of a rule, and the tables for its links, which those plans share.
func (e *evaluation) addPlans(r *rule) {
	links := make([]*linkTable, len(r.body)) // by atom
	for i, a := range r.body {
		if a.predicate == linkPredicate {
			links[i] = newLinkTable(r, a.arguments[pathColumn])
			e.linkTables = append(e.linkTables, links[i])
		}
	}
	for i, a := range r.body {
		if a.isDerived() {
			e.plans = append(e.plans, e.newPlan(r, links, i))
		}
	}
	if !slices.ContainsFunc(r.body, atom.isDerived) {
		e.plans = append(e.plans, e.newPlan(r, links, noDelta))
	}
}

// newPlan begins with the atom at the index delta, and then always takes the most selective one that is left.
func (e *evaluation) newPlan(r *rule, links []*linkTable, delta int) *plan {
	p := &plan{rule: r, target: e.relations[r.head.predicate]}
	p.unique = p.target.indexOn(numbersBelow(p.target.width))

	bound := make([]bool, len(r.variables))
	for v, about := range r.variables {
		bound[v] = about.constant != nil
	}
	bySelectivity := func(i, j int) int { return r.selectivity(r.body[i], bound) - r.selectivity(r.body[j], bound) }
	unchecked := r.constraints
	for left := numbersBelow(len(r.body)); len(left) > 0; {
		next := delta
		if !slices.Contains(left, delta) {
			next = slices.MaxFunc(left, bySelectivity)
		}
		left = slices.DeleteFunc(left, func(i int) bool { return i == next })

		s := step{atom: r.body[next], links: links[next], deltaOnly: next == delta}
		s.relation = e.relations[s.predicate]
		if s.links != nil {
			s.relation = &s.links.relation
		}
		s.bindArguments(bound)
		unchecked = s.takeChecks(unchecked, bound)
		p.steps = append(p.steps, s)
	}
	if len(unchecked) > 0 {
		given := variablesOf(unchecked)
		given = slices.DeleteFunc(given, func(v int) bool { return !bound[v] })
		p.solver = newSolver(unchecked, given, e.walker.Matcher)
	}
	return p
}

func numbersBelow(n int) []int {
	numbers := make([]int, n)
	for i := range numbers {
		numbers[i] = i
	}
	return numbers
}

// These rank the atoms by how few rows they are likely to give, the best last.
const (
	nothingBound = iota
	fromRoot     // a link from the root still leads to much of the graph
	someBound
	firstBound
	atomsOfNode
	oneRow
)

// selectivity returns the rank of an atom, given the variables that are bound before it.
func (r *rule) selectivity(a atom, bound []bool) int {
	isFree := func(v int) bool { return !bound[v] }
	narrows := func(v int) bool { return bound[v] && !r.isRoot(v) }
	switch {
	case a.predicate == rootPredicate || !slices.ContainsFunc(a.arguments, isFree):
		return oneRow
	case a.predicate == atomicPredicate && bound[a.arguments[0]]:
		return atomsOfNode
	case narrows(a.arguments[0]):
		return firstBound
	case slices.ContainsFunc(a.arguments, narrows):
		return someBound
	case bound[a.arguments[0]]:
		return fromRoot
	}
	return nothingBound
}

// bindArguments chooses the index of a step, and adds its variables to those that are bound.
func (s *step) bindArguments(bound []bool) {
	var keys []int
	for column, v := range s.arguments {
		if bound[v] {
			keys = append(keys, column)
		}
	}
	if keys != nil && !s.deltaOnly {
		s.index = s.relation.indexOn(keys)
	}
	for _, v := range s.arguments { // a variable that comes twice is bound the second time
		s.isBound = append(s.isBound, bound[v])
		bound[v] = true
	}
}

// takeChecks gives a step the constraints whose variables are all bound, and returns the others.
func (s *step) takeChecks(constraints []pathConstraint, bound []bool) (left []pathConstraint) {
	for _, c := range constraints {
		switch {
		case slices.ContainsFunc(c.variables(), func(v int) bool { return !bound[v] }):
			left = append(left, c)
		case s.links != nil && slices.Contains(s.links.languages, c.language):
			// The table only has rows that meet it.
		default:
			s.checks = append(s.checks, c)
		}
	}
	return left
}
