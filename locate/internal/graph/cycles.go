package graph

import "slices"

// HasCycle reports whether some node of g can be reached from itself.
func (g *Graph) HasCycle() bool { return slices.Contains(Cyclic(g.Len(), g.Members), true) }

// Cyclic tells for each of a number of nodes whether it is on a cycle, or on a path from one cycle to another.
// It takes time linear in the nodes and their members.
func Cyclic(nodes int, members func(Node) []Member) []bool {
	successors := make([][]Node, nodes)
	predecessors := make([][]Node, nodes)
	for from := range Node(nodes) {
		for _, m := range members(from) {
			if !m.IsAtom() {
				successors[from] = append(successors[from], m.To)
				predecessors[m.To] = append(predecessors[m.To], from)
			}
		}
	}
	cyclic := slices.Repeat([]bool{true}, nodes)
	clearDeadEnds(cyclic, successors, predecessors)
	clearDeadEnds(cyclic, predecessors, successors)
	return cyclic
}

// clearDeadEnds clears the flag of each node from which the forward edges lead to no cycle. Like
// a topological sort, it keeps removing a node that has no forward edge left.
func clearDeadEnds(flags []bool, forward, backward [][]Node) {
	edgesLeft := make([]int, len(forward))
	var removed []Node
	for node, targets := range forward {
		edgesLeft[node] = len(targets)
		if len(targets) == 0 {
			removed = append(removed, Node(node))
		}
	}
	for i := 0; i < len(removed); i++ {
		flags[removed[i]] = false
		for _, source := range backward[removed[i]] {
			edgesLeft[source]--
			if edgesLeft[source] == 0 {
				removed = append(removed, source)
			}
		}
	}
}
