package stream

import (
	"cmp"
	"errors"
	"io"
	"weak"

	"github.com/pfgrep/pfgrep/stream/internal/source"
)

// An Intake takes input as a [Scanner] does, and gives it to one.
type Intake interface {
	Space() []byte
	Filled(n int)
	Adopt(*Block) bool
	Close(err error)
}

// An Examiner looks at each block that one helper has scanned, on that helper's goroutine.
type Examiner func(*Block)

// A Feeder brings the bytes of a reader to a scanner. With several jobs it reads ahead, and has
// blocks of a long input scanned on other goroutines, which changes no token and no error.
//
// If the reader is an [io.ReaderAt] and an [io.Seeker], those goroutines read it by ReadAt.
// Otherwise only Feed reads. It does not read ahead in an [os.File] that has nothing at hand.
//
// Close leaves a reader that can seek at an offset that does not depend on Jobs. To that end the blocks of an input
// begin at the multiples of their size, and with one job, too, no read crosses from one block into the next.
type Feeder struct {
	Reader  io.Reader
	Scanner *Scanner
	Jobs    int
	// NewExaminer, if set, is called by Feed once for each helper. Those may serve the scanner's later inputs too.
	NewExaminer func(helper *Scanner) Examiner
	// Gently begins with small reads.
	Gently bool
	// BlockSize is by default one that keeps a block and its tokens within a core's own cache.
	BlockSize int

	// A feeder first reads straight into the scanner.
	fed        int64
	gentleSize int  // that the last read was allowed, if it reads gently
	isEnded    bool // the reader has returned an error, or its end

	// Once it has started a pool, all further input comes in blocks.
	pool  *scanPool
	block *Block // that is being fed, or nil before the first
	at    int    // in that block
}

const (
	// soloBlocks is the size of the start of an input that is scanned without helpers, in blocks.
	// That teaches them the names, and spares a short input the goroutines.
	soloBlocks = 2
	// firstGentleRead is the size of the first read of a gentle feeder. Each is half as long again as the last.
	firstGentleRead = 1 << 10
	// defaultBlockSize leaves a page of the scanner's buffer for an unfinished tag, so that a block is mostly one read.
	// It is no multiple of the page size. Otherwise each read would copy from the start of a page to a few bytes past
	// the start of another, after that tag, and on an AMD EPYC the kernel took nearly three times as long for that.
	defaultBlockSize = readSize - 4<<10 - 192
)

func (f *Feeder) blockSize() int { return cmp.Or(f.BlockSize, defaultBlockSize) }

// leftInBlock returns the distance from the bytes that were read straight into the scanner to the end of their block.
func (f *Feeder) leftInBlock() int { return f.blockSize() - int(f.fed%int64(f.blockSize())) }

// isPastSoloBlocks reports whether the feeder has come to where helpers may take over.
func (f *Feeder) isPastSoloBlocks() bool { return f.fed >= soloBlocks*int64(f.blockSize()) }

func (f *Feeder) isBetweenBlocks() bool { return f.leftInBlock() == f.blockSize() }

// Feed gives some more input, or its end, to an intake for the scanner, and returns the number of bytes.
// The scanner must have given all its batches.
func (f *Feeder) Feed(to Intake) (n int) {
	if f.pool == nil && f.Jobs > 1 && f.isPastSoloBlocks() && f.isBetweenBlocks() && f.Scanner.guideKey().canBeHelped {
		f.startPool(f.blockSize())
	}
	if f.pool != nil {
		return f.feedBlock(to)
	}
	space := to.Space()
	size := min(len(space), f.blockSize())
	if f.Gently {
		size = min(max(f.gentleSize*3/2, firstGentleRead), size)
		f.gentleSize = size
	}
	n, err := source.ReadSome(f.Reader, space[:min(size, f.leftInBlock())])
	f.fed += int64(n)
	to.Filled(n)
	if err != nil {
		f.isEnded = true
		closeWith(to, err)
	}
	return n
}

func closeWith(to Intake, err error) {
	if errors.Is(err, io.EOF) {
		err = nil
	}
	to.Close(err)
}

func (f *Feeder) startPool(blockSize int) {
	s := f.Scanner
	memory := s.poolMemory.Value()
	if memory == nil || memory.blockSize != blockSize {
		memory = &poolMemory{blockSize: blockSize}
		s.poolMemory = weak.Make(memory)
	}
	for len(memory.helpers) < f.Jobs {
		memory.helpers = append(memory.helpers, newHelper(s.kernel, f.NewExaminer))
	}
	f.pool = startScanPool(memory, f.Reader, f.Jobs)
}

// updateGuide tells the helpers what the scanner has learnt.
func (f *Feeder) updateGuide() {
	s, pool := f.Scanner, f.pool
	if old, key := pool.guide.Load(), s.guideKey(); old == nil || old.guideKey != key {
		pool.guide.Store(&guide{guideKey: key, names: s.names.strings, doctype: s.batch.doctype, depths: &pool.depths})
	}
}

// feedBlock feeds the next segment of a block: the bytes before its tokens, then the tokens if the scanner adopts
// them, and then all that is left.
func (f *Feeder) feedBlock(to Intake) (n int) {
	if f.block == nil || f.at == f.block.size && f.block.err == nil {
		f.Scanner.front.leave() // The last batch may lie in the block that goes back.
		f.updateGuide()
		f.block, f.at = f.pool.next(f.block), 0
	}
	b := f.block
	if f.at == b.size {
		closeWith(to, b.err)
		return 0
	}
	if f.at == b.from && to.Adopt(b) {
		f.at = b.to
		return b.to - b.from
	}
	end := b.size
	if f.at < b.from {
		end = b.from
	}
	n = copy(to.Space(), b.buf[f.at:end])
	f.at += n
	to.Filled(n)
	return n
}

// Close ends the goroutines, and the life of the last batch. A reader that can seek is left at the end of the input
// if all of that was fed, and otherwise less than a block past the bytes that were.
func (f *Feeder) Close() {
	if f.pool == nil {
		f.finishBlock()
		return
	}
	f.pool.stop(f.block)
	f.Scanner.front.leave()
	f.pool = nil
}

// finishBlock passes over the rest of a block that helpers would have read as a whole. It reads rather than seeks,
// since the input may end within the block.
func (f *Feeder) finishBlock() {
	if f.isEnded || !f.isPastSoloBlocks() || f.isBetweenBlocks() || !source.CanSeek(f.Reader) {
		return
	}
	_, _ = io.CopyN(io.Discard, f.Reader, int64(f.leftInBlock())) // Nobody has asked for these bytes.
	f.isEnded = true
}
