package stream

import (
	"io"
	"slices"
	"sort"

	"github.com/pfgrep/pfgrep/stream/internal/buffer"
	"github.com/pfgrep/pfgrep/stream/internal/htmltree"
	"github.com/pfgrep/pfgrep/stream/internal/simd"
)

const (
	// fullBatch is the size of Data at which a builder is full. Data is a copy, so with half a read of it the
	// input, the copy and the tokens still fit the cache that a read was sized for.
	fullBatch = readSize / 2
	// maxKeptData is the most memory for Data that a builder keeps for its next batch. Only a long token needs more.
	maxKeptData = htmltree.LongTag
)

// A batchBuilder makes batches for a front end whose Data is not simply the input. It keeps track of depths,
// limits and places, and has all methods of a [frontEnd] but next, which goes like this:
//
//	leave                           ends the last batch
//	begin                           is false until the encoding is known; then return no batch and err
//	token, take, replace, skip ...  go through the unread input, until that ends or the builder is full
//	finish                          returns what next must
//
// Each byte of the input is taken into Data, replaced or skipped, in order. Data is read as XML unless the front
// end gives the batch a [dialect], so a < or an & that is only text must be replaced by a reference. A batch may
// end neither inside a tag or a reference, nor inside a character (see [WholeRunes]), nor between CR and LF: leave
// such a rest unread until more has come. The first error sticks, and the builder adds nothing after it. A front
// end with state of its own also has its own reset, which calls the builder's.
//
// An index of the input counts from its first byte that is not released. The invariant is copied <= used: bytes
// that are taken go into data in bulk, so input[copied:used] belongs at the end of data but is not there yet.
type batchBuilder struct {
	input *input
	batch *Batch

	data         []byte
	tokens       []Token
	edits        editList
	copied, used int

	depth   int
	implied int64 // the number of bytes that count against the limit on amplification
	lastEnd int64 // the offset in the input at which the last batch ended
	err     error
}

func (b *batchBuilder) reset() {
	b.dropLongData()
	*b = batchBuilder{input: b.input, batch: b.batch, data: b.data[:0], tokens: b.tokens[:0], edits: b.edits[:0]}
}

func (b *batchBuilder) dropLongData() {
	if cap(b.data) > maxKeptData {
		b.data = nil
	}
}

// begin reports whether the input can be read. The first time that it can, it passes over a byte-order mark.
// Telling the encoding takes a few bytes, so on a live pipe see [looksLikeUTF8] for which beginnings need no wait.
func (b *batchBuilder) begin() bool {
	in := b.input
	if !in.isBegun && in.canBegin() {
		b.fail(in.begin())
		in.buffer.Take(int(in.contentStart))
		in.release()
	}
	return in.isBegun && b.err == nil
}

// fail ends the input with an error, unless that is nil or there has been one.
func (b *batchBuilder) fail(err error) {
	if b.err == nil {
		b.err = err
	}
}

// unread returns the input that is neither taken nor skipped yet.
func (b *batchBuilder) unread() []byte { return b.input.buffer.Unread()[b.used:] }

// size returns the length that Data has so far.
func (b *batchBuilder) size() int { return len(b.data) + b.used - b.copied }

// isFull reports whether it is time to flush.
func (b *batchBuilder) isFull() bool { return b.size() > fullBatch || b.err != nil }

// token says that the next n bytes of Data are a token, whose bounds and depth it fills in.
// Bytes that are in no token are text.
func (b *batchBuilder) token(t Token, n int) {
	if t.Name != Unnamed && b.depth >= b.input.options.MaxDepth && b.err == nil {
		b.err = b.input.tooDeep(b.used)
	}
	if b.err != nil {
		return
	}
	if t.Kind == EndTag {
		b.depth--
	}
	start := uint32(b.size())
	t.Start, t.End = start, start+uint32(n)
	t.Depth = int32(b.depth)
	b.tokens = append(b.tokens, t)
	if t.Kind == StartTag {
		b.depth++
	}
}

// nameID returns the Name for the token of a tag.
func (b *batchBuilder) nameID(name string) NameID { return b.batch.names.list(padName(name)) }

// take adds the next n bytes of the input to Data.
func (b *batchBuilder) take(n int) {
	if b.err == nil {
		b.used += n
	}
}

// skip passes over the next n bytes of the input.
func (b *batchBuilder) skip(n int) {
	if b.err != nil {
		return
	}
	b.copyTaken()
	b.edits = append(b.edits, edit{from: len(b.data), to: len(b.data), source: b.used, resume: b.used + n})
	b.used += n
	b.copied = b.used
}

// insert adds bytes to Data that the input does not have at this point. They have the place of the next byte of
// the input, unless origin says where they were.
func (b *batchBuilder) insert(text []byte, origin *span) {
	if b.err != nil {
		return
	}
	b.copyTaken()
	from := len(b.data)
	b.data = append(b.data, text...)
	b.edits = append(b.edits, edit{from: from, to: len(b.data), source: b.used, resume: b.used, origin: origin})
}

// replace puts text, of two bytes or more, in place of the next n bytes of the input. A node that begins with
// text begins where those bytes do, and one that ends with it ends where they do. Inserting all of it before or
// after a skip would give only one of the two.
func (b *batchBuilder) replace(n int, text []byte) {
	b.insert(text[:1], nil)
	b.skip(n)
	b.insert(text[1:], nil)
}

func (b *batchBuilder) copyTaken() {
	taken := b.input.buffer.Unread()[b.copied:b.used]
	if len(taken) > maxKeptData {
		buffer.CollectIfHuge(len(taken)) // An earlier long token may have left its copy.
		// Whatever follows a long token in its batch must not make it be copied again.
		b.data = slices.Grow(b.data, len(taken)+readSize)
	}
	b.data = append(b.data, taken...)
	b.copied = b.used
}

// keep returns the last n bytes of Data, or nil after an error. With n above maxKeptData they outlive the batch,
// since the builder does not use so much memory twice.
func (b *batchBuilder) keep(n int) []byte {
	if b.err != nil {
		return nil
	}
	b.copyTaken()
	return slices.Clip(b.data[len(b.data)-n:])
}

// checkLength fails if the next n bytes of the input are too many for one piece of markup.
func (b *batchBuilder) checkLength(n int) {
	if n > b.input.options.MaxTag && b.err == nil {
		b.err = b.input.tooLong(b.used)
	}
}

// checkAmplification counts n bytes that the input only implies, and fails if all of them are too many.
func (b *batchBuilder) checkAmplification(n int, what string) {
	b.implied += int64(n)
	if b.implied <= freeExpansion || b.err != nil {
		return
	}
	if b.implied/int64(b.input.options.MaxAmplification) > b.input.buffer.Offset()+int64(b.used) {
		b.err = b.input.tooAmplified(b.used, what)
	}
}

// flush returns what was built as the batch. If that has no bytes, it releases the skipped input and returns nil.
func (b *batchBuilder) flush() *Batch {
	b.copyTaken()
	b.input.buffer.Take(b.used)
	if len(b.data) == 0 {
		b.leave()
		return nil
	}
	b.data = slices.Grow(b.data, simd.Overread)
	b.batch.Data, b.batch.Tokens = b.data, b.tokens
	b.batch.edits = b.edits
	return b.batch
}

// finish returns the batch, or else the error that ends the input, or else neither, as more input is needed.
// It is an error if the input ends with bytes unread or elements open.
func (b *batchBuilder) finish() (*Batch, error) {
	if batch := b.flush(); batch != nil {
		return batch, nil
	}
	rest := len(b.unread())
	switch {
	case !b.input.isClosed:
	case b.input.readErr != nil:
		b.fail(b.input.readError(rest))
	case rest > 0 || b.depth > 0:
		b.fail(b.input.errorf(rest, "the input ends too soon"))
	default:
		b.fail(io.EOF)
	}
	return nil, b.err
}

func (b *batchBuilder) leave() {
	if len(b.data) > 0 {
		b.lastEnd = b.end(b.batch.Offset + int64(len(b.data)))
	}
	b.dropLongData()
	b.data = b.data[:0]
	b.tokens = b.tokens[:0]
	b.edits = b.edits[:0]
	b.copied, b.used = 0, 0
	b.batch.leave()
	b.input.release()
}

func (b *batchBuilder) place(offset int64) Place {
	at, origin := b.edits.source(int(offset-b.batch.Offset), false)
	if origin != nil {
		return origin.start
	}
	return b.input.place(at)
}

func (b *batchBuilder) end(offset int64) int64 {
	if offset == b.batch.Offset {
		return b.lastEnd
	}
	at, origin := b.edits.source(int(offset-b.batch.Offset), true)
	if origin != nil {
		return origin.end.Offset
	}
	return b.input.place(at).Offset
}

func (b *batchBuilder) expanded(int64) bool { return false }
func (b *batchBuilder) rewritten() bool     { return true }
func (b *batchBuilder) scanned() int64      { return b.input.places.Released() }

// A span is a stretch of the input.
type span struct{ start, end Place }

// An edit says that Data[from:to] stands in place of input[source:resume]. One of the two is empty.
type edit struct {
	from, to       int
	source, resume int
	origin         *span // nil unless the bytes were moved here from earlier in the input
}

// An editList has all that makes a batch's Data differ from the input, in order.
type editList []edit

// source returns the index of the input for an index of Data, and the origin if the byte there was moved.
// Where two stretches meet, the index belongs to the second, or if it is an end to the first.
func (edits editList) source(index int, isEnd bool) (int, *span) {
	inside := index
	if isEnd {
		inside--
	}
	last := sort.Search(len(edits), func(i int) bool { return edits[i].from > inside }) - 1
	if last < 0 {
		return index, nil
	}
	e := &edits[last]
	if inside < e.to {
		return e.source, e.origin
	}
	return e.resume + index - e.to, nil
}
