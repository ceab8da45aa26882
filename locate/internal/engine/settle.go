package engine

import (
	"slices"

	"github.com/pfgrep/pfgrep/pfa"
)

// A settler keeps what the oracle said of each level, so that the next round need only look at the
// levels that have changed.
type settler struct {
	oracle      *pfa.Oracle
	levels      []levelNotes // by depth
	changedFrom int          // the outermost level whose state has changed since the last round
}

// levelNotes are the oracle's results for one level.
type levelNotes struct {
	facts   pfa.Facts   // what the probes already know of the node's value
	context pfa.Context // what the levels around it allow
	outlook pfa.Outlook // the ways in which it can still end
}

// restart drops all that the oracle knows, as is needed when the table's states get new numbers.
func (s *settler) restart(table *pfa.Table) {
	s.oracle = pfa.NewOracle(table)
	s.changedFrom = 0
}

func (s *settler) noteChange(depth int) { s.changedFrom = min(s.changedFrom, depth) }

// settle decides every group whose fate no continuation of the input can change.
//
// Contexts are passed down from the outermost level that changed. Outlooks are passed up from the
// innermost, but only while they differ from the last round. An outlook can only shrink while its node
// is open, so all of these walks together take constant time for each node.
func (e *Engine) settle() {
	if len(e.groups) == 0 {
		return
	}
	s := &e.settler
	if s.oracle.Full() {
		s.restart(e.table)
	}
	changed := min(s.changedFrom, e.values.takeNews(e.depth), e.asides.takeNews(e.depth))
	e.updateFacts(changed)
	for depth := changed; depth < e.depth; depth++ {
		s.levels[depth+1].context = s.oracle.Inner(e.level(depth, 0))
	}
	e.passOutlooksUp(changed)
	s.changedFrom = e.depth
}

// level describes a level to the oracle, given the outlook of the open child.
func (e *Engine) level(depth int, child pfa.Outlook) pfa.Level {
	notes := &e.settler.levels[depth]
	return pfa.Level{State: e.states[depth], Facts: notes.facts, Context: notes.context, Child: child}
}

// updateFacts notes the outcomes that the probes have on the levels from a depth inwards.
func (e *Engine) updateFacts(changed int) {
	s := &e.settler
	kept := s.levels[:min(len(s.levels), changed+1)]
	s.levels = slices.Grow(kept, e.depth+1)[:e.depth+1]
	for depth := changed; depth <= e.depth; depth++ {
		s.levels[depth].facts = 0
	}
	learn := func(depth int, test pfa.Test, holds bool) {
		s.levels[depth].facts = s.oracle.Learn(s.levels[depth].facts, test, holds)
	}
	e.values.eachKnown(changed, learn)
	e.asides.eachKnown(changed, learn)
}

// passOutlooksUp asks for the verdict of each group, from the innermost level outwards. Once it is outside
// the outermost level that has changed, it stops at the first outlook that is the same as in the last round.
func (e *Engine) passOutlooksUp(changed int) {
	s := &e.settler
	unasked := len(e.groups) // The groups before this index have not been asked about.
	child := pfa.Outlook(0)
	for depth := e.depth; unasked > 0; depth-- {
		level := e.level(depth, child)
		for unasked > 0 && e.groups[unasked-1].depth == depth {
			unasked--
			e.settleGroup(&e.groups[unasked], level)
		}
		child = s.oracle.Outlook(level)
		if depth < changed && child == s.levels[depth].outlook {
			break
		}
		s.levels[depth].outlook = child
	}
	undecided := slices.DeleteFunc(e.groups[unasked:], func(g group) bool { return g.size == 0 })
	e.groups = e.groups[:unasked+len(undecided)]
}

// settleGroup decides and empties a group if the oracle has a verdict for it.
func (e *Engine) settleGroup(g *group, level pfa.Level) {
	if e.table.Partial(g.class) {
		return // Its fate depends on other parts, which the oracle does not see.
	}
	if verdict := e.settler.oracle.Verdict(level, g.class); verdict != pfa.Undecided {
		e.decide(g.candidates, verdict == pfa.Matches)
		g.size = 0
	}
}
