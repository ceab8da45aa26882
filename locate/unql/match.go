package unql

import "github.com/pfgrep/pfgrep/constraint/value"

// Patterns are matched by backtracking. Each function here calls next
// once for each way to match, with the variables bound in the slots.

func (e *evaluation) match(p *pattern, n node, next func()) {
	switch {
	case p.atom != nil:
		if e.hasAtom(n, p.atom) {
			next()
		}
	case p.binds == nil || e.bind(p.binds, n):
		e.matchEntries(p.entries, n, next)
	}
}

// hasAtom reports whether a constant is among the members of a node. A number may be spelt in any way.
func (e *evaluation) hasAtom(n node, c *constant) bool {
	wanted, _ := e.value(e.constants[c.index])
	for _, m := range e.members(n) {
		if !m.IsAtom() {
			continue
		}
		if m.Symbol == wanted || c.isNumber && value.Number(e.Text(m.Symbol)) == value.Number(e.Text(wanted)) {
			return true
		}
	}
	return false
}

// bind puts a node in the slot of a capture, and reports whether the capture's equalities hold.
func (e *evaluation) bind(c *capture, n node) bool {
	e.slots[c.slot] = n
	for _, earlier := range c.equals {
		own, ownOK := e.value(n)
		other, otherOK := e.value(e.slots[earlier])
		if !ownOK || !otherOK || own != other {
			return false
		}
	}
	return true
}

func (e *evaluation) matchEntries(entries []*entry, n node, next func()) {
	if len(entries) == 0 {
		next()
		return
	}
	matchRest := next
	if len(entries) > 1 {
		matchRest = func() { e.matchEntries(entries[1:], n, next) }
	}
	var room [4]member // keeps the usual few candidates off the heap
	for _, m := range e.candidates(room[:0], entryAt{entries[0], n}) {
		e.Budget.Step()
		e.matchEdge(entries[0], m, matchRest)
	}
}

// matchEdge takes an edge that an entry leads along.
func (e *evaluation) matchEdge(en *entry, edge member, next func()) {
	if en.label == nil || e.bind(en.label, e.atom(edge.Symbol)) {
		e.match(en.content, edge.To, next)
	}
}

// admits reports whether an entry of one step leads along a member.
func (e *evaluation) admits(en *entry, m member) bool {
	if m.IsAtom() {
		return false
	}
	anyLabel := en.path == nil || en.path.Labels == nil
	return anyLabel || en.path.Labels[0] == e.Text(m.Symbol)
}
