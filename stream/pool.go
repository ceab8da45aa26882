package stream

import (
	"io"
	"sync"
	"sync/atomic"

	"github.com/pfgrep/pfgrep/stream/internal/buffer"
	"github.com/pfgrep/pfgrep/stream/internal/source"
)

// poolMemory is what a scanner keeps of a pool for its next input, unless the garbage collector comes first.
type poolMemory struct {
	blockSize int
	helpers   []*helper
	free      []*Block // the last is the likeliest to be in a cache
	depths    anchorDepths
}

// A scanPool has the blocks of one input scanned in any order, and gives them in order. The goroutine that takes
// them works as the first helper whenever the next block is not done, so n jobs need n-1 goroutines.
//
// Blocks are numbered from zero, and three counters divide them:
//
//	      given                    begun                posted
//	given   | being worked on, or done | waiting for a helper |  not read yet
//
// The invariant is given <= begun <= posted <= given+len(ring). A reader that must be read in order is read as a
// block is posted. A file is read by the helper that begins the block, which is in the ring only from then on.
type scanPool struct {
	*poolMemory
	guide atomic.Pointer[guide] // It is set before the first block is posted.

	reader     io.Reader
	file       io.ReaderAt // nil if the reader must be read in order
	fileOffset int64       // of the first block
	// lead is how far the reader's own offset lies past the blocks that were given. For a file it is negative.
	lead int64

	running sync.WaitGroup

	// The lock guards all below, the free blocks, and whether a block is done.
	mu                   sync.Mutex
	hasWork, hasDone     sync.Cond
	ring                 []*Block
	given, begun, posted int64
	isEnded              bool // some block has met the end of the input
	isStopped            bool
}

// blocksPerJob lets each helper go on to another block while its last one waits for its turn.
const blocksPerJob = 2

// startScanPool starts the goroutines for some jobs. The memory must have that many helpers.
func startScanPool(memory *poolMemory, r io.Reader, jobs int) *scanPool {
	p := &scanPool{poolMemory: memory, reader: r, ring: make([]*Block, blocksPerJob*jobs)}
	p.hasWork.L, p.hasDone.L = &p.mu, &p.mu
	if file, offset, ok := source.Rest(r); ok {
		p.file, p.fileOffset = file, offset
	}
	for _, h := range p.helpers[1:jobs] {
		p.running.Go(func() { p.serve(h) })
	}
	return p
}

// stop waits for the goroutines to end, and takes back all blocks, with the last that was given if there is one.
// It leaves a reader that can seek at the end of that block.
func (p *scanPool) stop(last *Block) {
	p.mu.Lock()
	p.isStopped = true
	p.mu.Unlock()
	p.hasWork.Broadcast()
	p.running.Wait()
	if p.lead != 0 {
		source.Move(p.reader, -p.lead)
	}

	if last != nil {
		p.free = append(p.free, last)
	}
	inRing := p.posted
	if p.file != nil {
		inRing = p.begun
	}
	for number := p.given; number < inRing; number++ {
		p.free = append(p.free, *p.slot(number))
	}
}

// next returns the next block once that is done. It takes back the last that was given, if there is one.
func (p *scanPool) next(last *Block) *Block {
	p.mu.Lock()
	defer p.mu.Unlock()
	if last != nil {
		p.free = append(p.free, last)
	}
	for {
		p.post()
		switch b := *p.slot(p.given); {
		case p.given < p.begun && b.isDone:
			p.given++
			p.lead -= int64(b.size)
			return b
		case p.begun < p.posted:
			p.work(p.helpers[0])
		default:
			p.hasDone.Wait()
		}
	}
}

// serve is the life of a helper's goroutine.
func (p *scanPool) serve(h *helper) {
	p.mu.Lock()
	defer p.mu.Unlock()
	for !p.isStopped {
		if p.begun < p.posted {
			p.work(h)
		} else {
			p.hasWork.Wait()
		}
	}
}

func (p *scanPool) slot(number int64) **Block { return &p.ring[number%int64(len(p.ring))] }

// The methods below are called with the lock. They let go of it while they read or scan.

func (p *scanPool) newBlock() *Block {
	if len(p.free) == 0 {
		return &Block{buf: make([]byte, p.blockSize+buffer.Padding)}
	}
	b := p.free[len(p.free)-1]
	p.free = p.free[:len(p.free)-1]
	b.size, b.err = 0, nil
	b.isDone = false
	return b
}

// work has a helper do the first block that is waiting.
func (p *scanPool) work(h *helper) {
	number := p.begun
	p.begun++
	if p.file != nil {
		*p.slot(number) = p.newBlock()
	}
	b := *p.slot(number)

	p.mu.Unlock()
	if p.file != nil {
		b.size, b.err = p.file.ReadAt(b.buf[:p.blockSize], p.fileOffset+number*int64(p.blockSize))
	}
	h.work(b, p.guide.Load())
	p.mu.Lock()

	b.isDone = true
	p.isEnded = p.isEnded || b.err != nil
	if number == p.given {
		p.hasDone.Signal()
	}
}

// post posts as many blocks as there is room for.
func (p *scanPool) post() {
	for !p.isEnded && p.posted < p.given+int64(len(p.ring)) {
		if p.file == nil && !p.read() {
			return
		}
		p.posted++
		p.hasWork.Signal()
	}
}

// read puts the next block of the reader in the ring, and reports whether there was any input for it. It waits for
// input only if no other block is posted, and only once, so that a live pipe gets live answers.
func (p *scanPool) read() bool {
	b := p.newBlock()
	mustWait := p.posted == p.given

	p.mu.Unlock()
	for b.size < p.blockSize && b.err == nil && (mustWait || source.Ready(p.reader)) {
		n, err := source.ReadSome(p.reader, b.buf[b.size:p.blockSize])
		b.size += n
		b.err = err
		mustWait = false
	}
	p.mu.Lock()

	if b.size == 0 && b.err == nil {
		p.free = append(p.free, b)
		return false
	}
	*p.slot(p.posted) = b
	p.lead += int64(b.size)
	p.isEnded = b.err != nil
	return true
}
