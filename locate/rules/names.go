package rules

import (
	"slices"
	"strconv"
	"strings"

	"github.com/pfgrep/pfgrep/constraint"
	"github.com/pfgrep/pfgrep/constraint/held"
	"github.com/pfgrep/pfgrep/locate/internal/graph"
)

// A namer turns the data of one graph into the strings that a user sees.
type namer struct {
	graph *graph.Graph
	paths *pathTable
	tree  *held.Pages
	// positions has by index in the tree the place of an element among its siblings of the same
	// name, from one. It is filled for all children of a parent when the first of them is named.
	positions []int32
}

func (n *namer) appendNames(names []string, row []datum) []string {
	for _, d := range row {
		names = append(names, n.name(d))
	}
	return names
}

func (n *namer) name(d datum) string {
	switch {
	case d.sort() == valueSort:
		return n.graph.Text(d.symbol())
	case d.sort() == pathSort:
		return strings.Join(n.paths.appendLabels(nil, d.path(), n.graph), ".")
	case int(d.node()) < len(n.graph.Origins):
		return n.xpath(n.graph.Origins[d.node()])
	}
	danglingID := n.graph.Members(d.node())[0] // the only nodes that are not in the tree
	return "id(" + strconv.Quote(n.graph.Text(danglingID.Symbol)) + ")"
}

// xpath returns the absolute path of the node at an index in the tree.
func (n *namer) xpath(index int32) string {
	var steps []string
	for index > 0 {
		node := n.tree.At(index)
		if node.Kind == constraint.Attribute {
			steps = append(steps, "@"+node.Name)
		} else {
			steps = append(steps, node.Name+"["+strconv.Itoa(n.position(index))+"]")
		}
		index = node.Parent
	}
	slices.Reverse(steps)
	return "/" + strings.Join(steps, "/")
}

func (n *namer) position(element int32) int {
	if n.positions == nil {
		n.positions = make([]int32, n.tree.Len())
	}
	if n.positions[element] == 0 {
		n.numberChildren(n.tree.At(element).Parent)
	}
	return int(n.positions[element])
}

func (n *namer) numberChildren(parent int32) {
	counts := map[string]int32{}
	for i := parent + 1; i < n.tree.At(parent).End; i = n.tree.At(i).End {
		if child := n.tree.At(i); child.Kind == constraint.Element {
			counts[child.Name]++
			n.positions[i] = counts[child.Name]
		}
	}
}
