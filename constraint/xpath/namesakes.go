package xpath

import (
	"slices"

	"github.com/pfgrep/pfgrep/constraint"
)

// Only a [constraint.Query] that is Translated can name these functions. They take an
// element and its siblings on one side, and count those with its name.
const (
	NamesakesBefore = "namesakes-before"
	NamesakesAfter  = "namesakes-after"
)

// A roll has the children of a node that have been counted so far.
type roll struct {
	last   int32
	totals map[string]int
	before map[int32]int
}

// namesakes goes through the children of a node once for all of them.
func namesakes(after bool) function[float64] {
	identity := new(int)
	return func(e *Evaluator, at focus) float64 {
		nodes, own := e.Tree.Nodes, at.node.index()
		parent, end := nodes[own].Parent, own+1
		if after {
			end = e.end(parent)
		}
		c := e.roll(identity, parent)
		for c.last < end-1 {
			next := parent + 1
			if c.last > 0 {
				next = nodes[c.last].End
			}
			if next == 0 || next >= end {
				break
			}
			if c.last = next; nodes[next].Kind == constraint.Element {
				c.before[next] = c.totals[nodes[next].Name]
				c.totals[nodes[next].Name]++
			}
		}
		if after {
			return float64(c.totals[nodes[own].Name] - c.before[own] - 1)
		}
		return float64(c.before[own])
	}
}

func (e *Evaluator) roll(identity *int, parent int32) *roll {
	for _, m := range e.memos {
		if m.of == identity && m.anchor == parent {
			return m.value.(*roll)
		}
	}
	// One whose node has ended before this is not asked for again, or only now and then.
	e.memos = slices.DeleteFunc(e.memos, func(m memoEntry) bool {
		end := e.Tree.Nodes[m.anchor].End
		return m.of == identity && end != 0 && end <= parent
	})
	c := &roll{totals: map[string]int{}, before: map[int32]int{}}
	e.memos = append(e.memos, memoEntry{identity, parent, c})
	return c
}
