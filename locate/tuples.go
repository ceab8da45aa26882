package locate

import (
	"errors"
	"math"
	"math/bits"

	"github.com/pfgrep/pfgrep/constraint"
	"github.com/pfgrep/pfgrep/pfa"
)

// A tupleSet is a set of tuples that have some of their columns, never listed
// before it is delivered: one node, or a union or a product of two such sets.
type tupleSet struct {
	left, right *tupleSet // nil for a node
	product     bool
	last        *tupleSet // of its nodes, the one that ends last
	users       int       // groups, sets and records; without any, its nodes are given up

	columns constraint.Columns
	record  *record // while the node is open
	match   *Match  // once it is complete
}

func joinSets(left, right *tupleSet, product bool) *tupleSet {
	s := &tupleSet{left: left, right: right, product: product, last: right.last, users: 1}
	if open := left.last.record; open != nil && (s.last.record == nil || open.depth < s.last.record.depth) {
		s.last = left.last
	}
	return s
}

// weight estimates the bytes of a complete node, and of the sets that it is in.
func (s *tupleSet) weight() int64 {
	const overhead = 400
	return int64(overhead + len(s.match.Source) + len(s.match.Text))
}

var errTooManyTuples = errors.New("there are too many tuples to count in 63 bits")

// Counts of tuples stop at the largest number.
func plus(a, b int64) int64 { return int64(min(uint64(a)+uint64(b), math.MaxInt64)) }

func times(a, b int64) int64 {
	if high, low := bits.Mul64(uint64(a), uint64(b)); high == 0 {
		return int64(min(low, math.MaxInt64))
	}
	return math.MaxInt64
}

// markPart makes n, the node of the innermost level, a part of tuples.
func (r *run) markPart(m pfa.Mark, n *node) {
	c := candidates{size: 1}
	if r.handler != nil {
		s, rec := &tupleSet{users: 1, columns: constraint.Columns(m.Pattern)}, r.queue.add(0, n)
		if c.parts, s.last, rec.part = s, s, s; rec.open {
			s.record = rec
		} else {
			r.queue.decide(rec, true)
		}
	}
	r.join(m.Class, r.completed(m.Class, c))
}

// multiply joins the parts in a group of the innermost level, whose node ends in
// the marked state, with those on the level above. It adds groups for the results.
func (r *run) multiply(inner int, marked pfa.Tree) {
	for i := inner - 1; i >= 0 && r.groups[i].depth >= r.depth-1; i-- {
		outer, g := r.groups[i], r.groups[inner]
		if outer.depth == r.depth || !r.table.Partial(outer.class) || !r.table.Partial(g.class) {
			continue
		}
		class := r.table.Comb(outer.class, marked)
		if class == pfa.Reject {
			continue
		}
		c := candidates{size: times(outer.size, g.size)}
		if g.parts != nil {
			outer.parts.users++
			g.parts.users++
			c.parts = joinSets(outer.parts, g.parts, true)
		}
		r.groups = append(r.groups, group{outer.depth, class, r.completed(class, c)})
	}
}

// completed queues tuples that have all their columns, as one record.
func (r *run) completed(class pfa.State, c candidates) candidates {
	if c.parts != nil && !r.table.Partial(class) {
		rec := &record{verdict: pfa.Undecided, tuples: c.parts, pinned: true}
		r.queue.tuples, c.parts = append(r.queue.tuples, rec), nil
		c.members.push(rec)
	}
	return c
}

// letGo takes one user from s.
func (q *queue) letGo(s *tupleSet) {
	for q.pending = append(q.pending[:0], s); len(q.pending) > 0; {
		s, q.pending = q.pending[len(q.pending)-1], q.pending[:len(q.pending)-1]
		switch s.users--; {
		case s.users > 0:
		case s.left != nil:
			q.pending = append(q.pending, s.left, s.right)
		case s.record != nil:
			q.decide(s.record, false)
		case s.match != nil:
			q.held -= s.weight()
		}
	}
}

// releaseTuples delivers tuples in the order in which they became complete.
func (q *queue) releaseTuples(salvage bool) error {
	for len(q.tuples) > 0 {
		switch rec := q.tuples[0]; {
		case rec.verdict == pfa.Matches && rec.tuples.last.match != nil:
			tuple := make([]Match, len(q.run.pattern.columns))
			if err := rec.tuples.each(tuple, func() error { return q.deliverTuple(tuple) }); err != nil {
				return err
			}
			q.letGo(rec.tuples)
		case rec.verdict != pfa.Fails && !salvage:
			return nil
		}
		q.tuples[0], q.tuples = nil, q.tuples[1:]
	}
	return nil
}

func (q *queue) deliverTuple(tuple []Match) error {
	q.match = tuple[0]
	q.match.Tuple = tuple
	q.delivered++
	return q.call()
}

// each puts each member of s in tuple, and calls next for it. Unions nest as deep as
// the input is long, and so take a stack of their own; products only once a column.
func (s *tupleSet) each(tuple []Match, next func() error) (err error) {
	var room [4]*tupleSet
	for pending := append(room[:0], s); len(pending) > 0 && err == nil; {
		s := pending[len(pending)-1]
		switch pending = pending[:len(pending)-1]; {
		case s.left == nil:
			for c := s.columns; c != 0; c &= c - 1 {
				tuple[bits.TrailingZeros32(uint32(c))] = *s.match
			}
			err = next()
		case s.product:
			err = s.left.each(tuple, func() error { return s.right.each(tuple, next) })
		default:
			pending = append(pending, s.right, s.left)
		}
	}
	return err
}
