package mtran

import (
	"slices"
	"sort"

	"github.com/pfgrep/pfgrep/constraint/held"
	"github.com/pfgrep/pfgrep/locate/internal/reshape"
)

// answers are the tuples of one formula, in order.
type answers struct {
	width  int
	tuples []int32
	starts []int32 // for every few nodes, the first tuple that begins with that or a later one
}

const few = 16

func zeroed[T any](s []T, n int) []T {
	s = slices.Grow(s[:0], n)[:n]
	clear(s)
	return s
}

// sort goes by counting, from the last column to the first, and so takes linear time.
func (a *answers) sort(nodes int, counts, spare *[]int32) {
	for column := a.width - 1; column >= 0; column-- {
		ends := zeroed(*counts, nodes+2*few)
		for i := column; i < len(a.tuples); i += a.width {
			ends[a.tuples[i]+2]++
		}
		for i := range ends[1:] {
			ends[i+1] += ends[i]
		}
		sorted := slices.Grow((*spare)[:0], len(a.tuples))[:len(a.tuples)]
		for tuple := range slices.Chunk(a.tuples, a.width) {
			next := &ends[tuple[column]+1]
			copy(sorted[int(*next)*a.width:], tuple)
			*next++
		}
		a.tuples, *spare, *counts = sorted, a.tuples, ends
	}
	a.starts = slices.Grow(a.starts[:0], len(*counts)/few+1)
	for node := 0; node < len(*counts); node += few {
		a.starts = append(a.starts, (*counts)[node])
	}
}

// find returns the tuples that agree with the values of the variables in their first columns.
func (a *answers) find(columns []int, bound []int32) []int32 {
	from, to := 0, len(a.tuples)/a.width
	if len(columns) > 0 {
		near := a.starts[bound[columns[0]]/few:]
		from, to = int(near[0]), int(near[1])
	}
	for i := 0; i < len(columns) && from < to; i++ {
		v := columns[i]
		first := func(least int32) int {
			return from + sort.Search(to-from, func(j int) bool { return a.tuples[(from+j)*a.width+i] >= least })
		}
		from, to = first(bound[v]), first(bound[v]+1)
	}
	return a.tuples[from*a.width : to*a.width]
}

// prepare answers all formulas.
func (e *evaluation) prepare(t *held.Pages, b *reshape.Budget) {
	e.tree, e.budget, e.selection.Spend = t, b, b.Spend
	b.Spend(int(t.Len()) * (14 + e.clauses/4))
	e.forest = e.labeller.Label(t)
	e.answerAll(e.body, nil)
}

// answerAll takes the clauses around a list. Only the nodes that they bind are tried for their
// variables, or a formula such as "y follows x" would have too many answers.
func (e *evaluation) answerAll(list []expression, outer []*clause) {
	for _, x := range list {
		switch x := x.(type) {
		case *literal:
			e.answerAll(x.content, outer)
		case *gather:
			e.answer(&x.clause, outer, nil)
		case *visit:
			for i, c := range x.clauses {
				e.answer(c, outer, x.clauses[:i])
			}
		}
	}
}

func (e *evaluation) answer(c *clause, outer, earlier []*clause) {
	a, last := &e.answers[c.number], len(c.Columns)-1
	e.allowed = zeroed(e.allowed, int(e.tree.Len()))
	for node := range e.allowed {
		e.allowed[node] = 1 << last
	}
	for _, rival := range earlier {
		if taken := &e.answers[rival.number]; taken.width == 1 {
			for _, node := range taken.tuples {
				e.allowed[node] = 0
			}
		}
	}
	for column, v := range c.Columns[:last] {
		binder := &e.answers[outer[v].number]
		for i := binder.width - 1; i < len(binder.tuples); i += binder.width {
			e.allowed[binder.tuples[i]] |= 1 << column
		}
	}
	a.width, a.tuples = len(c.Columns), a.tuples[:0]
	e.selection.Select(c.Selector, e.forest, e.allowed, func(tuple []int32) {
		e.budget.Step()
		e.budget.Spend(3 * 4 * len(tuple))
		a.tuples = append(reshape.Grow(a.tuples, len(tuple)), tuple...)
	})
	if a.sort(int(e.tree.Len()), &e.counts, &e.spare); len(a.tuples) > 0 {
		e.answerAll(c.body, append(slices.Clip(outer), c))
	}
}
