package held

import "github.com/pfgrep/pfgrep/constraint"

// A Test is a [constraint.NameTest] for the nodes of a tree.
type Test struct {
	constraint.NameTest
	written string // the one name that passes, if there is just one; it spares taking names apart
}

// NewTest prepares a name test for use on nodes.
func NewTest(t constraint.NameTest) Test {
	switch {
	case !t.ByLocal || !t.ByPrefix:
		return Test{NameTest: t}
	case t.Prefix == "":
		return Test{t, t.Local}
	}
	return Test{t, t.Prefix + ":" + t.Local}
}

// Passes reports whether n passes the test.
func (t *Test) Passes(n *Node) bool {
	switch {
	case t.Kinds&n.Kind == 0:
		return false
	case t.written == "":
		return t.passesParts(n)
	case n.Name == t.written:
		return true
	}
	// The name can still differ in letter case alone, which keeps its length.
	return t.Lowered && len(n.Name) == len(t.written) && t.passesParts(n)
}

// passesParts compares the name of n with the test, part by part.
func (t *Test) passesParts(n *Node) bool {
	if !t.ByLocal && !t.ByPrefix && !t.ByURI {
		return true
	}
	name, declared := n.Expanded()
	if t.Lowered {
		name.Prefix, name.Local = constraint.Lower(name.Prefix), constraint.Lower(name.Local)
	}
	return (!t.ByLocal || t.Local == name.Local) &&
		(!t.ByPrefix || t.Prefix == name.Prefix) &&
		(!t.ByURI || declared && t.URI == name.URI)
}
