package engine

import "github.com/pfgrep/pfgrep/pfa"

// A Summary is what some whole siblings do to the state of their level. That state is all that they
// depend on, so another engine can work a summary out ahead of time, from a guess at the state.
type Summary struct {
	From, To      int // the range of the siblings' tokens in their batch
	Before, After pfa.State
	Count         int64 // of the matches among them
}

// CanSummarize reports whether engines for the program agree on the numbers of states, and siblings
// depend on nothing but a state. Conditions that are not regular also rule summaries out, which the caller
// must check.
func (p Program) CanSummarize() bool {
	return p.Table != nil && !p.Tuples && !p.Automaton.UsesNamespaces()
}

// Summarize walks a range of the current batch that is whole siblings, from a state on the level at a
// depth. It reports whether they leave nothing behind but a state, not even a warning. It is for an
// engine that has no input of its own, and whose program can summarize.
func (e *Engine) Summarize(before pfa.State, depth, from, to int) (summary Summary, ok bool) {
	e.reserveLevels(depth + to - from)
	e.depth = depth
	e.states[depth] = before
	e.count = 0
	e.hasDoubted = false
	err := e.Walk(from, to)
	ok = err == nil && len(e.groups) == 0 && len(e.counters) == 0 && e.leaf == 0 && !e.hasDoubted

	e.dropLevels()
	e.leaf = 0
	return Summary{From: from, To: to, Before: before, After: e.states[depth], Count: e.count}, ok
}

// NeedsEveryToken reports whether the engine is inside a text, or gathers the string value of an open
// node. It must then walk the tokens that come next, whatever their summary is.
func (e *Engine) NeedsEveryToken() bool { return e.leaf != 0 || e.readsText() }

// Level returns the state of the level at a depth. If the automaton has not entered the node at that
// depth, then nothing inside the node matters.
func (e *Engine) Level(depth int) (q pfa.State, entered bool) {
	if depth > e.depth {
		return 0, false
	}
	return e.states[depth], true
}

// Apply takes a summary of the next children of the innermost level in place of their tokens. It reports
// false, and does nothing, if the guess was wrong or candidates on that level would have to move along.
func (e *Engine) Apply(summary Summary) bool {
	if e.states[e.depth] != summary.Before || e.hasGroupsAt(e.depth) {
		return false
	}
	e.states[e.depth] = summary.After
	e.count = saturatingSum(e.count, summary.Count)
	e.settler.noteChange(e.depth)
	return true
}
