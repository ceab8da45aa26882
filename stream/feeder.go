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
	gentleSize int // of the last read, if it reads gently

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
)

// Feed gives some more input, or its end, to an intake for the scanner, and returns the number of bytes.
// The scanner must have given all its batches.
func (f *Feeder) Feed(to Intake) (n int) {
	blockSize := cmp.Or(f.BlockSize, readSize)
	if f.pool == nil && f.Jobs > 1 && f.fed >= soloBlocks*int64(blockSize) && f.Scanner.guideKey().canBeHelped {
		f.startPool(blockSize)
	}
	if f.pool != nil {
		return f.feedBlock(to)
	}
	space := to.Space()
	size := min(len(space), blockSize)
	if f.Gently {
		size = min(max(f.gentleSize*3/2, firstGentleRead), size)
		f.gentleSize = size
	}
	n, err := source.ReadSome(f.Reader, space[:size])
	f.fed += int64(n)
	to.Filled(n)
	if err != nil {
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

// Close ends the goroutines, and the life of the last batch.
func (f *Feeder) Close() {
	if f.pool == nil {
		return
	}
	f.pool.stop(f.block)
	f.Scanner.front.leave()
	f.pool = nil
}
