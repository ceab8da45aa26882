package graph

import (
	"slices"

	"github.com/pfgrep/pfgrep/constraint/labels"
	"github.com/pfgrep/pfgrep/pfa"
)

// A Walker follows regular paths in a graph.
type Walker struct {
	Graph *Graph
	// Members is called in place of [Graph.Members], so that members can be worked out
	// on demand. It may use the walker in turn.
	Members func(Node) []Member
	// Shared says that a node may be reached in several ways. In a tree, a walk need not note where it has been.
	Shared bool

	matchers map[*labels.Path]labels.Matcher
}

// Matcher returns the automaton of a path. It is made once, so that its states serve every walk.
func (w *Walker) Matcher(path *labels.Path) labels.Matcher {
	matcher, known := w.matchers[path]
	if !known {
		if w.matchers == nil {
			w.matchers = map[*labels.Path]labels.Matcher{}
		}
		matcher = path.NewMatcher()
		w.matchers[path] = matcher
	}
	return matcher
}

// A visit is a node together with the state that the path's automaton has there.
type visit struct {
	node  Node
	state pfa.State
}

// yielded takes the place of a state, in the visit that notes that its node has been yielded.
const yielded = pfa.Missing

// Reach yields each node that a path leads to once, depth first. The path of no edges counts only if
// withEmpty is set. Reach returns how many members it has looked at, which tells whether an index would pay.
func (w *Walker) Reach(from Node, path *labels.Path, withEmpty bool, yield func(Node)) (work int) {
	var seen map[visit]bool
	if w.Shared {
		seen = map[visit]bool{}
	}
	isNew := func(v visit) bool {
		if seen == nil {
			return true
		}
		before := len(seen)
		seen[v] = true
		return len(seen) > before
	}

	matcher := w.Matcher(path)
	var room [16]visit // keeps a short walk off the heap
	pending := append(room[:0], visit{from, matcher.Start()})
	for mayYield := withEmpty; len(pending) > 0; mayYield = true {
		here := pending[len(pending)-1]
		pending = pending[:len(pending)-1]
		if !isNew(here) {
			continue
		}
		w.Graph.Budget.Step()
		if matcher.Final(here.state) && mayYield && isNew(visit{here.node, yielded}) {
			yield(here.node)
		}
		if matcher.Ends(here.state) {
			continue
		}
		members := w.Members(here.node)
		work += len(members)
		for _, m := range slices.Backward(members) {
			if m.IsAtom() {
				continue
			}
			if next, viable := matcher.Step(here.state, matcher.Symbol(w.Graph.Text(m.Symbol))); viable {
				pending = append(pending, visit{m.To, next})
			}
		}
	}
	return work
}
