package xpath

import (
	"slices"

	"github.com/pfgrep/pfgrep/constraint"
)

// A place is a state of a walk through the document.
type place struct {
	id    int
	edges []edge
	// anyNode is set for the end of a walk if it only matters whether that is reached.
	anyNode bool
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
	left       // to the sibling before
	out        // from the first attribute or child to its parent
	moves
)

func (m move) inverse() move { return (moves - m) % moves }

func (l *lowering) newPlace(edges ...edge) *place {
	l.spend()
	return &place{id: l.places, edges: edges}
}

func (l *lowering) spend() {
	if l.places++; l.places > l.maxPlaces {
		panic(constraint.Oversized(l.Source, 0, "it has too many steps or counted positions"))
	}
}

func (l *lowering) via(guard formula, m move, to *place) *place {
	return l.newPlace(edge{guard, m, to})
}

func (l *lowering) stay(guard formula, to *place) *place { return l.via(guard, stay, to) }

func (l *lowering) either(a, b *place) *place { return l.newPlace().or(stay, a).or(stay, b) }

// or adds an edge without a guard to p.
func (p *place) or(m move, to *place) *place {
	p.edges = append(p.edges, edge{constraint.True, m, to})
	return p
}

// repeat lets a walk at p make any number of some moves first.
func (p *place) repeat(moves ...move) *place {
	for _, m := range moves {
		p.or(m, p)
	}
	return p
}

// reachable lists the places that a walk from p can come to, p first.
func (p *place) reachable() []*place {
	all, seen := []*place{p}, map[*place]bool{p: true}
	for i := 0; i < len(all); i++ {
		for _, e := range all[i].edges {
			if !seen[e.to] {
				all, seen[e.to] = append(all, e.to), true
			}
		}
	}
	return all
}

// some returns the formula for the nodes from which e selects one that satisfies goal.
func (l *lowering) some(e expr, goal formula, label string) formula {
	return memo(l.reached, reachKey{l.text(e), goal, false}, func() formula {
		end := l.newPlace()
		end.anyNode = goal == constraint.True
		return l.walk(l.nodes(e, end, false), end, goal, label)
	})
}

// first is like some, but for the first of e's nodes in document order.
func (l *lowering) first(e expr, goal formula, label string) formula {
	return memo(l.reached, reachKey{l.text(e), goal, true}, func() formula {
		all, end := l.newPlace(), l.newPlace()
		isFirst := func(at position) formula { return l.Not(at.atLeast(2)) }
		return l.walk(l.ranked(route{l.nodes(e, all, false), all, label}, isFirst, end), end, goal, label)
	})
}

func memo[K comparable, V any](m map[K]V, key K, compute func() V) V {
	v, ok := m[key]
	if !ok {
		v = compute()
		m[key] = v
	}
	return v
}

// walk returns the formula for the nodes from which a walk leads from start to
// end, at a node that satisfies goal.
func (l *lowering) walk(start, end *place, goal formula, label string) formula {
	d := newDefinitions[*place](l, label)
	d.define = func(p *place) formula {
		var ways []formula
		if p == end {
			ways = append(ways, goal)
		}
		// One context serves for both ways back, where they have the same guard.
		twin := func(e edge, m move) *place {
			if i := slices.IndexFunc(p.edges, func(o edge) bool { return o.move == m && o.guard == e.guard }); i >= 0 {
				return p.edges[i].to
			}
			return nil
		}
		for _, e := range p.edges {
			switch {
			case e.guard == constraint.False:
			case e.move == left:
				ways = append(ways, l.And(e.guard, d.behind(e.to, twin(e, out))))
			case e.move == out:
				ways = append(ways, l.And(e.guard, d.behind(twin(e, left), e.to)))
			default:
				ways = append(ways, l.And(e.guard, d.across(e.move, e.to)))
			}
		}
		return l.Or(ways...)
	}
	defer d.finish()
	return d.at(start)
}

// definitions turns conditions on nodes that refer to each other, also in circles,
// into formulas and variables. The zero key is no condition.
type definitions[K comparable] struct {
	*lowering
	label  string
	define func(K) formula

	formulas map[K]formula
	open     map[K]bool
	forests  map[K]constraint.Forest
	contexts map[[2]K]constraint.Context
	pending  []func()
}

func newDefinitions[K comparable](l *lowering, label string) *definitions[K] {
	return &definitions[K]{
		lowering: l, label: label, formulas: map[K]formula{}, open: map[K]bool{},
		forests: map[K]constraint.Forest{}, contexts: map[[2]K]constraint.Context{},
	}
}

// finish defines the variables that the formulas so far refer to.
func (d *definitions[K]) finish() {
	for i := 0; i < len(d.pending); i++ {
		d.pending[i]()
	}
	d.pending = nil
}

func (d *definitions[K]) at(key K) formula {
	if key == *new(K) {
		return constraint.False
	}
	return memo(d.formulas, key, func() formula {
		if d.open[key] {
			return d.Here(d.forest(key))
		}
		d.open[key] = true
		return d.define(key)
	})
}

// across returns the formula for the nodes from which a move leads to one that meets a condition.
func (d *definitions[K]) across(m move, key K) formula {
	var none K
	switch m {
	case down:
		return d.Content(d.forest(key))
	case right:
		return d.Rest(d.forest(key))
	case left:
		return d.behind(key, none)
	case out:
		return d.behind(none, key)
	default:
		return d.at(key)
	}
}

func (d *definitions[K]) forest(key K) constraint.Forest {
	return memo(d.forests, key, func() constraint.Forest {
		y := d.NewForest(d.label)
		d.pending = append(d.pending, func() { d.Add(y, d.at(key)) })
		return y
	})
}

func (d *definitions[K]) behind(sibling, parent K) formula {
	return d.Before(memo(d.contexts, [2]K{sibling, parent}, func() constraint.Context {
		z := d.NewContext(d.label)
		d.pending = append(d.pending, func() {
			d.AddNext(z, d.at(sibling))
			d.AddFirst(z, d.at(parent))
		})
		return z
	}))
}
