package xpath

import (
	"slices"

	"github.com/pfgrep/pfgrep/constraint"
	"github.com/pfgrep/pfgrep/constraint/held"
)

// A ref refers to a node. Its high bits are the node's index in the tree. A namespace node is not in the
// tree, and has its element's index there and its own number, from one, in the low bits. So refs sort in
// document order.
type ref int64

// namespaceBits leaves room in a ref for an index of 32 bits, sign included.
const namespaceBits = 30

const documentRef ref = 0

func refTo(index int32) ref     { return ref(index) << namespaceBits }
func (r ref) index() int32      { return int32(r >> namespaceBits) }
func (r ref) isNamespace() bool { return r != refTo(r.index()) }

// inDocumentOrder sorts nodes and drops duplicates, in place.
func inDocumentOrder(nodes []ref) []ref {
	if len(nodes) < 2 {
		return nodes
	}
	slices.Sort(nodes)
	return slices.Compact(nodes)
}

// node returns the tree's entry for r, which for a namespace node is that of its element.
func (ev *Evaluator) node(r ref) *held.Node { return &ev.Tree.Nodes[r.index()] }

// parent returns a negative ref for the document node.
func (ev *Evaluator) parent(r ref) ref {
	if r.isNamespace() {
		return refTo(r.index())
	}
	return refTo(ev.node(r).Parent)
}

// encloses reports whether a node is another one or an ancestor of that.
func (ev *Evaluator) encloses(outer, inner int32) bool {
	end := ev.Tree.Nodes[outer].End
	return outer <= inner && (end == 0 || inner < end)
}

func (ev *Evaluator) isAttribute(index int32) bool {
	return ev.Tree.Nodes[index].Kind == constraint.Attribute
}

// namespaces lists the namespace nodes of r's element, in the order of their numbers.
func (ev *Evaluator) namespaces(r ref) []*held.Scope {
	all := append(ev.node(r).Scope.Bindings(), &held.Scope{Prefix: "xml", URI: held.XMLNamespace})
	slices.Reverse(all)
	return all
}

// namespace returns the declaration behind a namespace node.
func (ev *Evaluator) namespace(r ref) *held.Scope {
	number := r - refTo(r.index())
	return ev.namespaces(r)[number-1]
}

// value returns the string value of a node. If the node is open, it waits for it.
func (ev *Evaluator) value(r ref) []byte {
	switch n := ev.node(r); {
	case r.isNamespace():
		return []byte(ev.namespace(r).URI)
	case n.End == 0:
		ev.await(r.index())
		return nil
	default:
		return ev.Tree.Value(n)
	}
}

func (ev *Evaluator) name(r ref) (written string, parts constraint.Name) {
	if r.isNamespace() {
		prefix := ev.namespace(r).Prefix
		return prefix, constraint.Name{Local: prefix}
	}
	parts, _ = ev.node(r).Expanded()
	return ev.node(r).Name, parts
}

// end returns the index after the descendants of a node. If the node is open, it waits for it and returns zero.
func (ev *Evaluator) end(index int32) int32 {
	end := ev.Tree.Nodes[index].End
	if end == 0 {
		ev.await(index)
	}
	return end
}

// endFor is end for a search among a node's attributes or children, and waits only where it must.
func (ev *Evaluator) endFor(index int32, test *held.Test) int32 {
	nodes := ev.Tree.Nodes
	if test.Kinds == constraint.Attribute {
		// Attributes are complete as soon as their element begins.
		end := index + 1
		for int(end) < len(nodes) && nodes[end].Kind == constraint.Attribute && nodes[end].Parent == index {
			end++
		}
		return end
	}
	if end := nodes[index].End; end != 0 {
		return end
	}
	if ev.Hasty && ev.mayGuess(index) {
		ev.Guesses = append(ev.Guesses, Guess{index, test})
		ev.provisional++
		return int32(len(nodes))
	}
	ev.await(index)
	return 0
}

// mayGuess reports whether an open node is an ancestor whose children have begun before the context node. Those
// of an attribute's own element are all still to come.
func (ev *Evaluator) mayGuess(open int32) bool {
	context := &ev.Tree.Nodes[ev.context]
	return open < ev.context && (context.Kind != constraint.Attribute || context.Parent != open)
}
