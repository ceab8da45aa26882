package xpath

import (
	"github.com/pfgrep/pfgrep/constraint"
	"github.com/pfgrep/pfgrep/constraint/held"
)

// The loops in this file go from a node to its next sibling by its End. That is zero for an open node, which is
// the last of its siblings so far; hence their condition 0 < i.

// appendPlainPath appends the nodes at the end of a path over children and attributes, with a test for each step.
func (ev *Evaluator) appendPlainPath(found []ref, from int32, tests []held.Test) []ref {
	nodes, test := ev.Tree.Nodes, &tests[0]
	end := ev.endFor(from, test)
	for i := from + 1; 0 < i && i < end; i = nodes[i].End {
		switch {
		case !test.Passes(&nodes[i]):
		case len(tests) == 1:
			found = append(found, refTo(i))
		default:
			found = ev.appendPlainPath(found, i, tests[1:])
		}
	}
	return found
}

// A gathering is the search along one axis from one node. It runs no predicates, so there is one at a time.
type gathering struct {
	test  *held.Test
	found []ref
	limit int // on the length of found, beyond which no node matters
	// The ancestors before this node have been gathered from an earlier one. It only holds for one search.
	outermost ref
}

// A gatherer offers the nodes on an axis to the evaluator's gathering, in the order of the axis.
type gatherer func(ev *Evaluator, from ref)

var gatherers = map[string]gatherer{
	"self":               (*Evaluator).gatherSelf,
	"parent":             (*Evaluator).gatherParent,
	"ancestor":           (*Evaluator).gatherAncestors,
	"ancestor-or-self":   withSelf((*Evaluator).gatherAncestors),
	"following":          (*Evaluator).gatherFollowing,
	"preceding":          (*Evaluator).gatherPreceding,
	"child":              notFromNamespace((*Evaluator).gatherChildren),
	"attribute":          notFromNamespace((*Evaluator).gatherChildren),
	"namespace":          notFromNamespace((*Evaluator).gatherNamespaces),
	"descendant":         notFromNamespace((*Evaluator).gatherDescendants),
	"descendant-or-self": withSelf(notFromNamespace((*Evaluator).gatherDescendants)),
	"following-sibling":  notFromNamespace((*Evaluator).gatherFollowingSiblings),
	"preceding-sibling":  notFromNamespace((*Evaluator).gatherPrecedingSiblings),
}

// notFromNamespace makes an axis empty from a namespace node.
func notFromNamespace(gather gatherer) gatherer {
	return func(ev *Evaluator, from ref) {
		if !from.isNamespace() {
			gather(ev, from)
		}
	}
}

func withSelf(gather gatherer) gatherer {
	return func(ev *Evaluator, from ref) {
		ev.gatherSelf(from)
		gather(ev, from)
	}
}

// offer adds a node to the gathering if it passes the test, and reports whether more are wanted.
func (ev *Evaluator) offer(index int32) (more bool) {
	g := &ev.gathering
	if g.test.Passes(&ev.Tree.Nodes[index]) {
		g.found = append(g.found, refTo(index))
	}
	return len(g.found) < g.limit
}

// offerRange offers the nodes in a range of indexes, apart from attributes.
func (ev *Evaluator) offerRange(from, to int32) {
	for i := from; i < to; i++ {
		if !ev.isAttribute(i) && !ev.offer(i) {
			return
		}
	}
}

func (ev *Evaluator) gatherSelf(from ref) {
	if !from.isNamespace() {
		ev.offer(from.index())
	} else if g := &ev.gathering; g.test.Kinds == anyKind {
		g.found = append(g.found, from) // On this axis, only node() takes a namespace node.
	}
}

func (ev *Evaluator) gatherParent(from ref) {
	if from != documentRef {
		ev.offer(ev.parent(from).index())
	}
}

func (ev *Evaluator) gatherAncestors(from ref) {
	outermost := ev.gathering.outermost
	ev.gathering.outermost = documentRef
	for r := ev.parent(from); r >= outermost; r = ev.parent(r) {
		if !ev.offer(r.index()) {
			return
		}
	}
}

// gatherChildren serves the child axis and the attribute axis, which the test tells apart.
func (ev *Evaluator) gatherChildren(from ref) {
	nodes := ev.Tree.Nodes
	end := ev.endFor(from.index(), ev.gathering.test)
	for i := from.index() + 1; 0 < i && i < end; i = nodes[i].End {
		if !ev.offer(i) {
			return
		}
	}
}

func (ev *Evaluator) gatherDescendants(from ref) { ev.offerRange(from.index()+1, ev.end(from.index())) }

func (ev *Evaluator) gatherFollowingSiblings(from ref) {
	if from == documentRef || ev.isAttribute(from.index()) {
		return
	}
	end := ev.end(ev.node(from).Parent)
	for i := ev.node(from).End; 0 < i && i < end; i = ev.Tree.Nodes[i].End {
		if !ev.isAttribute(i) && !ev.offer(i) {
			return
		}
	}
}

func (ev *Evaluator) gatherPrecedingSiblings(from ref) {
	nodes, parent := ev.Tree.Nodes, ev.node(from).Parent
	for i := from.index() - 1; i > parent; i-- {
		// The node before a sibling is the previous sibling or its last descendant.
		for nodes[i].Parent != parent {
			i = nodes[i].Parent
		}
		if ev.isAttribute(i) || !ev.offer(i) {
			return
		}
	}
}

func (ev *Evaluator) gatherPreceding(from ref) {
	ancestor := ev.node(from).Parent // the next one to pass over
	for i := from.index() - 1; i > 0; i-- {
		if i == ancestor {
			ancestor = ev.Tree.Nodes[i].Parent
		} else if !ev.isAttribute(i) && !ev.offer(i) {
			return
		}
	}
}

func (ev *Evaluator) gatherFollowing(from ref) {
	end := ev.end(documentRef.index())
	if from.isNamespace() {
		ev.offerRange(from.index()+1, end)
	} else {
		ev.offerRange(ev.node(from).End, end)
	}
}

// gatherNamespaces takes the test as one for elements. A namespace node's local name is the prefix it declares.
func (ev *Evaluator) gatherNamespaces(from ref) {
	g := &ev.gathering
	if ev.node(from).Kind != constraint.Element || g.test.Kinds&constraint.Element == 0 || g.test.Prefix != "" {
		return
	}
	for i, declaration := range ev.namespaces(from) {
		if !g.test.ByLocal || g.test.Local == declaration.Prefix {
			g.found = append(g.found, from+ref(i+1))
		}
	}
}
