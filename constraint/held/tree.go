// Package held has the part of a document that is held in memory for an expression
// that is not regular, and the description of which part that must be.
package held

import "github.com/pfgrep/pfgrep/constraint"

// A Tree lists nodes in document order, the document node first and an element's
// attributes before its children. It grows and shrinks at its end as the input is
// read, and lacks the nodes that no [Need] asks for.
type Tree struct {
	Nodes  []Node
	Text   []byte // of text nodes, in order, so that an element's value is one stretch of it
	Values []byte // of attributes, comments and processing instructions
}

// A Node is an entry in a [Tree].
type Node struct {
	Kind     constraint.Kind
	IsID     bool   // for an attribute
	Parent   int32  // -1 for the document node
	End      int32  // the index after its last descendant; zero while it is open
	Name     string // as written
	From, To int    // its string value
	Scope    *Scope // of an element or an attribute
}

// Add appends an open node without a parent, whose value begins with the next byte. The
// result is valid until the next call.
func (t *Tree) Add(kind constraint.Kind, name string, scope *Scope) *Node {
	t.Nodes = append(t.Nodes, Node{})
	n := &t.Nodes[len(t.Nodes)-1] // field by field, as a copy would stall on the fresh stores
	if n.Kind, n.Parent, n.Name, n.Scope, n.From = kind, -1, name, scope, len(t.Values); n.HasText() {
		n.From = len(t.Text)
	}
	return n
}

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
	if name = constraint.SplitName(n.Name); name.Prefix != "" || n.Kind == constraint.Element {
		name.URI = n.Scope.URIOf(name.Prefix)
	}
	return name, name.URI != "" || name.Prefix == ""
}

// A Scope is a namespace declaration with those around it. Nil has none.
type Scope struct {
	Prefix, URI string
	Outer       *Scope
}

// XMLNamespace is what the prefix xml stands for without a declaration.
const XMLNamespace = "http://www.w3.org/XML/1998/namespace"

// URIOf returns "" for a prefix that is not declared.
func (s *Scope) URIOf(prefix string) string {
	for ; s != nil; s = s.Outer {
		if s.Prefix == prefix {
			return s.URI
		}
	}
	if prefix == "xml" {
		return XMLNamespace
	}
	return ""
}

// Bindings lists the declarations in force, the innermost first.
func (s *Scope) Bindings() (bindings []*Scope) {
	for hidden := map[string]bool{"xml": true}; s != nil; s = s.Outer {
		if !hidden[s.Prefix] && s.URI != "" {
			bindings = append(bindings, s)
		}
		hidden[s.Prefix] = true
	}
	return bindings
}

// A Test is a [constraint.NameTest] for the nodes of a tree.
type Test struct {
	constraint.NameTest
	written string // the one name that passes, if there is just one
}

// NewTest prepares a test.
func NewTest(t constraint.NameTest) Test {
	switch {
	case !t.ByLocal || !t.ByPrefix:
		return Test{NameTest: t}
	case t.Prefix == "":
		return Test{t, t.Local}
	}
	return Test{t, t.Prefix + ":" + t.Local}
}

// Passes applies the test.
func (t *Test) Passes(n *Node) bool {
	return t.Kinds&n.Kind != 0 && (n.Name == t.written && n.Name != "" || (t.written == "" || t.Lowered && len(t.written) == len(n.Name)) && t.passesParts(n))
}

func (t *Test) passesParts(n *Node) bool {
	if !t.ByLocal && !t.ByPrefix && !t.ByURI {
		return true
	}
	name, declared := n.Expanded()
	if t.Lowered {
		name.Prefix, name.Local = constraint.Lower(name.Prefix), constraint.Lower(name.Local)
	}
	return (!t.ByLocal || t.Local == name.Local) && (!t.ByPrefix || t.Prefix == name.Prefix) && (!t.ByURI || declared && t.URI == name.URI)
}
