package locate

import (
	"bytes"

	"github.com/pfgrep/pfgrep/constraint"
	"github.com/pfgrep/pfgrep/pfa"
	"github.com/pfgrep/pfgrep/stream"
)

// A node is what the current batch holds of a node that begins in it.
type node struct {
	kind  Kind
	start uint32
	token *stream.Token      // unless it is plain text or the document
	attr  *stream.Attributes // for an attribute
	// from and to bound the text of a node that holds nothing else.
	from, to uint32
}

func (r *run) nameOf(n *node) []byte {
	switch n.kind {
	case AttributeNode:
		return n.attr.Name()
	case ElementNode, InstructionNode:
		return r.batch.Name(n.token)
	default:
		return nil
	}
}

// valueOf returns the string value of a node that the batch holds whole.
func (r *run) valueOf(n *node) []byte {
	switch n.kind {
	case AttributeNode:
		return n.attr.Value()
	case CommentNode, InstructionNode:
		return r.batch.Body(n.token)
	default:
		return r.batch.Text(n.from, n.to)
	}
}

func (r *run) sees(kind Kind) bool { return constraint.Sees(r.states[r.depth])&kind != 0 }

// step takes the token at index i with the text before it, and returns the
// index of the next one to take.
func (r *run) step(i int) int {
	tokens := r.batch.Tokens
	t := &tokens[i]
	if (t.Depth > 0 || t.Kind == stream.EndTag) && r.needsText() {
		from := uint32(0)
		if i > 0 {
			from = tokens[i-1].End
		}
		r.text(from, t.Start, t.Kind != stream.CData)
	}
	if r.leaf == TextNode && t.Kind != stream.CData {
		r.leaf = 0
		r.leave(nil, t.Start)
	}
	switch t.Kind {
	case stream.StartTag, stream.EmptyTag:
		if r.sees(ElementNode) {
			return r.element(i)
		}
	case stream.EndTag:
		if int(t.Depth) < r.depth {
			r.leave(nil, t.End)
		}
	case stream.CData:
		r.cdata(t)
	case stream.Comment:
		r.aside(t, CommentNode)
	case stream.Instruction:
		r.aside(t, InstructionNode)
	case stream.Declaration:
	}
	return i + 1
}

func (r *run) element(i int) int {
	tokens := r.batch.Tokens
	t := &tokens[i]
	n := node{kind: ElementNode, start: t.Start, token: t, from: t.End, to: t.End}
	if r.tag.skimmed != 0 {
		r.depth++
		r.states[r.depth], r.tag.skimmed = r.tag.skimmed, 0
	} else {
		r.enterElement(&n)
	}
	if !r.sees(AttributeNode) || !r.attributes(&n) {
		r.mark(&n)
	}
	switch {
	case t.Kind == stream.EmptyTag:
		r.leave(&n, t.End)
	case i+1 < len(tokens) && tokens[i+1].Kind == stream.EndTag && !r.sees(TextNode):
		// Most values that are tested are at hand whole, and need no probe.
		n.to = tokens[i+1].Start
		if r.listening() {
			r.hear(r.valueOf(&n))
		}
		r.leave(&n, tokens[i+1].End)
		return i + 2
	default:
		r.watch(&r.values)
	}
	return i + 1
}

func (r *run) enterElement(n *node) {
	if r.symbols.scopes != nil {
		r.symbols.declare(r.batch, n.token, r.depth+1)
	}
	r.enter(r.symbols.element(r.batch, n.token), n)
	if r.paths.wanted {
		r.paths.enter(r.nameString(n))
	}
	if r.sees(AttributeNode) {
		r.tag.Attributes, r.tag.seen = r.batch.Attributes(n.token), 0
	}
}

func (r *run) wholeLeaf(symbol pfa.Symbol, n *node, end uint32) {
	r.enter(symbol, n)
	r.mark(n)
	if n.kind == TextNode {
		if r.listening() {
			r.hear(r.valueOf(n))
		}
	} else if r.queue.aside.writers > 0 {
		r.queue.aside.write(r.valueOf(n))
	}
	r.leave(n, end)
}

// openLeaf enters a leaf that goes on past its first piece.
func (r *run) openLeaf(symbol pfa.Symbol, n *node, p *probes) {
	r.enter(symbol, n)
	r.mark(n)
	r.watch(p)
	r.leaf = n.kind
}

func (r *run) needsText() bool { return r.sees(TextNode) || r.listening() }

// text takes the characters between two tokens. If last is set, no more follow
// in the same text node.
func (r *run) text(from, to uint32, last bool) {
	for from < to && r.batch.Data[from] == '&' && r.sees(TextNode) { // an empty entity begins no node
		end := from + 1 + uint32(bytes.IndexByte(r.batch.Data[from:to], ';'))
		if end == from || len(r.batch.Text(from, end)) > 0 {
			break
		}
		from = end
	}
	if from == to {
		return
	}
	if r.sees(TextNode) {
		n := node{kind: TextNode, start: from, from: from, to: to}
		if last {
			r.wholeLeaf(r.symbols.text, &n, to)
			return
		}
		r.openLeaf(r.symbols.text, &n, &r.values)
	}
	if r.listening() {
		r.hear(r.batch.Text(from, to))
	}
}

func (r *run) cdata(t *stream.Token) {
	if !r.needsText() {
		return
	}
	if len(r.batch.Body(t)) > 0 && r.sees(TextNode) {
		r.openLeaf(r.symbols.text, &node{kind: TextNode, start: t.Start}, &r.values)
	}
	r.hear(r.batch.Body(t))
}

// hear passes a piece of text to the open nodes that need their string value.
func (r *run) hear(piece []byte) {
	r.values.feed(piece)
	if r.queue.text.writers > 0 {
		r.queue.text.write(piece)
	}
}

// aside takes a comment or a processing instruction, or a piece of one.
func (r *run) aside(t *stream.Token, kind Kind) {
	if t.Cut&stream.CutStart == 0 && r.sees(kind) {
		n := node{kind: kind, start: t.Start, token: t}
		symbol := r.pattern.automaton.Symbol(kind, constraint.Name{Local: string(r.nameOf(&n))})
		if t.Cut == 0 {
			r.wholeLeaf(symbol, &n, t.End)
			return
		}
		r.openLeaf(symbol, &n, &r.asides)
	}
	if r.leaf != kind {
		return
	}
	piece := r.batch.Body(t)
	r.asides.feed(piece)
	if r.queue.aside.writers > 0 {
		r.queue.aside.write(piece)
	}
	if t.Cut&stream.CutEnd == 0 {
		r.leave(nil, t.End)
		r.leaf = 0
	}
}
