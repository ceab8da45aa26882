package xpath

import (
	"fmt"
	"slices"

	"github.com/pfgrep/pfgrep/constraint"
)

// A subsetWalk is the subset construction for a fragment. Counting needs it, because a walk may come to a node
// in several ways, and the node must count once.
//
// It follows all walks at once, and meets each node only by the direct way from the context node, with the
// set of states in which walks can arrive there. A loop, which leaves a node and comes back to it, is not
// followed but becomes a condition on that node.
type subsetWalk struct {
	*lowering
	fragment fragment
	loopEnds map[*state][]*state // the states in which a walk from a state may be back at its node, itself first
	loops    *equations[loop]
	subsets  map[string]*subset
}

// A loop is the condition that a walk can get from one state to another and be at the same node, which
// satisfies guard.
type loop struct {
	from, to *state
	guard    formula
}

// A subset is a state of a subsetWalk.
type subset struct {
	arrival  move    // stay at the context node; down also stands for right, as both leave the same moves open
	selected formula // holds if the fragment selects the node
	onward   [numMoves][]branch
}

// A branch leads to the next subset. The branches for one move exclude each other.
type branch struct {
	when formula
	to   *subset
}

// determinize returns the subset of f at the context node, from which all others can be reached.
func (l *lowering) determinize(f fragment) *subset {
	w := &subsetWalk{
		lowering: l,
		fragment: f,
		loopEnds: map[*state][]*state{},
		loops:    newEquations[loop](l.System, f.label),
		subsets:  map[string]*subset{},
	}
	w.loops.define = w.defineLoop
	w.findLoopEnds()
	return w.subset(stay, []*state{f.start})
}

// findLoopEnds computes loopEnds as a least fixpoint. It ignores guards, and so may find too many.
func (w *subsetWalk) findLoopEnds() {
	states := w.fragment.start.reachable()
	for _, s := range states {
		w.loopEnds[s] = []*state{s}
	}
	for grown := true; grown; {
		grown = false
		for _, s := range slices.Backward(states) {
			w.eachExcursion(s, func(x excursion) {
				for _, end := range w.loopEnds[x.back.to] {
					if !slices.Contains(w.loopEnds[s], end) {
						w.spend()
						w.loopEnds[s] = append(w.loopEnds[s], end)
						grown = true
					}
				}
			})
		}
	}
}

// An excursion is the first part of a loop. It takes the edge away to a neighbour, loops there until it is in
// the state turn, and takes the edge back. An edge that stays is its own way back, and has no turn.
type excursion struct {
	away, back edge
	turn       *state
}

func (w *subsetWalk) eachExcursion(from *state, found func(excursion)) {
	for _, away := range from.edges {
		if away.move == stay {
			found(excursion{away: away, back: away})
			continue
		}
		for _, turn := range w.loopEnds[away.to] {
			for _, back := range turn.edges {
				if back.move == away.move.inverse() {
					found(excursion{away, back, turn})
				}
			}
		}
	}
}

// defineLoop returns the formula for a loop: it is empty, or an excursion followed by a shorter loop.
func (w *subsetWalk) defineLoop(whole loop) formula {
	switch {
	case whole.guard != constraint.True:
		return w.And(w.canLoop(whole.from, whole.to), whole.guard)
	case whole.from == whole.to:
		return constraint.True
	}
	var ways []formula
	w.eachExcursion(whole.from, func(x excursion) {
		way := w.And(x.away.guard, w.canLoop(x.back.to, whole.to))
		if x.turn != nil && way != constraint.False {
			atNeighbour := loop{x.away.to, x.turn, x.back.guard}
			way = w.And(way, w.loops.across(x.away.move, atNeighbour))
		}
		ways = append(ways, way)
	})
	return w.Or(ways...)
}

// canLoop returns the formula for the nodes at which a walk can get from one state to another.
func (w *subsetWalk) canLoop(from, to *state) formula {
	if !slices.Contains(w.loopEnds[from], to) {
		return constraint.False
	}
	return w.loops.at(loop{from, to, constraint.True})
}

// subset returns the subset for walks that arrive by a move in some states, with all that follow from it.
func (w *subsetWalk) subset(arrival move, states []*state) *subset {
	if arrival == right {
		arrival = down
	}
	ids := make([]int, len(states))
	for i, s := range states {
		ids[i] = s.id
	}
	slices.Sort(ids)
	key := fmt.Sprint(arrival, ids)
	if known, ok := w.subsets[key]; ok {
		return known
	}
	w.spend()
	here := &subset{arrival: arrival}
	w.subsets[key] = here

	var exits [numMoves][]edge
	for _, s := range states {
		here.selected = w.Or(here.selected, w.canLoop(s, w.fragment.end))
		w.addExits(&exits, arrival, s)
	}
	w.loops.finish()
	for m := range numMoves {
		w.eachCase(exits[m], constraint.True, nil, func(when formula, targets []*state) {
			next := w.subset(m, targets)
			here.onward[m] = append(here.onward[m], branch{when, next})
		})
	}
	return here
}

// addExits adds the edges by which a walk that has arrived in s can go further from the context node, after
// any loop. The loop becomes part of the guard, and edges with the same move and target are merged.
func (w *subsetWalk) addExits(exits *[numMoves][]edge, arrival move, s *state) {
	for _, end := range w.loopEnds[s] {
		for _, e := range end.edges {
			if !leadsFurther(arrival, e.move) {
				continue
			}
			e.guard = w.And(w.canLoop(s, end), e.guard)
			known := exits[e.move]
			if i := slices.IndexFunc(known, func(other edge) bool { return other.to == e.to }); i >= 0 {
				known[i].guard = w.Or(known[i].guard, e.guard)
			} else {
				exits[e.move] = append(known, e)
			}
		}
	}
}

// leadsFurther reports whether a move leads away from the context node, after the arrival of a subset.
func leadsFurther(arrival, m move) bool {
	goesBack := m == arrival.inverse() || arrival == down && m == left
	return m != stay && !goesBack
}

// eachCase splits the condition when into cases, by which of the undecided edges can be taken. It calls found
// for each case that is satisfiable and has a target, be it one of those edges' or one of the given targets.
func (w *subsetWalk) eachCase(undecided []edge, when formula, targets []*state, found func(formula, []*state)) {
	if !w.Satisfiable(when) {
		return
	}
	if len(undecided) == 0 {
		if len(targets) > 0 {
			w.spend()
			found(when, targets)
		}
		return
	}
	guard := undecided[0].guard
	targetsIfTrue := slices.Clone(targets)
	var others []edge
	for _, e := range undecided {
		if e.guard == guard {
			targetsIfTrue = append(targetsIfTrue, e.to)
		} else {
			others = append(others, e)
		}
	}
	w.eachCase(others, w.And(when, guard), targetsIfTrue, found)
	w.eachCase(others, w.And(when, w.Not(guard)), targets, found)
}
