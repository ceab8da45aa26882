package rules

import (
	"context"
	"slices"

	"github.com/pfgrep/pfgrep/locate"
	"github.com/pfgrep/pfgrep/locate/internal/graph"
	"github.com/pfgrep/pfgrep/locate/internal/reshape"
)

// These bound the search for samples, as each costs a run of both programs and
// a language may have endless paths. Past them a question is left open, not answered wrongly.
const (
	maxSampleTraces = 1000
	maxSampleLength = 12
)

// judgeBySamples runs both programs on a frozen rule, for the shortest solutions of its constraints. One
// difference refutes the containment. No difference proves it, if the samples are all the solutions.
func (c *containment) judgeBySamples(r *rule, premise *solver) verdict {
	result := proved // until a sample refutes it or one is left out
	queue := []*trace{{state: premise.start()}}
	for i := 0; i < len(queue) && result != refuted; i++ {
		premise.successors(queue[i].state, nil, func(state solverState, read []string) bool {
			c.budget.step()
			if slices.ContainsFunc(read, isUnnamed) { // which stands for endless others
				result = unsettled
			}
			sample := queue[i].extended(state, read)
			switch {
			case premise.isFinal(state):
				inQuery, inView := c.runFrozen(r, sample.paths(premise))
				if !inQuery {
					result = unsettled
				} else if !inView {
					result = refuted
				}
			case len(queue) < maxSampleTraces && sample.length <= maxSampleLength:
				queue = append(queue, sample)
			default:
				result = unsettled
			}
			return result != refuted
		})
	}
	return result
}

// runFrozen runs both programs on the frozen body of a rule, with some labels for each
// of its paths. It reports which of them derive the frozen head. Neither does if there is no such graph.
func (c *containment) runFrozen(r *rule, paths map[int][]string) (inQuery, inView bool) {
	return c.query.derivesFrozenHead(r, paths), c.view.derivesFrozenHead(r, paths)
}

func (e *evaluation) derivesFrozenHead(r *rule, paths map[int][]string) bool {
	e.Reset(reshape.NewBudget(context.Background(), locate.Options{}))
	frozen, ok := freeze(&e.Graph, r, paths)
	if !ok {
		return false
	}
	e.evaluate(true)

	var head []datum
	for _, v := range r.head.arguments {
		if r.variables[v].sort == pathSort { // which can only be numbered after evaluate has reset the paths
			frozen[v] = pathDatum(e.pathOf(paths[v]))
		}
		head = append(head, frozen[v])
	}
	derived := e.relations[e.program.queries[0].Name]
	for row := range derived.size {
		if slices.Equal(derived.row(row), head) {
			return true
		}
	}
	return false
}

func (e *evaluation) pathOf(labels []string) pathID {
	path := emptyPath
	for _, label := range labels {
		path = e.paths.extend(e.Budget, path, graph.Intern(&e.Graph, label))
	}
	return path
}

// freeze turns an empty graph into the canonical database of an unfolded rule: each variable becomes a node
// or a value of its own, and each atom of the body a fact. It returns what the variables have become, except
// for the paths. It fails if the body mixes up sorts, or the graph would have a cycle or an edge to its root.
func freeze(g *graph.Graph, r *rule, paths map[int][]string) (frozen []datum, ok bool) {
	root := g.Add()
	frozen = make([]datum, len(r.variables))
	for v, about := range r.variables {
		switch {
		case about.constant != nil:
			frozen[v] = valueDatum(graph.Intern(g, *about.constant))
		case r.isRoot(v):
			frozen[v] = nodeDatum(root)
		case about.sort == nodeSort:
			frozen[v] = nodeDatum(g.Add())
		default:
			frozen[v] = valueDatum(graph.Intern(g, unnamed(-1-v))) // negative, to differ from a solver's labels
		}
	}
	for _, a := range r.body {
		if !r.fitsSorts(a) {
			return nil, false
		}
		owner := frozen[a.arguments[0]].node()
		switch a.predicate {
		case atomicPredicate:
			addMember(g, owner, graph.Member{Symbol: frozen[a.arguments[1]].symbol(), To: graph.Atom})
		case linkPredicate:
			target := frozen[a.arguments[targetColumn]].node()
			if target == root {
				return nil, false
			}
			addPath(g, owner, target, paths[a.arguments[pathColumn]])
		}
	}
	return frozen, !g.HasCycle()
}

// fitsSorts reports whether the arguments of a built-in atom have their sorts, which inlining may have changed.
func (r *rule) fitsSorts(a atom) bool {
	return slices.EqualFunc(a.arguments, builtIn[a.predicate], func(v int, wanted sort) bool {
		return r.variables[v].sort == wanted
	})
}

func addMember(g *graph.Graph, owner graph.Node, m graph.Member) {
	g.Set(owner, append(slices.Clone(g.Members(owner)), m))
}

// addPath links two nodes by edges with some labels, through new nodes.
func addPath(g *graph.Graph, source, target graph.Node, labels []string) {
	for i, label := range labels {
		next := target
		if i < len(labels)-1 {
			next = g.Add()
		}
		addMember(g, source, graph.Member{Symbol: graph.Intern(g, label), To: next})
		source = next
	}
}
