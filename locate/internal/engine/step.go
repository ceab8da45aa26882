package engine

import (
	"bytes"

	"github.com/pfgrep/pfgrep/constraint"
	"github.com/pfgrep/pfgrep/pfa"
	"github.com/pfgrep/pfgrep/stream"
)

// A node is what the current batch holds of a node that begins in it.
type node struct {
	kind  constraint.Kind
	start uint32
	token *stream.Token      // of an element, a comment or an instruction
	attr  *stream.Attributes // standing at an attribute
	// textFrom and textTo bound the text of a text node, or of an element that holds nothing else.
	textFrom, textTo uint32
}

// nameOf returns the name of n as it is written, or nil for a kind that has none.
func (e *Engine) nameOf(n *node) []byte {
	switch n.kind {
	case constraint.Attribute:
		return n.attr.Name()
	case constraint.Element, constraint.Instruction:
		return e.batch.Name(n.token)
	default:
		return nil
	}
}

// describe returns n, the node of the innermost level, for the sink. A listed name needs no copy.
func (e *Engine) describe(n *node) Node {
	described := Node{Kind: n.kind, Start: n.start, Depth: e.depth, Token: n.token}
	switch {
	case n.kind == constraint.Element && n.token.Name != stream.Unlisted:
		described.Name = e.symbols.names.String(n.token.Name)
	case n.kind == constraint.Attribute && n.attr.ID != stream.Unlisted:
		described.Name = e.symbols.names.String(n.attr.ID)
	default:
		described.Name = string(e.nameOf(n))
	}
	return described
}

// valueOf returns the string value of a node that the batch holds whole.
func (e *Engine) valueOf(n *node) []byte {
	switch n.kind {
	case constraint.Attribute:
		return n.attr.Value()
	case constraint.Comment, constraint.Instruction:
		return e.batch.Body(n.token)
	default:
		return e.batch.Text(n.textFrom, n.textTo)
	}
}

// sees reports whether a child of a kind can matter to the innermost level. Others are not entered.
func (e *Engine) sees(kind constraint.Kind) bool {
	return constraint.Sees(e.states[e.depth])&kind != 0
}

// readsText reports whether a test or the sink needs the string value of an open node.
func (e *Engine) readsText() bool { return len(e.values.live) > 0 || e.demand.Text.Readers > 0 }

// needsText reports whether the text at this place matters, as a node or as a part of string values.
func (e *Engine) needsText() bool { return e.sees(constraint.Text) || e.readsText() }

// step takes the token at index i with the text before it, and returns the index of the next one to take.
func (e *Engine) step(i int) int {
	tokens := e.batch.Tokens
	t := &tokens[i]
	inElement := t.Depth > 0 || t.Kind == stream.EndTag
	endsText := t.Kind != stream.CData
	if inElement && e.needsText() {
		from := uint32(0)
		if i > 0 {
			from = tokens[i-1].End
		}
		e.text(from, t.Start, endsText)
	}
	if e.leaf == constraint.Text && endsText {
		e.leaf = 0
		e.leave(nil, t.Start)
	}
	switch t.Kind {
	case stream.StartTag, stream.EmptyTag:
		if e.sees(constraint.Element) {
			return e.element(i)
		}
	case stream.EndTag:
		if wasEntered := int(t.Depth) < e.depth; wasEntered {
			e.leave(nil, t.End)
		}
	case stream.CData:
		e.cdata(t)
	case stream.Comment:
		e.aside(t, constraint.Comment)
	case stream.Instruction:
		e.aside(t, constraint.Instruction)
	case stream.Declaration:
	}
	return i + 1
}

// element takes the start tag at index i, and returns the index of the next token to take.
func (e *Engine) element(i int) int {
	tokens := e.batch.Tokens
	t := &tokens[i]
	n := node{kind: constraint.Element, start: t.Start, token: t, textFrom: t.End, textTo: t.End}
	if e.tag.handedOver != 0 {
		e.depth++
		e.states[e.depth] = e.tag.handedOver
		e.tag.handedOver = 0
	} else {
		e.enterElement(&n)
	}

	marked := e.sees(constraint.Attribute) && e.attributes(&n)
	if !marked {
		e.mark(&n)
	}

	if t.Kind == stream.EmptyTag {
		e.leave(&n, t.End)
		return i + 1
	}
	holdsOnlyText := i+1 < len(tokens) && tokens[i+1].Kind == stream.EndTag
	if holdsOnlyText && !e.sees(constraint.Text) {
		// Most values that are tested are at hand whole like this, and need no probe.
		n.textTo = tokens[i+1].Start
		if e.readsText() {
			e.passText(e.valueOf(&n))
		}
		e.leave(&n, tokens[i+1].End)
		return i + 2
	}
	e.startProbes(&e.values, n.start)
	return i + 1
}

// enterElement adds a level for n, and prepares to read its attributes if they matter.
func (e *Engine) enterElement(n *node) {
	if e.symbols.usesNamespaces {
		e.symbols.declare(e.batch, n.token, e.depth+1)
	}
	e.enter(e.symbols.element(e.batch, n.token), n)
	if e.sees(constraint.Attribute) {
		e.tag.begin(e.batch.Attributes(n.token))
	}
}

// wholeLeaf enters and leaves a leaf that ends at an index of the same batch.
func (e *Engine) wholeLeaf(symbol pfa.Symbol, n *node, end uint32) {
	e.enter(symbol, n)
	e.mark(n)
	if n.kind == constraint.Text {
		if e.readsText() {
			e.passText(e.valueOf(n))
		}
	} else if aside := &e.demand.AsideText; aside.Readers > 0 {
		aside.Bytes = append(aside.Bytes, e.valueOf(n)...)
	}
	e.leave(n, end)
}

// openLeaf enters a leaf that goes on past its first piece.
func (e *Engine) openLeaf(symbol pfa.Symbol, n *node, tests *probes) {
	e.enter(symbol, n)
	e.mark(n)
	e.startProbes(tests, n.start)
	e.leaf = n.kind
}

// text takes the characters between two tokens. If isLast is set, no more follow in the same text node.
func (e *Engine) text(from, to uint32, isLast bool) {
	beginsNode := e.sees(constraint.Text)
	if beginsNode && from < to && e.batch.Data[from] == '&' {
		from = e.skipEmptyEntities(from, to)
	}
	if from == to {
		return
	}
	if beginsNode {
		n := node{kind: constraint.Text, start: from, textFrom: from, textTo: to}
		if isLast {
			e.wholeLeaf(e.symbols.text, &n, to)
			return
		}
		e.openLeaf(e.symbols.text, &n, &e.values)
	}
	if e.readsText() {
		e.passText(e.batch.Text(from, to))
	}
}

// skipEmptyEntities returns the index after any references at from that stand for no text, and so
// must not begin a text node.
func (e *Engine) skipEmptyEntities(from, to uint32) uint32 {
	for from < to && e.batch.Data[from] == '&' {
		semicolon := bytes.IndexByte(e.batch.Data[from:to], ';')
		if semicolon < 0 {
			break
		}
		end := from + uint32(semicolon) + 1
		if len(e.batch.Text(from, end)) > 0 {
			break
		}
		from = end
	}
	return from
}

// cdata takes a CDATA section or a piece of one, which forms one node with the text around it.
func (e *Engine) cdata(t *stream.Token) {
	if !e.needsText() {
		return
	}
	if len(e.batch.Body(t)) > 0 && e.sees(constraint.Text) {
		e.openLeaf(e.symbols.text, &node{kind: constraint.Text, start: t.Start}, &e.values)
	}
	e.passText(e.batch.Body(t))
}

// passText gives a piece of text to the tests and the sink that need the string value of an open node.
func (e *Engine) passText(piece []byte) {
	e.values.feed(piece)
	if text := &e.demand.Text; text.Readers > 0 {
		text.Bytes = append(text.Bytes, piece...)
	}
}

// aside takes a comment or a processing instruction, or a piece of one.
func (e *Engine) aside(t *stream.Token, kind constraint.Kind) {
	if t.Cut&stream.CutStart == 0 && e.sees(kind) {
		n := node{kind: kind, start: t.Start, token: t}
		symbol := e.program.Automaton.Symbol(kind, constraint.Name{Local: string(e.nameOf(&n))})
		if t.Cut == 0 {
			e.wholeLeaf(symbol, &n, t.End)
			return
		}
		e.openLeaf(symbol, &n, &e.asides)
	}
	if e.leaf != kind {
		return
	}
	piece := e.batch.Body(t)
	e.asides.feed(piece)
	if aside := &e.demand.AsideText; aside.Readers > 0 {
		aside.Bytes = append(aside.Bytes, piece...)
	}
	if t.Cut&stream.CutEnd == 0 {
		e.leave(nil, t.End)
		e.leaf = 0
	}
}
