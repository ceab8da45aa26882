package pending

import (
	"github.com/pfgrep/pfgrep/constraint"
	"github.com/pfgrep/pfgrep/pfa"
	"github.com/pfgrep/pfgrep/stream"
)

// Facts are what is known of a candidate apart from its content. Those that were not needed are zero.
type Facts struct {
	Output int // of the automaton
	Kind   constraint.Kind
	Name   string
	Depth  int // as in [engine.Node]

	Start, End        int64 // in the stream of batches
	Origin, OriginEnd int64 // in the input
	Line, Column      int64 // of Origin
	FromEntity        bool  // its first or its last byte comes from an entity

	Path      *NodePath
	Attrs     []byte // of an element, as packed pairs, without namespace declarations
	Inherited string // the declarations that an element has from its ancestors, as packed pairs
	Fields    []byte // see [Queue.AppendField]
}

// A Candidate is a node that may match, with what its match would need.
//
// Four things happen to it, each in its own time:
//
//	verdict  Undecided ─> Matches or Fails           the engine decides
//	end      open ─> ended                           only if End is needed
//	fields   unfilled ─> (parked) ─> filled          only if Fields are needed
//	stage    fresh ─> captured ─> retained           what it needs leaves its first batch
//
// It is delivered once it matches, has ended and is filled, and all before it have left the line. Only
// a long one in pieces begins sooner. To the queue, Fails means that there is nothing left to deliver. So
// a match gets that verdict too once it is delivered out of order, or is left out for being inside another.
//
// A candidate is used again as soon as nothing refers to it, so nobody may keep a pointer to one without
// being among its referrers.
type Candidate struct {
	Facts
	// Owner is for the queue's user. A page does not store it, so it may be lost if the candidate has
	// ended, is filled and still waits at the end of a batch.
	Owner any
	Task  Task

	need      Need
	verdict   pfa.Verdict
	stage     stage
	referrers referrers
	hasBegun  bool // its first piece has gone out, which for most is the only one

	awaits  int32 // the depth of the node for whose end it is parked
	charged int   // what it has added to the line's weight
	stowage stowage

	source, text stretch
	token        stream.Token // of an element, while it is fresh

	// The undecided candidates of one of the engine's groups form a ring. The ticket for the group is the
	// last of them, so that two rings can be joined in constant time.
	next     *Candidate // also chains the spare candidates
	isTicket bool

	// Candidates that go to a page leave one proxy in their ring, which gets the verdict for them all.
	proxy *Candidate // for a candidate that was in a page
	page  *page      // for a proxy
}

// A stage tells how much a candidate depends on the batch in which it begins.
type stage uint8

const (
	fresh    stage = iota // its place and its attributes are still to be taken from the batch
	captured              // only its source and its text are still in the batch
	retained              // it has outlasted the batch
	reloaded              // and it has been read from a page
)

// referrers is a set of the lists that point to a candidate.
type referrers uint8

const (
	inLine    referrers = 1 << iota // it has its place in document order
	inOpen                          // its end is needed and has not come
	inFields                        // its fields are needed, and their filler has it
	inParking                       // its fields are needed, and wait for an ancestor
	inPage                          // a page points to it; that never ends
)

func (c *Candidate) is(r referrers) bool { return c.referrers&r != 0 }

// IsOpen reports whether the end of c is needed and has not come.
func (c *Candidate) IsOpen() bool { return c.is(inOpen) }

// IsUnfilled reports whether the fields of c are needed and have not come.
func (c *Candidate) IsUnfilled() bool { return c.is(inFields | inParking) }

// IsRejected reports whether c will not be delivered.
func (c *Candidate) IsRejected() bool { return c.fate() == pfa.Fails }

// fate returns the verdict, which a proxy may have.
func (c *Candidate) fate() pfa.Verdict {
	if c.proxy != nil && c.verdict != pfa.Fails {
		return c.proxy.verdict
	}
	return c.verdict
}

// candidateBytes is the size of a Candidate with the pointers to it, rounded up.
const candidateBytes = 450

// weight returns roughly the bytes that a retained candidate takes.
func (c *Candidate) weight() int {
	return candidateBytes + len(c.Attrs) + len(c.Inherited) + len(c.Fields)
}

// joinRings returns the ticket for the members of one ring followed by those of another. The first may be nil.
func joinRings(earlier, later *Candidate) *Candidate {
	if earlier != nil {
		earlier.next, later.next = later.next, earlier.next
		earlier.isTicket = false
	}
	return later
}

// makeRing makes c the ticket of a ring of its own.
func (c *Candidate) makeRing() *Candidate {
	c.next = c
	c.isTicket = true
	return c
}

// A pool has the candidates to which nothing refers, so that a warm search allocates none.
type pool struct{ spare *Candidate }

// get returns an undecided candidate that is to go in the line.
func (p *pool) get() *Candidate {
	c := p.spare
	if c == nil {
		c = new(Candidate)
	} else {
		p.spare = c.next
		attrs, fields := c.Attrs[:0], c.Fields[:0]
		*c = Candidate{}
		c.Attrs, c.Fields = attrs, fields
	}
	c.verdict = pfa.Undecided
	c.referrers = inLine
	return c
}

// maxSpareBytes bounds the buffers that a spare candidate keeps. It fits the attributes and the fields of
// a usual record, and keeps one huge value from being held for good.
const maxSpareBytes = 512

// unrefer takes a referrer from c, and keeps c for reuse if that was the last.
func (p *pool) unrefer(c *Candidate, r referrers) {
	c.referrers &^= r
	if c.referrers != 0 {
		return
	}
	if cap(c.Attrs)+cap(c.Fields) > maxSpareBytes {
		c.Attrs, c.Fields = nil, nil
	}
	c.next, p.spare = p.spare, c
}
