package engine

import (
	"math"
	"math/bits"

	"github.com/pfgrep/pfgrep/pfa"
)

// A group is all undecided candidates of one class on one level. A class is the state that the level
// would be in if the candidate were the marked node. A group moves, merges and is settled as a whole,
// so its cost does not depend on its size.
type group struct {
	depth int
	class pfa.State
	candidates
}

// candidates are nodes, whole tuples or parts of tuples.
type candidates struct {
	size   int64
	ticket Ticket // nil if the engine only counts
}

// Tuples can be too many to count, so sums and products of sizes stop at the largest number.

func saturatingSum(a, b int64) int64 { return int64(min(uint64(a)+uint64(b), math.MaxInt64)) }

func saturatingProduct(a, b int64) int64 {
	high, low := bits.Mul64(uint64(a), uint64(b))
	if high != 0 {
		return math.MaxInt64
	}
	return int64(min(low, math.MaxInt64))
}

// hasGroupsAt reports whether the deepest groups are on a level.
func (e *Engine) hasGroupsAt(depth int) bool {
	return len(e.groups) > 0 && e.groups[len(e.groups)-1].depth == depth
}

// groupsIgnore reports whether a tree leaves the deepest groups in their classes.
func (e *Engine) groupsIgnore(tree pfa.Tree) bool {
	last := len(e.groups) - 1
	for i := last; i >= 0 && e.groups[i].depth == e.groups[last].depth; i-- {
		if class := e.groups[i].class; e.table.PeekComb(class, tree) != class {
			return false
		}
	}
	return true
}

// mark makes n, the node of the innermost level, a candidate for each output that its state names.
func (e *Engine) mark(n *node) {
	q := e.states[e.depth]
	if q&pfa.HasMarks == 0 || e.demand.Muted {
		return
	}
	for _, m := range e.table.Marks(q) {
		c := candidates{size: 1}
		if e.Sink != nil {
			c.ticket = e.Sink.Open(m.Pattern, e.describe(n))
		}
		if e.program.Tuples {
			c = e.completeTuples(m.Class, c)
		}
		e.join(m.Class, c)
	}
}

// join adds candidates of one class to the innermost level. If that class is a verdict, it settles them.
func (e *Engine) join(class pfa.State, c candidates) {
	if class == pfa.Accept || class == pfa.Reject {
		e.decide(c, class == pfa.Accept)
		return
	}
	for i := len(e.groups) - 1; i >= 0 && e.groups[i].depth == e.depth; i-- {
		same := &e.groups[i]
		if same.class != class {
			continue
		}
		same.size = saturatingSum(same.size, c.size)
		if e.Sink != nil {
			same.ticket = e.Sink.Merge(same.ticket, c.ticket)
		}
		return
	}
	// The group is filled in place, because copying it right after its stores would stall the processor.
	e.groups = append(e.groups, group{})
	added := &e.groups[len(e.groups)-1]
	added.depth = e.depth
	added.class = class
	added.size = c.size
	added.ticket = c.ticket
}

// regroup joins the groups from an index on anew after their classes have changed, so that those of
// one class merge and those with a verdict go.
func (e *Engine) regroup(first int) {
	moved := e.groups[first:]
	e.groups = e.groups[:first]
	for i := range moved {
		e.join(moved[i].class, moved[i].candidates)
	}
}

// decide gives candidates their verdict.
func (e *Engine) decide(c candidates, matches bool) {
	if matches {
		e.count = saturatingSum(e.count, c.size)
	}
	switch {
	case e.Sink == nil:
	case matches:
		e.Sink.Accept(c.ticket)
	default:
		e.Sink.Reject(c.ticket)
	}
}

// liftGroups moves the groups of the innermost level, which ends, to the level around it. It returns
// the index of the first of them. For whole, see exit.
func (e *Engine) liftGroups(whole *node) (first int) {
	inner := e.depth
	first = len(e.groups)
	for first > 0 && e.groups[first-1].depth == inner {
		first--
		markedTree := e.exit(e.groups[first].class, whole)
		if e.program.Tuples {
			e.multiply(first, markedTree)
		}
		g := &e.groups[first]
		g.depth = inner - 1
		g.class = e.table.Comb(e.states[inner-1], markedTree)
	}
	return first
}

// multiply joins the parts of tuples in the group at an index, whose level ends in markedTree, with
// the parts that earlier siblings have left on the level around it. It adds groups for the results.
func (e *Engine) multiply(index int, markedTree pfa.Tree) {
	inner := e.groups[index]
	if !e.table.Partial(inner.class) {
		return
	}
	for i := index - 1; i >= 0 && e.groups[i].depth >= e.depth-1; i-- {
		outer := e.groups[i]
		if outer.depth == e.depth || !e.table.Partial(outer.class) {
			continue
		}
		class := e.table.Comb(outer.class, markedTree)
		if class == pfa.Reject {
			continue
		}
		product := candidates{size: saturatingProduct(outer.size, inner.size)}
		if e.Sink != nil {
			product.ticket = e.Sink.(TupleSink).Multiply(outer.ticket, inner.ticket)
		}
		product = e.completeTuples(class, product)
		e.groups = append(e.groups, group{depth: outer.depth, class: class, candidates: product})
	}
}

// completeTuples tells the sink if the class of some parts says that they have all their columns.
func (e *Engine) completeTuples(class pfa.State, c candidates) candidates {
	if e.Sink != nil && !e.table.Partial(class) {
		c.ticket = e.Sink.(TupleSink).Complete(c.ticket)
	}
	return c
}
