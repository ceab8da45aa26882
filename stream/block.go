package stream

import (
	"slices"

	"github.com/pfgrep/pfgrep/stream/internal/place"
)

// A Block is a stretch of input that a helper has scanned ahead of its turn. The helper guesses that the first <
// begins markup, and stops at anything unusual. [Scanner.Adopt] checks the guess, and the scanner itself reads
// all that it does not adopt.
type Block struct {
	// Batch is the helper's batch, while it examines the block. Its depths may all be off by one amount.
	Batch *Batch
	// Rows are the longer ranges of tokens that are whole siblings.
	Rows []Row
	// Note is for an [Examiner] to set, and comes back from [Batch.Note].
	// Until it is set, it is the note of an earlier block, whose memory the examiner may reuse.
	Note any

	// A block has one owner at a time, and goes round:
	//
	//	free --> read and posted --> scanned and examined by a helper --> done --> fed to the scanner --> free
	//
	// Its bytes have three segments, of which only the middle one is adopted:
	//
	//	0                    from         to                 size       len(buf)
	//	| before the first < |   tokens   | after the last token | free, and padding |
	buf    []byte
	size   int
	err    error // that the input ends with, after the block
	isDone bool  // guarded by the pool's lock

	speculation
}

// A speculation is what a helper has made of a block. If from == to, that is nothing, and the rest is stale.
type speculation struct {
	guide    *guide
	from, to int
	tokens   []Token // whose bounds count from the index from

	depth     int      // that was guessed for the start
	anchor    int      // the index of the token by whose name the depth was guessed, or -1
	unmatched []int    // the indexes of the end tags whose elements began before the block
	opened    []NameID // the elements that begin in the block and are still open at its end

	lines      place.Lines
	isUTF8     bool
	isExamined bool
}

// A Row is a range of tokens.
type Row struct{ From, To int }

// Bytes returns the input that the block has tokens for.
func (b *Block) Bytes() []byte { return b.buf[b.from:b.to] }

// Warned reports whether something in the Batch would have given a warning since the last call.
func (b *Block) Warned() bool {
	in := b.Batch.input
	warned := in.warned != b.guide.warned
	in.warned = b.guide.warned
	return warned
}

// CheckEncoding spares later checks of the block's text, if it is all UTF-8.
func (b *Block) CheckEncoding() { b.isUTF8 = b.Batch.kernel.loops.IsUTF8(b.Bytes()) }

// lowestDepth returns the number of elements that are open throughout the block.
func (b *Block) lowestDepth() int { return b.depth - len(b.unmatched) }

// shiftDepths changes the depth that was guessed for the block, and so that of each token.
func (b *Block) shiftDepths(shift int) {
	b.depth += shift
	tokens := b.tokens
	for i := range tokens {
		tokens[i].Depth += int32(shift)
	}
}

// listRows lists the ranges between the tags that have no partner in the block.
func (b *Block) listRows() {
	// An examiner has a fixed cost for each row, which a few tokens do not repay. Small blocks have few anyway.
	const shortRow, bytesPerToken = 16, 256
	shortest := min(shortRow, 1+b.size/bytesPerToken)
	from := 0
	endRow := func(to int) {
		if to-from >= shortest {
			b.Rows = append(b.Rows, Row{from, to})
		}
		from = to + 1
	}
	for _, i := range b.unmatched {
		endRow(i)
	}
	// The start tag of an element that stays open is the last token at its depth.
	var room [16]int // This keeps the list off the heap for all but deep documents.
	starts := room[:0]
	depth := int32(b.lowestDepth() + len(b.opened) - 1)
	for i := len(b.tokens) - 1; len(starts) < len(b.opened); i-- {
		if b.tokens[i].Depth == depth {
			starts = append(starts, i)
			depth--
		}
	}
	for _, i := range slices.Backward(starts) {
		endRow(i)
	}
	endRow(len(b.tokens))
}
