package rules

import (
	"context"
	"slices"
	"strings"

	"github.com/pfgrep/pfgrep/locate"
	"github.com/pfgrep/pfgrep/locate/internal/graph"
	"github.com/pfgrep/pfgrep/locate/internal/reshape"
)

// trySamples goes through the shortest solutions of a rule's constraints. If those are all, that settles it too.
func (c *comparison) trySamples(r *rule, own *solver) (isContained, settled bool) {
	const most, longest = 1000, 12
	queue, complete, refuted := []*reading{{stage: own.start()}}, true, false
	for i := 0; i < len(queue) && !refuted; i++ {
		own.advance(queue[i].stage, nil, func(next stage, read []string) bool {
			c.step()
			sample := &reading{stage: slices.Clone(next), read: slices.Clone(read), before: queue[i], length: queue[i].length + 1}
			switch {
			case own.isDone(next):
				var tried bool
				refuted, tried = c.tryOn(r, own, sample.words(len(read)))
				complete = complete && tried
			case len(queue) < most && sample.length <= longest:
				queue = append(queue, sample)
			default:
				complete = false
			}
			complete = complete && !slices.ContainsFunc(read, func(label string) bool { return strings.HasPrefix(label, "\x00") })
			return !refuted
		})
	}
	return !refuted, refuted || complete
}

// tryOn runs both programs on the frozen body of a rule, with paths for the solver's variables.
func (c *comparison) tryOn(r *rule, own *solver, words [][]string) (refutes, tried bool) {
	var derived [2]bool
	for side, e := range []*evaluation{c.query, c.view} {
		head, isGraph := e.freeze(r, func(v int) []string { return words[slices.Index(own.variables, v)] })
		if !isGraph {
			return false, false
		}
		e.evaluate(true)
		answers, wanted := e.relations[e.queries[0].Name], head()
		for row := range answers.size {
			derived[side] = derived[side] || slices.Equal(answers.row(row), wanted)
		}
	}
	return derived[0] && !derived[1], derived[0]
}

// freeze makes the graph, unless that would have a cycle or an edge to its root.
func (e *evaluation) freeze(r *rule, word func(v int) []string) (head func() []datum, ok bool) {
	e.Reset(reshape.NewBudget(context.Background(), locate.Options{}))
	e.Add()
	frozen := make([]datum, len(r.variables))
	for v, about := range r.variables {
		if frozen[v] = datumOf(valueSort, graph.Intern(&e.Graph, unnamed(-1-v))); about.constant != nil {
			frozen[v] = datumOf(valueSort, graph.Intern(&e.Graph, *about.constant))
		} else if r.isRoot(v) {
			frozen[v] = datumOf(nodeSort, graph.Root)
		} else if about.sort == nodeSort {
			frozen[v] = datumOf(nodeSort, e.Add())
		}
	}
	add := func(from graph.Node, m graph.Member) { e.Set(from, append(slices.Clone(e.Members(from)), m)) }
	for _, a := range r.body {
		for i, v := range a.arguments {
			if r.variables[v].sort != builtIn[a.predicate][i] {
				return nil, false
			}
		}
		switch from := graph.Node(frozen[a.arguments[0]].number()); a.predicate {
		case "atomic":
			add(from, graph.Member{Symbol: graph.Symbol(frozen[a.arguments[1]].number()), To: graph.Atom})
		case "link":
			for i, label := range word(a.arguments[2]) {
				to := graph.Node(frozen[a.arguments[1]].number())
				if to == graph.Root {
					return nil, false
				} else if i < len(word(a.arguments[2]))-1 {
					to = e.Add()
				}
				add(from, graph.Member{Symbol: graph.Intern(&e.Graph, label), To: to})
				from = to
			}
		}
	}
	return func() (head []datum) { // which waits until paths have their numbers
		for _, v := range r.head.arguments {
			if head = append(head, frozen[v]); r.variables[v].sort == pathSort {
				path := int32(0)
				for _, label := range word(v) {
					path = e.extend(pathStep{path, graph.Intern(&e.Graph, label)})
				}
				head[len(head)-1] = datumOf(pathSort, path)
			}
		}
		return head
	}, !slices.Contains(graph.Cyclic(e.Len(), e.Members), true)
}
