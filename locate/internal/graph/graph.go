// Package graph turns a held tree into the graph that UnQL and path rules work on. An element
// is an edge with its name, an attribute an edge @name, and text an atom.
package graph

import (
	"bytes"
	"cmp"
	"slices"
	"strings"

	"github.com/pfgrep/pfgrep/constraint"
	"github.com/pfgrep/pfgrep/constraint/held"
	"github.com/pfgrep/pfgrep/locate/internal/reshape"
	"github.com/pfgrep/pfgrep/locate/internal/xmlout"
)

// A Node is a set of members.
type Node int32

// Root stands for the forest.
const Root Node = 0

// A Symbol numbers a label or the text of an atom.
type Symbol int32

// A Member is an edge, or with To set to Atom an atom.
type Member struct {
	Symbol Symbol
	To     Node
}

// Atom is the target of one.
const Atom Node = -1

type span struct{ from, to int32 }

// A Graph belongs to one goroutine.
type Graph struct {
	Budget *reshape.Budget
	// Origins has the index in the tree of each node that Load has made.
	Origins []int32
	// Namespaces gives the names in some namespaces prefixes of the user's choice.
	Namespaces *held.Scope

	spans    []span
	members  []Member
	texts    []string
	symbols  map[string]Symbol
	prefixes map[string]*held.Scope // each with what it first stands for in the tree
	warned   bool
	nodeAt   []Node // by index in the tree
}

// Reset empties g.
func (g *Graph) Reset(b *reshape.Budget) {
	const mostCleared = 1 << 10
	if g.symbols == nil || len(g.symbols) > mostCleared {
		g.symbols = map[string]Symbol{}
	}
	clear(g.symbols)
	g.Budget, g.prefixes, g.Origins, g.spans, g.members, g.texts = b, nil, g.Origins[:0], g.spans[:0], g.members[:0], g.texts[:0]
}

// Len returns the number of nodes.
func (g *Graph) Len() int { return len(g.spans) }

// Members returns those of n, which stay valid.
func (g *Graph) Members(n Node) []Member { return g.members[g.spans[n].from:g.spans[n].to] }

// Add makes a node.
func (g *Graph) Add(members ...Member) Node {
	g.Budget.Spend(16)
	g.spans = append(reshape.Grow(g.spans, 1), span{})
	g.Set(Node(len(g.spans)-1), members)
	return Node(len(g.spans) - 1)
}

// Set gives a node other members.
func (g *Graph) Set(n Node, members []Member) {
	g.Budget.Spend(16 * len(members))
	g.spans[n] = span{int32(len(g.members)), int32(len(g.members) + len(members))}
	g.members = append(reshape.Grow(g.members, len(members)), members...)
}

// Text returns that of a symbol.
func (g *Graph) Text(s Symbol) string { return g.texts[s] }

// Intern returns the symbol of a text.
func Intern[T string | []byte](g *Graph, text T) Symbol {
	s, known := g.symbols[string(text)]
	if !known {
		g.Budget.Spend(len(text) + 64)
		s, g.texts = Symbol(len(g.texts)), append(reshape.Grow(g.texts, 1), string(text))
		g.symbols[g.texts[s]] = s
	}
	return s
}

// IsAttribute reports whether a label is that of one.
func (g *Graph) IsAttribute(label Symbol) bool { return strings.HasPrefix(g.texts[label], "@") }

// Load makes g the graph of a tree. Each word in an attribute that is named in refs becomes an
// edge to the first element with that id, if there is one.
func (g *Graph) Load(t *held.Pages, b *reshape.Budget, refs []string) {
	g.Reset(b)
	g.nodeAt = slices.Grow(g.nodeAt[:0], int(t.Len()))[:int(t.Len())]
	var ids map[string]Node
	if len(refs) > 0 {
		ids = map[string]Node{}
	}
	for i := range t.Len() {
		n := t.At(i)
		if n.Kind == constraint.Text {
			continue
		}
		g.nodeAt[i], g.Origins = g.Add(), append(reshape.Grow(g.Origins, 1), i)
		if ids != nil && n.Kind == constraint.Attribute && (n.Name == "id" || n.Name == "xml:id") && ids[string(t.Value(n))] == Root {
			b.Spend(64)
			ids[string(t.Value(n))] = g.nodeAt[n.Parent]
		}
	}
	var members []Member
	var label []byte
	for node, i := range g.Origins {
		n, mixed := t.At(i), false
		if members = members[:0]; n.Kind == constraint.Attribute {
			members = append(members, Member{Intern(g, t.Value(n)), Atom})
		}
		for j := i + 1; j < n.End; j = t.At(j).End {
			switch child := t.At(j); {
			case child.Kind == constraint.Element:
				members, mixed = append(members, Member{Intern(g, g.label(child)), g.nodeAt[j]}), true
			case child.Kind == constraint.Attribute:
				label = append(append(label[:0], '@'), g.label(child)...)
				edge := Member{Intern(g, label), g.nodeAt[j]}
				if slices.Contains(refs, child.Name) {
					members = g.appendReferences(members, edge, t.Value(child), ids)
				} else {
					members = append(members, edge)
				}
			case mixed || child.End < n.End:
				members = append(members, Member{Intern(g, t.Value(child)), Atom})
			default:
				members = append(members, Member{Intern(g, bytes.Trim(t.Value(child), " \t\r\n")), Atom})
			}
		}
		g.Set(Node(node), members)
	}
}

// label returns the name of an element or an attribute, and notes its prefix.
func (g *Graph) label(n *held.Node) string {
	prefix := xmlout.Prefix(n.Name)
	if prefix == "" && g.Namespaces == nil {
		return n.Name
	}
	name, _ := n.Expanded()
	for s := g.Namespaces; s != nil && name.URI != ""; s = s.Outer {
		if s.URI == name.URI && (s.Prefix != "" || n.Kind == constraint.Element) {
			return strings.TrimPrefix(s.Prefix+":"+name.Local, ":")
		}
	}
	switch first := g.Scope(n.Name).URIOf(prefix); {
	case prefix == "" || name.URI == "" || first == name.URI:
	case first == "":
		if g.prefixes == nil {
			g.prefixes = map[string]*held.Scope{}
		}
		g.prefixes[prefix] = &held.Scope{Prefix: prefix, URI: name.URI}
	case !g.warned:
		g.warned = true
		g.Budget.Warn("the prefix %s stands for both %s and %s, whose names get the same labels; -N gives each its own", prefix, first, name.URI)
	}
	return n.Name
}

// Scope returns one that binds the prefix of a label, if anything does.
func (g *Graph) Scope(label string) *held.Scope {
	return cmp.Or(g.prefixes[xmlout.Prefix(label)], g.Namespaces)
}

// appendReferences leaves an attribute as it is unless all of its value, or some word in it, is an id.
func (g *Graph) appendReferences(members []Member, edge Member, value []byte, ids map[string]Node) []Member {
	words := [][]byte{value}
	if ids[string(value)] == Root {
		words = bytes.Fields(value)
	}
	if !slices.ContainsFunc(words, func(word []byte) bool { return ids[string(word)] != Root }) {
		return append(members, edge)
	}
	for _, word := range words {
		to := ids[string(word)]
		if to == Root {
			to = g.Add(Member{Intern(g, word), Atom})
		}
		members = append(members, Member{edge.Symbol, to})
	}
	return members
}

// Cyclic tells for each of n nodes whether it is on a cycle or between two.
func Cyclic(n int, members func(Node) []Member) []bool {
	edges, inward := make([][]Node, n), make([][]Node, n)
	for from := range Node(n) {
		for _, m := range members(from) {
			if m.To != Atom {
				edges[from], inward[m.To] = append(edges[from], m.To), append(inward[m.To], from)
			}
		}
	}
	cyclic := slices.Repeat([]bool{true}, n)
	for _, direction := range [][2][][]Node{{edges, inward}, {inward, edges}} {
		left, peeled := make([]int, n), []Node{}
		for node, out := range direction[0] {
			if left[node] = len(out); len(out) == 0 {
				peeled = append(peeled, Node(node))
			}
		}
		for i := 0; i < len(peeled); i++ {
			cyclic[peeled[i]] = false
			for _, before := range direction[1][peeled[i]] {
				if left[before]--; left[before] == 0 {
					peeled = append(peeled, before)
				}
			}
		}
	}
	return cyclic
}
