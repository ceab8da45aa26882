package xpath

import "slices"

// A hasty evaluator guesses that open ancestors get no more children that matter. A value that rests on guesses
// can be used again for as long as they are true, which spares going through those children for each context node.

// A premise is the guesses that a kept value rests on.
type premise struct {
	guesses []Guess
	checked int32 // the nodes before this index are known not to refute them
}

// maxPremiseGuesses bounds the time for checking a premise. A path has one guess for each open node on it.
const maxPremiseGuesses = 8

// A runMark is how far a run had come before it began on a value.
type runMark struct{ provisional, guesses int }

func (ev *Evaluator) mark() runMark { return runMark{ev.provisional, len(ev.Guesses)} }

// premiseSince returns that of a value which was begun at a mark, or false if the value cannot be kept.
func (ev *Evaluator) premiseSince(mark runMark) (_ premise, ok bool) {
	guesses := ev.Guesses[mark.guesses:]
	// Each listed guess adds one to provisional. More than that comes from guesses that an index does not list
	// again, and a premise without those would not be whole.
	if ev.awaited != Done || ev.provisional-mark.provisional != len(guesses) {
		return premise{}, false
	}
	if len(guesses) == 0 {
		return premise{}, true
	}
	if len(ev.Tree.Nodes) <= maxUnindexedNodes {
		return premise{}, false
	}
	guesses = slices.Compact(slices.Clone(guesses))
	// The second copy drops the room that the repeats took, as the premise is kept.
	return premise{slices.Clone(guesses), int32(len(ev.Tree.Nodes))}, len(guesses) <= maxPremiseGuesses
}

// holds reports whether the guesses are still true, and may be made for this run's context node.
func (p *premise) holds(ev *Evaluator) bool {
	nodes := ev.Tree.Nodes
	for _, guess := range p.guesses {
		if nodes[guess.Node].End == 0 && !ev.mayGuess(guess.Node) {
			return false
		}
		// Passing over whole nodes leads up to each later child.
		for i := p.checked; 0 < i && int(i) < len(nodes) && ev.encloses(guess.Node, i); i = nodes[i].End {
			if nodes[i].Parent == guess.Node && guess.Test.Passes(&nodes[i]) {
				return false
			}
		}
	}
	if len(p.guesses) > 0 {
		p.checked = int32(len(nodes))
	}
	return true
}

// guessAgain adds the guesses about the nodes that are still open to those of this run.
func (p *premise) guessAgain(ev *Evaluator) {
	for _, guess := range p.guesses {
		if ev.Tree.Nodes[guess.Node].End == 0 {
			ev.Guesses = append(ev.Guesses, guess)
			ev.provisional++
		}
	}
}

// forget notes that the nodes from an index on have left the tree, and reports whether it had checked any.
func (p *premise) forget(from int32) bool {
	if p.checked <= from {
		return false
	}
	p.checked = from
	return true
}

// An ancestorPremise is that of the items of an ancestor in an index. Its guesses are all about that node.
type ancestorPremise struct {
	premise
	level int // of the ancestor in [axisIndex.entered]
}

// ancestorPremiseBytes is the size of an ancestorPremise with one guess.
const ancestorPremiseBytes = 40 + guessBytes

// addPremise records the premise of a node that is being offered, or reports false if the index cannot check it.
func (w indexWalk) addPremise(node int32, p premise) bool {
	isAncestor := w.offered < len(w.entered) && w.entered[w.offered] == node && w.isForAncestors()
	if !isAncestor || slices.ContainsFunc(p.guesses, func(guess Guess) bool { return guess.Node != node }) {
		return false
	}
	w.premises = append(w.premises, ancestorPremise{p, w.offered})
	return true
}

// openChild returns the next of the entered nodes below the ancestor of a premise, if there is one and it is open.
func (w indexWalk) openChild(p *ancestorPremise) (child int32, ok bool) {
	if p.level+1 == len(w.entered) {
		return 0, false
	}
	child = w.entered[p.level+1]
	return child, w.ev.Tree.Nodes[child].End == 0
}

// dropRefuted removes the ancestors whose premises no longer hold, and the premises that have come true. Only the
// innermost need a check, since a node gets no child while it has an open one. It returns the number of the others.
func (w indexWalk) dropRefuted() (unchecked int) {
	for i := len(w.premises) - 1; i >= 0; i-- {
		p := &w.premises[i]
		if child, ok := w.openChild(p); ok && child < p.checked && child <= w.ev.context {
			return i + 1
		}
		if node := w.entered[p.level]; !p.holds(w.ev) {
			w.forget(node)
		} else if w.ev.Tree.Nodes[node].End != 0 {
			w.premises = w.premises[:i]
			w.reported = min(w.reported, i)
		}
	}
	return 0
}

// trimChecks lets the premises from one on claim no more than their open children. So an outer one has never checked
// further than an inner one, and a node that leaves the tree concerns only the innermost.
func (w indexWalk) trimChecks(from int) {
	for i := from; i < len(w.premises); i++ {
		if child, ok := w.openChild(&w.premises[i]); ok {
			w.premises[i].checked = child + 1
		}
	}
}

// guessUnreported makes those guesses of an index again that no finished run has given to the caller. The caller
// keeps the others until their nodes end.
func (w indexWalk) guessUnreported() {
	if len(w.premises) == 0 {
		return
	}
	for i := w.reported; i < len(w.premises); i++ {
		w.premises[i].guessAgain(w.ev)
	}
	w.ev.provisional++
	if !slices.Contains(w.ev.guessers, w.axisIndex) {
		w.ev.guessers = append(w.ev.guessers, w.axisIndex)
	}
}

// noteReported comes at the end of a run in which indexes have made guesses.
func (ev *Evaluator) noteReported() {
	for _, index := range ev.guessers {
		if ev.awaited == Done {
			index.reported = len(index.premises)
		}
	}
	clear(ev.guessers)
	ev.guessers = ev.guessers[:0]
}
