package locate

import (
	"bytes"

	"github.com/pfgrep/pfgrep/constraint"
	"github.com/pfgrep/pfgrep/pfa"
)

// A group is all undecided candidates of one class on one level. It moves, merges
// and is settled as a whole, so its cost does not depend on its size.
type group struct {
	depth int
	class pfa.State
	candidates
}

// candidates are nodes, whole tuples or parts of tuples. Counting keeps only their number.
type candidates struct {
	size    int64
	members list
	parts   *tupleSet
}

// A counter counts the children of a level that satisfy a tree variable.
type counter struct {
	depth   int
	counted int
	count   int64
}

// enter adds a level for the content of n.
func (r *run) enter(symbol pfa.Symbol, n *node) {
	inner := r.table.Entry(r.states[r.depth], symbol)
	r.depth++
	r.states[r.depth] = inner
	r.begin(n)
}

// begin answers what the innermost level asks about its node before any content.
func (r *run) begin(n *node) {
	for q := &r.states[r.depth]; *q&pfa.Urgent != 0; {
		question := &r.values.tests[r.table.Question(*q)]
		if question.Subject == constraint.Position {
			*q = r.table.Answer(*q, question.HoldsAfter(r.counter(r.depth-1, int(question.Counted)).count))
			continue
		} else if question.Subject == constraint.Evaluated {
			*q = r.table.Answer(*q, r.holds(question.Number, n))
			continue
		}
		name := r.nameOf(n)
		if colon := bytes.IndexByte(name, ':'); colon > 0 && question.Subject == constraint.LocalName && n.kind != InstructionNode {
			name = name[colon+1:]
		}
		*q = r.table.Answer(*q, question.matcher.Whole(name))
	}
}

// counter returns a counter of the deepest level that has any, or of a deeper one.
func (r *run) counter(depth, counted int) *counter {
	for i := len(r.counters) - 1; i >= 0 && r.counters[i].depth == depth; i-- {
		if r.counters[i].counted == counted {
			return &r.counters[i]
		}
	}
	r.counters = append(r.counters, counter{depth: depth, counted: counted})
	return &r.counters[len(r.counters)-1]
}

// mark makes n, the node of the innermost level, a candidate where its state says so.
func (r *run) mark(n *node) {
	q := r.states[r.depth]
	if q&pfa.HasMarks == 0 || r.Outermost && r.queue.openMatches > 0 {
		return
	}
	for _, m := range r.table.Marks(q) {
		switch {
		case r.tuples:
			r.markPart(m, n)
		case r.handler != nil:
			c := candidates{size: 1}
			c.members.push(r.queue.add(m.Pattern, n))
			r.join(m.Class, c)
		case m.Class == pfa.Accept:
			r.certain++
		default:
			r.join(m.Class, candidates{size: 1})
		}
	}
}

// join adds candidates of one class to the innermost level. If that class is a
// verdict, it settles them.
func (r *run) join(class pfa.State, c candidates) {
	if class == pfa.Accept || class == pfa.Reject {
		r.decide(c, class == pfa.Accept)
		return
	}
	for i := len(r.groups) - 1; i >= 0 && r.groups[i].depth == r.depth; i-- {
		if same := &r.groups[i]; same.class == class {
			same.size = plus(same.size, c.size)
			if same.members.join(c.members); c.parts != nil {
				same.parts = joinSets(same.parts, c.parts, false)
			}
			return
		}
	}
	r.groups = append(r.groups, group{})
	g := &r.groups[len(r.groups)-1] // field by field, as a copy would stall on the fresh stores
	g.depth, g.class, g.size, g.members, g.parts = r.depth, class, c.size, c.members, c.parts
}

// watch starts the tests on the string value of the innermost level.
func (r *run) watch(p *probes) {
	if q := r.states[r.depth]; q&pfa.HasTests != 0 {
		p.start(r.depth, r.table.Tests(q))
	}
}

// exit returns the tree state for a node whose content ends in the state or
// class q. The node is nil unless the batch holds all of it.
func (r *run) exit(q pfa.State, whole *node) pfa.Tree {
	for q&pfa.Asks != 0 {
		switch {
		case whole != nil:
			q = r.answer(q, r.valueOf(whole))
		case r.leaf&(CommentNode|InstructionNode) != 0:
			q = r.table.Answer(q, r.asides.finish(r.table.Question(q)))
		default:
			q = r.table.Answer(q, r.values.finish(r.table.Question(q)))
		}
	}
	return r.table.Exit(q)
}

// leave ends the innermost level, whose node ends at the given index of the batch.
func (r *run) leave(whole *node, end uint32) {
	inner, outer := r.depth, r.states[r.depth-1]
	p := r.exit(r.states[inner], whole)
	lifted := len(r.groups)
	for ; lifted > 0 && r.groups[lifted-1].depth == inner; lifted-- {
		marked := r.exit(r.groups[lifted-1].class, whole)
		if r.tuples {
			r.multiply(lifted-1, marked)
		}
		g := &r.groups[lifted-1]
		g.depth, g.class = inner-1, r.table.Comb(outer, marked)
	}
	if whole == nil {
		r.values.leave(inner)
		r.asides.leave(inner)
	}
	for n := len(r.counters); n > 0 && r.counters[n-1].depth == inner; n-- {
		r.counters = r.counters[:n-1]
	}
	if r.careful {
		r.symbols.leave(inner)
		r.paths.leave(inner)
	}
	if r.queue.openDepth() == inner {
		r.queue.closeRecords(inner, r.batch.Offset+int64(end))
	}
	r.depth--
	r.settler.low = min(r.settler.low, r.depth)
	r.combine(p, lifted)
}

// advance moves the innermost level past a tree without a candidate.
func (r *run) advance(p pfa.Tree) { r.combine(p, len(r.groups)) }

// waitingAt reports whether the deepest groups are on a level.
func (r *run) waitingAt(depth int) bool {
	return len(r.groups) > 0 && r.groups[len(r.groups)-1].depth == depth
}

// passOver moves the innermost level past a leaf, if that takes only table steps.
func (r *run) passOver(inner pfa.State) bool {
	if inner&(pfa.Urgent|pfa.HasMarks) != 0 || r.waitingAt(r.depth) {
		return false
	}
	p := r.table.PeekExit(inner)
	if p == pfa.NoTree {
		return false
	}
	q := &r.states[r.depth]
	next := r.table.PeekComb(*q, p)
	if next != *q && next != pfa.Missing { // a branch, so that the next attribute need not wait for these loads
		*q = next
	}
	return next != pfa.Missing
}

// combine moves the innermost level past a tree. The groups from index lifted on
// come from inside that tree, and are past it already.
func (r *run) combine(p pfa.Tree, lifted int) {
	r.states[r.depth] = r.table.Comb(r.states[r.depth], p)
	for _, counted := range r.table.Outputs(p) {
		r.counter(r.depth, counted).count++
	}
	first, moved := lifted, lifted < len(r.groups)
	for ; first > 0 && r.groups[first-1].depth == r.depth; first-- {
		g := &r.groups[first-1]
		if class := r.table.Comb(g.class, p); class != g.class {
			g.class, moved = class, true
		}
	}
	if !moved {
		return
	}
	level := r.groups[first:]
	r.groups = r.groups[:first]
	for i := range level {
		r.join(level[i].class, level[i].candidates)
	}
}

func (r *run) decide(c candidates, matches bool) {
	if matches {
		r.certain = plus(r.certain, c.size)
	}
	if c.parts != nil {
		r.queue.letGo(c.parts)
	}
	for rec := c.members.first; rec != nil; {
		next := rec.next
		r.queue.decide(rec, matches)
		rec = next
	}
}
