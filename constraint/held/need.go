package held

import (
	"slices"

	"github.com/pfgrep/pfgrep/constraint"
)

// A Need stands for the nodes at the end of a path, which an expression may look at.
// The ancestors of a node that is held are held too, with their names.
type Need struct {
	Edge
	Value  bool // their string value is needed
	Parent *Need
	Below  []*Need // one for each distinct edge
}

// An Edge leads from the nodes of one need to those of the next.
type Edge struct {
	Test Test // never asks for a namespace
	Deep bool // to descendants, and not only to children or attributes
	// Kept nodes outlast their end. The others are only needed as the ancestors of a
	// context node, and what is kept below one of them goes when it ends.
	Kept bool
}

// Needs is all that an expression may look at.
type Needs struct {
	Context, Document *Need // the roots of its relative and of its absolute paths
	Scopes            bool  // it asks for namespaces
}

// Follow returns the need at the end of an edge, which it adds if it is new. The edge ignores any
// namespace in the test, which can only make more nodes be held.
func (n *Need) Follow(test constraint.NameTest, deep, kept bool) *Need {
	test.ByURI, test.URI = false, ""
	edge := Edge{Test: NewTest(test), Deep: deep, Kept: kept}
	for _, below := range n.Below {
		if below.Edge == edge {
			return below
		}
	}
	below := &Need{Edge: edge, Parent: n}
	n.Below = append(n.Below, below)
	return below
}

// isAttribute reports whether the nodes of n are all attributes.
func (n *Need) isAttribute() bool { return n.Test.Kinds == constraint.Attribute }

// HasContent reports whether more is needed of a node than its start tag has.
func (n *Need) HasContent() bool {
	return n.Value || slices.ContainsFunc(n.Below, func(below *Need) bool { return !below.isAttribute() })
}

// Prune removes the needs below n that lead to nothing, and reports whether n does so itself.
func (n *Need) Prune() bool {
	n.Below = slices.DeleteFunc(n.Below, (*Need).Prune)
	return len(n.Below) == 0 && !n.Kept && !n.Value
}

// Paths describes for people what is kept of n, whose own path is written. Attributes are only listed if
// attributes is set, or if they are below a node that is kept.
func (n *Need) Paths(written string, attributes bool) (paths []string) {
	if n.Value && !n.isAttribute() {
		paths = append(paths, "the text of "+written)
	} else if n.Kept && len(n.Below) == 0 && (attributes || !n.isAttribute()) {
		paths = append(paths, written)
	}
	for _, below := range n.Below {
		slash := "/"
		if below.Deep {
			slash = "//"
		}
		if written == "/" {
			slash = slash[1:]
		}
		path := written + slash + below.Test.String()
		paths = append(paths, below.Paths(path, attributes || below.Kept && !below.isAttribute())...)
	}
	return paths
}
