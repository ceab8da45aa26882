package rules

import (
	"slices"

	"github.com/pfgrep/pfgrep/constraint"
)

// inliningSteps is what the budget is charged for inlining a rule. That copies
// two whole rules and keeps the copy, and so costs far more than another step.
const inliningSteps = 100

// unfold returns rules for the one query of p whose bodies have only built-in
// predicates. It gives up by [constraint.Fail] if the query is recursive.
func (p *Program) unfold(budget *stepBudget) []*rule {
	return p.unfoldPredicate(p.queries[0].Name, nil, budget)
}

// unfoldPredicate also takes the predicates whose unfolding has led to this one.
func (p *Program) unfoldPredicate(predicate string, callers []string, budget *stepBudget) []*rule {
	if slices.Contains(callers, predicate) {
		constraint.Fail(unknown(predicate + " is recursive"))
	}
	callers = append(callers, predicate)
	var unfolded []*rule
	for _, r := range p.rules {
		if r.head.predicate == predicate {
			unfolded = append(unfolded, p.unfoldRule(r, callers, budget)...)
		}
	}
	return unfolded
}

// unfoldRule returns a rule for each way to replace the derived atoms of r by their definitions.
func (p *Program) unfoldRule(r *rule, callers []string, budget *stepBudget) []*rule {
	var unfolded []*rule
	for pending := []*rule{r.clone()}; len(pending) > 0; pending = pending[1:] {
		next := pending[0]
		call := slices.IndexFunc(next.body, atom.isDerived)
		if call < 0 {
			next.mergeRoots()
			if !next.impossible {
				unfolded = append(unfolded, next)
			}
			continue
		}
		for _, definition := range p.unfoldPredicate(next.body[call].predicate, callers, budget) {
			budget.spend(inliningSteps)
			pending = append(pending, next.inlined(call, definition))
		}
	}
	return unfolded
}

// clone returns a copy of r that can be changed.
func (r *rule) clone() *rule {
	c := *r
	c.variables = slices.Clone(r.variables)
	c.head.arguments = slices.Clone(r.head.arguments)
	c.body = slices.Clone(r.body)
	for i, a := range r.body {
		c.body[i].arguments = slices.Clone(a.arguments)
	}
	c.constraints = slices.Clone(r.constraints)
	for i, original := range r.constraints {
		c.constraints[i].left = slices.Clone(original.left)
		c.constraints[i].right = slices.Clone(original.right)
	}
	return &c
}

// inlined returns a copy of r in which the atom at an index is replaced by the body of a rule for it.
func (r *rule) inlined(call int, definition *rule) *rule {
	added := definition.clone()
	added.eachUse(func(v *int) { *v += len(r.variables) })

	result := r.clone()
	result.variables = append(result.variables, added.variables...)
	result.constraints = append(result.constraints, added.constraints...)
	result.impossible = result.impossible || added.impossible
	result.body = append(result.body, added.body...)

	// The definition's head is in the body for now, so that each merge renames its later arguments too.
	result.body = append(result.body, added.head)
	for column := range added.head.arguments {
		result.merge(result.body[call].arguments[column], added.head.arguments[column])
	}
	result.body = result.body[:len(result.body)-1]
	result.body = slices.Delete(result.body, call, call+1)
	return result
}

// mergeRoots makes all variables for the root one, as a graph has only one root.
func (r *rule) mergeRoots() {
	first := slices.IndexFunc(r.body, func(a atom) bool { return a.predicate == rootPredicate })
	for _, a := range r.body {
		if a.predicate == rootPredicate {
			r.merge(r.body[first].arguments[0], a.arguments[0])
		}
	}
}
