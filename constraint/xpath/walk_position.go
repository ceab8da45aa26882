package xpath

import "github.com/pfgrep/pfgrep/constraint"

// A positionWalk makes a walk that knows the position of each node that a fragment selects. Positions depend
// on the context node, which lies behind the walk. So the walk carries in its states how many selected nodes
// are on the side that it came from, and reads the other counts from a tally.
type positionWalk struct {
	*lowering
	tally               *tally
	keep                func(position) formula
	next                *state // where the walk goes on from a node that is kept
	maxBefore, maxAfter int64  // the highest counts that keep tells apart
	states              map[countedSubset]*state
}

// A countedSubset is a subset with the counts on the side that the walk came from. After a move down or right,
// they are those before the node and after its parent. After a move left or up, all nodes that the walk has
// left behind are in one region, and their count is in before.
type countedSubset struct {
	*subset
	before, after int64
}

// filterByPosition returns a state from which a walk leads to next at those nodes of a fragment
// whose position in document order passes keep.
func (l *lowering) filterByPosition(f fragment, keep func(position) formula, next *state) *state {
	w := positionWalk{lowering: l, keep: keep, next: next, states: map[countedSubset]*state{}}
	w.maxBefore, w.maxAfter = highestThresholds(keep)
	w.tally = newTally(l.System, max(w.maxBefore, w.maxAfter), f.label)
	return w.state(countedSubset{subset: l.determinize(f)})
}

func (w *positionWalk) state(at countedSubset) *state {
	if known, ok := w.states[at]; ok {
		return known
	}
	here := w.newState()
	w.states[at] = here

	t := w.tally
	around := t.regions(at.subset)
	switch at.arrival {
	case down:
		around.before = t.constant(at.before)
		around.after = t.constant(at.after)
	case left:
		around.rightward = t.constant(at.before)
	case up:
		around.below = t.constant(at.before)
	default:
	}
	kept := w.keep(t.position(around.before, t.sum(around.below, around.rightward, around.after)))
	here.add(w.And(at.selected, kept), stay, w.next)

	w.addMoves(here, at.subset, down, t.sum(around.before, around.self), t.sum(around.rightward, around.after))
	w.addMoves(here, at.subset, right, t.sum(around.before, around.self, around.below), around.after)
	for _, m := range []move{left, up} {
		w.addMoves(here, at.subset, m, t.sum(around.self, around.below, around.rightward), t.constant(0))
	}
	return here
}

// addMoves adds an edge for each branch of a move and each pair of values of the counts that it carries on.
func (w *positionWalk) addMoves(from *state, at *subset, m move, before, after count) {
	maxBefore := w.maxBefore
	if m == left || m == up {
		// The nodes that are left behind may turn out to be before or after a selected one.
		maxBefore = max(w.maxBefore, w.maxAfter)
	}
	for _, b := range at.onward[m] {
		w.tally.eachValue(before, maxBefore, func(before int64, whenBefore formula) {
			w.tally.eachValue(after, w.maxAfter, func(after int64, whenAfter formula) {
				w.spend()
				guard := w.And(b.when, whenBefore, whenAfter)
				from.add(guard, m, w.state(countedSubset{b.to, before, after}))
			})
		})
	}
}

// filterByDocumentPosition is filterByPosition for a fragment that starts at the document node. With only one
// context node, each node has only one position, so variables can hold it in binary and the walk need not.
func (l *lowering) filterByDocumentPosition(f fragment, keep func(position) formula, next *state) *state {
	backward := l.reversed(f)
	selected := l.reaches(backward, l.Kind(constraint.Document))

	maxBefore, maxAfter := highestThresholds(keep)
	a := newAdder(l.System, max(maxBefore, maxAfter))
	inForest := declareCount(a, l.NewForest, f.label)
	before := declareCount(a, l.NewContext, f.label)
	after := declareCount(a, l.NewContext, f.label)
	around := regions{
		before:    readCount(before, l.Before),
		self:      a.oneIf(selected),
		below:     readCount(inForest, l.Content),
		rightward: readCount(inForest, l.Rest),
		after:     readCount(after, l.Before),
	}
	defineCount(inForest, l.Add, a.sum(around.self, around.below, around.rightward))
	defineCount(before, l.AddFirst, a.sum(around.before, around.self))
	defineCount(before, l.AddNext, a.sum(around.before, around.self, around.below))
	defineCount(after, l.AddFirst, a.sum(around.rightward, around.after))
	defineCount(after, l.AddNext, around.after)

	kept := keep(a.position(around.before, a.sum(around.below, around.rightward, around.after)))
	return l.guarded(l.And(selected, kept), next).repeat(down, right)
}
