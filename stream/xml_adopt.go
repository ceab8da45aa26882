package stream

// Adopt makes a block the next batch, if the scanner is right before the block's tokens and would have made the
// same ones. It reports whether it has.
func (s *Scanner) Adopt(b *Block) bool {
	s.front.leave()
	x, isXML := s.front.(*xmlFrontEnd)
	return isXML && x.adopt(b)
}

// canBeHelped reports whether a helper would make the same tokens of further input.
// The strict checker must see each batch in its turn, and cannot take one back.
func (x *xmlFrontEnd) canBeHelped() bool { return x.isPlain() && !x.input.options.Strict }

func (x *xmlFrontEnd) adopt(b *Block) bool {
	stack := &x.tokenizer.stack
	// A helper does not check text outside the root, so some element must stay open.
	staysInside := stack.depth > len(b.unmatched)
	if b.from == b.to || !x.isCaughtUp() || !x.canBeHelped() || !staysInside || !x.endsOpenElements(b) {
		return false
	}
	if stack.depth != b.depth {
		b.shiftDepths(stack.depth - b.depth)
		if b.anchor >= 0 {
			anchor := b.tokens[b.anchor]
			b.guide.depths[anchor.Name].Store(anchor.Depth)
		}
	}
	x.input.buffer.Borrow(b.buf, b.from, b.to)
	x.adopted = b
	expanded := x.expansion.total
	if _, _, err := x.review(b.Bytes(), b.tokens, b.lowestDepth()+len(b.opened)); err != nil {
		// The scanner reads the block itself, and comes to this error in its turn.
		x.expansion.total = expanded
		x.leave()
		return false
	}
	for range b.unmatched {
		stack.pop()
	}
	stack.pushListed(b.opened)
	return true
}

// endsOpenElements reports whether the unmatched end tags of a block are those of the innermost open elements.
func (x *xmlFrontEnd) endsOpenElements(b *Block) bool {
	for inside, name := range x.tokenizer.stack.outward() {
		if inside == len(b.unmatched) {
			break
		}
		if t := b.tokens[b.unmatched[inside]]; string(endTagName(b.Bytes()[t.Start:t.End])) != name {
			return false
		}
	}
	return true
}

// adoptedBatch is next after an adoption.
func (x *xmlFrontEnd) adoptedBatch() *Batch {
	b, batch := x.adopted, x.batch
	batch.Data, batch.Tokens = b.Bytes(), b.tokens
	batch.isUTF8 = b.isUTF8
	if b.isExamined && b.guide.doctypeVersion == x.prolog.version {
		batch.note = b.Note
	}
	x.input.buffer.Take(len(batch.Data))
	return batch
}

// leaveBlock gives the adopted block back. Its lines are counted if it has become a batch.
func (x *xmlFrontEnd) leaveBlock() {
	in := x.input
	if size := len(x.batch.Data); size > 0 {
		in.places.Skip(size, x.adopted.lines)
	}
	in.release()
	in.buffer.Return()
	x.adopted = nil
}
