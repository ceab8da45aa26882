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
	Below  []*Need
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
	Context, Document *Need
	Scopes            bool // it asks for namespaces
}

// Follow returns the need at the end of an edge, which it adds if it is new.
func (n *Need) Follow(test constraint.NameTest, deep, kept bool) *Need {
	test.ByURI, test.URI = false, ""
	edge := Edge{NewTest(test), deep, kept}
	i := slices.IndexFunc(n.Below, func(b *Need) bool { return b.Edge == edge })
	if i < 0 {
		i, n.Below = len(n.Below), append(n.Below, &Need{Edge: edge, Parent: n})
	}
	return n.Below[i]
}

// HasContent reports whether more is needed of a node than its start tag has.
func (n *Need) HasContent() bool {
	return n.Value || slices.ContainsFunc(n.Below, func(b *Need) bool { return b.Test.Kinds != constraint.Attribute })
}

// Prune removes the needs below n that lead to nothing, and reports whether n does so itself.
func (n *Need) Prune() bool {
	n.Below = slices.DeleteFunc(n.Below, (*Need).Prune)
	return len(n.Below) == 0 && !n.Kept && !n.Value
}

// Paths describes for people what is kept of n, which is written as given.
func (n *Need) Paths(written string, attributes bool) (paths []string) {
	if n.Value && n.Test.Kinds != constraint.Attribute {
		paths = append(paths, "the text of "+written)
	} else if n.Kept && len(n.Below) == 0 && (attributes || n.Test.Kinds != constraint.Attribute) {
		paths = append(paths, written)
	}
	for _, b := range n.Below {
		slash := "/"
		if b.Deep {
			slash = "//"
		}
		if written == "/" {
			slash = slash[1:]
		}
		paths = append(paths, b.Paths(written+slash+b.Test.String(), attributes || b.Kept && b.Test.Kinds != constraint.Attribute)...)
	}
	return paths
}
