// Package heldtree builds the trees of [held.Node] in which a part of the input is kept in memory,
// for the fields of a pattern and for the programs that reshape a document.
//
// The caller decides which nodes go in. The [Builder] keeps the tree's invariants: document order, each
// node's parent and end, and the stretch of bytes that is its string value. A step takes amortized constant
// time, apart from copying text, and a builder that is reset allocates nothing until it outgrows its last tree.
package heldtree

import (
	"math"
	"slices"

	"github.com/pfgrep/pfgrep/constraint"
	"github.com/pfgrep/pfgrep/constraint/held"
	"github.com/pfgrep/pfgrep/locate/internal/budget"
)

// A Layout says how the nodes of a tree are stored.
type Layout uint8

const (
	// Flat keeps the nodes in one slice, for a tree that stays small and often shrinks. See [Builder.Tree].
	Flat Layout = iota
	// Paged never moves a node, for a tree that may grow large. See [Builder.Pages].
	Paged
)

// noNode is the parent of the document node.
const noNode = -1

// A Builder grows and shrinks a tree at its end. It must be reset before its first use.
//
// A node is open from [Builder.Begin] to [Builder.End]. The open nodes are the innermost one and its
// ancestors, so the tree itself is the stack. The first node is the document node, and an element's
// attributes come before its children. The tree may be read between any two calls.
type Builder struct {
	pages  held.Pages // in the flat layout, all nodes are on its last page
	layout Layout
	open   int32 // the index of the innermost open node, or noNode
}

// Reset empties the tree and keeps its memory. Assign the zero Builder first to let go of that.
func (b *Builder) Reset(layout Layout) {
	b.pages.Reset()
	b.layout = layout
	b.open = noNode
}

// Tree returns the tree in the [Flat] layout. The pointer stays valid as the tree changes.
func (b *Builder) Tree() *held.Tree { return &b.pages.Tree }

// Pages returns the tree in the [Paged] layout. The pointer stays valid as the tree changes.
func (b *Builder) Pages() *held.Pages { return &b.pages }

// Len returns the number of nodes, which is the index that the next one gets.
func (b *Builder) Len() int32 { return b.pages.Len() }

// Bytes returns roughly the memory that the tree takes.
func (b *Builder) Bytes() int64 { return b.pages.Bytes() }

// At returns the node with an index. The result is valid until the next node is added.
func (b *Builder) At(index int32) *held.Node {
	if b.layout == Paged {
		return b.pages.At(index)
	}
	return &b.pages.Nodes[index]
}

// Innermost returns the innermost open node. The result is valid until the next node is added.
func (b *Builder) Innermost() *held.Node { return b.At(b.open) }

// Begin adds an open node inside the innermost one. The result is valid until the next node is added.
func (b *Builder) Begin(kind constraint.Kind, name string, scope *held.Scope) *held.Node {
	var node *held.Node
	if b.layout == Paged {
		node = b.pages.Add(kind, name, scope)
	} else {
		node = b.pages.Tree.Add(kind, name, scope)
	}
	node.Parent = b.open
	b.open = b.Len() - 1
	return node
}

// End ends the innermost open node, which the caller has at hand from [Builder.Innermost] or [Builder.At].
func (b *Builder) End(innermost *held.Node) {
	innermost.End = b.Len()
	if innermost.HasText() {
		innermost.To = len(b.pages.Text)
	} else {
		innermost.To = len(b.pages.Values)
	}
	b.open = innermost.Parent
}

// Attribute adds a whole attribute, without children, to the innermost open element. It does the work of
// Begin and End itself, because fields on attributes are common and those calls would be much of their cost.
func (b *Builder) Attribute(name string, scope *held.Scope, value []byte, isID bool) {
	var node *held.Node
	if b.layout == Paged {
		node = b.pages.Add(constraint.Attribute, name, scope)
	} else {
		node = b.pages.Tree.Add(constraint.Attribute, name, scope)
	}
	b.AppendValue(value)
	node.IsID = isID
	node.Parent = b.open
	node.End = b.Len()
	node.To = len(b.pages.Values)
}

// AppendText adds character data to the string value of the document node and of all open elements
// and text nodes. No text node has to be open: the value of an element may be needed without its children.
func (b *Builder) AppendText(text []byte) { b.pages.Text = append(b.pages.Text, text...) }

// ReserveText makes room for size more bytes of character data. It doubles the room, so that a large
// tree's text is copied once on average, where append would copy it about four times.
func (b *Builder) ReserveText(size int) {
	text := b.pages.Text
	if len(text)+size > cap(text) {
		b.pages.Text = append(make([]byte, 0, 2*len(text)+size), text...)
	}
}

// AppendValue adds bytes to the value of the open attribute, comment or processing instruction.
func (b *Builder) AppendValue(value []byte) { b.pages.Values = append(b.pages.Values, value...) }

// A Mark is the place in a tree at which a node begins.
type Mark struct {
	Index  int32 // the index of the node
	values int   // the length of the tree's Values before the node
}

// Mark returns the place at which the next node will begin.
func (b *Builder) Mark() Mark { return Mark{Index: b.Len(), values: len(b.pages.Values)} }

// Drop removes the node at a mark, which has ended, and all nodes after it. Their character data stays
// in the values of the open nodes, unless [Builder.DropText] removes it.
// In the [Paged] layout, only the node that was added last may be dropped.
func (b *Builder) Drop(mark Mark) {
	dropped := int(b.Len() - mark.Index)
	b.pages.Nodes = b.pages.Nodes[:len(b.pages.Nodes)-dropped]
	b.pages.Values = b.pages.Values[:mark.values]
}

// DropText removes the character data of a node that is about to be dropped. The string values
// of the open nodes lack it from then on.
func (b *Builder) DropText(node *held.Node) {
	if node.HasText() {
		b.pages.Text = b.pages.Text[:node.From]
	}
}

// These are about as much as one batch adds to a tree at most, unless it has a long tag.
const (
	batchBytes = 2 << 20
	batchNodes = 1 << 15
)

// Resize prepares a tree in the [Flat] layout for one more batch, within about maxBytes. It makes room in a large
// tree in a way that leaves little garbage, and gives memory back if most of it is unused, as after one large
// record. It takes amortized constant time. Pointers to nodes are invalid after it.
func (b *Builder) Resize(maxBytes int64) {
	t := b.Tree()
	t.Text = resized(t.Text, batchBytes, maxBytes)
	t.Values = resized(t.Values, batchBytes, maxBytes)
	t.Nodes = resized(t.Nodes, batchNodes, maxBytes)
}

func resized[T any](list []T, perBatch int, maxBytes int64) []T {
	switch {
	case cap(list) > 4*len(list)+2*perBatch:
		return slices.Clone(list)
	case len(list) > perBatch:
		return budget.Grow(list, perBatch, min(maxBytes, math.MaxInt64/2)+2*batchBytes)
	}
	return list
}
