package xpath

import (
	"fmt"
	"slices"

	"github.com/pfgrep/pfgrep/constraint"
)

// A place is a state of a walk through the document. Edges that stay on the
// same node never form a cycle.
type place struct {
	id    int
	edges []edge
}

// An edge can be taken from a node that satisfies its guard.
type edge struct {
	guard formula
	move  move
	to    *place
}

type move uint8

const (
	stay  move = iota
	down       // to the first attribute or child
	right      // to the next sibling
)

// Limits on the size of the walks of one pattern.
const (
	maxPlaces  = 1 << 14
	maxChoices = 12 // of guarded moves at one node, whose subsets are all built
)

func (l *lowering) newPlace(edges ...edge) *place {
	l.spend()
	return &place{l.places, edges}
}

func (l *lowering) spend() {
	if l.places++; l.places > maxPlaces {
		l.tooLarge()
	}
}

func (l *lowering) tooLarge() {
	panic(constraint.Errorf(constraint.TooLarge, l.source, 0, "the pattern is too large: it has too many steps or counted positions"))
}

func (l *lowering) via(guard formula, m move, to *place) *place {
	return l.newPlace(edge{guard, m, to})
}

func (l *lowering) stay(guard formula, to *place) *place { return l.via(guard, stay, to) }

func (l *lowering) either(a, b *place) *place {
	return l.newPlace(edge{constraint.True, stay, a}, edge{constraint.True, stay, b})
}

// across returns the formula for the nodes from which m leads into y.
func (l *lowering) across(m move, y constraint.Forest) formula {
	if m == down {
		return l.Content(y)
	}
	return l.Rest(y)
}

// some returns the formula for the nodes from which e selects one that satisfies goal.
func (l *lowering) some(e expr, goal formula, label string) formula {
	return l.reach(e, reachKey{l.text(e), goal, false}, label)
}

// first is like some, but for the first of e's nodes in document order.
func (l *lowering) first(e expr, goal formula, label string) formula {
	return l.reach(e, reachKey{l.text(e), goal, true}, label)
}

func (l *lowering) reach(e expr, key reachKey, label string) formula {
	f, ok := l.reached[key]
	if ok {
		return f
	}
	end := &place{}
	start := l.nodes(e, end, false)
	if key.first {
		w := firstWalker{l.walker(end, constraint.True, label), key.goal, map[string]constraint.Forest{}}
		f = w.from([]*place{start})
	} else {
		f = l.walker(end, key.goal, label).from(start)
	}
	l.reached[key] = f
	return f
}

// A walker makes formulas that say: some walk from here ends where goal holds.
type walker struct {
	*lowering
	label    string
	end      *place
	formulas map[*place]formula
	forests  map[*place]constraint.Forest
	pending  []*place
}

func (l *lowering) walker(end *place, goal formula, label string) *walker {
	return &walker{lowering: l, label: label, end: end, formulas: map[*place]formula{end: goal}, forests: map[*place]constraint.Forest{}}
}

func (w *walker) from(start *place) formula {
	f := w.formula(start)
	for i := 0; i < len(w.pending); i++ {
		w.Add(w.forests[w.pending[i]], w.formula(w.pending[i]))
	}
	w.pending = nil
	return f
}

func (w *walker) formula(p *place) formula {
	f, ok := w.formulas[p]
	if ok {
		return f
	}
	ways := make([]formula, len(p.edges))
	for i, e := range p.edges {
		if e.move == stay {
			ways[i] = w.And(e.guard, w.formula(e.to))
			continue
		}
		if _, ok := w.forests[e.to]; !ok {
			w.forests[e.to] = w.NewForest(w.label)
			w.pending = append(w.pending, e.to)
		}
		ways[i] = w.And(e.guard, w.across(e.move, w.forests[e.to]))
	}
	w.formulas[p] = w.Or(ways...)
	return w.formulas[p]
}

// A firstWalker makes formulas that say: of the nodes at which a walk from here
// ends, the first satisfies goal. It follows all walks at once, as sets of places.
type firstWalker struct {
	any     *walker
	goal    formula
	forests map[string]constraint.Forest
}

func (w firstWalker) from(places []*place) formula {
	l := w.any
	ends, moves := constraint.False, map[move][]edge{}
	var follow func(p *place, guard formula)
	follow = func(p *place, guard formula) {
		l.spend()
		if p == l.end {
			ends = l.Or(ends, guard)
		}
		for _, e := range p.edges {
			e.guard = l.And(guard, e.guard)
			same := slices.IndexFunc(moves[e.move], func(other edge) bool { return other.to == e.to })
			switch {
			case e.guard == constraint.False:
			case e.move == stay:
				follow(e.to, e.guard)
			case same >= 0:
				moves[e.move][same].guard = l.Or(moves[e.move][same].guard, e.guard)
			default:
				moves[e.move] = append(moves[e.move], e)
			}
		}
	}
	for _, p := range places {
		follow(p, constraint.True)
	}
	// Document order has a node, then all below it, then all to its right.
	noneBelow := l.Not(l.from(l.newPlace(moves[down]...)))
	later := l.Or(w.choose(moves[down], nil, down, 0), l.And(noneBelow, w.choose(moves[right], nil, right, 0)))
	return l.Or(l.And(ends, w.goal), l.And(l.Not(ends), later))
}

// choose splits into cases by which of the open edges can be taken.
func (w firstWalker) choose(open []edge, taken []*place, m move, choices int) formula {
	l := w.any
	switch {
	case choices > maxChoices:
		l.tooLarge()
	case len(open) == 0 && len(taken) == 0:
		return constraint.False
	case len(open) == 0:
		return l.across(m, w.forest(taken))
	}
	e, with := open[0], append(slices.Clone(taken), open[0].to)
	if e.guard == constraint.True {
		return w.choose(open[1:], with, m, choices)
	}
	return l.Or(l.And(e.guard, w.choose(open[1:], with, m, choices+1)), l.And(l.Not(e.guard), w.choose(open[1:], taken, m, choices+1)))
}

func (w firstWalker) forest(places []*place) constraint.Forest {
	ids := make([]int, len(places))
	for i, p := range places {
		ids[i] = p.id
	}
	slices.Sort(ids)
	key := fmt.Sprint(ids)
	y, ok := w.forests[key]
	if !ok {
		y = w.any.NewForest(w.any.label)
		w.forests[key] = y
		w.any.Add(y, w.from(places))
	}
	return y
}
