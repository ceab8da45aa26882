package engine

import (
	"bytes"

	"github.com/pfgrep/pfgrep/constraint"
	"github.com/pfgrep/pfgrep/pfa"
)

// enter adds a level for the content of n.
func (e *Engine) enter(symbol pfa.Symbol, n *node) {
	inner := e.table.Entry(e.states[e.depth], symbol)
	e.depth++
	e.states[e.depth] = inner
	if inner&pfa.Urgent != 0 {
		e.answerUrgent(n)
	}
}

// answerUrgent answers what the innermost level asks about its node before any content.
func (e *Engine) answerUrgent(n *node) {
	q := e.states[e.depth]
	for q&pfa.Urgent != 0 {
		question := &e.tests[e.table.Question(q)]
		q = e.table.Answer(q, e.holdsAtStart(question, n))
	}
	e.states[e.depth] = q
}

// holdsAtStart answers a test that needs nothing of the content of n, the node of the innermost level.
func (e *Engine) holdsAtStart(question *test, n *node) bool {
	switch question.Subject {
	case constraint.Position:
		return question.HoldsAfter(e.counter(e.depth-1, int(question.Counted)).count)
	case constraint.Evaluated:
		start := int64(n.start)
		if e.batch != nil { // The document node begins before the first batch.
			start += e.batch.Offset
		}
		return e.Conditions.Holds(question.Number, start, n.kind, e.nameOf(n))
	case constraint.LocalName:
		name := e.nameOf(n)
		if colon := bytes.IndexByte(name, ':'); colon > 0 && n.kind != constraint.Instruction {
			name = name[colon+1:]
		}
		return question.matcher.Whole(name)
	default:
		return question.matcher.Whole(e.nameOf(n))
	}
}

// A counter counts the children of a level that satisfy a tree variable, for tests on their position.
type counter struct {
	depth    int
	variable int
	count    int64
}

// counter returns the counter of a variable on a level, which it adds if it is new. No deeper level may have one.
func (e *Engine) counter(depth, variable int) *counter {
	for i := len(e.counters) - 1; i >= 0 && e.counters[i].depth == depth; i-- {
		if e.counters[i].variable == variable {
			return &e.counters[i]
		}
	}
	e.counters = append(e.counters, counter{depth: depth, variable: variable})
	return &e.counters[len(e.counters)-1]
}

// startProbes starts the tests on the string value of the innermost level, whose node begins at an index.
func (e *Engine) startProbes(p *probes, start uint32) {
	if q := e.states[e.depth]; q&pfa.HasTests != 0 {
		p.start(e.depth, e.table.Tests(q))
		if e.mayDoubt {
			e.spots.set(e.depth, e.spotAt(start))
		}
	}
}

// answer gives a state all that it asks about the string value of the node that begins at an index.
func (e *Engine) answer(q pfa.State, value []byte, start uint32) pfa.State {
	for q&pfa.Asks != 0 {
		question := &e.tests[e.table.Question(q)]
		q = e.table.Answer(q, question.matcher.Whole(value))
		if len(e.bareExponent) > 0 {
			e.reportBareExponent(e.spotAt(start))
		}
	}
	return q
}

// exit returns the tree state for a node whose content ends in the state or class q. If the batch
// holds all of the node, that is given as whole. Otherwise the probes have the answers about its value.
func (e *Engine) exit(q pfa.State, whole *node) pfa.Tree {
	for q&pfa.Asks != 0 {
		switch {
		case whole != nil:
			q = e.answer(q, e.valueOf(whole), whole.start)
		case e.leaf&(constraint.Comment|constraint.Instruction) != 0:
			q = e.table.Answer(q, e.asides.finish(e.table.Question(q)))
		default:
			q = e.table.Answer(q, e.values.finish(e.table.Question(q)))
		}
		if len(e.bareExponent) > 0 {
			e.reportBareExponent(e.spots.byDepth[e.depth])
		}
	}
	return e.table.Exit(q)
}

// leave ends the innermost level, whose node ends at an index of the batch. For whole, see exit.
func (e *Engine) leave(whole *node, end uint32) {
	inner := e.depth
	tree := e.exit(e.states[inner], whole)
	firstLifted := len(e.groups)
	if e.hasGroupsAt(inner) {
		firstLifted = e.liftGroups(whole)
	}

	if whole == nil {
		e.values.leave(inner)
		e.asides.leave(inner)
	}
	for len(e.counters) > 0 && e.counters[len(e.counters)-1].depth == inner {
		e.counters = e.counters[:len(e.counters)-1]
	}
	if e.symbols.usesNamespaces {
		e.symbols.leave(inner)
	}
	if e.demand.CloseDepth == inner {
		e.Sink.Close(inner, e.batch.Offset+int64(end))
	}

	e.depth--
	e.settler.noteChange(e.depth)
	e.combine(tree, firstLifted)
}

// advance moves the innermost level past a tree that has no candidate.
func (e *Engine) advance(tree pfa.Tree) { e.combine(tree, len(e.groups)) }

// combine moves the innermost level and its groups past a tree. The groups from the index firstLifted
// on come from inside that tree, and are past it already.
func (e *Engine) combine(tree pfa.Tree, firstLifted int) {
	e.states[e.depth] = e.table.Comb(e.states[e.depth], tree)
	for _, variable := range e.table.Outputs(tree) {
		e.counter(e.depth, variable).count++
	}

	first := firstLifted
	anyMoved := firstLifted < len(e.groups)
	for first > 0 && e.groups[first-1].depth == e.depth {
		first--
		g := &e.groups[first]
		if class := e.table.Comb(g.class, tree); class != g.class {
			g.class = class
			anyMoved = true
		}
	}
	if anyMoved {
		e.regroup(first)
	}
}

// passOverLeaf moves the innermost level past a leaf whose content starts in the state inner, if that
// takes only table steps. It reports whether it did.
func (e *Engine) passOverLeaf(inner pfa.State) bool {
	if inner&(pfa.Urgent|pfa.HasMarks) != 0 || e.hasGroupsAt(e.depth) {
		return false
	}
	tree := e.table.PeekExit(inner)
	if tree == pfa.NoTree {
		return false
	}
	q := &e.states[e.depth]
	next := e.table.PeekComb(*q, tree)
	// The state mostly stays the same. With a branch, the next attribute need not wait for these loads.
	if next != *q && next != pfa.Missing {
		*q = next
	}
	return next != pfa.Missing
}
