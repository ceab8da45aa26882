package xpath

import "github.com/pfgrep/pfgrep/constraint"

// regions has the counts of the selected nodes in five regions around a node. They make up the document, and
// are listed in document order.
type regions struct {
	before    count // its ancestors, and all that ends before it
	self      count
	below     count // its attributes and descendants
	rightward count // its later siblings, with all below them
	after     count // all that begins after its parent has ended
}

// A tally counts the nodes that a fragment selects from one context node. Each subset of the fragment gets
// variables for the count of all that is selected from there on.
type tally struct {
	adder
	label    string
	forward  map[*subset]forestCount   // for the subsets that are reached by down or right
	backward map[*subset]backwardCount // for those that are reached by left or up
}

// A backwardCount is split by whether the nodes come before or after those that the walk came from.
type backwardCount struct{ before, after contextCount }

func newTally(s *constraint.System, limit int64, label string) *tally {
	return &tally{
		adder:    newAdder(s, limit),
		label:    label,
		forward:  map[*subset]forestCount{},
		backward: map[*subset]backwardCount{},
	}
}

// count returns the thresholds, up to limit, on the number of nodes that f selects.
func (l *lowering) count(f fragment, limit int64) threshold {
	t := newTally(l.System, limit, f.label)
	around := t.regions(l.determinize(f))
	total := t.sum(around.before, around.self, around.below, around.rightward, around.after)
	return func(n int64) formula { return t.atLeast(total, n) }
}

// regions returns the counts around a node that the walk has come to in a subset. Those on the side that it
// came from are zero.
func (t *tally) regions(at *subset) regions {
	// onward returns the count in the one branch that is taken, of those for some moves.
	onward := func(countOf func(*subset) count, moves ...move) count {
		total := t.constant(0)
		for _, m := range moves {
			for _, b := range at.onward[m] {
				for i, digit := range countOf(b.to) {
					total[i] = t.Or(total[i], t.And(b.when, digit))
				}
			}
		}
		return total
	}
	return regions{
		before:    onward(func(to *subset) count { return readCount(t.backwardFrom(to).before, t.Before) }, left, up),
		self:      t.oneIf(at.selected),
		below:     onward(func(to *subset) count { return readCount(t.forwardFrom(to), t.Content) }, down),
		rightward: onward(func(to *subset) count { return readCount(t.forwardFrom(to), t.Rest) }, right),
		after:     onward(func(to *subset) count { return readCount(t.backwardFrom(to).after, t.Before) }, left, up),
	}
}

// forwardFrom returns the variables for the count in a forest at whose first node the walk is in a subset.
func (t *tally) forwardFrom(at *subset) forestCount {
	if known, ok := t.forward[at]; ok {
		return known
	}
	variables := declareCount(t.adder, t.NewForest, t.label)
	t.forward[at] = variables
	around := t.regions(at)
	defineCount(variables, t.Add, t.sum(around.self, around.below, around.rightward))
	return variables
}

// backwardFrom returns the variables for the counts outside a forest, from which the walk has gone left or up
// into a subset.
func (t *tally) backwardFrom(at *subset) backwardCount {
	if known, ok := t.backward[at]; ok {
		return known
	}
	variables := backwardCount{
		before: declareCount(t.adder, t.NewContext, t.label),
		after:  declareCount(t.adder, t.NewContext, t.label),
	}
	t.backward[at] = variables
	around := t.regions(at)
	add := t.AddNext
	if at.arrival == up {
		add = t.AddFirst
	}
	defineCount(variables.before, add, t.sum(around.before, around.self, around.below))
	defineCount(variables.after, add, t.sum(around.rightward, around.after))
	return variables
}
