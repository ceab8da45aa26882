package rules

import (
	"cmp"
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
	if len(first.queries) != 1 || len(second.queries) != 1 || len(first.queries[0].Columns) != len(second.queries[0].Columns) {
		return locate.Unknown, errors.New("to be compared, each program must ask for one relation, and both with as many columns")
	}
	inside, errInside := contained(first, second)
	around, errAround := contained(second, first)
	switch err := cmp.Or(errInside, errAround); {
	case errInside == nil && errAround != nil:
		return locate.Unknown, fmt.Errorf("%w; the first is %scontained in the second", err, map[bool]string{false: "not "}[inside])
	case errInside != nil && errAround == nil:
		return locate.Unknown, fmt.Errorf("%w; the second is %scontained in the first", err, map[bool]string{false: "not "}[around])
	case err != nil:
		return locate.Unknown, err
	}
	return map[[2]bool]locate.Relation{
		{true, true}: locate.Equal, {true, false}: locate.Subset, {false, true}: locate.Superset, {false, false}: locate.Incomparable,
	}[[2]bool{inside, around}], nil
}

func unknown(why string) error { return fmt.Errorf("%w: %s", locate.ErrUnknown, why) }

// A comparison is one direction. Its methods give up by [constraint.Fail].
type comparison struct {
	query, view *evaluation
	views       []*rule
	steps       int
}

func (c *comparison) step() {
	const mostSteps = 2_000_000
	if c.steps++; c.steps > mostSteps {
		constraint.Fail(unknown("the comparison passes its budget"))
	}
}

func contained(query, view *Program) (_ bool, open error) {
	defer constraint.Catch(&open)
	c := &comparison{query: newEvaluation(query), view: newEvaluation(view)}
	c.views = c.unfold(view, view.queries[0].Name, nil)
	for _, r := range c.unfold(query, query.queries[0].Name, nil) {
		if slices.ContainsFunc(c.views, r.mixesSorts) {
			return false, unknown("a column has paths in one program and values in the other, which may print alike")
		}
		switch isContained, settled := c.contains(r); {
		case !settled:
			open = unknown("freezing the rules does not settle it")
		case !isContained:
			return false, nil
		}
	}
	return open == nil, open
}

func (r *rule) mixesSorts(other *rule) bool {
	return !slices.EqualFunc(r.head.arguments, other.head.arguments, func(v, w int) bool {
		own, theirs := r.variables[v].sort, other.variables[w].sort
		return own == theirs || min(own, theirs) != valueSort
	})
}

// unfold returns rules for a predicate whose bodies have only what is built in.
func (c *comparison) unfold(p *Program, predicate string, around []string) (flat []*rule) {
	if slices.Contains(around, predicate) {
		constraint.Fail(unknown(predicate + " is recursive"))
	}
	for _, r := range p.rules {
		if r.head.predicate != predicate {
			continue
		}
		for pending := []*rule{r.joined(&rule{})}; len(pending) > 0; pending = pending[1:] {
			r := pending[0]
			i := slices.IndexFunc(r.body, func(a atom) bool { return builtIn[a.predicate] == nil })
			if i < 0 {
				if r.mergeRoots(); !r.impossible {
					flat = append(flat, r)
				}
				continue
			}
			for _, definition := range c.unfold(p, r.body[i].predicate, append(around, predicate)) {
				for range 100 {
					c.step()
				}
				pending = append(pending, r.inlined(i, definition))
			}
		}
	}
	return flat
}

// joined returns a copy of r with the head and the body of another added to its body.
func (r *rule) joined(other *rule) *rule {
	j := &rule{variables: slices.Concat(r.variables, other.variables), impossible: r.impossible || other.impossible}
	for k, part := range []*rule{r, other} {
		moved := func(list []int) (own []int) {
			for _, v := range list {
				own = append(own, v+k*len(r.variables))
			}
			return own
		}
		for _, a := range append([]atom{part.head}, part.body...) {
			j.body = append(j.body, atom{predicate: a.predicate, arguments: moved(a.arguments)})
		}
		for _, c := range part.constraints {
			j.constraints = append(j.constraints, restriction{c.operator, moved(c.left), moved(c.right), c.language})
		}
	}
	j.head, j.body = j.body[0], slices.DeleteFunc(j.body[1:], func(a atom) bool { return a.predicate == "" })
	return j
}

func (r *rule) inlined(call int, definition *rule) *rule {
	j, head := r.joined(definition), len(r.body)
	for column := range definition.head.arguments {
		j.merge(j.body[call].arguments[column], j.body[head].arguments[column])
	}
	j.body = slices.Delete(slices.Delete(j.body, head, head+1), call, call+1)
	return j
}

func (r *rule) mergeRoots() {
	first := slices.IndexFunc(r.body, func(a atom) bool { return a.predicate == "root" })
	for _, a := range r.body {
		if a.predicate == "root" {
			r.merge(r.body[first].arguments[0], a.arguments[0])
		}
	}
}

// contains takes a rule of the query.
func (c *comparison) contains(r *rule) (isContained, settled bool) {
	var paths []int
	for v, about := range r.variables {
		if about.sort == pathSort && !about.merged {
			paths = append(paths, v)
		}
	}
	simple := slices.DeleteFunc(slices.Clone(r.constraints), func(c restriction) bool { return len(c.left) > 1 || len(c.right) > 1 })
	own := newSolver(c.query.walker.Matcher, simple, func(int) bool { return false }, paths...)
	own.given = 0
	var ways []*solver
	for _, view := range c.views {
		m := &mapping{comparison: c, frozen: r, view: view, images: make([][]int, len(view.variables))}
		m.each(func(needed []restriction) {
			ways = append(ways, newSolver(c.view.walker.Matcher, needed, func(v int) bool { return v < len(r.variables) }, paths...))
			own.labels = append(own.labels, ways[len(ways)-1].labels...)
		})
	}
	witness := c.beyond(own, ways)
	if witness == nil {
		return true, true
	} else if refutes, _ := c.tryOn(r, own, witness.words(len(paths))); refutes {
		return false, true
	}
	return c.trySamples(r, own)
}
