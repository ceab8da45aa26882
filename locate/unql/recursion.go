package unql

import (
	"slices"

	"github.com/pfgrep/pfgrep/constraint"
	"github.com/pfgrep/pfgrep/locate/internal/reshape"
)

// Functions are evaluated lazily. A call only makes a node for its result, a thunk, whose members
// are worked out when they are asked for. So recursion needs no stack, and on a cycle it comes
// back to a node that it has made.

// An application is a function with all that its result depends on.
type application struct {
	function *function
	closure  node // an index in evaluation.closures
	argument node
}

// A nodeState tells how far the members of a node are worked out. A result goes through
//
//	unforced -> beingForced -> including -> complete
//
// and skips including if no member is included. Another node that a query makes begins
// in one of the last two states, and the nodes of the input are complete.
type nodeState uint8

const (
	complete    nodeState = iota // the graph has its members
	unforced                     // it is a thunk
	beingForced                  // the clauses of its function are being evaluated
	including                    // the graph has its members, but some have the symbol included
)

// state returns a pointer that is valid until the next call.
func (e *evaluation) state(n node) *nodeState {
	for int(n) >= len(e.states) {
		e.states = append(reshape.Grow(e.states, 1), complete)
	}
	return &e.states[n]
}

// apply returns the node for the result of an application, which is the same each time.
func (e *evaluation) apply(a application) node {
	result, known := e.results[a]
	if !known {
		e.Budget.Spend(applicationBytes)
		result = e.Add()
		e.results[a] = result
		e.thunks[result] = a
		*e.state(result) = unforced
	}
	return result
}

// force gives a thunk the members that its function's clauses yield. It leaves any other node alone.
func (e *evaluation) force(n node) {
	state := *e.state(n)
	if state == complete || state == including {
		return
	}
	a := e.thunks[n]
	if state == beingForced {
		constraint.Fail(constraint.Errorf(constraint.Unsupported, e.program.source, a.function.at,
			notStructural+"%s looks into its own result", a.function.name))
	}
	*e.state(n) = beingForced
	e.forcing++
	e.Budget.Nest(e.forcing)
	callersSlots := e.slots
	e.slots = slices.Clone(e.closures[a.closure])

	base := len(e.stack)
	for _, m := range e.members(a.argument) {
		for _, c := range a.function.clauses {
			if e.tryClause(c, m) {
				break
			}
		}
	}
	e.popInto(n, base)

	delete(e.thunks, n)
	e.slots = callersSlots
	e.forcing--
}

// tryClause pushes what a clause makes of a member, and reports whether the clause fits that.
func (e *evaluation) tryClause(c *clause, m member) (fits bool) {
	pushBody := func() {
		fits = true
		e.pushMembers(c.body)
	}
	switch {
	case c.atom != nil && m.IsAtom():
		e.match(c.atom, e.atom(m.Symbol), pushBody)
	case c.edge != nil && e.admits(c.edge, m):
		e.matchEdge(c.edge, m, pushBody)
	}
	return fits
}

// members returns the true members of a node, and makes the node complete on the way.
func (e *evaluation) members(n node) []member {
	if *e.state(n) != complete {
		e.force(n)
		if *e.state(n) == including {
			e.Set(n, e.flatten(n))
			*e.state(n) = complete
		}
	}
	return e.Members(n)
}

// flatten returns the members of a node, with each that is included replaced by those of its target.
func (e *evaluation) flatten(n node) []member {
	var flat []member
	seen := map[node]bool{n: true}
	pending := [][]member{e.Members(n)} // a stack of what is left of each node
	for len(pending) > 0 {
		top := len(pending) - 1
		if len(pending[top]) == 0 {
			pending = pending[:top]
			continue
		}
		m := pending[top][0]
		pending[top] = pending[top][1:]
		if m.Symbol != included {
			flat = append(flat, m)
		} else if !seen[m.To] {
			seen[m.To] = true
			e.force(m.To)
			pending = append(pending, e.Members(m.To))
		}
	}
	return flat
}
