package locate

import (
	"math"

	"github.com/pfgrep/pfgrep/constraint/held"
	"github.com/pfgrep/pfgrep/stream"
)

// A holder goes through each batch after the automaton, and keeps in a tree what the
// fields of the candidates need. A node leaves the tree when it ends, unless an open
// node or a waiting field needs it.
type holder struct {
	run *run
	projection
	tree    held.Tree
	frames  []frame
	written int  // the frames before this index are in the tree
	readers int  // of the frames, that need their string value
	leaf    Kind // of the last frame, or of text that needs none

	fresh []*record // the candidates of this batch, in order
	next  int64     // the index in the batch at which the first of those begins
	filler
}

// A frame is an open node. Most end before anything needs them in the tree.
type frame struct {
	view   *view
	token  *stream.Token // until it is in the tree
	node   int32
	values int // the length of the tree's Values before it

	keptUntil int  // the outermost frame for whose end a field of a node in this one waits
	holdsKept bool // a child has outlasted its end

	contexts, waiting []task
	guesses           []*held.Test
}

var leafView, keptLeafView = &view{value: true}, &view{value: true, kept: true}

func (h *holder) reset() {
	const keptNodes = 1 << 14
	if h.tree.Bytes() > keptNodes<<6 || cap(h.tree.Nodes) > keptNodes {
		h.tree = held.Tree{}
	}
	h.tree = held.Tree{Nodes: h.tree.Nodes[:0], Text: h.tree.Text[:0], Values: h.tree.Values[:0]}
	h.frames, h.written, h.readers, h.leaf, h.fresh = nil, 0, 0, 0, h.fresh[:0]
	h.evaluator.Forget(0)
	h.evaluator.Tree, h.evaluator.Hasty, h.warned = &h.tree, !h.run.HoldAncestors, false
}

func (h *holder) top() *frame { return &h.frames[len(h.frames)-1] }

// skipTo drops the first fresh candidates, and then those that have failed.
func (h *holder) skipTo(i int) {
	for i < len(h.fresh) && h.giveUp(h.fresh[i]) {
		i++
	}
	if h.fresh, h.next = h.fresh[i:], math.MaxInt64; len(h.fresh) > 0 {
		h.next = h.fresh[0].start - h.run.batch.Offset
	}
}

func (h *holder) take(b *stream.Batch) error {
	fresh := h.fresh[:0]
	if h.skipTo(0); len(h.frames) == 0 {
		h.push(h.documentView(), nil)
		h.write(DocumentNode, "", nil)
		h.begin(DocumentNode, 1)
	}
	h.review()
	tokens, from, crowded := b.Tokens, uint32(0), 0
	for i := 0; i < len(tokens); i++ {
		t, outer := &tokens[i], h.top().view
		if h.readers > 0 || outer.below&TextNode != 0 || h.leaf != 0 || h.next < int64(t.End) && h.fresh[0].kind == TextNode {
			h.characters(from, t)
			outer = h.top().view
		}
		switch t.Kind {
		case stream.StartTag, stream.EmptyTag:
			v := h.element(outer, b, t)
			if v.ignored && h.readers == 0 && i >= crowded {
				if crowded = endOf(tokens, i); crowded < len(tokens) && int64(tokens[crowded].End) <= h.next {
					i, t = crowded, &tokens[crowded]
					break
				}
			}
			if h.push(v, t); v.kept || v.value || h.next < int64(t.End) {
				if h.writeElements(); h.next < int64(t.End) {
					h.begin(ElementNode, int64(t.End))
				}
			}
			if t.Kind == stream.EmptyTag {
				h.pop()
			}
		case stream.EndTag:
			h.pop()
		case stream.Comment:
			h.aside(t, CommentNode)
		case stream.Instruction:
			h.aside(t, InstructionNode)
		default:
		}
		from = t.End
	}
	h.text(from, uint32(len(b.Data)), nil)
	h.writeElements()
	if h.fresh = fresh; h.tree.Bytes() > h.run.MaxMemory || len(h.tree.Nodes) > math.MaxInt32/2 {
		return h.run.overLimit("the nodes that an expression looks at need more than %d bytes of memory", h.run.MaxMemory, "--max-memory", "MaxMemory")
	}
	return nil
}

// endOf returns the index of the last token of an element, or else that after all tokens.
func endOf(tokens []stream.Token, i int) int {
	if tokens[i].Kind == stream.EmptyTag {
		return i
	}
	for depth := tokens[i].Depth; i+1 < len(tokens); i++ {
		if tokens[i+1].Depth <= depth {
			break
		}
	}
	return i + 1
}

func (h *holder) push(v *view, t *stream.Token) {
	if n := len(h.frames); n < cap(h.frames) {
		h.frames = h.frames[:n+1]
	} else {
		h.frames = append(h.frames, frame{})
	}
	f := h.top()
	f.view, f.token, f.keptUntil, f.holdsKept = v, t, math.MaxInt, false
}

// write puts the first frame that is not yet in the tree there.
func (h *holder) write(kind Kind, name string, scope *held.Scope) {
	f, n := &h.frames[h.written], h.tree.Add(kind, name, scope)
	if h.written > 0 {
		outer := &h.frames[h.written-1]
		if n.Parent = outer.node; len(outer.guesses) > 0 {
			h.checkGuesses(outer, n, f.token)
		}
	}
	f.node, f.values = int32(len(h.tree.Nodes)-1), len(h.tree.Values)
	if h.written++; f.view.value && n.HasText() {
		h.readers++
	}
}

// writeElements puts all open elements in the tree. The attributes of a context follow in begin.
func (h *holder) writeElements() {
	for r := h.run; h.written < len(h.frames); {
		f := &h.frames[h.written]
		h.write(ElementNode, r.symbols.name(r.batch, f.token), r.scopes.at(f.token.Start))
		if f.view.below&AttributeNode != 0 && (h.next >= int64(f.token.End) || h.next < int64(f.token.Start)) {
			h.attributes(f)
		}
	}
}

// attributes writes those that are needed or are candidates.
func (h *holder) attributes(f *frame) {
	r, t := h.run, &h.tree
	hasContexts, seen := f == h.top() && h.next < int64(f.token.End) && h.fresh[0].kind == AttributeNode, uint64(0)
	for a := r.batch.Attributes(f.token); hasContexts && a.Next() || !hasContexts && f.view.nextAttribute(a, &seen); {
		isContext := func() bool {
			return hasContexts && h.next == int64(a.Start) && h.fresh[0].name == string(a.Name())
		}
		if !f.view.wantsAttribute(a) && !isContext() {
			continue
		}
		index, name := int32(len(t.Nodes)), r.nameString(&node{kind: AttributeNode, attr: a})
		n := t.Add(AttributeNode, name, t.Nodes[f.node].Scope)
		t.Values = append(t.Values, a.Value()...)
		n.IsID, n.Parent, n.End, n.To = a.IsID(), f.node, index+1, len(t.Values)
		for ; isContext(); h.skipTo(1) {
			f.contexts = append(f.contexts, task{h.fresh[0], index})
		}
	}
}

func (h *holder) pop() {
	last := len(h.frames) - 1
	if f := &h.frames[last]; last < h.written {
		t, n := &h.tree, &h.tree.Nodes[f.node]
		if n.End, n.To = int32(len(t.Nodes)), len(t.Text); !n.HasText() {
			n.To = len(t.Values)
		} else if f.view.value {
			h.readers--
		}
		if len(f.contexts)+len(f.waiting)+len(f.guesses) > 0 {
			h.resume(f)
		}
		switch h.written = last; {
		case last == 0:
		case f.view.kept || f.view.onTheWay && f.holdsKept || f.keptUntil < last:
			outer := &h.frames[last-1]
			outer.holdsKept, outer.keptUntil = true, min(outer.keptUntil, f.keptUntil)
		default:
			if h.readers == 0 && n.HasText() {
				t.Text = t.Text[:n.From]
			}
			t.Nodes, t.Values = t.Nodes[:f.node], t.Values[:f.values]
			h.evaluator.Forget(f.node)
		}
	}
	h.frames = h.frames[:last]
}

// characters takes the text before t, and t itself if it is a CDATA section.
func (h *holder) characters(from uint32, t *stream.Token) {
	if h.text(from, t.Start, nil); t.Kind == stream.CData {
		h.text(t.Start, t.End, t)
	} else if h.leaf == TextNode {
		h.leaf = 0
		h.pop()
	}
}

func (h *holder) text(from, to uint32, section *stream.Token) {
	b, begins := h.run.batch, h.leaf == 0 && (h.top().view.below&TextNode != 0 || h.next < int64(to))
	if from == to || len(h.frames) == 1 || h.readers == 0 && !begins {
		return
	}
	if begins {
		h.writeElements()
	}
	var piece []byte
	if section != nil {
		piece = b.Body(section)
	} else {
		piece = b.Text(from, to)
	}
	if begins && len(piece) > 0 {
		h.beginLeaf(TextNode, "", to)
	}
	h.tree.Text = append(h.tree.Text, piece...)
}

func (h *holder) beginLeaf(kind Kind, name string, end uint32) {
	v := leafView
	if h.top().view.below&kind != 0 {
		v = keptLeafView
	}
	h.push(v, nil)
	h.write(kind, name, nil)
	if h.leaf = kind; h.next < int64(end) {
		h.begin(kind, int64(end))
	}
}

func (h *holder) aside(t *stream.Token, kind Kind) {
	if t.Cut&stream.CutStart == 0 && (h.top().view.below&kind != 0 || h.next < int64(t.End)) {
		h.writeElements()
		h.beginLeaf(kind, h.run.nameString(&node{kind: kind, token: t}), t.End)
	}
	if h.leaf != kind {
		return
	}
	if h.tree.Values = append(h.tree.Values, h.run.batch.Body(t)...); t.Cut&stream.CutEnd == 0 {
		h.leaf = 0
		h.pop()
	}
}
