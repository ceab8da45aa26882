package xpath

import (
	"slices"

	"github.com/pfgrep/pfgrep/constraint"
	"github.com/pfgrep/pfgrep/constraint/held"
)

// A ref is a node: its index in the tree, and for a namespace node, which is not
// there, its element's index and its own number from one. Refs are in document order.
type ref int64

const namespaceBits = 30

func refTo(index int32) ref     { return ref(index) << namespaceBits }
func (r ref) index() int32      { return int32(r >> namespaceBits) }
func (r ref) isNamespace() bool { return r != refTo(r.index()) }

func (e *Evaluator) node(r ref) *held.Node { return &e.Tree.Nodes[r.index()] }

// parent is negative for the document node.
func (e *Evaluator) parent(r ref) ref {
	if r.isNamespace() {
		return refTo(r.index())
	}
	return refTo(e.node(r).Parent)
}

func (e *Evaluator) namespaces(r ref) []*held.Scope {
	all := append(e.node(r).Scope.Bindings(), &held.Scope{Prefix: "xml", URI: held.XMLNamespace})
	slices.Reverse(all)
	return all
}

func (e *Evaluator) namespace(r ref) *held.Scope { return e.namespaces(r)[r-refTo(r.index())-1] }

func (e *Evaluator) value(r ref) []byte {
	switch n := e.node(r); {
	case r.isNamespace():
		return []byte(e.namespace(r).URI)
	case n.End == 0:
		e.await(r.index())
		return nil
	default:
		return e.Tree.Value(n)
	}
}

func (e *Evaluator) name(r ref) (written string, parts constraint.Name) {
	if r.isNamespace() {
		prefix := e.namespace(r).Prefix
		return prefix, constraint.Name{Local: prefix}
	}
	parts, _ = e.node(r).Expanded()
	return e.node(r).Name, parts
}

// end returns the index after the descendants of a node, for which it waits.
func (e *Evaluator) end(index int32) int32 {
	end := e.Tree.Nodes[index].End
	if end == 0 {
		e.await(index)
	}
	return end
}

// endFor returns the index up to which a node's attributes or children are offered to a test.
func (e *Evaluator) endFor(index int32, test *held.Test) int32 {
	nodes := e.Tree.Nodes
	switch end := nodes[index].End; {
	case test.Kinds == constraint.Attribute:
		for end = index + 1; int(end) < len(nodes) && nodes[end].Kind == constraint.Attribute && nodes[end].Parent == index; {
			end++
		}
		return end
	case end != 0:
		return end
	case e.Hasty && index < e.context && (nodes[e.context].Kind != constraint.Attribute || nodes[e.context].Parent != index):
		e.Guesses, e.doubts = append(e.Guesses, Guess{index, test}), e.doubts+1
		return int32(len(nodes))
	}
	e.await(index)
	return 0
}

// downward appends the nodes at the end of a path over children and attributes.
func (e *Evaluator) downward(from int32, tests []held.Test, found []ref) []ref {
	nodes, test := e.Tree.Nodes, &tests[0]
	for i, end := from+1, e.endFor(from, test); 0 < i && i < end; i = nodes[i].End {
		switch {
		case !test.Passes(&nodes[i]):
		case len(tests) == 1:
			found = append(found, refTo(i))
		default:
			found = e.downward(i, tests[1:], found)
		}
	}
	return found
}

// A gatherer appends the nodes on an axis that pass a test, in the order of the axis.
type gatherer struct {
	*Evaluator
	test  *held.Test
	found []ref
	limit int // on the length of found, beyond which no node matters
}

func (g *gatherer) offer(index int32) (more bool) {
	if g.test.Passes(&g.Tree.Nodes[index]) {
		g.found = append(g.found, refTo(index))
	}
	return len(g.found) < g.limit
}

func (g *gatherer) self(r ref) {
	if !r.isNamespace() {
		g.offer(r.index())
	} else if g.test.Kinds == anyKind {
		g.found = append(g.found, r)
	}
}

func (g *gatherer) ancestors(r ref) {
	for r = g.parent(r); r >= 0 && g.offer(r.index()); {
		r = g.parent(r)
	}
}

func (g *gatherer) isAttribute(index int32) bool {
	return g.Tree.Nodes[index].Kind == constraint.Attribute
}

// siblings stops at one that is open, as that is the last so far.
func (g *gatherer) siblings(from, to int32) {
	for i := from; 0 < i && i < to && (g.isAttribute(i) || g.offer(i)); {
		i = g.Tree.Nodes[i].End
	}
}

func (g *gatherer) span(from, to int32) {
	for i := from; i < to && (g.isAttribute(i) || g.offer(i)); {
		i++
	}
}

// below is for the child and the attribute axis, which the test tells apart.
func (g *gatherer) below(r ref) {
	nodes, end := g.Tree.Nodes, g.endFor(r.index(), g.test)
	for i := r.index() + 1; 0 < i && i < end && g.offer(i); {
		i = nodes[i].End
	}
}

func (g *gatherer) earlierSiblings(r ref) {
	nodes, parent := g.Tree.Nodes, g.node(r).Parent
	for i := r.index() - 1; i > parent; i-- {
		for nodes[i].Parent != parent {
			i = nodes[i].Parent
		}
		if g.isAttribute(i) || !g.offer(i) {
			return
		}
	}
}

func (g *gatherer) preceding(r ref) {
	for i, ancestor := r.index()-1, g.node(r).Parent; i > 0; i-- {
		if i == ancestor {
			ancestor = g.Tree.Nodes[i].Parent
		} else if !g.isAttribute(i) && !g.offer(i) {
			return
		}
	}
}

func (g *gatherer) following(r ref) {
	if last := g.end(0); r.isNamespace() {
		g.span(r.index()+1, last)
	} else {
		g.span(g.node(r).End, last)
	}
}

func (g *gatherer) namespaceNodes(r ref) {
	if g.node(r).Kind != constraint.Element {
		return
	}
	for i, s := range g.namespaces(r) {
		if g.test.Kinds&constraint.Element != 0 && g.test.Prefix == "" && (!g.test.ByLocal || g.test.Local == s.Prefix) {
			g.found = append(g.found, r+ref(i+1))
		}
	}
}

// inward makes an axis empty from a namespace node.
func inward(axis func(*gatherer, ref)) func(*gatherer, ref) {
	return func(g *gatherer, r ref) {
		if !r.isNamespace() {
			axis(g, r)
		}
	}
}

var descendants = inward(func(g *gatherer, r ref) { g.span(r.index()+1, g.end(r.index())) })

var gatherers = map[string]func(*gatherer, ref){
	"self": (*gatherer).self, "ancestor": (*gatherer).ancestors, "following": (*gatherer).following, "preceding": (*gatherer).preceding,
	"child": inward((*gatherer).below), "attribute": inward((*gatherer).below), "descendant": descendants,
	"namespace": inward((*gatherer).namespaceNodes), "preceding-sibling": inward((*gatherer).earlierSiblings),
	"ancestor-or-self": func(g *gatherer, r ref) {
		g.self(r)
		g.ancestors(r)
	},
	"descendant-or-self": func(g *gatherer, r ref) {
		g.self(r)
		descendants(g, r)
	},
	"parent": func(g *gatherer, r ref) {
		if r > 0 {
			g.offer(g.parent(r).index())
		}
	},
	"following-sibling": inward(func(g *gatherer, r ref) {
		if r > 0 && !g.isAttribute(r.index()) {
			g.siblings(g.node(r).End, g.end(g.node(r).Parent))
		}
	}),
}

// covering drops from some nodes those from which an axis leads nowhere new.
func (e *Evaluator) covering(axis string, from []ref) []ref {
	if len(from) < 2 || slices.ContainsFunc(from, ref.isNamespace) {
		return from
	}
	switch axis {
	case "preceding":
		return from[len(from)-1:]
	case "following":
		i := 0
		for i+1 < len(from) && from[i+1].index() < e.node(from[i]).End {
			i++
		}
		return from[i : i+1]
	case "descendant":
		outermost, end := e.list(), int32(0)
		for _, r := range from {
			if r.index() >= end {
				*outermost, end = append(*outermost, r), e.node(r).End
			}
		}
		return *outermost
	}
	return from
}

func inOrder(nodes []ref) []ref {
	if len(nodes) < 2 {
		return nodes
	}
	slices.Sort(nodes)
	return slices.Compact(nodes)
}
