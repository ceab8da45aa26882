// Package held has the part of a document that is held in memory for an expression that is not regular,
// and the description of which part that must be.
//
// A [Tree] is flat: a node takes a fixed number of bytes, and its string value is one slice that needs no
// copying. A tree of [Need] values says which nodes an expression can reach, so that the others are never
// held. This package only has the data; whoever reads the input fills it.
package held

import "github.com/pfgrep/pfgrep/constraint"

// A Tree lists nodes in document order, the document node first and an element's attributes before its
// children. It grows and shrinks at its end as the input is read, and lacks the nodes that no [Need] asks
// for.
//
// A node is open from [Tree.Add] until its builder sets End and To. In between, the builder appends the
// node's value to Text or Values, and adds its descendants.
type Tree struct {
	Nodes  []Node
	Text   []byte // the values of text nodes, in order, so that an element's value is one stretch of it
	Values []byte // the values of attributes, comments and processing instructions
}

// A Node is an entry in a [Tree].
type Node struct {
	Kind     constraint.Kind
	IsID     bool   // the node is an attribute that identifies its element
	Parent   int32  // -1 for the document node
	End      int32  // the index after its last descendant; zero while it is open
	Name     string // as written, with any prefix
	From, To int    // the range of its string value in Text or Values
	Scope    *Scope // the namespaces in force, for an element or an attribute
}

// Add appends an open node without a parent, whose value begins with the next byte. The result is valid
// until the next call.
func (t *Tree) Add(kind constraint.Kind, name string, scope *Scope) *Node {
	t.Nodes = append(t.Nodes, Node{})
	n := &t.Nodes[len(t.Nodes)-1]
	// The node is filled in place, because copying it from the stack would stall on the fresh stores.
	n.Kind = kind
	n.Parent = -1
	n.Name = name
	n.Scope = scope
	n.From = len(t.Values)
	if n.HasText() {
		n.From = len(t.Text)
	}
	return n
}

// nodeBytes is the size of a Node on a 64-bit machine.
const nodeBytes = 56

// Bytes returns roughly the memory that t takes.
func (t *Tree) Bytes() int64 {
	return int64(len(t.Nodes))*nodeBytes + int64(len(t.Text)+len(t.Values))
}

// HasText reports whether the value of n is in [Tree.Text].
func (n *Node) HasText() bool {
	return n.Kind&(constraint.Element|constraint.Text|constraint.Document) != 0
}

// Value returns the string value of a node that has ended.
func (t *Tree) Value(n *Node) []byte {
	if n.HasText() {
		return t.Text[n.From:n.To:n.To]
	}
	return t.Values[n.From:n.To:n.To]
}

// Expanded returns the parts of the name of n, and whether its prefix is declared.
func (n *Node) Expanded() (name constraint.Name, declared bool) {
	if n.Kind == constraint.Instruction {
		return constraint.Name{Local: n.Name}, true
	}
	name = constraint.SplitName(n.Name)
	if name.Prefix != "" || n.Kind == constraint.Element { // the default namespace is not for attributes
		name.URI = n.Scope.URIOf(name.Prefix)
	}
	return name, name.URI != "" || name.Prefix == ""
}
