package datalog

import (
	"slices"

	"github.com/pfgrep/pfgrep/constraint"
)

// A graph has the variables of a rule's body as vertices, and the relations between them as links.
//
// A node of a document has one parent and one neighbour on each side. Merging the
// vertices that must therefore be equal leaves a forest, or a cycle that nothing
// satisfies; so every rule can be read as nested conditions (the paper's Lemma 5.5).
type graph struct {
	vertices []*vertex
	named    map[string]*vertex
	links    []link
}

// A vertex stands for one node of the document. Vertices form a union-find structure, and only the
// conditions of a representative count.
type vertex struct {
	conditions []formula
	mergedInto *vertex // nil for a representative
}

// A link says that one vertex is a child, or the next sibling, of another.
type link struct {
	from *vertex
	axis axis // child or next
	to   *vertex
}

func (v *vertex) representative() *vertex {
	for v.mergedInto != nil {
		v = v.mergedInto
	}
	return v
}

func (v *vertex) require(condition formula) {
	v = v.representative()
	v.conditions = append(v.conditions, condition)
}

// unify merges two vertices, and reports whether they were distinct.
func unify(a, b *vertex) bool {
	a, b = a.representative(), b.representative()
	if a == b {
		return false
	}
	a.conditions = append(a.conditions, b.conditions...)
	b.mergedInto = a
	return true
}

func (g *graph) newVertex() *vertex {
	v := &vertex{}
	g.vertices = append(g.vertices, v)
	return v
}

// vertexOf returns the vertex of the first of some variables, or a new vertex if there is no variable.
func (g *graph) vertexOf(variables []argument) *vertex {
	if len(variables) == 0 {
		return g.newVertex()
	}
	name := variables[0].text
	if g.named[name] == nil {
		g.named[name] = g.newVertex()
	}
	return g.named[name].representative()
}

func (g *graph) link(from *vertex, a axis, to *vertex) { g.links = append(g.links, link{from, a, to}) }

// neighbours has the parent, the next sibling and the previous sibling of each vertex, where known.
type neighbours map[side]*vertex

type side struct {
	of   *vertex
	axis axis
}

func (n neighbours) get(of *vertex, a axis) *vertex { return n[side{of.representative(), a}] }

// add records a neighbour. If one is known already, it merges the two, and reports whether they were distinct.
func (n neighbours) add(of *vertex, a axis, neighbour *vertex) bool {
	if known := n.get(of, a); known != nil {
		return unify(known, neighbour)
	}
	n[side{of.representative(), a}] = neighbour
	return false
}

// mergeOnce does one round of merging, and reports whether it changed the graph.
func (g *graph) mergeOnce() (changed bool) {
	known := neighbours{}
	for _, k := range g.links {
		changed = known.add(k.to, k.axis.reverse(), k.from) || changed
		if k.axis == next {
			changed = known.add(k.from, next, k.to) || changed
		}
	}
	// Siblings have one parent, so a link to a child moves leftward until it meets the others.
	for i, k := range g.links {
		before := known.get(k.to, previous)
		if k.axis == child && before != nil && !g.siblingsCycle(before, known) {
			g.links[i].to = before
			changed = true
		}
	}
	return changed
}

// siblingsCycle reports whether the siblings before v never end.
func (g *graph) siblingsCycle(v *vertex, known neighbours) bool {
	for range g.vertices {
		v = known.get(v, previous)
		if v == nil {
			return false
		}
	}
	return true
}

// merge merges all vertices that must be equal. It returns the one link that then leads to each vertex:
// from the sibling before it, or else from its parent.
func (g *graph) merge() map[*vertex]link {
	for changed := true; changed; {
		changed = g.mergeOnce()
	}
	incoming := map[*vertex]link{}
	for _, k := range g.links {
		k.from, k.to = k.from.representative(), k.to.representative()
		if _, hasOne := incoming[k.to]; !hasOne || k.axis == next {
			incoming[k.to] = k
		}
	}
	return incoming
}

// formula returns the condition that the graph puts on one of its vertices.
func (g *graph) formula(l *lowering, head *vertex) formula {
	t := traversal{lowering: l, vertices: g.vertices, incoming: g.merge(), seen: map[*vertex]bool{}}
	condition := t.conditionAt(head.representative(), link{})
	// A component that is not linked to the head may be satisfied anywhere in the document.
	for _, v := range g.vertices {
		if v.mergedInto == nil && !t.seen[v] {
			condition = l.And(condition, l.along(anywhere, t.conditionAt(v, link{})))
		}
	}
	if t.foundCycle {
		return constraint.False
	}
	return condition
}

// A traversal goes depth first through a merged graph, along links in both directions.
type traversal struct {
	*lowering
	vertices   []*vertex
	incoming   map[*vertex]link
	seen       map[*vertex]bool
	foundCycle bool
}

// conditionAt returns the conditions on v, and nested in them those on all vertices that it is linked to,
// except by the link over which the traversal arrived.
func (t *traversal) conditionAt(v *vertex, arrival link) formula {
	if t.seen[v] {
		t.foundCycle = true
		return constraint.False
	}
	t.seen[v] = true
	conditions := slices.Clone(v.conditions)
	for _, other := range t.vertices {
		switch k := t.incoming[other]; {
		case k == arrival:
		case k.from == v:
			conditions = append(conditions, t.along(k.axis, t.conditionAt(k.to, k)))
		case k.to == v:
			conditions = append(conditions, t.along(k.axis.reverse(), t.conditionAt(k.from, k)))
		}
	}
	return t.And(conditions...)
}
