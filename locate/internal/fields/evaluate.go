package fields

import (
	"cmp"
	"fmt"
	"slices"
	"sort"

	"github.com/pfgrep/pfgrep/constraint"
	"github.com/pfgrep/pfgrep/constraint/held"
	"github.com/pfgrep/pfgrep/constraint/xpath"
	"github.com/pfgrep/pfgrep/locate/internal/pending"
	"github.com/pfgrep/pfgrep/stream"
)

// A waiter is a candidate whose fields need the end of the frame at an index.
type waiter struct {
	candidate *pending.Candidate
	awaits    int
}

// documentView returns what all expressions need of the document node, whatever their context is.
func (h *Holder) documentView() *view {
	var needs []*held.Need
	for _, set := range h.sets {
		for _, p := range set.Programs {
			needs = append(needs, p.Needs.Document)
		}
	}
	return h.projection.view(needs, nil)
}

// startContexts starts on the candidates that are the last frame's node or its attributes. The node's
// first token ends at an index of the batch.
func (h *Holder) startContexts(kind constraint.Kind, end uint32) {
	f, last := h.top(), len(h.frames)-1
	ownView := f.view
	for h.hasCandidateBefore(end) && h.coming[0].Kind == kind {
		h.takeContext(f, f.mark.Index)
	}
	h.setView(last, ownView)
	if kind == constraint.Element && (f.view.below&constraint.Attribute != 0 || h.hasCandidateBefore(end)) {
		h.putAttributesInTree(f)
	}

	anyFilled := false
	for _, c := range f.contexts {
		awaits := last
		if c.Task.Node != f.mark.Index || !h.sets[c.Output].awaitsEnd {
			awaits = h.attempt(c)
		}
		if awaits == pending.NoWait {
			h.Filled(c)
			anyFilled = true
		} else {
			f.waiting = append(f.waiting, waiter{candidate: c, awaits: awaits})
		}
	}
	if anyFilled {
		h.setView(last, ownView)
	}
}

// takeContext gives a frame the next candidate, whose node has an index in the tree.
func (h *Holder) takeContext(f *frame, node int32) {
	c := h.coming[0]
	c.Task.Node = node
	f.contexts = append(f.contexts, c)
	h.dropComing(1)
}

// setView gives a frame a view, with what the fields of its unfilled candidates add to that.
func (h *Holder) setView(i int, v *view) {
	f := &h.frames[i]
	f.contexts = slices.DeleteFunc(f.contexts, func(c *pending.Candidate) bool {
		return !c.IsUnfilled() || c.IsRejected()
	})
	if kind := h.tree.At(f.mark.Index).Kind; kind != constraint.Element && kind != constraint.Document {
		return
	}
	for _, c := range f.contexts {
		if c.Task.Node == f.mark.Index {
			v = h.projection.asContext(v, c.Output, h.sets[c.Output].needs)
		}
	}
	if v.value && !f.view.value {
		h.readers++
	} else if f.view.value && !v.value {
		h.readers--
	}
	f.view = v
}

// narrowViews stops holding nodes for the open candidates that have been rejected.
func (h *Holder) narrowViews() {
	h.setView(0, h.documentView())
	for i := 1; i < len(h.frames); i++ {
		node := h.tree.At(h.frames[i].mark.Index)
		h.setView(i, h.projection.child(h.frames[i-1].view, node))
	}
}

// attempt evaluates the fields of c that are left. If one of them needs the end of an open node, it returns the
// index of that frame. Otherwise it returns [pending.NoWait].
func (h *Holder) attempt(c *pending.Candidate) (awaits int) {
	programs := h.sets[c.Output].Programs
	for ; int(c.Task.Done) < len(programs) && !c.IsRejected(); c.Task.Done++ {
		if h.err != nil {
			return 0 // The search is over, and this keeps c from being delivered without its fields.
		}
		h.evaluator.Guesses = h.evaluator.Guesses[:0]
		texts, awaited := h.evaluator.Run(programs[c.Task.Done], c.Task.Node)
		var err error
		if awaited == xpath.Done {
			err = h.AppendField(c, texts)
		}
		if h.reserved > 0 {
			h.budget.AddPassing(-h.reserved)
			h.reserved = 0
		}
		if awaited != xpath.Done {
			i := h.frameOf(awaited)
			h.top().keptUntil = min(h.top().keptUntil, i)
			return i
		}
		if err != nil {
			h.fail(err)
			return 0
		}
		h.hasNewValues = true
		if h.isLarge { // The texts point into the tree, and would keep its memory after it has moved or shrunk.
			clear(texts)
		}
		if len(h.evaluator.Doubts) > 0 {
			h.reportDoubts()
		}
		for _, guess := range h.evaluator.Guesses {
			if f := &h.frames[h.frameOf(guess.Node)]; !slices.Contains(f.guesses, guess.Test) {
				f.guesses = append(f.guesses, guess.Test)
			}
		}
	}
	return pending.NoWait
}

// attemptParked is attempt as a [pending.Attempt].
func (h *Holder) attemptParked(c *pending.Candidate) (awaits int, err error) {
	awaits = h.attempt(c)
	if awaits != pending.NoWait {
		h.frames[awaits].hasParked = true
	}
	return awaits, h.err
}

// frameOf returns the index of the frame of an open node in the tree.
func (h *Holder) frameOf(node int32) int {
	return sort.Search(h.inTree, func(i int) bool { return h.frames[i].mark.Index >= node })
}

// resume goes on with what waits for the last frame, which has that index and has ended. Its own candidates that
// wait for an ancestor go back to the queue.
func (h *Holder) resume(last int) {
	f := &h.frames[last]
	f.contexts = f.contexts[:0]
	for _, w := range f.waiting {
		if w.awaits == last {
			w.awaits = h.attempt(w.candidate)
		}
		if w.awaits == pending.NoWait {
			h.Filled(w.candidate)
		} else {
			h.Park(w.candidate, w.awaits)
			h.frames[w.awaits].hasParked = true
		}
	}
	f.waiting = f.waiting[:0]

	if f.hasParked && h.err == nil {
		h.count()
	}
	if f.hasParked && h.err == nil {
		err := h.Resume(last, h.attemptParked)
		h.err = cmp.Or(h.err, err)
	}
	f.hasParked = false
	f.guesses = f.guesses[:0]
}

// checkGuesses warns, once, if a new child is one that a field has looked for before. An element has its token.
func (h *Holder) checkGuesses(parent *frame, child *held.Node, t *stream.Token) {
	if h.warn == nil {
		return
	}
	i := slices.IndexFunc(parent.guesses, func(test *held.Test) bool { return test.Passes(child) })
	if i < 0 {
		return
	}
	offset := h.batch.Offset
	if t != nil {
		offset += int64(t.Start)
	}
	message := fmt.Sprintf("this %v comes after a match whose field looked for it, and is missing there; "+
		"--hold-ancestors (Options.HoldAncestors) waits for it", parent.guesses[i])
	h.warn(&stream.SyntaxError{Place: h.scanner.Place(offset), Message: message})
	h.warn = nil
}
