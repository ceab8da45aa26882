package xpath

import (
	"fmt"
	"slices"

	"github.com/pfgrep/pfgrep/constraint"
)

// A siblingWalk lowers the predicates of a step that moves along siblings, from left to right.
//
// Each of its states has a rank for each predicate: the position that the next node to get as far as that
// predicate will have. Ranks are told apart only as far as the predicate can. A short way to the next
// threshold is unrolled into ranks. On a long one the rank stands still, until a counter in the run says that
// the threshold is reached.
type siblingWalk struct {
	*lowering
	step     step
	test     formula // the step's node test
	stages   []stage // by predicate
	selected *state  // where the walk goes on from a node that the step selects

	states  map[string]*state            // by their ranks
	forests map[string]constraint.Forest // by the arguments of withAtLeast
}

// A stage describes how one predicate uses positions.
type stage struct {
	thresholds []int64 // that the predicate compares position() with, sorted
	counted    formula // holds for the nodes that get as far as the predicate
	countable  bool    // a counter can follow counted
}

// maxUnrolledRanks is the longest way to the next threshold that is unrolled. A counter costs the run a
// question at each sibling, which a few more states are cheaper than.
const maxUnrolledRanks = 4

// An outcome is one case of a sibling meeting the first few predicates.
type outcome struct {
	guard  formula // when this case applies
	passes formula // when, within it, the node passes them all
	ranks  []int64 // for the next sibling
}

// siblings returns a state that visits a node and all its later siblings, and leads to selected at those that
// pass the node test and the predicates of a step.
func (l *lowering) siblings(s step, test formula, selected *state) *state {
	w := siblingWalk{
		lowering: l,
		step:     s,
		test:     test,
		stages:   l.stages(s, test),
		selected: selected,
		states:   map[string]*state{},
		forests:  map[string]constraint.Forest{},
	}
	return w.state(slices.Repeat([]int64{1}, len(s.predicates)))
}

// stages lowers each predicate of a step as if counters gave all positions, and notes what it asks for.
func (l *lowering) stages(s step, test formula) (stages []stage) {
	counted := test
	countable := s.axis != "following-sibling" // A counter starts at the first child.
	for _, predicate := range s.predicates {
		current := stage{counted: counted, countable: countable && !l.LooksRight(counted)}
		usesLast := false
		passes := l.predicate(predicate, position{
			atLeast: func(n int64) formula {
				current.thresholds = append(current.thresholds, n)
				return l.counterAtLeast(current.counted, n-1)
			},
			later: func(int64) formula {
				usesLast = true
				return constraint.False
			},
			among: l.counterAmong(current.counted),
		})
		slices.Sort(current.thresholds)
		stages = append(stages, current)
		counted = l.And(counted, passes)
		countable = countable && !usesLast && onlyLooksForward(predicate)
	}
	return stages
}

// counterAtLeast returns the question whether at least n earlier siblings satisfy counted.
func (l *lowering) counterAtLeast(counted formula, n int64) formula {
	return l.Test(constraint.Test{Subject: constraint.Position, Counted: counted, Earlier: n})
}

// counterAmong returns the among of a [position] among the siblings that satisfy counted.
func (l *lowering) counterAmong(counted formula) func(constraint.Positions) formula {
	return func(positions constraint.Positions) formula {
		return l.Test(constraint.Test{Subject: constraint.Position, Counted: counted, Among: positions})
	}
}

// state returns the state for some ranks.
func (w *siblingWalk) state(ranks []int64) *state {
	key := fmt.Sprint(ranks)
	if known, ok := w.states[key]; ok {
		return known
	}
	here := w.newState()
	w.states[key] = here
	var selects []formula
	for _, o := range w.outcomes(ranks) {
		selects = append(selects, w.And(o.guard, o.passes))
		here.add(o.guard, right, w.state(o.ranks))
	}
	here.add(w.Or(selects...), stay, w.selected)
	return here
}

// outcomes lists the cases for a sibling that meets as many predicates as there are ranks. They exclude each
// other.
func (w *siblingWalk) outcomes(ranks []int64) []outcome {
	if len(ranks) == 0 {
		return []outcome{{guard: constraint.True, passes: w.test}}
	}
	last := len(ranks) - 1
	var outcomes []outcome
	for _, earlier := range w.outcomes(ranks[:last]) {
		outcomes = append(outcomes, w.extend(earlier, last, ranks[last])...)
	}
	return outcomes
}

// extend splits an outcome of the predicates before the ith by what the ith does at some rank.
func (w *siblingWalk) extend(earlier outcome, i int, rank int64) (outcomes []outcome) {
	stage := w.stages[i]
	arrives := earlier.passes
	passes := w.And(arrives, w.predicate(w.step.predicates[i], position{
		atLeast: func(n int64) formula { return truth(rank >= n) },
		later:   func(n int64) formula { return w.Rest(w.withAtLeast(n, earlier.ranks)) },
		among:   w.counterAmong(stage.counted),
	}))
	add := func(guard, passes formula, nextRank int64) {
		guard = w.And(earlier.guard, guard)
		if guard != constraint.False {
			outcomes = append(outcomes, outcome{guard, passes, append(slices.Clone(earlier.ranks), nextRank)})
		}
	}
	switch next, _ := slices.BinarySearch(stage.thresholds, rank+1); {
	case next == len(stage.thresholds): // No higher rank makes a difference.
		add(constraint.True, passes, rank)
	case stage.countable && stage.thresholds[next]-rank > maxUnrolledRanks:
		// The last node before the threshold has the position threshold-1, and so threshold-2 nodes before it.
		threshold := stage.thresholds[next]
		isLastBefore := w.And(arrives, w.counterAtLeast(stage.counted, threshold-2))
		add(isLastBefore, passes, threshold)
		add(w.Not(isLastBefore), passes, rank)
	default:
		add(arrives, passes, rank+1)
		add(w.Not(arrives), constraint.False, rank)
	}
	return outcomes
}

// withAtLeast returns the variable for the forests in which at least n nodes pass
// the predicates that have the given ranks at its start.
func (w *siblingWalk) withAtLeast(n int64, ranks []int64) constraint.Forest {
	key := fmt.Sprint(n, ranks)
	if known, ok := w.forests[key]; ok {
		return known
	}
	w.spend()
	forest := w.NewForest("last() in " + w.text(w.step))
	w.forests[key] = forest
	for _, o := range w.outcomes(ranks) {
		if n == 1 {
			w.Add(forest, w.And(o.guard, w.Or(o.passes, w.Rest(w.withAtLeast(n, o.ranks)))))
			continue
		}
		w.Add(forest, w.And(o.guard, o.passes, w.Rest(w.withAtLeast(n-1, o.ranks))))
		w.Add(forest, w.And(o.guard, w.Not(o.passes), w.Rest(w.withAtLeast(n, o.ranks))))
	}
	return forest
}
