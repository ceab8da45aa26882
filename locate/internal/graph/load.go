package graph

import (
	"bytes"
	"slices"

	"github.com/pfgrep/pfgrep/constraint"
	"github.com/pfgrep/pfgrep/constraint/held"
	"github.com/pfgrep/pfgrep/locate/internal/reshape"
)

// Load makes g the graph of a tree that has no comments and no processing instructions. In an attribute
// that is named in refs, each word becomes an edge to the first element with that id, if there is one.
func (g *Graph) Load(tree *held.Pages, budget *reshape.Budget, refs []string) {
	g.Reset(budget)
	l := loader{Graph: g, tree: tree, refs: refs}
	l.addNodes()
	var members []Member
	for node, index := range g.Origins {
		members = l.appendMembers(members[:0], index)
		g.Set(Node(node), members)
	}
}

// A loader is the state of one call of [Graph.Load]. It makes all nodes before any edge,
// because a reference may point forward.
type loader struct {
	*Graph
	tree *held.Pages
	refs []string
	// ids has the first element with each id, if there are refs. No element
	// is the Root, so that value says that an id is unknown.
	ids   map[string]Node
	label []byte // a buffer that is reused
}

// addNodes makes a node for the document and for each element and attribute, and notes the ids.
func (l *loader) addNodes() {
	size := l.tree.Len()
	l.nodeAt = slices.Grow(l.nodeAt[:0], int(size))[:size]
	if len(l.refs) > 0 {
		l.ids = map[string]Node{}
	}
	for index := range size {
		n := l.tree.At(index)
		if n.Kind == constraint.Text {
			continue
		}
		l.nodeAt[index] = l.Add()
		l.Origins = append(reshape.Grow(l.Origins, 1), index)
		if l.ids != nil && isID(n) && !l.isKnownID(l.tree.Value(n)) {
			l.Budget.Spend(mapEntryBytes)
			l.ids[string(l.tree.Value(n))] = l.nodeAt[n.Parent]
		}
	}
}

func isID(n *held.Node) bool {
	return n.Kind == constraint.Attribute && (n.Name == "id" || n.Name == "xml:id")
}

func (l *loader) isKnownID(word []byte) bool { return l.ids[string(word)] != Root }

func (l *loader) atom(text []byte) Member { return Member{Symbol: Intern(l.Graph, text), To: Atom} }

// appendMembers appends the members for the node at an index in the tree.
// Text that is all the content of its element is trimmed, and text in mixed content is not.
func (l *loader) appendMembers(members []Member, index int32) []Member {
	parent := l.tree.At(index)
	if parent.Kind == constraint.Attribute {
		return append(members, l.atom(l.tree.Value(parent)))
	}
	afterElement := false
	for i := index + 1; i < parent.End; {
		child := l.tree.At(i)
		switch {
		case child.Kind == constraint.Element:
			members = append(members, Member{Symbol: Intern(l.Graph, l.nameOf(child)), To: l.nodeAt[i]})
			afterElement = true
		case child.Kind == constraint.Attribute:
			members = l.appendAttribute(members, child, l.nodeAt[i])
		case afterElement || child.End < parent.End:
			members = append(members, l.atom(l.tree.Value(child)))
		default:
			members = append(members, l.atom(bytes.Trim(l.tree.Value(child), " \t\r\n")))
		}
		i = child.End
	}
	return members
}

// appendAttribute appends the edge to the node of an attribute, or else the edges to what it refers to.
func (l *loader) appendAttribute(members []Member, attribute *held.Node, own Node) []Member {
	l.label = append(l.label[:0], '@')
	l.label = append(l.label, l.nameOf(attribute)...)
	label := Intern(l.Graph, l.label)

	var references [][]byte
	if slices.Contains(l.refs, attribute.Name) {
		references = l.references(l.tree.Value(attribute))
	}
	if references == nil {
		return append(members, Member{Symbol: label, To: own})
	}
	for _, id := range references {
		target := l.ids[string(id)]
		if target == Root { // a dangling reference keeps its text
			target = l.Add(l.atom(id))
		}
		members = append(members, Member{Symbol: label, To: target})
	}
	return members
}

// references returns all of a value if that is an id, or else its words if one of them is an id, or else nil.
func (l *loader) references(value []byte) [][]byte {
	if l.isKnownID(value) {
		return [][]byte{value}
	}
	if words := bytes.Fields(value); slices.ContainsFunc(words, l.isKnownID) {
		return words
	}
	return nil
}
