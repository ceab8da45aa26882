package fields

import (
	"fmt"
	"slices"
	"sort"

	"github.com/pfgrep/pfgrep/constraint"
	"github.com/pfgrep/pfgrep/constraint/held"
	"github.com/pfgrep/pfgrep/constraint/xpath"
	"github.com/pfgrep/pfgrep/locate/internal/pending"
	"github.com/pfgrep/pfgrep/stream"
)

// A task is to evaluate the fields of a candidate.
type task struct {
	candidate *pending.Candidate
	node      int32 // its index in the tree
	done      int32 // the number of fields that have their value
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
		f.contexts = append(f.contexts, task{candidate: h.coming[0], node: f.mark.Index})
		h.dropComing(1)
	}
	h.setView(last, ownView)
	if kind == constraint.Element && (f.view.below&constraint.Attribute != 0 || h.hasCandidateBefore(end)) {
		h.putAttributesInTree(f)
	}

	anyFilled := false
	for _, t := range f.contexts {
		if t.node == f.mark.Index && h.sets[t.candidate.Output].awaitsEnd {
			f.waiting = append(f.waiting, t)
		} else if h.attempt(t) {
			anyFilled = true
		}
	}
	if anyFilled {
		h.setView(last, ownView)
	}
}

// setView gives a frame a view, with what the fields of its unfilled candidates add to that.
func (h *Holder) setView(i int, v *view) {
	f := &h.frames[i]
	f.contexts = slices.DeleteFunc(f.contexts, func(t task) bool {
		return !t.candidate.IsUnfilled() || t.candidate.IsRejected()
	})
	if kind := h.tree.At(f.mark.Index).Kind; kind != constraint.Element && kind != constraint.Document {
		return
	}
	for _, t := range f.contexts {
		if output := t.candidate.Output; t.node == f.mark.Index {
			v = h.projection.asContext(v, output, h.sets[output].needs)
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

// attempt evaluates the fields that are left. If one of them needs the end of an open node, the task
// waits for that. Otherwise the candidate goes back to the queue, which the result tells.
func (h *Holder) attempt(t task) (finished bool) {
	c := t.candidate
	programs := h.sets[c.Output].Programs
	for ; int(t.done) < len(programs) && !c.IsRejected(); t.done++ {
		h.evaluator.Guesses = h.evaluator.Guesses[:0]
		texts, awaited := h.evaluator.Run(programs[t.done], t.node)
		if awaited != xpath.Done {
			i := h.frameOf(awaited)
			h.frames[i].waiting = append(h.frames[i].waiting, t)
			h.top().keptUntil = min(h.top().keptUntil, i)
			return false
		}
		c.Fields = appendValue(c.Fields, texts)
		if len(h.evaluator.Doubts) > 0 {
			h.reportDoubts()
		}
		for _, guess := range h.evaluator.Guesses {
			if f := &h.frames[h.frameOf(guess.Node)]; !slices.Contains(f.guesses, guess.Test) {
				f.guesses = append(f.guesses, guess.Test)
			}
		}
	}
	h.Filled(c)
	return true
}

// frameOf returns the index of the frame of an open node in the tree.
func (h *Holder) frameOf(node int32) int {
	return sort.Search(h.inTree, func(i int) bool { return h.frames[i].mark.Index >= node })
}

// resume goes on with what waits for the last frame, which has ended.
func (h *Holder) resume(f *frame) {
	for _, t := range f.waiting {
		h.attempt(t)
	}
	f.contexts = f.contexts[:0]
	f.waiting = f.waiting[:0]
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
