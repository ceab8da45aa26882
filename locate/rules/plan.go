package rules

import "slices"

// A plan is an order in which to go through the body of a rule.
type plan struct {
	*rule
	steps  []step
	solver *solver // for the constraints with a variable that is in no atom
	solved map[string]bool
	target *relation
	unique *index
}

type step struct {
	atom
	relation *relation
	table    *linkTable
	onlyNew  bool
	known    []bool // by column, whether the variable is bound by then
	index    *index // nil if no column is bound before the step
	checks   []restriction
}

// newPlan begins with the new rows of one atom, if that is not -1, and then takes whichever is best bound.
func (e *evaluation) newPlan(r *rule, tables []*linkTable, first int) *plan {
	p := &plan{rule: r, target: e.relations[r.head.predicate]}
	all := make([]int, p.target.width)
	for i := range all {
		all[i] = i
	}
	p.unique = p.target.index(all)
	bound := make([]bool, len(r.variables))
	for v, about := range r.variables {
		bound[v] = about.constant != nil
	}
	left := make([]int, len(r.body))
	for i := range left {
		left[i] = i
	}
	waiting := slices.Clone(r.constraints)
	for len(left) > 0 {
		next := slices.MaxFunc(left, func(i, j int) int { return r.promise(r.body[i], bound) - r.promise(r.body[j], bound) })
		if slices.Contains(left, first) {
			next = first
		}
		left = slices.DeleteFunc(left, func(i int) bool { return i == next })
		s := step{atom: r.body[next], relation: e.relations[r.body[next].predicate], table: tables[next], onlyNew: next == first}
		if s.table != nil {
			s.relation = &s.table.relation
		}
		s.bind(bound)
		waiting = slices.DeleteFunc(waiting, func(c restriction) bool {
			ready := !slices.ContainsFunc(slices.Concat(c.left, c.right), func(v int) bool { return !bound[v] })
			if ready && (s.table == nil || !slices.Contains(s.table.languages, c.language)) {
				s.checks = append(s.checks, c)
			}
			return ready
		})
		p.steps = append(p.steps, s)
	}
	if len(waiting) > 0 {
		p.solver = newSolver(e.walker.Matcher, waiting, func(v int) bool { return bound[v] })
	}
	return p
}

// promise counts little for the root, from which a link leads to too much.
func (r *rule) promise(a atom, bound []bool) int {
	narrows := func(v int) bool { return bound[v] && !r.isRoot(v) }
	switch {
	case a.predicate == "root" || !slices.ContainsFunc(a.arguments, func(v int) bool { return !bound[v] }):
		return 5
	case a.predicate == "atomic" && bound[a.arguments[0]]:
		return 4
	case narrows(a.arguments[0]):
		return 3
	case slices.ContainsFunc(a.arguments, narrows):
		return 2
	case bound[a.arguments[0]]:
		return 1
	}
	return 0
}

func (r *rule) isRoot(v int) bool {
	return slices.ContainsFunc(r.body, func(a atom) bool { return a.predicate == "root" && a.arguments[0] == v })
}

func (s *step) bind(bound []bool) {
	var keys []int
	for column, v := range s.arguments {
		if bound[v] {
			keys = append(keys, column)
		}
	}
	if keys != nil && !s.onlyNew {
		s.index = s.relation.index(keys)
	}
	for _, v := range s.arguments {
		s.known, bound[v] = append(s.known, bound[v]), true
	}
}
