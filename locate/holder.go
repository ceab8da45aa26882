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

// nextContext returns the index in the batch at which the next candidate that may match begins.
func (h *holder) nextContext() int64 {
	for len(h.fresh) > 0 && h.giveUp(h.fresh[0]) {
		h.fresh = h.fresh[1:]
	}
	if len(h.fresh) == 0 {
		return math.MaxInt64
	}
	return h.fresh[0].start - h.run.batch.Offset
}

func (h *holder) take(b *stream.Batch) error {
	fresh := h.fresh[:0]
	if len(h.frames) == 0 {
		h.push(h.documentView(), nil)
		h.write(held.Node{Kind: DocumentNode})
		h.begin(DocumentNode, 1)
	}
	h.review()
	tokens, from, next, crowded := b.Tokens, uint32(0), h.nextContext(), 0
	for i := 0; i < len(tokens); i++ {
		t, outer := &tokens[i], h.top().view
		if h.readers > 0 || outer.below&TextNode != 0 || next < int64(t.End) || h.leaf != 0 {
			h.characters(from, t)
			next, outer = h.nextContext(), h.top().view
		}
		switch t.Kind {
		case stream.StartTag, stream.EmptyTag:
			v := h.element(outer, b, t)
			if v.below == 0 && !v.kept && !v.value && h.readers == 0 && i >= crowded {
				if crowded = endOf(tokens, i); crowded < len(tokens) && int64(tokens[crowded].End) <= next {
					i, t = crowded, &tokens[crowded]
					break
				}
			}
			if h.push(v, t); v.kept || v.value || next < int64(t.End) {
				h.writeElements()
				h.begin(ElementNode, int64(t.End))
				next = h.nextContext()
			}
			if t.Kind == stream.EmptyTag {
				h.pop()
			}
		case stream.EndTag:
			h.pop()
		case stream.Comment:
			h.aside(t, CommentNode)
			next = h.nextContext()
		case stream.Instruction:
			h.aside(t, InstructionNode)
			next = h.nextContext()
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
func (h *holder) write(n held.Node) {
	f := &h.frames[h.written]
	if n.Parent, n.From = -1, len(h.tree.Text); !n.HasText() {
		n.From = len(h.tree.Values)
	}
	if h.written > 0 {
		outer := &h.frames[h.written-1]
		if n.Parent = outer.node; len(outer.guesses) > 0 {
			h.checkGuesses(outer, n, f.token)
		}
	}
	f.node, f.values = int32(len(h.tree.Nodes)), len(h.tree.Values)
	if h.tree.Nodes, h.written = append(h.tree.Nodes, n), h.written+1; f.view.value && n.HasText() {
		h.readers++
	}
}

// writeElements puts all open elements in the tree. The attributes of a context follow in begin.
func (h *holder) writeElements() {
	for r := h.run; h.written < len(h.frames); {
		f := &h.frames[h.written]
		h.write(held.Node{Kind: ElementNode, Name: r.nameString(&node{kind: ElementNode, token: f.token}), Scope: r.scopes.at(f.token.Start)})
		if start := h.nextContext(); f.view.below&AttributeNode != 0 && (start >= int64(f.token.End) || start < int64(f.token.Start)) {
			h.attributes(f)
		}
	}
}

// attributes writes those that are needed or are candidates.
func (h *holder) attributes(f *frame) {
	r, t := h.run, &h.tree
	for a := r.batch.Attributes(f.token); a.Next(); {
		isContext := func() bool {
			return f == h.top() && h.nextContext() == int64(a.Start) && h.fresh[0].name == string(a.Name())
		}
		if !f.view.wantsAttribute(a) && (len(h.fresh) == 0 || h.fresh[0].kind != AttributeNode || !isContext()) {
			continue
		}
		index, from := int32(len(t.Nodes)), len(t.Values)
		t.Values = append(t.Values, a.Value()...)
		t.Nodes = append(t.Nodes, held.Node{
			Kind: AttributeNode, IsID: a.IsID(), Parent: f.node, End: index + 1, Name: r.nameString(&node{kind: AttributeNode, attr: a}),
			From: from, To: len(t.Values), Scope: t.Nodes[f.node].Scope,
		})
		for ; isContext(); h.fresh = h.fresh[1:] {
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
		h.resume(f)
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
	b, begins := h.run.batch, h.leaf == 0 && (h.top().view.below&TextNode != 0 || h.nextContext() < int64(to))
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
		h.beginLeaf(held.Node{Kind: TextNode}, to)
	}
	h.tree.Text = append(h.tree.Text, piece...)
}

func (h *holder) beginLeaf(n held.Node, end uint32) {
	v := leafView
	if h.top().view.below&n.Kind != 0 {
		v = keptLeafView
	}
	h.push(v, nil)
	h.write(n)
	h.leaf = n.Kind
	h.begin(n.Kind, int64(end))
}

func (h *holder) aside(t *stream.Token, kind Kind) {
	if t.Cut&stream.CutStart == 0 && (h.top().view.below&kind != 0 || h.nextContext() < int64(t.End)) {
		h.writeElements()
		h.beginLeaf(held.Node{Kind: kind, Name: h.run.nameString(&node{kind: kind, token: t})}, t.End)
	}
	if h.leaf != kind {
		return
	}
	if h.tree.Values = append(h.tree.Values, h.run.batch.Body(t)...); t.Cut&stream.CutEnd == 0 {
		h.leaf = 0
		h.pop()
	}
}
