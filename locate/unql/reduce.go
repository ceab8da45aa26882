package unql

import (
	"encoding/binary"
	"slices"

	"github.com/pfgrep/pfgrep/locate/internal/graph"
)

// A result is the graph that a value reaches, with nodes of its own, the value first.
// No node has two members that are equal up to bisimulation.
type result struct {
	members [][]member
	blocks  []int32 // the same for equal nodes
	cyclic  []bool  // by block; nil if none is
}

func reduce(e *evaluation, root node) *result {
	r := &result{}
	originals, numbers, shared := []node{root}, map[node]node{root: 0}, false
	for i := 0; i < len(originals); i++ {
		members := slices.Clone(e.members(originals[i]))
		e.Budget.Spend(160 + 16*len(members))
		for j, m := range members {
			if m.To == graph.Atom {
				continue
			}
			number, known := numbers[m.To]
			if !known {
				number, originals = node(len(originals)), append(originals, m.To)
				numbers[m.To] = number
			}
			members[j].To, shared = number, shared || known && int(number) <= i
		}
		r.members = append(r.members, members)
	}
	quotient := make([][]member, r.partition(e.Budget.Step))
	seenIn := map[member]int{}
	for n, members := range r.members {
		if len(members) > 1 {
			r.members[n] = slices.DeleteFunc(members, func(m member) bool {
				m = r.inBlocks(m)
				seen := seenIn[m] == n+1
				seenIn[m] = n + 1
				return seen
			})
		}
		if block := &quotient[r.blocks[n]]; shared && *block == nil {
			for _, m := range r.members[n] {
				*block = append(*block, r.inBlocks(m))
			}
		}
	}
	if shared { // else all edges lead to later nodes
		r.cyclic = graph.Cyclic(len(quotient), func(block node) []member { return quotient[block] })
	}
	return r
}

func (r *result) inBlocks(m member) member {
	if m.To != graph.Atom {
		m.To = node(r.blocks[m.To])
	}
	return m
}

// partition splits one block until its parts are the classes of bisimulation, and returns their
// number. Each round only looks at the nodes with an edge to one that has moved in the last.
func (r *result) partition(step func()) int {
	parents, dirty := make([][]node, len(r.members)), make([]node, len(r.members))
	for n, members := range r.members {
		dirty[n] = node(n)
		for _, m := range members {
			if m.To != graph.Atom {
				parents[m.To] = append(parents[m.To], node(n))
			}
		}
	}
	r.blocks = make([]int32, len(r.members))
	sizes, queuedIn := []int{len(r.members)}, make([]int, len(r.members))
	for round := 1; len(dirty) > 0; round++ {
		groups := r.bySignature(dirty, step)
		// The largest come last. If they are all that is left of a block, they can stay.
		slices.SortStableFunc(groups, func(a, b []node) int { return len(a) - len(b) })
		var moved []node
		for _, group := range groups {
			if old := r.blocks[group[0]]; sizes[old] > len(group) {
				for _, n := range group {
					r.blocks[n] = int32(len(sizes))
				}
				sizes[old] -= len(group)
				sizes, moved = append(sizes, len(group)), append(moved, group...)
			}
		}
		dirty = dirty[:0]
		for _, n := range moved {
			for _, parent := range parents[n] {
				if queuedIn[parent] != round && sizes[r.blocks[parent]] > 1 {
					dirty, queuedIn[parent] = append(dirty, parent), round
				}
			}
		}
	}
	return len(sizes)
}

func (r *result) bySignature(nodes []node, step func()) (groups [][]node) {
	var set []uint64
	var signature []byte
	numbers := map[string]int{}
	for _, n := range nodes {
		step()
		set = set[:0]
		for _, m := range r.members[n] {
			set = append(set, uint64(m.Symbol)<<32|uint64(uint32(r.inBlocks(m).To)))
		}
		slices.Sort(set)
		signature = binary.LittleEndian.AppendUint32(signature[:0], uint32(r.blocks[n]))
		for _, m := range slices.Compact(set) {
			signature = binary.LittleEndian.AppendUint64(signature, m)
		}
		number, known := numbers[string(signature)]
		if !known {
			number, groups = len(groups), append(groups, nil)
			numbers[string(signature)] = number
		}
		groups[number] = append(groups[number], n)
	}
	return groups
}
