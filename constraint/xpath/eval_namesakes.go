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
		entry := ev.nameCounts(owner, parent)
		counts := entry.value.(*nameCounts)
		counts.extend(nodes, parent, end)
		bytes := int64(len(counts.totals)+len(counts.before)) * mapEntryBytes
		ev.cacheBytes += bytes - entry.bytes
		entry.bytes = bytes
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

// nameCounts returns the cached counts for the children of parent, which it adds if there are none.
func (ev *Evaluator) nameCounts(owner *cacheOwner, parent int32) *cacheEntry {
	for i, entry := range ev.cache {
		if entry.owner == owner && entry.anchor == parent {
			return &ev.cache[i]
		}
	}
	// The counts of a node that has ended before this parent are seldom asked for again. Dropping them keeps
	// the cache as short as the tree is deep.
	ev.evict(func(entry cacheEntry) bool {
		end := ev.Tree.Nodes[entry.anchor].End
		return entry.owner == owner && end != 0 && end <= parent
	})
	counts := &nameCounts{totals: map[string]int{}, before: map[int32]int{}}
	ev.cache = append(ev.cache, cacheEntry{owner: owner, anchor: parent, value: counts})
	return &ev.cache[len(ev.cache)-1]
}
