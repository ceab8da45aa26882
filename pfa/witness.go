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

// A Search looks for a forest that an automaton accepts. It only builds the states
// that it comes to, and takes [RejectKey] for one from which nothing is accepted.
type Search struct {
	// Size gives the cost of a node; nil counts one for each.
	Size func(Symbol) int
	// Estimate, if set, guesses the cost that a state has still ahead. The forest
	// that is found is then no longer sure to be smallest.
	Estimate func(q Key) int
	// Budget bounds the number of transitions that are followed.
	Budget int
}

// Witness returns a smallest forest that a accepts, and whether there is one. Its
// error is [ErrBudget].
//
// It is Dijkstra's algorithm on pairs of states: that in which a level was entered,
// and one that the level can come to. A pair is due at the cost of the cheapest
// way to such a level, plus its own.
func (s Search) Witness(a Automaton) (forest []Node, found bool, err error) {
	if s.Size == nil {
		s.Size = func(Symbol) int { return 1 }
	}
	w := &witnessSearch{Search: s, a: a, levels: map[Key]*level{}}
	top := w.open(a.Start(), 0)
	for len(w.due) > 0 {
		if w.Budget < 0 {
			return nil, false, ErrBudget
		}
		switch r := heap.Pop(&w.due).(*reach); {
		case r.level.best[r.state] != r:
		case r.level == top && a.Inspect(r.state).Final:
			return r.forest(), true, nil
		default:
			w.expand(r)
		}
	}
	return nil, false, nil
}

// A level has what is known of the forests that begin in one state.
type level struct {
	due     int
	best    map[Key]*reach
	callers []call
	trees   []Key
	ends    map[Key]*reach // by tree state
}

// A call is a node that is begun after some siblings.
type call struct {
	before *reach
	symbol Symbol
}

// A reach is the cheapest known forest that leads to a state on a level.
type reach struct {
	level     *level
	state     Key
	cost, due int
	serial    int
	call             // the last tree of the forest, if there is one
	content   *reach // and that tree's content
}

func (r *reach) forest() (nodes []Node) {
	for ; r.before != nil; r = r.before {
		nodes = append(nodes, Node{r.symbol, r.content.forest()})
	}
	slices.Reverse(nodes)
	return nodes
}

type witnessSearch struct {
	Search
	a      Automaton
	levels map[Key]*level
	due    reaches
	serial int
}

func (w *witnessSearch) open(entry Key, due int) *level {
	l := &level{due: due, best: map[Key]*reach{}, ends: map[Key]*reach{}}
	w.offer(reach{level: l, state: entry})
	return l
}

func (w *witnessSearch) offer(r reach) {
	if known := r.level.best[r.state]; r.state == RejectKey || known != nil && (known.cost <= r.cost || w.Estimate != nil) {
		return
	}
	w.serial++
	if r.due, r.serial = r.level.due+r.cost, w.serial; w.Estimate != nil {
		r.due = r.cost + w.Estimate(r.state)
	}
	r.level.best[r.state] = &r
	heap.Push(&w.due, &r)
}

func (w *witnessSearch) expand(r *reach) {
	if l := r.level; len(l.callers) > 0 {
		if p := w.a.Exit(r.state); p != RejectKey && l.ends[p] == nil {
			l.trees, l.ends[p] = append(l.trees, p), r
			for _, c := range l.callers {
				w.finish(c, p, r)
			}
		}
	}
	entered := map[*level]int{}
	for _, a := range w.a.Next(r.state) {
		w.Budget--
		entry, c := w.a.Entry(r.state, a), call{r, a}
		l := memo(w.levels, entry, func() *level { return w.open(entry, r.due+w.Size(a)) })
		if size, ok := entered[l]; ok && size <= w.Size(a) {
			continue
		}
		entered[l], l.callers = w.Size(a), append(l.callers, c)
		for _, p := range l.trees {
			w.finish(c, p, l.ends[p])
		}
	}
}

func (w *witnessSearch) finish(c call, p Key, content *reach) {
	if w.Budget--; w.Budget >= 0 {
		cost := c.before.cost + w.Size(c.symbol) + content.cost
		w.offer(reach{level: c.before.level, state: w.a.Comb(c.before.state, p), cost: cost, call: c, content: content})
	}
}

// reaches is a heap with the one that is due first on top.
type reaches []*reach

func (h *reaches) Len() int      { return len(*h) }
func (h *reaches) Swap(i, j int) { (*h)[i], (*h)[j] = (*h)[j], (*h)[i] }
func (h *reaches) Push(r any)    { *h = append(*h, r.(*reach)) }

func (h *reaches) Less(i, j int) bool {
	a, b := (*h)[i], (*h)[j]
	return a.due < b.due || a.due == b.due && a.serial < b.serial
}

func (h *reaches) Pop() any {
	last := (*h)[len(*h)-1]
	*h = (*h)[:len(*h)-1]
	return last
}
