package xpath

import (
	"math"
	"slices"

	"github.com/pfgrep/pfgrep/constraint/value"
)

// This file compiles what makes one value of many nodes. Where it can, it asks an index instead of listing them.

// An indexedPath is a relative path that leads to at most one node, and from there along an axis with an index.
type indexedPath struct {
	*indexer
	origin   function[[]ref] // the steps before that axis
	all      function[[]ref] // the whole path, without the index
	distinct bool            // no two members have an item in common
}

// indexedPath returns nil if e has another form.
func (c compiler) indexedPath(e expr) *indexedPath {
	p, ok := e.(*path)
	if !ok || p.absolute || p.start != nil {
		return nil
	}
	steps := mergeDescendantSteps(p.steps)
	i := slices.IndexFunc(steps, func(s step) bool { return !s.selectsAtMostOne() })
	if i < 0 {
		return nil
	}
	s, rest := steps[i], steps[i+1:]
	if slices.ContainsFunc(s.predicates, isPositional) || !isIndexable(s, s.predicates, rest) {
		return nil
	}
	origin := c.path(relativePath(steps[:i]...))
	keep, onward := c.predicates(s.predicates), c.steps(rest)
	along := stepAlong(s, c.filteredAxis(s, keep))
	mayMeet := func(s step) bool { return s.axis != "child" && s.axis != "attribute" && s.axis != "self" }
	return &indexedPath{
		indexer:  c.newIndexer(s, func(ev *Evaluator, node []ref) []ref { return onward(ev, keep(ev, node)) }),
		origin:   origin,
		all:      func(ev *Evaluator, at focus) []ref { return onward(ev, along(ev, origin(ev, at))) },
		distinct: !slices.ContainsFunc(rest, mayMeet),
	}
}

// selectsAtMostOne reports whether s leads from any node to one node or none.
func (s step) selectsAtMostOne() bool {
	isOnePosition := func(e expr) bool { return is[*numeral](e) || asCall(e, "last") != nil }
	return s.axis == "self" || s.axis == "parent" || slices.ContainsFunc(s.predicates, isOnePosition)
}

// An aggregate makes a value of some nodes, in two ways that agree.
type aggregate[T any] struct {
	ofList func(ev *Evaluator, nodes []ref) T
	// ofStretch is told whether the items are known to be distinct nodes.
	ofStretch func(ev *Evaluator, s stretch, distinct bool) T
}

// over compiles the aggregate of the nodes in e.
func (a aggregate[T]) over(c compiler, e expr) function[T] {
	ofList := a.ofList
	p := c.indexedPath(e)
	listed := compileCached(c, e, identity, func(c compiler) function[T] {
		var nodes function[[]ref]
		if p != nil {
			nodes = p.all
		} else {
			nodes = c.nodes(e)
		}
		return func(ev *Evaluator, at focus) T { return ofList(ev, nodes(ev, at)) }
	})
	if p == nil {
		return listed
	}
	return a.overIndexed(p, listed)
}

// overIndexed returns a function that asks the index of a path, and calls listed where that cannot answer.
func (a aggregate[T]) overIndexed(p *indexedPath, listed function[T]) function[T] {
	return func(ev *Evaluator, at focus) T {
		if len(ev.Tree.Nodes) <= maxUnindexedNodes {
			return listed(ev, at)
		}
		origin := p.origin(ev, at)
		if len(origin) == 0 {
			return a.ofList(ev, nil)
		}
		if s, ok := p.stretch(ev, origin[0]); ok {
			return a.ofStretch(ev, s, p.distinct || s.isOrdered())
		}
		return listed(ev, at)
	}
}

// allNodes spares walking along an axis on which few nodes are members.
var allNodes = aggregate[[]ref]{
	ofList:    func(_ *Evaluator, nodes []ref) []ref { return nodes },
	ofStretch: func(ev *Evaluator, s stretch, _ bool) []ref { return s.nodes(ev) },
}

var existence = aggregate[bool]{
	ofList:    func(_ *Evaluator, nodes []ref) bool { return len(nodes) > 0 },
	ofStretch: func(_ *Evaluator, s stretch, _ bool) bool { return s.size() > 0 },
}

var nodeCount = aggregate[float64]{
	ofList: func(_ *Evaluator, nodes []ref) float64 { return float64(len(nodes)) },
	ofStretch: func(ev *Evaluator, s stretch, distinct bool) float64 {
		if distinct {
			return float64(s.size())
		}
		return float64(len(s.nodes(ev)))
	},
}

// nodeSum adds up the values of nodes, as numbers on a scale.
func nodeSum(scale value.Scale) aggregate[float64] {
	return aggregate[float64]{
		ofList: func(ev *Evaluator, nodes []ref) float64 { return ev.sum(nodes, scale) },
		ofStretch: func(ev *Evaluator, s stretch, distinct bool) float64 {
			if distinct {
				sum, ok := s.sum(ev, scale)
				if needsDoubt := math.IsNaN(sum) && ev.TracesSums; ok && !needsDoubt {
					return sum
				}
			}
			return ev.sum(s.nodes(ev), scale)
		},
	}
}

func (ev *Evaluator) sum(nodes []ref, scale value.Scale) (sum float64) {
	for _, r := range nodes {
		sum += ev.term(r, scale)
		if math.IsNaN(sum) {
			ev.doubt(Doubt{Node: r.index(), Text: ev.value(r), SpoilsSum: true})
			break
		}
	}
	return sum
}

// term returns the number that a node adds to a sum.
func (ev *Evaluator) term(r ref, scale value.Scale) float64 {
	return value.NumberOn(scale, ev.value(r))
}

// noRef stands in place of the first of no nodes.
const noRef ref = -1

var firstNode = aggregate[ref]{
	ofList: func(_ *Evaluator, nodes []ref) ref {
		if len(nodes) == 0 {
			return noRef
		}
		return nodes[0]
	},
	ofStretch: func(_ *Evaluator, s stretch, _ bool) ref {
		switch {
		case s.size() == 0:
			return noRef
		case s.isOrdered():
			return s.items[s.from]
		}
		return slices.Min(s.items[s.from:s.to])
	},
}

// ofFirst compiles a string of the first node in e, which is empty if there is no node.
func (c compiler) ofFirst(e expr, of func(*Evaluator, ref) []byte) function[[]byte] {
	first := firstNode.over(c, e)
	return func(ev *Evaluator, at focus) []byte {
		if r := first(ev, at); r != noRef {
			return of(ev, r)
		}
		return nil
	}
}
