package stream

import (
	"bytes"
	"slices"
	"sync/atomic"
)

// A Block is a stretch of input that a helper has scanned ahead of its turn. The helper
// guesses that the first < begins markup, and stops at anything unusual. [Scanner.Adopt]
// checks the guess; all that it does not take is scanned as ever.
type Block struct {
	// Batch is the helper's, while it examines the block. Its depths may all be off by one amount.
	Batch *Batch
	// Rows are the longer ranges of tokens that are whole siblings.
	Rows []Row
	// Note is for an [Examiner] to set, and comes back from [Batch.Note]. Until then it is that of an earlier block.
	Note any

	buf      []byte
	size     int
	err      error // that the input ends with, after the block
	done     bool
	examined bool

	guide    *guide
	from, to int // of the bytes that have tokens
	tokens   []Token
	anchor   int      // the token by whose name the depth was guessed
	depth    int      // that was guessed for the start
	outer    []int    // the end tags of elements that began before the block
	opened   []NameID // the elements that are still open at its end

	lines, lastLine int // the number of line ends, or -1 if it is not known, and the index after the last
	isUTF8          bool
}

// A Row is a range of tokens.
type Row struct{ From, To int }

// Bytes returns the input that an adopted block has tokens for.
func (b *Block) Bytes() []byte { return b.buf[b.from:b.to] }

// Warned reports whether something in the Batch would have given a warning since the last call.
func (b *Block) Warned() bool {
	s := b.Batch.scanner
	warned := s.warned != b.guide.warned
	s.warned = b.guide.warned
	return warned
}

// A guide is what helpers know of the scanner that they work for. It never changes.
type guide struct {
	names   []string
	doctype doctype
	guideKey
	depths *[MaxNames]atomic.Int32 // at which a name was last seen as an anchor
}

type guideKey struct {
	names, declarations int
	warned              warning
	lineEnd             byte
	plain               bool
}

func (s *Scanner) guideKey() guideKey {
	plain := s.begun && s.html == nil && s.widths == nil && s.nextCharset.Encoding == nil && !s.options.Strict && !s.doctype.splices
	return guideKey{s.names.Len(), s.declarations, s.warned, s.lineEnd, plain}
}

// follow makes s a helper.
func (s *Scanner) follow(g *guide) {
	s.names.frozen = false
	for _, name := range g.names[min(s.names.Len(), len(g.names)):] {
		s.names.list(append(make([]byte, 0, len(name)+8), name...))
	}
	s.names.frozen = true
	s.input = input{options: Options{}.withDefaults(), doctype: g.doctype, warned: g.warned, sawMarkup: true, sawElement: true}
}

func (s *Scanner) scanAhead(b *Block, g *guide) {
	const firstGuess = 128
	b.guide, b.from, b.to, b.outer, b.Rows, b.isUTF8 = g, bytes.IndexByte(b.buf[:b.size], '<'), 0, b.outer[:0], b.Rows[:0], false
	if b.from < 0 || !g.plain {
		b.from = 0
		return
	}
	s.follow(g)
	s.ahead, s.tokens, b.depth = b, b.tokens[:cap(b.tokens)], firstGuess
	s.open, s.depth = append(s.open[:0], make([]NameID, firstGuess+1)...), firstGuess
	data := b.buf[b.from:b.size]
	at := s.scanWindow(data, 0)
	for s.guessDepth(b); at > 0 && at < len(data); {
		at = s.scanWindow(data, at)
	}
	if b.tokens = s.tokens[:s.count]; s.count == 0 || b.depth <= len(b.outer) {
		b.to = b.from
		return
	}
	b.to, b.opened = b.from+int(b.tokens[s.count-1].End), append(b.opened[:0], s.open[b.depth-len(b.outer)+1:s.depth+1]...)
	b.countLines()
	b.listRows()
	s.batch = Batch{Data: b.Bytes(), Tokens: b.tokens, scanner: s, decoded: s.batch.decoded}
	b.Batch = &s.batch
}

// scanWindow returns where the next begins, or zero if the helper gives up.
func (s *Scanner) scanWindow(data []byte, start int) (next int) {
	w, size := (*window)(data[start:start+len(window{})]), min(windowSize, len(data)-start)
	marks := s.kernel.marks(w, size, &s.marks)
	if need := s.count + marks/2 + 2; len(s.tokens) < need {
		grown := make([]Token, max(2*need, len(data)/12)) // unlike append, this touches no page that stays unused
		copy(grown, s.tokens[:s.count])
		s.tokens = grown
	}
	s.reserveLevels(marks)
	s.windowStart = uint32(start)
	for i := s.kernel.commonTags(s, w, 0, marks); i < marks; i = s.kernel.commonTags(s, w, i, marks) {
		count, depth := s.count, s.depth
		if depth == 0 {
			return 0
		}
		end, err := s.markup(data, start+int(s.marks[i]>>1))
		if err != nil || s.inSection != StartTag || s.tokens[count].Name == Unlisted {
			s.count, s.depth = count, depth
			return 0
		} else if end >= start+size {
			return end
		}
		for i < marks && start+int(s.marks[i]>>1) < end {
			i++
		}
	}
	return start + size
}

// guessDepth goes by the outermost start tag so far. A good guess spares Adopt a pass over the tokens.
func (s *Scanner) guessDepth(b *Block) {
	b.anchor = -1
	for i, t := range s.tokens[:s.count] {
		if t.Name != Unnamed && (b.anchor < 0 || t.Depth < s.tokens[b.anchor].Depth) {
			b.anchor = i
		}
	}
	if b.anchor < 0 {
		return
	}
	t, low := s.tokens[b.anchor], b.depth-len(b.outer)
	if shift := int(b.guide.depths[t.Name].Load() - t.Depth); low+shift > 0 {
		b.opened = append(b.opened[:0], s.open[low+1:s.depth+1]...)
		s.open = append(append(s.open[:0], make([]NameID, low+shift+1)...), b.opened...)
		s.depth, b.depth = s.depth+shift, b.depth+shift
		shiftDepths(s.tokens[:s.count], shift)
	}
}

func shiftDepths(tokens []Token, shift int) {
	for i := range tokens {
		tokens[i].Depth += int32(shift)
	}
}

func (b *Block) countLines() {
	data, lineEnd := b.Bytes(), b.guide.lineEnd
	switch {
	case lineEnd != 0:
		if b.lines = bytes.Count(data, []byte{lineEnd}); b.lines > 0 {
			b.lastLine = bytes.LastIndexByte(data, lineEnd) + 1
		}
	case bytes.IndexByte(data, '\n') < 0 && bytes.IndexByte(data, '\r') < 0:
		b.lines = 0
	default:
		b.lines = -1
	}
}

// listRows takes the tokens between the tags that have no partner in the block.
func (b *Block) listRows() {
	shortest := min(16, 1+b.size/256)
	from := 0
	endRow := func(to int) {
		if to-from >= shortest {
			b.Rows = append(b.Rows, Row{from, to})
		}
		from = to + 1
	}
	for _, i := range b.outer {
		endRow(i)
	}
	var few [16]int
	unended := few[:0]
	for i, depth := len(b.tokens)-1, int32(b.depth-len(b.outer)+len(b.opened)-1); len(unended) < len(b.opened); i-- {
		if b.tokens[i].Depth == depth {
			unended, depth = append(unended, i), depth-1
		}
	}
	for _, i := range slices.Backward(unended) {
		endRow(i)
	}
	endRow(len(b.tokens))
}

// CheckEncoding spares later checks of the block's text, if it is all UTF-8.
func (b *Block) CheckEncoding() { b.isUTF8 = b.Batch.scanner.kernel.isUTF8(b.Bytes()) }

// Adopt makes a block the next batch, if the scanner is right before its tokens and would
// have made the same. It reports whether it has.
func (s *Scanner) Adopt(b *Block) bool {
	s.leaveBatch()
	low := s.depth - len(b.outer)
	if b.from == b.to || s.start < s.end || s.inSection != StartTag || s.err != nil || low <= 0 || !s.guideKey().plain || !s.endsOpenElements(b) {
		return false
	}
	if shift := s.depth - b.depth; shift != 0 {
		shiftDepths(b.tokens, shift)
		if b.depth += shift; b.anchor >= 0 {
			b.guide.depths[b.tokens[b.anchor].Name].Store(b.tokens[b.anchor].Depth)
		}
	}
	s.adopted, s.own = b, ownBuffers{s.buf, s.tokens}
	s.buf, s.start, s.end, s.bufOffset = b.buf, b.from, b.to, s.batch.Offset-int64(b.from)
	s.tokens, s.count = b.tokens, len(b.tokens)
	expanded := s.expanded
	s.depth += len(b.opened) - len(b.outer)
	s.review(b.Bytes())
	if s.depth = b.depth; s.err != nil {
		s.err, s.expanded = nil, expanded
		s.leaveBatch()
		return false
	}
	for s.depth > low {
		s.pop()
	}
	s.open, s.depth = append(s.open[:low+1], b.opened...), low+len(b.opened)
	return true
}

type ownBuffers struct {
	buf    []byte
	tokens []Token
}

func (s *Scanner) endsOpenElements(b *Block) bool {
	unlisted := s.unlisted
	for level, i := range b.outer {
		id := s.open[s.depth-level]
		open := s.names.String(id)
		if id == Unlisted {
			open, unlisted = unlisted[len(unlisted)-1], unlisted[:len(unlisted)-1]
		}
		if t := b.tokens[i]; string(endTagName(b.Bytes()[t.Start:t.End])) != open {
			return false
		}
	}
	return true
}

// adoptedBatch is Next after Adopt.
func (s *Scanner) adoptedBatch() *Batch {
	b := s.adopted
	s.batch.Data, s.batch.Tokens, s.start = b.Bytes(), b.tokens, b.to
	return &s.batch
}

// Note returns that of the block which the batch is, if an [Examiner] has seen that. It is nil otherwise.
func (b *Batch) Note() any {
	if block := b.scanner.adopted; block != nil && block.examined && block.guide.declarations == b.scanner.declarations {
		return block.Note
	}
	return nil
}

// leaveBlock comes when the batch's Offset is past the adopted block, if that became a batch.
func (s *Scanner) leaveBlock() {
	b, c := s.adopted, s.batchCursor
	if size := s.batch.Offset - c.offset; size > 0 && b.lines >= 0 && b.guide.lineEnd == s.lineEnd {
		if b.lines > 0 {
			c.line, c.lineStart = c.line+int64(b.lines), c.origin+int64(b.lastLine)
		}
		c.offset, c.origin = c.offset+size, c.origin+size
		s.cursor = c
	}
	s.place(0)
	s.adopted, s.buf, s.tokens = nil, s.own.buf, s.own.tokens
	s.start, s.end, s.bufOffset = 0, 0, s.batch.Offset
}
