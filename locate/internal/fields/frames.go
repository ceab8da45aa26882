package fields

import (
	"math"

	"github.com/pfgrep/pfgrep/constraint"
	"github.com/pfgrep/pfgrep/constraint/held"
	"github.com/pfgrep/pfgrep/locate/internal/doubts"
	"github.com/pfgrep/pfgrep/locate/internal/heldtree"
	"github.com/pfgrep/pfgrep/locate/internal/pending"
	"github.com/pfgrep/pfgrep/stream"
)

// A frame is an open node. Most end before anything needs them, so a frame goes into the tree only when
// it or a node inside it is needed, or when its batch ends.
type frame struct {
	view  *view
	token *stream.Token // of an element, until it is in the tree
	mark  heldtree.Mark // once it is in the tree

	keptUntil int  // the outermost frame for whose end a field of a node in this one waits
	holdsKept bool // a child has outlasted its end

	contexts  []*pending.Candidate // those that are this node or its attributes, and are not filled
	waiting   []waiter             // those of them that need its end, or that of an ancestor
	hasParked bool                 // candidates inside it are parked until its end
	guesses   []*held.Test         // fields have taken it that no more children will pass these
}

func (h *Holder) top() *frame { return &h.frames[len(h.frames)-1] }

// push opens a node. It uses the memory of the frame that was last at that depth again.
func (h *Holder) push(v *view, t *stream.Token) {
	if n := len(h.frames); n < cap(h.frames) {
		h.frames = h.frames[:n+1]
	} else {
		h.frames = append(h.frames, frame{})
	}
	f := h.top()
	f.view = v
	f.token = t
	f.keptUntil = math.MaxInt
	f.holdsKept = false
}

// putInTree adds the node of the first frame that is not yet in the tree.
func (h *Holder) putInTree(kind constraint.Kind, name string, scope *held.Scope) {
	f := &h.frames[h.inTree]
	if h.spots.reporter != nil {
		h.addFrameSpot(f)
	}
	f.mark = h.tree.Mark()
	n := h.tree.Begin(kind, name, scope)
	if h.inTree > 0 {
		if parent := &h.frames[h.inTree-1]; len(parent.guesses) > 0 {
			h.checkGuesses(parent, n, f.token)
		}
	}
	h.inTree++
	if f.view.value && n.HasText() {
		h.readers++
	}
}

// putElementsInTree adds all open elements that are not yet in the tree. If a tag has a candidate, its
// attributes are left to startContexts, since the candidate may need more of them.
func (h *Holder) putElementsInTree() {
	for h.inTree < len(h.frames) {
		f := &h.frames[h.inTree]
		t := f.token
		var scope *held.Scope
		if h.needsScopes {
			_, scope = h.scopes.At(t.Start)
		}
		if t.Name == stream.Unlisted {
			h.putInTree(constraint.Element, string(h.batch.Name(t)), scope)
		} else {
			h.putInTree(constraint.Element, h.scanner.Names().String(t.Name), scope)
		}
		hasCandidate := h.hasCandidateBefore(t.End) && !h.hasCandidateBefore(t.Start)
		if f.view.below&constraint.Attribute != 0 && !hasCandidate {
			h.putAttributesInTree(f)
		}
	}
}

// putAttributesInTree adds those of the last element in the tree that are needed or are candidates.
func (h *Holder) putAttributesInTree(f *frame) {
	attrs := h.batch.Attributes(f.token)
	hasCandidates := f == h.top() && h.hasCandidateBefore(f.token.End) && h.coming[0].Kind == constraint.Attribute
	if !hasCandidates {
		for seen := uint64(0); f.view.nextAttribute(attrs, &seen); {
			if f.view.needsAttribute(attrs) {
				h.putAttributeInTree(f, attrs)
			}
		}
		return
	}
	for attrs.Next() {
		if !f.view.needsAttribute(attrs) && !h.isNextCandidate(attrs) {
			continue
		}
		index := h.tree.Len()
		h.putAttributeInTree(f, attrs)
		for h.isNextCandidate(attrs) {
			h.takeContext(f, index)
		}
	}
}

// isNextCandidate tells by the name too, as the attributes that a DTD adds all have one start.
func (h *Holder) isNextCandidate(attr *stream.Attributes) bool {
	return h.nextStart == int64(attr.Start) && h.coming[0].Name == string(attr.Name())
}

func (h *Holder) putAttributeInTree(f *frame, attr *stream.Attributes) {
	var name string
	if attr.ID == stream.Unlisted {
		name = string(attr.Name())
	} else {
		name = h.scanner.Names().String(attr.ID)
	}
	if h.spots.reporter != nil {
		h.spots.add(h.tree.Len(), doubts.At(h.batch.Offset+int64(attr.Start)))
	}
	h.tree.Attribute(name, h.tree.At(f.mark.Index).Scope, attr.Value(), attr.IsID())
}

// pop ends the innermost open node.
func (h *Holder) pop() {
	last := len(h.frames) - 1
	if last < h.inTree {
		h.endInTree(last)
	}
	h.frames = h.frames[:last]
}

// endInTree ends the node of the last frame, and resumes what has waited for that. The node then leaves
// the tree, unless an open node or a waiting field needs it.
func (h *Holder) endInTree(last int) {
	f := &h.frames[last]
	n := h.tree.At(f.mark.Index)
	h.tree.End(n)
	if f.view.value && n.HasText() {
		h.readers--
	}
	if len(f.contexts)+len(f.waiting)+len(f.guesses) > 0 || f.hasParked {
		h.resume(last)
	}
	h.inTree = last

	switch {
	case last == 0:
	case f.view.kept || f.view.leadsToKept && f.holdsKept || f.keptUntil < last:
		parent := &h.frames[last-1]
		parent.holdsKept = true
		parent.keptUntil = min(parent.keptUntil, f.keptUntil)
	default:
		if h.readers == 0 {
			h.tree.DropText(h.tree.At(f.mark.Index)) // Resuming may have moved the nodes.
		}
		h.tree.Drop(f.mark)
		h.evaluator.Forget(f.mark.Index)
	}
}
