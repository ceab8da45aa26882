package unql

import (
	"slices"

	"github.com/pfgrep/pfgrep/locate/internal/graph"
	"github.com/pfgrep/pfgrep/locate/internal/reshape"
)

// A result is the part of the graph that a value reaches. Its nodes are numbered anew, breadth first from
// the value at zero. It is a set all the way down: no node has two members that are equal up to bisimulation.
type result struct {
	members [][]member // by node
	blocks  []int32    // by node; bisimilar nodes are in the same block
	cyclic  []bool     // by block, as [graph.Cyclic] tells; nil if there can be no cycle
}

// reduce returns the result for a value, given the members of each node.
func reduce(value node, membersOf func(node) []member, budget *reshape.Budget) *result {
	r := &result{}
	mayHaveCycle := r.copyFrom(value, membersOf, budget)
	blockCount := r.partition(budget.Step)
	r.dropDuplicates()
	if mayHaveCycle {
		r.findCycles(blockCount)
	}
	return r
}

// copyFrom fills r.members, and reports whether some edge leads to a node that is not later than its source.
func (r *result) copyFrom(value node, membersOf func(node) []member, budget *reshape.Budget) (hasBackEdge bool) {
	originals := []node{value}
	numbers := map[node]node{value: 0}
	for source := 0; source < len(originals); source++ {
		members := slices.Clone(membersOf(originals[source]))
		budget.Spend(reducedNodeBytes + 2*memberBytes*len(members))
		for i, m := range members {
			if m.IsAtom() {
				continue
			}
			target, known := numbers[m.To]
			if !known {
				target = node(len(originals))
				originals = append(originals, m.To)
				numbers[m.To] = target
			}
			members[i].To = target
			hasBackEdge = hasBackEdge || int(target) <= source
		}
		r.members = append(r.members, members)
	}
	return hasBackEdge
}

// toBlock returns a member with the block of its target in the place of that target.
func (r *result) toBlock(m member) member {
	if !m.IsAtom() {
		m.To = node(r.blocks[m.To])
	}
	return m
}

// dropDuplicates keeps the first of the members of a node that are equal up to bisimulation.
func (r *result) dropDuplicates() {
	lastOwner := map[member]int{} // counted from one; a single map serves all nodes, and is never cleared
	for n, members := range r.members {
		if len(members) < 2 {
			continue
		}
		kept := members[:0]
		for _, m := range members {
			if class := r.toBlock(m); lastOwner[class] != n+1 {
				lastOwner[class] = n + 1
				kept = append(kept, m)
			}
		}
		r.members[n] = kept
	}
}

// findCycles sets r.cyclic from the graph whose nodes are the blocks.
func (r *result) findCycles(blockCount int) {
	quotient := make([][]member, blockCount)
	for n, members := range r.members {
		if block := r.blocks[n]; quotient[block] == nil {
			for _, m := range members {
				quotient[block] = append(quotient[block], r.toBlock(m))
			}
		}
	}
	r.cyclic = graph.Cyclic(blockCount, func(block node) []member { return quotient[block] })
}
