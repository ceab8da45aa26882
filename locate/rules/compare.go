package rules

import (
	"errors"
	"fmt"
	"slices"

	"github.com/pfgrep/pfgrep/constraint"
	"github.com/pfgrep/pfgrep/locate"
)

// Compare tells how the tuples of two programs relate in all graphs without cycles. Each must ask
// for one relation. With [locate.Unknown], the error wraps [locate.ErrUnknown] and says what is open.
//
// It freezes the body of each rule of one program to a graph. The other contains that rule if it
// derives the frozen head there, with constraints that those of the rule entail. It does not if a
// graph with real paths is found on which the two, when run, differ.
func Compare(first, second *Program) (locate.Relation, error) {
	oneQueryEach := len(first.queries) == 1 && len(second.queries) == 1
	if !oneQueryEach || len(first.queries[0].Columns) != len(second.queries[0].Columns) {
		return locate.Unknown,
			errors.New("to be compared, each program must ask for one relation, and both with as many columns")
	}
	firstInSecond, firstErr := isContained(first, second)
	secondInFirst, secondErr := isContained(second, first)
	switch {
	case firstErr != nil && secondErr != nil:
		return locate.Unknown, firstErr
	case firstErr != nil:
		return locate.Unknown, fmt.Errorf("%w; the second is %s in the first", firstErr, containedOrNot(secondInFirst))
	case secondErr != nil:
		return locate.Unknown, fmt.Errorf("%w; the first is %s in the second", secondErr, containedOrNot(firstInSecond))
	case firstInSecond && secondInFirst:
		return locate.Equal, nil
	case firstInSecond:
		return locate.Subset, nil
	case secondInFirst:
		return locate.Superset, nil
	}
	return locate.Incomparable, nil
}

func containedOrNot(contained bool) string {
	if contained {
		return "contained"
	}
	return "not contained"
}

func unknown(why string) error { return fmt.Errorf("%w: %s", locate.ErrUnknown, why) }

// maxComparisonSteps bounds one direction of a comparison, whose searches may
// be exponential. A step is a state of a solver, or an attempt to map a variable.
const maxComparisonSteps = 2_000_000

// A stepBudget counts the steps of a comparison, and gives up by [constraint.Fail] at the limit.
type stepBudget struct{ spent int }

func (b *stepBudget) step() { b.spend(1) }

func (b *stepBudget) spend(steps int) {
	b.spent += steps
	if b.spent > maxComparisonSteps {
		constraint.Fail(unknown("the comparison passes its budget"))
	}
}

// A containment is the question whether each tuple of one program, the query, is a tuple of another, the view.
type containment struct {
	query, view *evaluation
	viewRules   []*rule // unfolded
	budget      *stepBudget
}

// A verdict tells whether a view contains one rule of a query.
type verdict uint8

const (
	unsettled verdict = iota
	proved
	refuted
)

// isContained reports whether a view contains a query. Its error wraps [locate.ErrUnknown] if that stays open.
func isContained(query, view *Program) (_ bool, err error) {
	defer constraint.Catch(&err)
	c := &containment{query: newEvaluation(query), view: newEvaluation(view), budget: &stepBudget{}}
	c.viewRules = view.unfold(c.budget)
	allProved := true
	for _, r := range query.unfold(c.budget) {
		if slices.ContainsFunc(c.viewRules, r.mayPrintAlike) {
			return false, unknown("a column has paths in one program and values in the other, which may print alike")
		}
		switch c.judge(r) {
		case refuted:
			return false, nil
		case unsettled:
			allProved = false // but a later rule may still refute it
		case proved:
		}
	}
	if !allProved {
		return false, unknown("freezing the rules does not settle it")
	}
	return true, nil
}

// mayPrintAlike reports whether some column has paths in the head of one rule and values in that of the other.
func (r *rule) mayPrintAlike(other *rule) bool {
	for column, v := range r.head.arguments {
		own, theirs := r.variables[v].sort, other.variables[other.head.arguments[column]].sort
		if own == pathSort && theirs == valueSort || own == valueSort && theirs == pathSort {
			return true
		}
	}
	return false
}

// judge takes an unfolded rule of the query. The rule is contained if its constraints entail those
// of some mapping of the view into it. If they do not, judge looks for a graph that shows the difference.
func (c *containment) judge(r *rule) verdict {
	var paths []int
	for v, about := range r.variables {
		if about.sort == pathSort && !about.merged {
			paths = append(paths, v)
		}
	}
	// Leaving out what a solver cannot read only weakens the premise.
	readable := slices.DeleteFunc(slices.Clone(r.constraints), pathConstraint.concatenates)
	premise := newSolver(readable, paths, c.query.walker.Matcher)

	var conclusions []*solver
	for _, view := range c.viewRules {
		eachMapping(view, r, c.budget, func(demanded []pathConstraint) {
			conclusion := newSolver(demanded, paths, c.view.walker.Matcher)
			conclusions = append(conclusions, conclusion)
			premise.labels = append(premise.labels, conclusion.labels...)
		})
	}
	solution := counterexample(premise, conclusions, c.budget)
	if solution == nil {
		return proved
	}
	if inQuery, inView := c.runFrozen(r, solution.paths(premise)); inQuery && !inView {
		return refuted
	}
	return c.judgeBySamples(r, premise)
}
