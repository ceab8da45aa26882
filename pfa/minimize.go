package pfa

import (
	"slices"

	"github.com/pfgrep/pfgrep/pfa/bdd"
)

// minimize merges the states of b that no forest around them tells apart. It starts with the final
// states in one block and the others in another, and splits blocks until none splits.
func (g *Algebra) minimize(b *BottomUp) (*BottomUp, error) {
	forestBlocks := make([]int32, b.States())
	treeBlocks := make([]int32, b.Trees())
	for q, final := range b.final {
		if final {
			forestBlocks[q] = 1
		}
	}
	describeTree := func(p int, row []int32) []int32 {
		for q := range b.comb {
			row = append(row, forestBlocks[b.comb[q][p]])
		}
		return row
	}
	describeForest := func(q int, row []int32) []int32 {
		for _, next := range b.comb[q] {
			row = append(row, forestBlocks[next])
		}
		return append(row, exitBlock(b.exit[q], treeBlocks))
	}
	for blocks, before := 1, 0; blocks != before; {
		if err := g.charge(b.States()*b.Trees()/4 + 4*(b.States()+b.Trees())); err != nil {
			return nil, err
		}
		before = blocks
		blocks = Refine(treeBlocks, describeTree)
		blocks += Refine(forestBlocks, describeForest)
	}
	minimal := quotient(b, forestBlocks, treeBlocks)
	return minimal, g.findLive(minimal)
}

// quotient returns the automaton whose states are the blocks of b's states. The blocks must be
// numbered in order of appearance.
func quotient(b *BottomUp, forestBlocks, treeBlocks []int32) *BottomUp {
	merged := &BottomUp{store: new(bdd.Store)}
	blockLeaf := func(q int) bdd.Node { return bdd.Leaf(int(forestBlocks[q])) }
	merged.entry = bdd.Fold(b.store, blockLeaf, merged.store.Branch)(b.entry)
	trees := slices.Max(treeBlocks) + 1
	for q, block := range forestBlocks {
		if int(block) != merged.States() {
			continue // the first member of the block has stood for all
		}
		row := make([]int32, trees)
		for p, next := range b.comb[q] {
			row[treeBlocks[p]] = forestBlocks[next]
		}
		merged.comb = append(merged.comb, row)
		merged.exit = append(merged.exit, exitBlock(b.exit[q], treeBlocks))
		merged.final = append(merged.final, b.final[q])
	}
	return merged
}

// exitBlock returns the block of a result of Exit, and keeps noExit as it is.
func exitBlock(exit int32, treeBlocks []int32) int32 {
	if exit == noExit {
		return noExit
	}
	return treeBlocks[exit]
}

// Refine splits the blocks of a partition, in which blocks[i] is the block of member i. Two members
// stay together only if describe appends the same numbers to row for both. Refine numbers the new
// blocks in order of appearance, and returns how many there are.
func Refine(blocks []int32, describe func(member int, row []int32) []int32) int {
	var rows numbering[string]
	var row []int32
	refined := make([]int32, len(blocks))
	for member, block := range blocks {
		row = describe(member, append(row[:0], block))
		refined[member] = int32(rows.number(pack(row)))
	}
	copy(blocks, refined)
	return len(rows.values)
}

// findLive sets b.live and b.liveTrees, by following the transitions backwards from the final states.
func (g *Algebra) findLive(b *BottomUp) error {
	b.live = slices.Clone(b.final)
	b.liveTrees = make([]bool, b.Trees())
	for grown := true; grown; {
		if err := g.charge(b.States() * (b.Trees() + 16) / 16); err != nil {
			return err
		}
		grown = false
		// States are numbered as they were reached, so going backwards follows most chains in one round.
		for q, row := range slices.Backward(b.comb) {
			if !b.live[q] && b.exit[q] != noExit && b.liveTrees[b.exit[q]] {
				b.live[q] = true
				grown = true
			}
			for p, next := range row {
				if b.live[next] && (!b.live[q] || !b.liveTrees[p]) {
					b.live[q] = true
					b.liveTrees[p] = true
					grown = true
				}
			}
		}
	}
	return nil
}
