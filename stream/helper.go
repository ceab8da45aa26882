package stream

import (
	"bytes"
	"sync/atomic"

	"github.com/pfgrep/pfgrep/stream/internal/entity"
	"github.com/pfgrep/pfgrep/stream/internal/place"
	"github.com/pfgrep/pfgrep/stream/internal/simd"
)

// A guide is what helpers know of the scanner that they work for. It never changes: when the scanner has learnt
// more, its helpers get a new guide.
type guide struct {
	guideKey
	names   []string
	doctype entity.Table
	depths  *anchorDepths
}

// A guideKey changes whenever a scanner's guide must.
type guideKey struct {
	canBeHelped    bool
	nameCount      int
	doctypeVersion int
	warned         warningKind
	lineEnd        byte
}

// anchorDepths has for each name the depth at which it was last seen as the anchor of a block.
type anchorDepths [MaxNames]atomic.Int32

func (s *Scanner) guideKey() guideKey {
	x, isXML := s.front.(*xmlFrontEnd)
	if !isXML {
		return guideKey{}
	}
	return guideKey{
		canBeHelped:    x.canBeHelped(),
		nameCount:      s.names.Len(),
		doctypeVersion: x.prolog.version,
		warned:         s.input.warned,
		lineEnd:        s.input.places.LineEnd(),
	}
}

// A helper scans blocks ahead of their turn, on one goroutine at a time. It starts each block inside a guessed
// number of unknown elements, lists no names of its own, and reports no errors: it only stops.
type helper struct {
	scanner   *Scanner // which has no buffer; it gives the examiner the names and the batch
	tokenizer *tokenizer
	examine   Examiner // or nil
}

// firstDepth is the depth at which a helper starts. It gives up at depth zero, so a block can end this many of
// the elements that began before it.
const firstDepth = 128

func newHelper(kernel Kernel, newExaminer func(*Scanner) Examiner) *helper {
	s := newBareScanner(kernel)
	x := newXMLFrontEnd(&s.input, &s.batch)
	s.front = x
	h := &helper{scanner: s, tokenizer: &x.tokenizer}
	if newExaminer != nil {
		h.examine = newExaminer(s)
	}
	return h
}

// work scans and examines a block that has been read.
func (h *helper) work(b *Block, g *guide) {
	b.Rows = b.Rows[:0]
	b.speculation = speculation{guide: g, tokens: b.tokens[:0], unmatched: b.unmatched[:0], opened: b.opened[:0]}
	first := bytes.IndexByte(b.buf[:b.size], '<')
	if first < 0 || !g.canBeHelped {
		return
	}
	b.from, b.to = first, first
	h.follow(g)
	h.scan(b)
	if len(b.tokens) == 0 || b.lowestDepth() <= 0 {
		return
	}
	b.to += int(b.tokens[len(b.tokens)-1].End)
	b.opened = append(b.opened[:0], h.tokenizer.stack.above(b.lowestDepth())...)
	b.lines = place.CountLines(b.Bytes(), g.lineEnd)
	b.listRows()
	b.Batch = &h.scanner.batch
	b.Batch.Data, b.Batch.Tokens = b.Bytes(), b.tokens

	// Expansions are added up only as a block is adopted, so an examiner could expand them without a limit.
	b.isExamined = h.examine != nil && !g.doctype.HasLargeEntities && !g.doctype.HasLargeDefaults
	if b.isExamined {
		h.examine(b)
	}
}

// follow makes the helper's scanner like the one that it works for, somewhere inside a document.
func (h *helper) follow(g *guide) {
	s, z := h.scanner, h.tokenizer
	s.names.mirror(g.names)
	s.input = input{options: Options{}.withDefaults(), warned: g.warned, isSpeculative: true}
	s.batch.doctype = g.doctype
	z.reset()
	z.sawMarkup, z.sawElement = true, true
}

// scan makes the tokens of a block from its first < on, in the block's own memory.
func (h *helper) scan(b *Block) {
	z, data := h.tokenizer, b.buf[b.from:b.size]
	z.tokens, z.unmatched = b.tokens[:cap(b.tokens)], b.unmatched
	z.stack.fillUnknown(firstDepth)
	b.depth = firstDepth
	for at, goesOn := 0, true; goesOn && at < len(data); {
		isFirstWindow := at == 0
		at, goesOn = h.scanWindow(data, at)
		b.tokens, b.unmatched = z.tokens[:z.count], z.unmatched
		if isFirstWindow {
			h.guessDepth(b)
		}
	}
}

// scanWindow adds the tokens that begin in the window at data[start:]. It returns where the next window begins,
// unless the helper gives up.
func (h *helper) scanWindow(data []byte, start int) (next int, goesOn bool) {
	z := h.tokenizer
	size := min(simd.WindowSize, len(data)-start)
	window, marks := z.classify(data[start:], size)
	h.reserveTokens(marks, len(data))
	z.windowStart = uint32(start)
	for i := 0; ; {
		i = z.kernel.commonTags(z, window, i, marks)
		if i == marks {
			return start + size, true
		}
		count, depth := z.count, z.stack.depth
		if depth == 0 {
			return 0, false
		}
		end, err := z.markup(data, start+int(z.marks[i].At()))
		if err != nil || z.section.isOpen || z.tokens[count].Name == Unlisted {
			z.count, z.stack.depth = count, depth
			return 0, false
		}
		if end >= start+size {
			return end, true
		}
		i = z.firstMarkFrom(end-start, i, marks)
	}
}

// reserveTokens makes room for the tokens of a window with some marks, in a block of some size.
func (h *helper) reserveTokens(marks, blockSize int) {
	const bytesPerToken = 12 // Few documents are denser, so the first allocation is mostly the last.
	z := h.tokenizer
	// A token has two marks at least, except for one that ends past the window.
	if need := z.count + marks/2 + 2; len(z.tokens) < need {
		grown := make([]Token, max(2*need, blockSize/bytesPerToken)) // Unlike append, this touches no unused page.
		copy(grown, z.tokens[:z.count])
		z.tokens = grown
	}
}

// guessDepth takes the outermost start tag so far as the block's anchor, and guesses that it is as deep as the
// last anchor of its name. A good guess spares Adopt a pass over all tokens, on the one goroutine that adopts.
func (h *helper) guessDepth(b *Block) {
	anchor, anchorDepth := -1, int32(0)
	for i, t := range b.tokens {
		if t.Name != Unnamed && (anchor < 0 || t.Depth < anchorDepth) {
			anchor, anchorDepth = i, t.Depth
		}
	}
	b.anchor = anchor
	if anchor < 0 {
		return
	}
	shift := int(b.guide.depths[b.tokens[anchor].Name].Load() - anchorDepth)
	if b.lowestDepth()+shift <= 0 {
		return
	}
	stack := &h.tokenizer.stack
	b.opened = append(b.opened[:0], stack.above(b.lowestDepth())...)
	b.shiftDepths(shift)
	stack.fillUnknown(b.lowestDepth())
	stack.pushListed(b.opened)
}
