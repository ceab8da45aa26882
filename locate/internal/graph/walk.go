package graph

import (
	"slices"

	"github.com/pfgrep/pfgrep/constraint/labels"
	"github.com/pfgrep/pfgrep/pfa"
)

// A Walker follows regular paths in a graph.
type Walker struct {
	Graph *Graph
	// Members stands in for that of the graph. It may walk too.
	Members func(Node) []Member
	// Shared says that a node may be reached in several ways.
	Shared bool

	matchers map[*labels.Path]labels.Matcher
}

// Matcher returns the one for a path.
func (w *Walker) Matcher(p *labels.Path) labels.Matcher {
	m, ok := w.matchers[p]
	if !ok {
		if m = p.NewMatcher(); w.matchers == nil {
			w.matchers = map[*labels.Path]labels.Matcher{}
		}
		w.matchers[p] = m
	}
	return m
}

// Reach yields each node that a path leads to once, depth first, and returns how many members it has looked at.
func (w *Walker) Reach(from Node, p *labels.Path, withEmpty bool, yield func(Node)) (work int) {
	type visit struct {
		node  Node
		state pfa.State
	}
	var room [16]visit
	var seen map[visit]bool
	first := func(v visit) bool {
		if !w.Shared {
			return true
		} else if seen == nil {
			seen = map[visit]bool{}
		}
		before := len(seen)
		seen[v] = true
		return len(seen) > before
	}
	m := w.Matcher(p)
	for pending := append(room[:0], visit{from, m.Start()}); len(pending) > 0; withEmpty = true {
		v := pending[len(pending)-1]
		if pending = pending[:len(pending)-1]; !first(v) {
			continue
		}
		if w.Graph.Budget.Step(); m.Final(v.state) && withEmpty && first(visit{v.node, pfa.Missing}) {
			yield(v.node)
		}
		if m.Ends(v.state) {
			continue
		}
		for _, member := range slices.Backward(w.Members(v.node)) {
			if work++; member.To == Atom {
				continue
			}
			if next, viable := m.Step(v.state, m.Symbol(w.Graph.Text(member.Symbol))); viable {
				pending = append(pending, visit{member.To, next})
			}
		}
	}
	return work
}
