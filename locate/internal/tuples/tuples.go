// Package tuples is the sink for patterns whose matches have several nodes.
//
// Tuples can be far more than nodes, so they are never listed before they are delivered. Each node is held
// once, and sets of tuples are unions and products of those. Time is linear in input plus output.
package tuples

import (
	"math/bits"

	"github.com/pfgrep/pfgrep/constraint"
	"github.com/pfgrep/pfgrep/locate/internal/budget"
	"github.com/pfgrep/pfgrep/locate/internal/engine"
	"github.com/pfgrep/pfgrep/locate/internal/pending"
	"github.com/pfgrep/pfgrep/pfa"
)

// Options say what a sink does for one input. N is the form in which the caller wants each node.
type Options[N any] struct {
	Columns int
	// Need is what to have of each node.
	Need pending.Need
	// Keep makes the lasting form of a node, and says how many bytes of content that holds.
	Keep func(*pending.Candidate, *pending.Piece) (node *N, bytes int)
	// Consumer takes a tuple, which is lent. An error ends the search.
	Consumer func(tuple []N) error
	// Limit, if positive, makes the sink return [pending.ErrEnough] after so many tuples.
	Limit int64
	// ChecksEncoding is as in [pending.Options].
	ChecksEncoding bool
}

// A Sink is an [engine.TupleSink]. It delivers tuples in the order in which they get all their columns.
//
// Each node goes through a queue as a match of its own, in order to get its content. A ticket for parts is
// a [*set], and one for whole tuples is a [*chain].
type Sink[N any] struct {
	*pending.Queue
	options Options[N]
	budget  *budget.Budget

	wholes    []*whole[N] // in order of delivery
	delivered int64
	stack     []*set[N] // memory for release
}

// A set has tuples with some of their columns: one node, or a union or a product of two other sets.
type set[N any] struct {
	left, right *set[N] // nil for a node
	isProduct   bool
	endsLast    *set[N] // of its nodes; once that is kept, they all are
	users       int     // tickets, sets and wholes; when none is left, its nodes are given up

	// These are for a node. It has a candidate until it is kept.
	columns   constraint.Columns
	candidate *pending.Candidate
	kept      *N
	weight    int64
}

// nodeOverhead estimates the bytes that a kept node and the sets that it is in take beyond its content.
const nodeOverhead = 400

// A whole is a set whose tuples have all columns, and which waits for its verdict and its turn.
type whole[N any] struct {
	tuples  *set[N]
	verdict pfa.Verdict
	next    *whole[N] // in its chain
}

// A chain lists the wholes that will get one verdict.
type chain[N any] struct{ first, last *whole[N] }

// New returns a sink for one input, and begins that input on a queue.
func New[N any](queue *pending.Queue, b *budget.Budget, o Options[N]) *Sink[N] {
	s := &Sink[N]{Queue: queue, options: o, budget: b}
	queue.Begin(pending.Options{Consumer: s.keep, Need: o.Need, Unordered: true, ChecksEncoding: o.ChecksEncoding})
	return s
}

// Found returns the number of tuples that have been delivered.
func (s *Sink[N]) Found() int64 { return s.delivered }

// Open makes a node a part that fills some columns.
func (s *Sink[N]) Open(columns int, node engine.Node) engine.Ticket {
	ticket := s.Queue.Open(0, node)
	part := &set[N]{users: 1, columns: constraint.Columns(columns), candidate: ticket.(*pending.Candidate)}
	part.endsLast = part
	part.candidate.Owner = part
	s.Queue.Accept(ticket)
	return part
}

// keep is the queue's consumer.
func (s *Sink[N]) keep(c *pending.Candidate, piece *pending.Piece) error {
	part := c.Owner.(*set[N])
	node, bytes := s.options.Keep(c, piece)
	part.candidate = nil
	part.kept = node
	part.weight = int64(nodeOverhead + bytes)
	return s.budget.Take(budget.Matches, part.weight)
}

// Merge joins two chains, or makes the union of two sets.
func (s *Sink[N]) Merge(earlier, later engine.Ticket) engine.Ticket {
	if joined, ok := earlier.(*chain[N]); ok {
		more := later.(*chain[N])
		joined.last.next = more.first
		joined.last = more.last
		return joined
	}
	return join(earlier.(*set[N]), later.(*set[N]))
}

// Multiply makes the product of two sets.
func (s *Sink[N]) Multiply(outer, inner engine.Ticket) engine.Ticket {
	left, right := outer.(*set[N]), inner.(*set[N])
	left.users++
	right.users++
	product := join(left, right)
	product.isProduct = true
	return product
}

// join returns a union, which takes the place of one user of each of its sides.
func join[N any](left, right *set[N]) *set[N] {
	joined := &set[N]{left: left, right: right, endsLast: right.endsLast, users: 1}
	// Of two open nodes, the outer one ends later.
	if l, r := left.endsLast, right.endsLast; l.isOpen() && (!r.isOpen() || l.candidate.Depth < r.candidate.Depth) {
		joined.endsLast = l
	}
	return joined
}

func (s *set[N]) isOpen() bool { return s.candidate != nil && s.candidate.IsOpen() }

// Complete gives a set its place in the order of delivery.
func (s *Sink[N]) Complete(parts engine.Ticket) engine.Ticket {
	w := &whole[N]{tuples: parts.(*set[N]), verdict: pfa.Undecided}
	s.wholes = append(s.wholes, w)
	return &chain[N]{first: w, last: w}
}

// Accept notes that whole tuples match.
func (s *Sink[N]) Accept(ticket engine.Ticket) { s.decide(ticket, pfa.Matches) }

// Reject gives up whole tuples or parts.
func (s *Sink[N]) Reject(ticket engine.Ticket) { s.decide(ticket, pfa.Fails) }

func (s *Sink[N]) decide(ticket engine.Ticket, verdict pfa.Verdict) {
	if parts, ok := ticket.(*set[N]); ok { // They can no longer become tuples.
		s.release(parts)
		return
	}
	for w := ticket.(*chain[N]).first; w != nil; w = w.next {
		w.verdict = verdict
		if verdict == pfa.Fails {
			s.release(w.tuples)
		}
	}
}

// release takes one user from a set, and gives up what has no user left.
func (s *Sink[N]) release(first *set[N]) {
	s.stack = append(s.stack[:0], first)
	for len(s.stack) > 0 {
		top := s.stack[len(s.stack)-1]
		s.stack = s.stack[:len(s.stack)-1]
		top.users--
		switch {
		case top.users > 0:
		case top.left != nil:
			s.stack = append(s.stack, top.left, top.right)
		case top.candidate != nil:
			s.Withdraw(top.candidate)
			top.candidate = nil
		default:
			s.budget.GiveBack(top.weight)
		}
	}
}

// EndBatch delivers what it can.
func (s *Sink[N]) EndBatch() error {
	if err := s.EndInput(); err != nil {
		return err
	}
	return s.Queue.EndBatch()
}

// EndInput keeps the nodes that have ended, and delivers tuples up to the first that is not ready.
func (s *Sink[N]) EndInput() error {
	if err := s.Release(); err != nil {
		return err
	}
	return s.deliver(false)
}

// Salvage delivers, after bad input, the tuples behind those that will now stay undecided or unfinished.
func (s *Sink[N]) Salvage() error { return s.deliver(true) }

func (s *Sink[N]) deliver(passUnready bool) error {
	for len(s.wholes) > 0 {
		w := s.wholes[0]
		if w.verdict == pfa.Matches && w.tuples.endsLast.kept != nil {
			tuple := make([]N, s.options.Columns)
			if err := w.tuples.each(tuple, func() error { return s.deliverOne(tuple) }); err != nil {
				return err
			}
			s.release(w.tuples)
		} else if w.verdict != pfa.Fails && !passUnready {
			return nil
		}
		s.wholes[0] = nil
		s.wholes = s.wholes[1:]
	}
	return nil
}

func (s *Sink[N]) deliverOne(tuple []N) error {
	s.delivered++
	if err := s.options.Consumer(tuple); err != nil {
		return err
	}
	if s.options.Limit > 0 && s.delivered >= s.options.Limit {
		return pending.ErrEnough
	}
	return nil
}

// each puts each member of s in its columns of tuple, and calls next for it. Unions nest as deep as the
// input is long, and so take a stack of their own. Products nest only once for each column.
func (s *set[N]) each(tuple []N, next func() error) (err error) {
	var room [4]*set[N] // A small set needs no allocation for its stack.
	stack := append(room[:0], s)
	for len(stack) > 0 && err == nil {
		top := stack[len(stack)-1]
		stack = stack[:len(stack)-1]
		switch {
		case top.left == nil:
			for columns := top.columns; columns != 0; columns &= columns - 1 {
				tuple[bits.TrailingZeros32(uint32(columns))] = *top.kept
			}
			err = next()
		case top.isProduct:
			err = top.left.each(tuple, func() error { return top.right.each(tuple, next) })
		default:
			stack = append(stack, top.right, top.left)
		}
	}
	return err
}
