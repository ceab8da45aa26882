package xpath

import "github.com/pfgrep/pfgrep/constraint"

// A state belongs to a walk, which is a nondeterministic automaton that moves through the document.
type state struct {
	id    int // unique within a lowering
	edges []edge
	// existenceOnly is set for the end of a walk if it does not matter at which node that is reached.
	existenceOnly bool
}

// An edge can be taken from a node that satisfies its guard.
type edge struct {
	guard formula
	move  move
	to    *state
}

// A move follows the encoding of the document as a binary tree, in which attributes are the first children.
type move uint8

const (
	stay  move = iota
	down       // to the first attribute or child
	right      // to the next sibling
	left       // to the sibling before
	up         // from the first attribute or child to its parent; impossible from any other
	numMoves
)

func (m move) inverse() move {
	return [numMoves]move{stay: stay, down: up, right: left, left: right, up: down}[m]
}

// A fragment is the part of a walk from one state to another. It selects the nodes at which it can end.
type fragment struct {
	start, end *state
	label      string // describes its variables to users
}

func (l *lowering) newState() *state {
	l.spend()
	return &state{id: l.spent}
}

// via returns a new state with one edge.
func (l *lowering) via(guard formula, m move, to *state) *state {
	s := l.newState()
	s.add(guard, m, to)
	return s
}

// guarded returns a state that goes on as next does, but only at the nodes that satisfy guard.
func (l *lowering) guarded(guard formula, next *state) *state { return l.via(guard, stay, next) }

// either returns a state that goes on as a does or as b does.
func (l *lowering) either(a, b *state) *state { return l.newState().on(stay, a).on(stay, b) }

func (s *state) add(guard formula, m move, to *state) { s.edges = append(s.edges, edge{guard, m, to}) }

// on adds an edge without a guard to s, and returns s.
func (s *state) on(m move, to *state) *state {
	s.add(constraint.True, m, to)
	return s
}

// repeat lets a walk in s make any number of some moves first, and returns s.
func (s *state) repeat(moves ...move) *state {
	for _, m := range moves {
		s.on(m, s)
	}
	return s
}

// target returns where the first edge with a guard and a move leads, or nil if s has no such edge.
func (s *state) target(guard formula, m move) *state {
	for _, e := range s.edges {
		if e.guard == guard && e.move == m {
			return e.to
		}
	}
	return nil
}

// reachable lists the states that a walk from s can come to, s first.
func (s *state) reachable() []*state {
	all := []*state{s}
	seen := map[*state]bool{s: true}
	for i := 0; i < len(all); i++ {
		for _, e := range all[i].edges {
			if !seen[e.to] {
				seen[e.to] = true
				all = append(all, e.to)
			}
		}
	}
	return all
}

// reversed returns a fragment that leads from each node that f selects back to where f started.
func (l *lowering) reversed(f fragment) fragment {
	mirrors := map[*state]*state{}
	mirror := func(s *state) *state { return memo(mirrors, s, l.newState) }
	start := mirror(f.end)
	for _, s := range f.start.reachable() {
		to := mirror(s)
		for _, e := range s.edges {
			mirror(e.to).on(e.move.inverse(), l.guarded(e.guard, to))
		}
	}
	return fragment{start, mirror(f.start), f.label}
}

// reaches returns the formula for the nodes from which f selects a node that satisfies goal.
func (l *lowering) reaches(f fragment, goal formula) formula {
	// The condition for a state is that the walk can get from there to the goal.
	succeeds := newEquations[*state](l.System, f.label)
	succeeds.define = func(s *state) formula {
		var ways []formula
		if s == f.end {
			ways = append(ways, goal)
		}
		for _, e := range s.edges {
			// One context serves for both ways back, where they have the same guard.
			switch {
			case e.guard == constraint.False:
			case e.move == left:
				ways = append(ways, l.And(e.guard, succeeds.behind(e.to, s.target(e.guard, up))))
			case e.move == up:
				ways = append(ways, l.And(e.guard, succeeds.behind(s.target(e.guard, left), e.to)))
			default:
				ways = append(ways, l.And(e.guard, succeeds.across(e.move, e.to)))
			}
		}
		return l.Or(ways...)
	}
	result := succeeds.at(f.start)
	succeeds.finish()
	return result
}
