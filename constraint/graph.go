package constraint

import (
	"math"
	"slices"
)

// Components returns the strongly connected components of a graph, each after those that it has edges
// to. The edges from node v lead to the nodes in edges[v]. It is Tarjan's algorithm.
func Components(edges [][]int32) (components [][]int32) {
	const (
		unvisited = 0
		assigned  = math.MaxInt // the node is in a component, and so lowers no other's entry
	)
	var stack []int32
	// low has for each node on the stack the lowest place there that it leads to, counted from one.
	low := make([]int, len(edges))
	var visit func(v int32)
	visit = func(v int32) {
		stack = append(stack, v)
		place := len(stack)
		low[v] = place
		for _, next := range edges[v] {
			if low[next] == unvisited {
				visit(next)
			}
			low[v] = min(low[v], low[next])
		}
		if low[v] != place {
			return
		}
		component := slices.Clone(stack[place-1:])
		stack = stack[:place-1]
		for _, member := range component {
			low[member] = assigned
		}
		components = append(components, component)
	}
	for v := range edges {
		if low[v] == unvisited {
			visit(int32(v))
		}
	}
	return components
}
