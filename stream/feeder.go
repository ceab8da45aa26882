package stream

import (
	"cmp"
	"errors"
	"io"
	"sync"
	"sync/atomic"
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

	portion int
	fed     int64
	crew    *crew
	block   *Block
	at      int // in the block
}

// Feed gives to an intake for the scanner some more input, or its end, and returns how many bytes.
// The scanner must have given all its batches.
func (f *Feeder) Feed(to Intake) (n int) {
	size := cmp.Or(f.BlockSize, 128<<10)
	// The start is scanned alone, which teaches the helpers the names.
	if f.crew == nil && f.Jobs > 1 && f.fed >= 2*int64(size) && f.Scanner.guideKey().plain {
		f.crew = f.startCrew(size)
	}
	if f.crew != nil {
		return f.feedBlock(to)
	}
	space := to.Space()
	if space = space[:min(len(space), size)]; f.Gently {
		f.portion = min(max(f.portion*3/2, 1<<10), len(space))
		space = space[:f.portion]
	}
	n, err := source.ReadSome(f.Reader, space)
	f.fed += int64(n)
	if to.Filled(n); err != nil {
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

func (f *Feeder) feedBlock(to Intake) (n int) {
	if f.block == nil || f.at == f.block.size && f.block.err == nil {
		f.Scanner.leaveBatch()
		f.crew.brief(f.Scanner)
		f.block, f.at = f.crew.next(f.block), 0
	}
	b, end := f.block, f.block.size
	switch {
	case f.at == b.size:
		closeWith(to, b.err)
		return 0
	case f.at < b.from:
		end = b.from
	case f.at == b.from && to.Adopt(b):
		f.at = b.to
		return b.to - b.from
	}
	n = copy(to.Space(), b.buf[f.at:end])
	f.at += n
	to.Filled(n)
	return n
}

// Close ends the goroutines, and the life of the last batch.
func (f *Feeder) Close() {
	if c := f.crew; c != nil {
		c.mu.Lock()
		c.stopped = true
		c.mu.Unlock()
		c.hasWork.Broadcast()
		c.running.Wait()
		if f.Scanner.leaveBatch(); f.block != nil {
			c.free = append(c.free, f.block)
		}
		for ; c.given < c.posted && (c.file == nil || c.given < c.begun); c.given++ {
			c.free = append(c.free, *c.slot(c.given))
		}
		f.crew = nil
	}
}

// A crew scans blocks in any order, and gives them in order. The goroutine that takes
// them is one of its hands, whenever the next is not done.
type crew struct {
	*supplies
	guide  atomic.Pointer[guide]
	own    hand
	reader io.Reader
	file   io.ReaderAt // nil if the reader must be read in order
	offset int64       // of the first block in the file

	mu               sync.Mutex
	hasWork, hasDone sync.Cond
	running          sync.WaitGroup
	ring             []*Block
	// These count blocks: those that are given, begun by a hand, and ready to be begun.
	given, begun, posted int64
	ended, stopped       bool
}

// supplies stay with a scanner for its next input, unless the collector comes first.
type supplies struct {
	blockSize int
	helpers   []hand
	free      []*Block // the last is the likeliest to be in a cache
	depths    [MaxNames]atomic.Int32
}

type hand struct {
	*Scanner
	examine Examiner
}

func (f *Feeder) startCrew(size int) *crew {
	s := f.Scanner
	kept := s.supplies.Value()
	if kept == nil || kept.blockSize != size {
		kept = &supplies{blockSize: size}
		s.supplies = weak.Make(kept)
	}
	c := &crew{supplies: kept, reader: f.Reader, ring: make([]*Block, 2*f.Jobs)}
	c.hasWork.L, c.hasDone.L = &c.mu, &c.mu
	if file, offset, ok := source.Rest(f.Reader); ok {
		c.file, c.offset = file, offset
	}
	c.brief(s)
	for i := range f.Jobs {
		if i == len(c.helpers) {
			c.helpers = append(c.helpers, hand{Scanner: newHelper(s.kernel)})
			if f.NewExaminer != nil {
				c.helpers[i].examine = f.NewExaminer(c.helpers[i].Scanner)
			}
		}
		if h := c.helpers[i]; i == 0 {
			c.own = h
		} else {
			c.running.Go(func() { c.help(h) })
		}
	}
	return c
}

func (c *crew) brief(s *Scanner) {
	if g, key := c.guide.Load(), s.guideKey(); g == nil || g.guideKey != key {
		c.guide.Store(&guide{s.names.strings, s.doctype, key, &c.depths})
	}
}

func (c *crew) help(h hand) {
	c.mu.Lock()
	defer c.mu.Unlock()
	for !c.stopped {
		if c.begun < c.posted {
			c.work(h)
		} else {
			c.hasWork.Wait()
		}
	}
}

func (c *crew) slot(number int64) **Block { return &c.ring[number%int64(len(c.ring))] }

func (c *crew) newBlock() *Block {
	if len(c.free) == 0 {
		return &Block{buf: make([]byte, c.blockSize+padding)}
	}
	b := c.free[len(c.free)-1]
	c.free, b.size, b.err, b.done = c.free[:len(c.free)-1], 0, nil, false
	return b
}

// work does the next block. It is called with the lock, and lets go of that meanwhile.
func (c *crew) work(h hand) {
	number := c.begun
	if c.begun++; c.file != nil {
		*c.slot(number) = c.newBlock()
	}
	b := *c.slot(number)
	c.mu.Unlock()
	if c.file != nil {
		b.size, b.err = c.file.ReadAt(b.buf[:c.blockSize], c.offset+number*int64(c.blockSize))
	}
	g := c.guide.Load()
	h.scanAhead(b, g)
	// What entities expand to is only added up as a block is adopted.
	if b.examined = h.examine != nil && b.from < b.to && !g.doctype.amplifies && !g.doctype.manyDefaults; b.examined {
		h.examine(b)
	}
	c.mu.Lock()
	if b.done, c.ended = true, c.ended || b.err != nil; number == c.given {
		c.hasDone.Signal()
	}
}

// next takes back the last block, if there is one.
func (c *crew) next(last *Block) *Block {
	c.mu.Lock()
	defer c.mu.Unlock()
	if last != nil {
		c.free = append(c.free, last)
	}
	for {
		c.post()
		switch b := c.slot(c.given); {
		case c.given < c.begun && (*b).done:
			c.given++
			return *b
		case c.begun < c.posted:
			c.work(c.own)
		default:
			c.hasDone.Wait()
		}
	}
}

// post makes as many blocks ready as there is room for. It waits for input only if there are none.
func (c *crew) post() {
	for !c.ended && c.posted < c.given+int64(len(c.ring)) {
		if c.file == nil && !c.read() {
			return
		}
		c.posted++
		c.hasWork.Signal()
	}
}

func (c *crew) read() bool {
	b := c.newBlock()
	c.mu.Unlock()
	for must := c.posted == c.given; b.size < c.blockSize && b.err == nil && (must || source.Ready(c.reader)); must = false {
		var n int
		n, b.err = source.ReadSome(c.reader, b.buf[b.size:c.blockSize])
		b.size += n
	}
	c.mu.Lock()
	if b.size == 0 && b.err == nil {
		c.free = append(c.free, b)
		return false
	}
	*c.slot(c.posted), c.ended = b, b.err != nil
	return true
}
