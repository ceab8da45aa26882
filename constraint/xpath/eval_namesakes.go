package xpath

import (
	"github.com/pfgrep/pfgrep/constraint"
	"github.com/pfgrep/pfgrep/constraint/held"
)

// These functions count the siblings on one side of the context node that have its name, which XPath 1.0
// cannot express. Only a [constraint.Query] that is Translated can call them. Their arguments are the
// context node and those siblings; they are not evaluated, but tell which nodes must be held.
const (
	NamesakesBefore = "namesakes-before"
	NamesakesAfter  = "namesakes-after"
)

// A nameCounts has counted the child elements of one node by name, up to some child. It is cached, so that
// the children are gone through once for all of them.
type nameCounts struct {
	last   int32          // the last child that is counted, or zero
	totals map[string]int // by name
	before map[int32]int  // for each counted element, the earlier ones with its name
}

// namesakes returns the function for [NamesakesAfter] or for [NamesakesBefore].
func namesakes(after bool) function[float64] {
	owner := new(cacheOwner)
	return func(ev *Evaluator, at focus) float64 {
		nodes, own := ev.Tree.Nodes, at.node.index()
		parent := nodes[own].Parent
		end := own + 1
		if after {
			end = ev.end(parent)
		}
		entry := ev.cacheEntry(owner, parent)
		if entry.value == nil {
			entry.value = &nameCounts{totals: map[string]int{}, before: map[int32]int{}}
		}
		counts := entry.value.(*nameCounts)
		counts.extend(nodes, parent, end)
		ev.resize(entry, int64(len(counts.totals)+len(counts.before))*mapEntryBytes)
		if after {
			return float64(counts.totals[nodes[own].Name] - counts.before[own] - 1)
		}
		return float64(counts.before[own])
	}
}

// extend goes on counting the children of parent, up to the index end.
func (c *nameCounts) extend(nodes []held.Node, parent, end int32) {
	next := parent + 1
	if c.last > 0 {
		next = nodes[c.last].End
	}
	for ; 0 < next && next < end; next = nodes[next].End {
		c.last = next
		if child := &nodes[next]; child.Kind == constraint.Element {
			c.before[next] = c.totals[child.Name]
			c.totals[child.Name]++
		}
	}
}
