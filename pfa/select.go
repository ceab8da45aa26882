package pfa

import (
	"math/bits"

	"github.com/pfgrep/pfgrep/pfa/bdd"
)

// A Forest is a forest in memory, with its nodes in document order. Index zero stands for the whole
// forest, as if it were the parent of the roots.
type Forest struct {
	Ends    []int32 // the index after each node's last descendant
	Letters []int32 // the index of each node's letter; negative for a subtree that is left out
}

// MaxMarks is the most columns that a [Selector] has.
const MaxMarks = 12

// A Selector finds all ways to mark one node for each column so that an automaton accepts. This is
// the marking run of Inaba and Hosoya, "XML Transformation Language Based on Monadic Second-order
// Logic", and takes time linear in the forest plus the answer. A Selector is immutable.
type Selector struct {
	automaton *BottomUp
	columns   int
	markings  [][]marking // by letter; only those whose state is live
}

// A marking is a set of columns that a node may fill, with the state in which its content then begins.
type marking struct {
	columns uint16
	state   int32
}

// Selector returns a selector for b. It takes the letters of unmarked nodes, and the variable that
// marks each column.
func (b *BottomUp) Selector(letters []Letter, columns []bdd.Var) *Selector {
	s := &Selector{automaton: b, columns: len(columns), markings: make([][]marking, len(letters))}
	for i, unmarked := range letters {
		for marks := range uint16(1) << len(columns) {
			letter := append(Letter(nil), unmarked...)
			for rest := marks; rest != 0; rest &= rest - 1 {
				letter = append(letter, columns[bits.TrailingZeros16(rest)])
			}
			if q := b.Entry(letter); b.live[q] {
				s.markings[i] = append(s.markings[i], marking{marks, int32(q)})
			}
		}
	}
	return s
}

// A tupleSet is a set of partial tuples that is not listed yet. It takes one of three forms:
//
//   - emptyTuple has only the tuple that fills no column.
//   - A negative number, from oneNode, has only the tuple with one node in some columns.
//   - A positive number is one more than the index of a setOperation.
type tupleSet int64

const emptyTuple tupleSet = 0

// oneNode returns the set with the tuple that has a node in the given columns.
func oneNode(node int32, columns uint16) tupleSet {
	return -(tupleSet(node)<<MaxMarks | tupleSet(columns))
}

// node is the inverse of oneNode. For emptyTuple it gives no columns.
func (t tupleSet) node() (node int32, columns uint16) {
	return int32(-t >> MaxMarks), uint16(-t) % (1 << MaxMarks)
}

// A setOperation is the union of two disjoint sets, or the product of two that fill different columns.
type setOperation struct {
	left, right tupleSet
	isProduct   bool
}

// operationBytes is the size of a setOperation.
const operationBytes = 24

// An attempt is a state that a level has reached, with all ways to mark its nodes that lead there.
type attempt struct {
	state  int32
	tuples tupleSet
}

// A Selection has the memory that Select needs, for reuse. It belongs to one goroutine.
type Selection struct {
	// Spend is called with a number of bytes before the selection takes that much more memory.
	Spend func(bytes int)

	// These are the arguments of the current call of Select.
	*Selector
	forest  Forest
	allowed []uint16

	// stack has the attempts of each open level, the outermost first.
	stack []attempt
	// places tells for each state where on the stack it was last put. It is never cleared, so an entry
	// counts only if the stack confirms it.
	places     []int
	operations []setOperation

	tuple   [MaxMarks]int32 // the tuple that is being listed
	pending []tupleSet      // the operands of unions that are still to be listed
}

// Select yields each tuple once, in no particular order. For each node, allowed has a bit for each
// column that it may fill. A tuple is valid until yield returns.
func (r *Selection) Select(s *Selector, f Forest, allowed []uint16, yield func(tuple []int32)) {
	r.Selector = s
	r.forest = f
	r.allowed = allowed
	r.stack = append(r.stack[:0], attempt{})
	r.operations = r.operations[:0]
	r.pending = r.pending[:0]
	if len(r.places) < s.automaton.States() {
		r.places = make([]int, s.automaton.States())
	}
	r.readChildren(0, 0)
	for _, a := range r.stack {
		if s.automaton.final[a.state] {
			r.list(factors{a.tuples}, 1, yield)
		}
	}
}

// readChildren moves the attempts of a level, which are those on the stack from index base on, past
// all children of parent. It stops early if no attempt is left.
func (r *Selection) readChildren(parent int32, base int) {
	ends := r.forest.Ends
	for node := parent + 1; node < ends[parent] && len(r.stack) > base; node = ends[node] {
		letter := r.forest.Letters[node]
		if letter < 0 {
			continue
		}
		inner := len(r.stack)
		for _, m := range r.markings[letter] {
			if m.columns == 0 {
				r.stack = append(r.stack, attempt{m.state, emptyTuple})
			} else if m.columns&^r.allowed[node] == 0 {
				r.stack = append(r.stack, attempt{m.state, oneNode(node, m.columns)})
			}
		}
		if ends[node] > node+1 {
			r.readChildren(node, inner)
		}
		r.combine(base, inner)
	}
}

// combine replaces the attempts of a level, in stack[base:inner], and those of the content of its next
// node, in stack[inner:], by the attempts after that node. It builds these on top of the stack, one for
// each state, and then moves them down.
func (r *Selection) combine(base, inner int) {
	b, stack := r.automaton, r.stack
	results := len(stack)
	for _, before := range stack[base:inner] {
		row := b.comb[before.state]
		for _, content := range stack[inner:results] {
			next := row[b.exit[content.state]]
			if !b.live[next] {
				continue
			}
			both := before.tuples | content.tuples // the product, if either is emptyTuple
			if before.tuples != emptyTuple && content.tuples != emptyTuple {
				both = r.add(setOperation{before.tuples, content.tuples, true})
			}
			at := r.places[next]
			if at >= results && at < len(stack) && stack[at].state == next {
				stack[at].tuples = r.add(setOperation{stack[at].tuples, both, false})
			} else {
				r.places[next] = len(stack)
				stack = append(stack, attempt{next, both})
			}
		}
	}
	for i, a := range stack[results:] { // too few for copy to pay
		stack[base+i] = a
	}
	r.stack = stack[:base+len(stack)-results]
}

// add returns the set that an operation makes. It grows the list by hand, to tell Spend first.
func (r *Selection) add(operation setOperation) tupleSet {
	if size := cap(r.operations); len(r.operations) == size {
		const firstSize = 64 // enough for a small forest
		r.Spend(operationBytes * size)
		r.operations = append(make([]setOperation, 0, 2*size+firstSize), r.operations...)
	}
	r.operations = append(r.operations, operation)
	return tupleSet(len(r.operations))
}

// factors are sets that fill different columns, so there are never more of them than columns.
type factors [MaxMarks]tupleSet

// list yields the product of the first n factors. Unions nest as deep as the forest is long, and so
// take a stack of their own. Products nest at most once for each column, and so can recurse.
func (r *Selection) list(all factors, n int, yield func(tuple []int32)) {
	if n == 0 {
		yield(r.tuple[:r.columns])
		return
	}
	base := len(r.pending)
	r.pending = append(r.pending, all[n-1])
	for len(r.pending) > base {
		set := r.pending[len(r.pending)-1]
		r.pending = r.pending[:len(r.pending)-1]
		if set <= emptyTuple {
			node, columns := set.node()
			for ; columns != 0; columns &= columns - 1 {
				r.tuple[bits.TrailingZeros16(columns)] = node
			}
			r.list(all, n-1, yield)
			continue
		}
		operation := r.operations[set-1]
		if operation.isProduct {
			all[n-1], all[n] = operation.left, operation.right
			r.list(all, n+1, yield)
		} else {
			r.pending = append(r.pending, operation.left, operation.right)
		}
	}
}
