// Package graph turns a held tree into the edge-labelled graph that UnQL and path rules work on.
//
// An element is an edge with its name, an attribute is an edge @name, and text is an atom. The graph
// is a tree unless attributes are named that refer to ids. Loading takes time and memory linear in
// the tree, and all memory is charged to a [reshape.Budget].
package graph

import (
	"strings"

	"github.com/pfgrep/pfgrep/constraint/held"
	"github.com/pfgrep/pfgrep/locate/internal/reshape"
)

// A Node is the number of a node, which is a list of members.
type Node int32

// Root is the node whose members are the top level of the input.
const Root Node = 0

// Atom stands in the place of a target node in a [Member] that is no edge.
const Atom Node = -1

// A Symbol numbers a label or the text of an atom. Equal strings have the same symbol.
type Symbol int32

// A Member is an edge with a label, or an atom with a text.
type Member struct {
	Symbol Symbol
	To     Node // the target of an edge, or Atom
}

// IsAtom reports whether m is an atom and not an edge.
func (m Member) IsAtom() bool { return m.To == Atom }

// A span says that the members of a node are Graph.members[from:to].
type span struct{ from, to int32 }

// These are the bytes that the budget is charged. An item in a slice counts twice, as the
// slice may be half empty. The entry of a map is an estimate.
const (
	nodeBytes     = 2 * 8
	memberBytes   = 2 * 8
	mapEntryBytes = 64
)

// maxClearedSymbols is the size up to which the map of symbols is cleared and not made anew. Clearing takes
// time in proportion to the largest size that a map has had, so one big record would slow all later ones.
const maxClearedSymbols = 1 << 10

// A Graph only grows until it is reset, and nodes and symbols keep their numbers that long.
// It belongs to one goroutine.
type Graph struct {
	// Budget is charged for all that is added. [Graph.Reset] and [Graph.Load] set it.
	Budget *reshape.Budget
	// Origins has the index in the tree of each node that stands for one there. These nodes come first.
	Origins []int32
	// Namespaces has the prefixes that the user has chosen. They replace those of the input in labels.
	Namespaces *held.Scope

	spans   []span // by node
	members []Member
	texts   []string // by symbol
	symbols map[string]Symbol

	prefixes       map[string]*held.Scope // what each prefix of the input first stands for in the tree
	warnedOfPrefix bool                   // which outlasts Reset, so that a run warns once
	nodeAt         []Node                 // by index in the tree; only Load uses it
}

// Reset empties g, and keeps its memory.
func (g *Graph) Reset(budget *reshape.Budget) {
	if g.symbols == nil || len(g.symbols) > maxClearedSymbols {
		g.symbols = map[string]Symbol{}
	}
	clear(g.symbols)
	g.Budget = budget
	g.Origins = g.Origins[:0]
	g.spans = g.spans[:0]
	g.members = g.members[:0]
	g.texts = g.texts[:0]
	g.prefixes = nil
}

// Len returns the number of nodes.
func (g *Graph) Len() int { return len(g.spans) }

// Members returns the members of a node. The slice stays valid and unchanged until g is reset.
func (g *Graph) Members(n Node) []Member { return g.members[g.spans[n].from:g.spans[n].to] }

// Add makes a node with some members.
func (g *Graph) Add(members ...Member) Node {
	g.Budget.Spend(nodeBytes)
	added := Node(len(g.spans))
	g.spans = append(reshape.Grow(g.spans, 1), span{})
	g.Set(added, members)
	return added
}

// Set gives a node other members. The memory of its old ones is not used again.
func (g *Graph) Set(n Node, members []Member) {
	g.Budget.Spend(memberBytes * len(members))
	g.spans[n] = span{from: int32(len(g.members)), to: int32(len(g.members) + len(members))}
	g.members = append(reshape.Grow(g.members, len(members)), members...)
}

// Intern returns the symbol of a label or a text, and makes one if there is none.
func Intern[T string | []byte](g *Graph, text T) Symbol {
	symbol, known := g.symbols[string(text)]
	if !known {
		g.Budget.Spend(len(text) + mapEntryBytes)
		symbol = Symbol(len(g.texts))
		g.texts = append(reshape.Grow(g.texts, 1), string(text))
		g.symbols[g.texts[symbol]] = symbol
	}
	return symbol
}

// Text returns the label or the text that a symbol stands for.
func (g *Graph) Text(s Symbol) string { return g.texts[s] }

// IsAttribute reports whether a label has the form @name.
func (g *Graph) IsAttribute(label Symbol) bool { return strings.HasPrefix(g.texts[label], "@") }
