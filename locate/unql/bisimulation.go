package unql

import (
	"encoding/binary"
	"slices"
)

// partition sets r.blocks to the classes of bisimulation, and returns their number. It calls step for each
// node that it looks at.
//
// It is partition refinement. All nodes begin in one block, and each round splits the blocks by the
// signatures of their nodes. Only a node with an edge to one that has just moved can have a new signature.
func (r *result) partition(step func()) int {
	nodes := len(r.members)
	r.blocks = make([]int32, nodes)
	blockSizes := []int{nodes}
	parents := r.parents()

	dirty := make([]node, nodes)
	for n := range dirty {
		dirty[n] = node(n)
	}
	lastQueued := make([]int, nodes) // the round in which each node last became dirty
	for round := 1; len(dirty) > 0; round++ {
		var moved []node
		moved, blockSizes = r.split(r.groupBySignature(dirty, step), blockSizes)
		dirty = dirty[:0]
		for _, n := range moved {
			for _, parent := range parents[n] {
				if lastQueued[parent] != round && blockSizes[r.blocks[parent]] > 1 {
					lastQueued[parent] = round
					dirty = append(dirty, parent)
				}
			}
		}
	}
	return len(blockSizes)
}

// parents returns for each node the sources of the edges to it.
func (r *result) parents() [][]node {
	parents := make([][]node, len(r.members))
	for n, members := range r.members {
		for _, m := range members {
			if !m.IsAtom() {
				parents[m.To] = append(parents[m.To], node(n))
			}
		}
	}
	return parents
}

// split moves each group of nodes to a new block, unless it is all that is left of its old one.
// The largest groups come last, so that they are the ones to stay and the next round has less to do.
func (r *result) split(groups [][]node, blockSizes []int) (moved []node, newSizes []int) {
	slices.SortStableFunc(groups, func(a, b []node) int { return len(a) - len(b) })
	for _, group := range groups {
		old := r.blocks[group[0]]
		if blockSizes[old] == len(group) {
			continue
		}
		for _, n := range group {
			r.blocks[n] = int32(len(blockSizes))
		}
		blockSizes[old] -= len(group)
		blockSizes = append(blockSizes, len(group))
		moved = append(moved, group...)
	}
	return moved, blockSizes
}

// groupBySignature groups the nodes that are in the same block and have the same set of members, up to blocks.
func (r *result) groupBySignature(nodes []node, step func()) [][]node {
	var groups [][]node
	groupIndexes := map[string]int{}
	var members []uint64
	var signature []byte
	for _, n := range nodes {
		step()
		members = members[:0]
		for _, m := range r.members[n] {
			members = append(members, uint64(m.Symbol)<<32|uint64(uint32(r.toBlock(m).To)))
		}
		slices.Sort(members)
		signature = binary.LittleEndian.AppendUint32(signature[:0], uint32(r.blocks[n]))
		for _, m := range slices.Compact(members) {
			signature = binary.LittleEndian.AppendUint64(signature, m)
		}

		i, known := groupIndexes[string(signature)]
		if !known {
			i = len(groups)
			groups = append(groups, nil)
			groupIndexes[string(signature)] = i
		}
		groups[i] = append(groups[i], n)
	}
	return groups
}
