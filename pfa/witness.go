package pfa

import (
	"container/heap"
	"slices"
)

// A Node is a tree of symbols.
type Node struct {
	Symbol   Symbol
	Children []Node
}

// A Search looks for a forest that an automaton accepts. It only builds the states that it comes to,
// and takes [RejectKey] for a state from which nothing is accepted.
type Search struct {
	// Size gives the cost of a node; nil counts one for each.
	Size func(Symbol) int
	// Estimate, if set, guesses the cost that a state has still ahead. The forest that is found is
	// then no longer sure to be smallest.
	Estimate func(q Key) int
	// Budget bounds the number of transitions that are followed.
	Budget int
}

// Witness returns a smallest forest that a accepts, and whether there is one. Its only error is
// [ErrBudget].
//
// It is Dijkstra's algorithm on pairs of states: the one in which a level was entered, and one that
// the level can come to. The priority of a pair is the cost of the cheapest way to such a level, plus
// the cost of the forest on that level.
func (s Search) Witness(a Automaton) (forest []Node, found bool, err error) {
	if s.Size == nil {
		s.Size = func(Symbol) int { return 1 }
	}
	w := &witnessSearch{Search: s, automaton: a, levels: map[Key]*searchLevel{}}
	top := w.openLevel(a.Start(), 0)
	for len(w.queue) > 0 {
		if w.Budget < 0 {
			return nil, false, ErrBudget
		}
		next := heap.Pop(&w.queue).(*route)
		if next.level.best[next.state] != next {
			continue // a cheaper route has been found since this one was queued
		}
		if next.level == top && a.Inspect(next.state).Final {
			return next.forest(), true, nil
		}
		w.closeNode(next)
		w.openNodes(next)
	}
	return nil, false, nil
}

// A searchLevel has what is known of the forests that begin in one state.
type searchLevel struct {
	priority int            // the cost of coming to this level
	best     map[Key]*route // by the forest state to which the route leads
	parents  []openNode     // the nodes whose content begins in this level's state
	trees    []Key          // the tree states in which the level can end, in order of discovery
	ends     map[Key]*route // by tree state
}

// An openNode is a node that has begun after some siblings, and still lacks its content.
type openNode struct {
	before *route
	symbol Symbol
}

// A route is the cheapest known forest that leads to a state on a level.
type route struct {
	level    *searchLevel
	state    Key
	cost     int
	priority int
	serial   int // breaks ties of priority, so that the witness does not depend on the heap

	// These describe the last tree of the forest. They are zero if the forest is empty.
	last    openNode
	content *route
}

// forest spells out the trees of r.
func (r *route) forest() (nodes []Node) {
	for ; r.last.before != nil; r = r.last.before {
		nodes = append(nodes, Node{r.last.symbol, r.content.forest()})
	}
	slices.Reverse(nodes)
	return nodes
}

// A witnessSearch is the state of one call of Witness. It counts down its own copy of the Budget.
type witnessSearch struct {
	Search
	automaton Automaton
	levels    map[Key]*searchLevel // by entry state; the top level is not among them
	queue     routeHeap
	serial    int
}

// openLevel returns a new level, and queues its empty forest.
func (w *witnessSearch) openLevel(entry Key, priority int) *searchLevel {
	level := &searchLevel{priority: priority, best: map[Key]*route{}, ends: map[Key]*route{}}
	w.offer(route{level: level, state: entry})
	return level
}

// offer queues a route unless a known one is as good. With an Estimate, the first route is good enough.
func (w *witnessSearch) offer(r route) {
	if r.state == RejectKey {
		return
	}
	known := r.level.best[r.state]
	if known != nil && (known.cost <= r.cost || w.Estimate != nil) {
		return
	}
	w.serial++
	r.serial = w.serial
	r.priority = r.level.priority + r.cost
	if w.Estimate != nil {
		r.priority = r.cost + w.Estimate(r.state)
	}
	r.level.best[r.state] = &r
	heap.Push(&w.queue, &r)
}

// closeNode ends the level of content there. If that gives a new tree state, all parents move on.
func (w *witnessSearch) closeNode(content *route) {
	level := content.level
	if len(level.parents) == 0 {
		return
	}
	p := w.automaton.Exit(content.state)
	if p == RejectKey || level.ends[p] != nil {
		return
	}
	level.trees = append(level.trees, p)
	level.ends[p] = content
	for _, parent := range level.parents {
		w.appendTree(parent, p, content)
	}
}

// openNodes begins a node with each symbol that may follow before, and gives it each content that is
// known so far. Of the symbols that lead to the same level, only the cheapest matters.
func (w *witnessSearch) openNodes(before *route) {
	cheapest := map[*searchLevel]int{}
	for _, a := range w.automaton.Next(before.state) {
		w.Budget--
		size := w.Size(a)
		entry := w.automaton.Entry(before.state, a)
		level := memo(w.levels, entry, func() *searchLevel { return w.openLevel(entry, before.priority+size) })
		if known, ok := cheapest[level]; ok && known <= size {
			continue
		}
		cheapest[level] = size
		node := openNode{before, a}
		level.parents = append(level.parents, node)
		for _, p := range level.trees {
			w.appendTree(node, p, level.ends[p])
		}
	}
}

// appendTree offers the forest that ends with node, whose content gives it the tree state p.
func (w *witnessSearch) appendTree(node openNode, p Key, content *route) {
	w.Budget--
	if w.Budget < 0 {
		return
	}
	w.offer(route{
		level:   node.before.level,
		state:   w.automaton.Comb(node.before.state, p),
		cost:    node.before.cost + w.Size(node.symbol) + content.cost,
		last:    node,
		content: content,
	})
}

// A routeHeap is a [heap.Interface] with the route of the lowest priority on top.
type routeHeap []*route

func (h *routeHeap) Len() int      { return len(*h) }
func (h *routeHeap) Swap(i, j int) { (*h)[i], (*h)[j] = (*h)[j], (*h)[i] }
func (h *routeHeap) Push(r any)    { *h = append(*h, r.(*route)) }

func (h *routeHeap) Less(i, j int) bool {
	a, b := (*h)[i], (*h)[j]
	if a.priority != b.priority {
		return a.priority < b.priority
	}
	return a.serial < b.serial
}

func (h *routeHeap) Pop() any {
	last := (*h)[len(*h)-1]
	*h = (*h)[:len(*h)-1]
	return last
}
