package locate

import (
	"encoding/binary"
	"fmt"
	"slices"
	"sort"

	"github.com/pfgrep/pfgrep/constraint/held"
	"github.com/pfgrep/pfgrep/constraint/value"
	"github.com/pfgrep/pfgrep/constraint/xpath"
	"github.com/pfgrep/pfgrep/pfa"
	"github.com/pfgrep/pfgrep/stream"
)

// fields are the expressions that are evaluated at the matches of one output.
type fields struct {
	programs  []*xpath.Program
	needs     []*held.Need // of the context node
	awaitsEnd bool         // of that node, most likely
}

func newFields(programs ...*xpath.Program) fields {
	f := fields{programs: programs}
	for _, p := range programs {
		f.needs, f.awaitsEnd = append(f.needs, p.Needs.Context), f.awaitsEnd || p.Type == Nodes && p.Needs.Context.HasContent()
	}
	return f
}

// A task is to evaluate the fields of a candidate.
type task struct {
	rec  *record
	node int32
}

// filler is the holder's state towards the evaluator.
type filler struct {
	evaluator xpath.Evaluator
	warned    bool
}

func (h *holder) documentView() *view {
	var needs []*held.Need
	for _, f := range h.run.pattern.fields {
		for _, p := range f.programs {
			needs = append(needs, p.Needs.Document)
		}
	}
	return h.view(needs, nil)
}

// begin starts on the candidates in the last frame's node, whose first token ends at an index of the batch.
func (h *holder) begin(kind Kind, end int64) {
	f, last := h.top(), len(h.frames)-1
	base := f.view
	for ; h.next < end && h.fresh[0].kind == kind; h.skipTo(1) {
		f.contexts = append(f.contexts, task{h.fresh[0], f.node})
	}
	if h.setView(last, f.view); kind == ElementNode && (f.view.below&AttributeNode != 0 || h.next < end) {
		h.attributes(f)
	}
	someDone := false
	for _, t := range f.contexts {
		if t.node == f.node && h.run.pattern.fields[t.rec.output].awaitsEnd {
			f.waiting = append(f.waiting, t)
		} else if h.attempt(t); !t.rec.unfilled {
			someDone = true
		}
	}
	if someDone {
		h.setView(last, base)
	}
}

// setView gives a frame a view, with what its contexts that are not done add.
func (h *holder) setView(i int, v *view) {
	f := &h.frames[i]
	n := &h.tree.Nodes[f.node]
	f.contexts = slices.DeleteFunc(f.contexts, func(t task) bool { return !t.rec.unfilled || t.rec.verdict == pfa.Fails })
	if n.Kind != ElementNode && n.Kind != DocumentNode {
		return
	}
	for _, t := range f.contexts {
		if t.node == f.node {
			v = h.asContext(v, t.rec.output, h.run.pattern.fields[t.rec.output].needs)
		}
	}
	if v.value && !f.view.value {
		h.readers++
	} else if f.view.value && !v.value {
		h.readers--
	}
	f.view = v
}

// review stops holding for the open candidates that have failed.
func (h *holder) review() {
	if !h.run.queue.unfilledFailed {
		return
	}
	h.run.queue.unfilledFailed = false
	for i, f := range h.frames {
		if i > 0 {
			h.setView(i, h.child(h.frames[i-1].view, &h.tree.Nodes[f.node]))
		} else {
			h.setView(i, h.documentView())
		}
	}
}

// giveUp lets go of a candidate if it has failed.
func (h *holder) giveUp(rec *record) bool {
	if rec.verdict == pfa.Fails {
		rec.unfilled = false
		h.run.queue.recycle(rec)
	}
	return rec.verdict == pfa.Fails
}

// attempt evaluates the fields that are left, and waits if one of them needs more input.
func (h *holder) attempt(t task) {
	rec, e := t.rec, &h.evaluator
	if h.giveUp(rec) {
		return
	}
	programs := h.run.pattern.fields[rec.output].programs
	for ; rec.filled < len(programs); rec.filled++ {
		e.Guesses = e.Guesses[:0]
		texts, awaited := e.Run(programs[rec.filled], t.node)
		if awaited != xpath.Done {
			i := h.frameOf(awaited)
			h.frames[i].waiting, h.top().keptUntil = append(h.frames[i].waiting, t), min(h.top().keptUntil, i)
			return
		}
		packed := binary.AppendUvarint(rec.fields, uint64(len(texts)))
		for _, text := range texts {
			packed = appendField(packed, text)
		}
		rec.fields = packed
		for _, g := range e.Guesses {
			if f := &h.frames[h.frameOf(g.Node)]; !slices.Contains(f.guesses, g.Test) {
				f.guesses = append(f.guesses, g.Test)
			}
		}
	}
	h.run.queue.fill(rec)
}

func (h *holder) frameOf(node int32) int {
	return sort.Search(h.written, func(i int) bool { return h.frames[i].node >= node })
}

// resume goes on with what waits for the last frame, which has ended.
func (h *holder) resume(f *frame) {
	for _, t := range f.waiting {
		h.attempt(t)
	}
	f.contexts, f.waiting, f.guesses = f.contexts[:0], f.waiting[:0], f.guesses[:0]
}

// checkGuesses warns if a new child is one that a field has looked for before.
func (h *holder) checkGuesses(parent *frame, child *held.Node, t *stream.Token) {
	r := h.run
	i := slices.IndexFunc(parent.guesses, func(test *held.Test) bool { return test.Passes(child) })
	if i < 0 || h.warned || r.Warn == nil {
		return
	}
	offset := r.batch.Offset
	if h.warned = true; t != nil {
		offset += int64(t.Start)
	}
	r.Warn(&SyntaxError{Place: r.scanner.Place(offset), Message: fmt.Sprintf(
		"this %v comes after a match whose field looked for it, and is missing there; --hold-ancestors (Options.HoldAncestors) waits for it", parent.guesses[i])})
}

// unpackFields takes apart what attempt has written: for each field the number of its
// texts, and each of those after its length.
func (q *queue) unpackFields(rec *record) []Value {
	q.values, q.texts = q.values[:0], q.texts[:0]
	at := 0
	for _, p := range q.run.pattern.fields[rec.output].programs {
		count, size := binary.Uvarint(rec.fields[at:])
		at += size
		for range count {
			from, to := cutField(rec.fields, at)
			text := rec.fields[from:to:to]
			if at = to; q.run.Trim {
				text = new(value.Spacing).Collapse([]byte{}, text)
			}
			q.texts = append(q.texts, text)
		}
		q.values = append(q.values, Value{p.Type, slices.Clip(q.texts[len(q.texts)-int(count):])})
	}
	return q.values
}
