package locate

import (
	"slices"

	"github.com/pfgrep/pfgrep/pfa"
)

// A settler keeps what the oracle said of each level, so that the next round
// need only look at the levels that have changed.
type settler struct {
	oracle    *pfa.Oracle
	summaries []summary
	low       int // the outermost level whose state has changed since the last round
}

type summary struct {
	facts   pfa.Facts
	context pfa.Context
	outlook pfa.Outlook
}

func (s *settler) restart(table *pfa.Table) {
	s.oracle, s.low = pfa.NewOracle(table), 0
}

// settle decides every group whose fate no continuation of the input can change.
//
// Contexts are passed down from the outermost level that changed. Outlooks are
// passed up from the innermost, but only while they differ from the last round.
// An outlook can only shrink while its node is open, so all of these walks
// together take constant time for each node.
func (r *run) settle() {
	if len(r.groups) == 0 {
		return
	}
	s := &r.settler
	if s.oracle.Full() {
		s.restart(r.table)
	}
	changed := min(s.low, r.values.takeNews(r.depth), r.asides.takeNews(r.depth))
	s.summaries = slices.Grow(s.summaries[:min(len(s.summaries), changed+1)], r.depth+1)[:r.depth+1]
	for d := changed; d <= r.depth; d++ {
		s.summaries[d].facts = 0
	}
	for _, p := range []*probes{&r.values, &r.asides} {
		p.known(changed, func(depth int, test pfa.Test, holds bool) {
			s.summaries[depth].facts = s.oracle.Learn(s.summaries[depth].facts, test, holds)
		})
	}
	level := func(d int, child pfa.Outlook) pfa.Level {
		return pfa.Level{State: r.states[d], Facts: s.summaries[d].facts, Context: s.summaries[d].context, Child: child}
	}
	for d := changed; d < r.depth; d++ {
		s.summaries[d+1].context = s.oracle.Inner(level(d, 0))
	}

	unseen, child := len(r.groups), pfa.Outlook(0)
	for d := r.depth; unseen > 0; d-- {
		l := level(d, child)
		for ; unseen > 0 && r.groups[unseen-1].depth == d; unseen-- {
			g := &r.groups[unseen-1]
			if r.table.Partial(g.class) {
				continue // its fate depends on other parts, which the oracle does not see
			}
			if v := s.oracle.Verdict(l, g.class); v != pfa.Undecided {
				r.decide(g.candidates, v == pfa.Matches)
				g.size = 0
			}
		}
		if child = s.oracle.Outlook(l); d < changed && child == s.summaries[d].outlook {
			break
		}
		s.summaries[d].outlook = child
	}
	undecided := slices.DeleteFunc(r.groups[unseen:], func(g group) bool { return g.size == 0 })
	r.groups, s.low = r.groups[:unseen+len(undecided)], r.depth
}
