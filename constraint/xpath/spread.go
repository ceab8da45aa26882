package xpath

import (
	"fmt"
	"slices"

	"github.com/pfgrep/pfgrep/constraint"
)

// A route is the part of a walk from one place to another.
type route struct {
	start, end *place
	label      string
}

// A spread follows all walks of a route at once, so that it meets each node only
// once: by the direct way from the context node, with the set of places in which
// walks can arrive there. A detour that comes back to a node is a condition on it.
type spread struct {
	route
	*lowering
	returns map[*place][]*place // the places in which a walk may be back at its node, itself first
	detours *definitions[detour]
	visits  map[string]*visit
}

// A detour leads from a node back to it, where guard then holds.
type detour struct {
	from, to *place
	guard    formula
}

// A visit is a node that a spread has come to.
type visit struct {
	arrival  move // stay for the context node; down also stands for right
	places   []*place
	selected formula
	onward   [moves][]branch // nil until explore
}

// The branches for one move exclude each other.
type branch struct {
	when formula
	to   *visit
}

func (l *lowering) spread(r route) *spread {
	s := &spread{route: r, lowering: l, returns: map[*place][]*place{}, visits: map[string]*visit{}}
	s.detours = newDefinitions[detour](l, r.label)
	s.detours.define = s.detour
	places := r.start.reachable()
	for _, p := range places {
		s.returns[p] = []*place{p}
	}
	for grown := true; grown; {
		grown = false
		for _, p := range slices.Backward(places) {
			s.excursions(p, func(_, back edge, _ *place) {
				for _, q := range s.returns[back.to] {
					if !slices.Contains(s.returns[p], q) {
						l.spend()
						s.returns[p], grown = append(s.returns[p], q), true
					}
				}
			})
		}
	}
	return s
}

// excursions calls found for each edge from p, with each edge from a place turn
// that may lead back. An edge that stays is its own way back.
func (s *spread) excursions(p *place, found func(away, back edge, turn *place)) {
	for _, away := range p.edges {
		if away.move == stay {
			found(away, away, nil)
			continue
		}
		for _, turn := range s.returns[away.to] {
			for _, back := range turn.edges {
				if back.move == away.move.inverse() {
					found(away, back, turn)
				}
			}
		}
	}
}

func (s *spread) detour(d detour) formula {
	switch {
	case d.guard != constraint.True:
		return s.And(s.between(d.from, d.to), d.guard)
	case d.from == d.to:
		return constraint.True
	}
	var ways []formula
	s.excursions(d.from, func(away, back edge, turn *place) {
		way := s.And(away.guard, s.between(back.to, d.to))
		if turn != nil && way != constraint.False {
			way = s.And(way, s.detours.across(away.move, detour{away.to, turn, back.guard}))
		}
		ways = append(ways, way)
	})
	return s.Or(ways...)
}

// between returns the formula for the nodes at which a walk can get from one place to another.
func (s *spread) between(from, to *place) formula {
	if !slices.Contains(s.returns[from], to) {
		return constraint.False
	}
	return s.detours.at(detour{from, to, constraint.True})
}

func (s *spread) visit(arrival move, places []*place) *visit {
	if arrival == right {
		arrival = down
	}
	ids := make([]int, len(places))
	for i, p := range places {
		ids[i] = p.id
	}
	slices.Sort(ids)
	return memo(s.visits, fmt.Sprint(arrival, ids), func() *visit {
		s.spend()
		v := &visit{arrival: arrival, places: places}
		s.visits[fmt.Sprint(arrival, ids)] = v
		s.explore(v)
		return v
	})
}

func (s *spread) explore(v *visit) {
	var targets [moves][]edge
	for _, p := range v.places {
		v.selected = s.Or(v.selected, s.between(p, s.end))
		for _, q := range s.returns[p] {
			for _, e := range q.edges {
				if !v.leavesBy(e.move) {
					continue
				}
				e.guard = s.And(s.between(p, q), e.guard)
				if i := slices.IndexFunc(targets[e.move], func(o edge) bool { return o.to == e.to }); i >= 0 {
					targets[e.move][i].guard = s.Or(targets[e.move][i].guard, e.guard)
				} else {
					targets[e.move] = append(targets[e.move], e)
				}
			}
		}
	}
	s.detours.finish()
	for m, edges := range targets {
		s.choose(edges, constraint.True, nil, func(when formula, taken []*place) {
			v.onward[m] = append(v.onward[m], branch{when, s.visit(move(m), taken)})
		})
	}
}

// leavesBy reports whether a move leads away from the context node.
func (v *visit) leavesBy(m move) bool {
	return m != stay && m != v.arrival.inverse() && (v.arrival != down || m != left)
}

// choose splits into cases by which of the open edges can be taken.
func (s *spread) choose(open []edge, when formula, taken []*place, found func(formula, []*place)) {
	switch {
	case !s.Satisfiable(when):
	case len(open) > 0:
		guard := open[0].guard
		with, others := slices.Clone(taken), []edge(nil)
		for _, e := range open {
			if e.guard == guard {
				with = append(with, e.to)
			} else {
				others = append(others, e)
			}
		}
		s.choose(others, s.And(when, guard), with, found)
		s.choose(others, s.And(when, s.Not(guard)), taken, found)
	case len(taken) > 0:
		s.spend()
		found(when, taken)
	}
}
