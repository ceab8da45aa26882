package datalog

import (
	"slices"

	"github.com/pfgrep/pfgrep/constraint"
)

// A graph has the variables of a rule's body, and its relations between them.
//
// A node of a document has one parent and one neighbour on each side. Merging the
// variables that must therefore be equal leaves a forest, or a cycle that nothing
// satisfies; so every rule can be read as nested conditions (the paper's Lemma 5.5).
type graph struct {
	nodes []*node
	named map[string]*node
	links []link
}

type node struct {
	conditions []formula
	merged     *node
}

type link struct {
	from *node
	direction
	to *node // the child or next sibling
}

func (n *node) require(f formula) { n.actual().conditions = append(n.actual().conditions, f) }

func (n *node) actual() *node {
	for n.merged != nil {
		n = n.merged
	}
	return n
}

// node returns that of the first variable, or a new one if there is none.
func (g *graph) node(variables []argument) *node {
	if len(variables) > 0 && g.named[variables[0].text] != nil {
		return g.named[variables[0].text].actual()
	}
	n := &node{}
	if g.nodes = append(g.nodes, n); len(variables) > 0 {
		g.named[variables[0].text] = n
	}
	return n
}

func (g *graph) link(from *node, d direction, to *node) { g.links = append(g.links, link{from, d, to}) }

func (g *graph) unify(a, b *node) (changed bool) {
	if a, b = a.actual(), b.actual(); a == b {
		return false
	}
	a.conditions, b.merged = append(a.conditions, b.conditions...), a
	return true
}

// merge returns the one link that leads to each node: from the sibling before it,
// or else from its parent.
func (g *graph) merge() map[*node]link {
	for {
		changed, neighbours := false, map[link]*node{}
		note := func(n *node, d direction, neighbour *node) {
			if known := neighbours[link{n.actual(), d, nil}]; known != nil {
				changed = g.unify(known, neighbour) || changed
			} else {
				neighbours[link{n.actual(), d, nil}] = neighbour
			}
		}
		for _, l := range g.links {
			if note(l.to, l.direction+1, l.from); l.direction == next {
				note(l.from, next, l.to)
			}
		}
		for i, l := range g.links {
			if before := neighbours[link{l.to.actual(), previous, nil}]; l.direction == child && before != nil && !g.circular(before, neighbours) {
				g.links[i].to, changed = before, true
			}
		}
		if changed {
			continue
		}
		incoming := map[*node]link{}
		for _, l := range g.links {
			if l = (link{l.from.actual(), l.direction, l.to.actual()}); l.direction == next || incoming[l.to].to == nil {
				incoming[l.to] = l
			}
		}
		return incoming
	}
}

// circular reports whether the siblings before n never end.
func (g *graph) circular(n *node, neighbours map[link]*node) bool {
	for range g.nodes {
		if n = neighbours[link{n.actual(), previous, nil}]; n == nil {
			return false
		}
	}
	return true
}

// formula returns the condition that the graph puts on one of its nodes.
func (g *graph) formula(l *lowering, head *node) formula {
	incoming, seen, cyclic := g.merge(), map[*node]bool{}, false
	var at func(n *node, by link) formula
	at = func(n *node, by link) formula {
		if seen[n] {
			cyclic = true
			return constraint.False
		}
		seen[n] = true
		conditions := slices.Clone(n.conditions)
		for _, other := range g.nodes {
			switch k := incoming[other]; {
			case k == by:
			case k.from == n:
				conditions = append(conditions, l.to(k.direction, at(k.to, k)))
			case k.to == n:
				conditions = append(conditions, l.to(k.direction+1, at(k.from, k)))
			}
		}
		return l.And(conditions...)
	}
	f := at(head.actual(), link{})
	for _, n := range g.nodes {
		if n.merged == nil && !seen[n] {
			f = l.And(f, l.to(anywhere, at(n, link{})))
		}
	}
	if cyclic {
		return constraint.False
	}
	return f
}
