package mtran

import (
	"slices"
	"sort"

	"github.com/pfgrep/pfgrep/locate/internal/reshape"
)

// bucketSize is how many nodes share an entry in the index of some answers. It keeps that index
// at a quarter of a byte for each node, and leaves a binary search over few tuples.
const bucketSize = 16

// answers has the tuples of nodes that meet one formula, with a column for each of its variables.
// After [answers.sort], they are in lexicographic order and can be looked up by their first columns.
type answers struct {
	width  int
	tuples []int32 // one after the other
	// buckets has for every bucketSize nodes the number of tuples that begin with an earlier node.
	buckets []int32
}

// sortBuffers is memory that [answers.sort] reuses from one call to the next.
type sortBuffers struct{ counts, tuples []int32 }

// sort is a radix sort with a pass for each column, and so takes time linear in the tuples and the nodes.
func (a *answers) sort(nodes int, buffers *sortBuffers) {
	var starts []int32
	for column := a.width - 1; column >= 0; column-- {
		starts = a.sortBy(column, nodes, buffers)
	}
	a.buckets = slices.Grow(a.buckets[:0], len(starts)/bucketSize+1)
	for node := 0; node < len(starts); node += bucketSize {
		a.buckets = append(a.buckets, starts[node])
	}
}

// sortBy is a stable counting sort by one column. It returns for each node the number of tuples that have
// an earlier node there. That list goes on past the nodes, so that the last node's bucket has a successor.
func (a *answers) sortBy(column, nodes int, buffers *sortBuffers) (starts []int32) {
	// The counts are shifted by two. Summing them puts each node's start at starts[node+1],
	// and placing its tuples moves that on to the start of the next node.
	starts = reshape.Zeroed(buffers.counts, nodes+2*bucketSize)
	for i := column; i < len(a.tuples); i += a.width {
		starts[a.tuples[i]+2]++
	}
	for i := range starts[1:] {
		starts[i+1] += starts[i]
	}
	sorted := slices.Grow(buffers.tuples[:0], len(a.tuples))[:len(a.tuples)]
	for tuple := range slices.Chunk(a.tuples, a.width) {
		place := &starts[tuple[column]+1]
		copy(sorted[int(*place)*a.width:], tuple)
		*place++
	}
	*buffers = sortBuffers{counts: starts, tuples: a.tuples}
	a.tuples = sorted
	return starts
}

// find returns the tuples that begin with the nodes to which some variables are bound.
func (a *answers) find(variables []int, bound []int32) []int32 {
	from, to := 0, len(a.tuples)/a.width
	if len(variables) > 0 {
		bucket := bound[variables[0]] / bucketSize
		from, to = int(a.buckets[bucket]), int(a.buckets[bucket+1])
	}
	for column := 0; column < len(variables) && from < to; column++ {
		firstFrom := func(node int32) int {
			return from + sort.Search(to-from, func(i int) bool { return a.tuples[(from+i)*a.width+column] >= node })
		}
		node := bound[variables[column]]
		from, to = firstFrom(node), firstFrom(node+1)
	}
	return a.tuples[from*a.width : to*a.width]
}
