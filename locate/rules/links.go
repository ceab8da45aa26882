package rules

import (
	"github.com/pfgrep/pfgrep/constraint/labels"
	"github.com/pfgrep/pfgrep/locate/internal/graph"
	"github.com/pfgrep/pfgrep/locate/internal/reshape"
	"github.com/pfgrep/pfgrep/pfa"
)

// A linkTable has the rows of link for one atom of one rule. All rows of link could be far more than the
// graph, so it only has those from the sources that have come up, and with a path that the rule allows.
type linkTable struct {
	relation
	languages []*labels.Path // those that the rule confines the path to
	// endsOnly says that one language is all that asks about the path. Then one row for each
	// target will do, with no path in it, and there are finitely many even on a cycle.
	endsOnly bool

	filled    []bool // by node: the table has the rows from that source
	allFilled bool
}

// newLinkTable returns the table for a link whose path is a variable of a rule.
func newLinkTable(r *rule, path int) *linkTable {
	t := &linkTable{relation: relation{width: len(builtIn[linkPredicate])}}
	for _, c := range r.constraints {
		if c.confines(path) {
			t.languages = append(t.languages, c.language)
		}
	}
	uses := 0
	r.eachUse(func(v *int) {
		if *v == path {
			uses++
		}
	})
	t.endsOnly = len(t.languages) == 1 && uses == 2 // in the link and in that constraint
	return t
}

// reset empties t for a graph with a number of nodes.
func (t *linkTable) reset(nodes int) {
	t.clear()
	t.filled = reshape.Zeroed(t.filled, nodes)
	t.allFilled = false
}

// fillAll adds all rows that t lacks.
func (t *linkTable) fillAll(walker *graph.Walker, paths *pathTable) {
	if t.allFilled {
		return
	}
	for source := range graph.Node(len(t.filled)) {
		t.fillFrom(source, walker, paths)
	}
	t.allFilled = true
}

// fillFrom adds the rows from one source, unless t has them.
func (t *linkTable) fillFrom(source graph.Node, walker *graph.Walker, paths *pathTable) {
	if t.filled[source] {
		return
	}
	t.filled[source] = true
	if t.endsOnly {
		walker.Reach(source, t.languages[0], false, func(target graph.Node) {
			t.add(walker.Graph.Budget, nodeDatum(source), nodeDatum(target), 0)
		})
		return
	}

	search := pathSearch{graph: walker.Graph, paths: paths, source: source, rows: &t.relation}
	if walker.Shared {
		search.seen = map[pathEnd]bool{}
	}
	search.matchers = make([]labels.Matcher, len(t.languages))
	starts := make([]pfa.State, len(t.languages))
	for i, language := range t.languages {
		search.matchers[i] = walker.Matcher(language)
		starts[i] = search.matchers[i].Start()
	}
	search.follow(pathEnd{source, emptyPath}, starts, 0)
}

// A pathSearch lists the paths from one source that are in all of some languages, depth first.
type pathSearch struct {
	graph    *graph.Graph
	paths    *pathTable
	matchers []labels.Matcher // by language
	source   graph.Node
	rows     *relation        // where the paths go, as rows of link
	seen     map[pathEnd]bool // nil in a tree, where no end is reached twice
}

// A pathEnd is a node with the labels that have led there.
type pathEnd struct {
	node graph.Node
	path pathID
}

// follow lists the paths that go on from an end, at which the matchers have some states.
func (s *pathSearch) follow(from pathEnd, states []pfa.State, depth int) {
	budget := s.graph.Budget
	budget.Nest(depth)
	next := make([]pfa.State, len(states))
	for _, edge := range s.graph.Members(from.node) {
		if edge.IsAtom() {
			continue
		}
		viable, final := s.step(states, next, s.graph.Text(edge.Symbol))
		if !viable {
			continue
		}
		end := pathEnd{edge.To, s.paths.extend(budget, from.path, edge.Symbol)}
		if s.seen != nil {
			if s.seen[end] {
				continue
			}
			s.seen[end] = true
		}
		if final {
			s.rows.add(budget, nodeDatum(s.source), nodeDatum(end.node), pathDatum(end.path))
		}
		s.follow(end, next, depth+1)
	}
}

// step sets next to the states after a label. It reports whether all languages
// have a path that begins so, and whether they all have this very path.
func (s *pathSearch) step(states, next []pfa.State, label string) (viable, final bool) {
	final = true
	for i, matcher := range s.matchers {
		next[i], viable = matcher.Step(states[i], matcher.Symbol(label))
		if !viable {
			return false, false
		}
		final = final && matcher.Final(next[i])
	}
	return true, final
}
