package pfa

import (
	"math/bits"

	"github.com/pfgrep/pfgrep/pfa/bdd"
)

// A Forest is one in memory, in document order. Index zero stands for the whole.
type Forest struct {
	Ends    []int32 // the index after each node's last descendant
	Letters []int32 // negative for a node that is not seen
}

// MaxMarks is the most columns that a [Selector] has.
const MaxMarks = 12

// A Selector finds all ways to mark one node for each column so that an automaton accepts. This is
// the marking run of Inaba and Hosoya, "XML Transformation Language Based on Monadic Second-order
// Logic", and takes time linear in the forest plus the answer. A Selector is immutable.
type Selector struct {
	automaton *BottomUp
	columns   int
	entries   [][]marking // by letter, those that are live
}

type marking struct {
	columns uint16
	state   int32
}

// Selector takes the letters of unmarked nodes, and the variable that marks each column.
func (b *BottomUp) Selector(letters []Letter, columns []bdd.Var) *Selector {
	s := &Selector{b, len(columns), make([][]marking, len(letters))}
	for i, plain := range letters {
		for marks := range uint16(1) << len(columns) {
			a := append(Letter(nil), plain...)
			for m := marks; m != 0; m &= m - 1 {
				a = append(a, columns[bits.TrailingZeros16(m)])
			}
			if q := b.Entry(a); b.live[q] {
				s.entries[i] = append(s.entries[i], marking{marks, int32(q)})
			}
		}
	}
	return s
}

// A tuples is a set that is not listed yet: zero for the empty tuple alone, a node and
// its columns if it is negative, and else one more than the index of a joint.
type tuples int64

type joint struct {
	left, right tuples
	product     bool
}

type attempt struct {
	state  int32
	tuples tuples
}

// A Selection has the memory that Select needs, for reuse.
type Selection struct {
	// Spend is told of the bytes that it takes.
	Spend func(bytes int)

	*Selector
	forest  Forest
	allowed []uint16
	stack   []attempt // of each open level in turn
	places  []int     // by state, where on the stack it was put last
	joints  []joint
	tuple   [MaxMarks]int32
	pending []tuples
}

// Select yields each tuple once, in no particular order. For each node, allowed has a bit
// for each column that it may fill.
func (r *Selection) Select(s *Selector, f Forest, allowed []uint16, yield func(tuple []int32)) {
	r.Selector, r.forest, r.allowed = s, f, allowed
	r.stack, r.joints, r.pending = append(r.stack[:0], attempt{}), r.joints[:0], r.pending[:0]
	if len(r.places) < s.automaton.States() {
		r.places = make([]int, s.automaton.States())
	}
	r.children(0, 0)
	for _, p := range r.stack {
		if s.automaton.final[p.state] {
			r.list(factors{p.tuples}, 1, yield)
		}
	}
}

// children moves the attempts from index base on past those of a node.
func (r *Selection) children(parent int32, base int) {
	b, ends := r.automaton, r.forest.Ends
	for node := parent + 1; node < ends[parent] && len(r.stack) > base; node = ends[node] {
		letter, inner := r.forest.Letters[node], len(r.stack)
		if letter < 0 {
			continue
		}
		for _, e := range r.entries[letter] {
			if e.columns == 0 {
				r.stack = append(r.stack, attempt{state: e.state})
			} else if e.columns&^r.allowed[node] == 0 {
				r.stack = append(r.stack, attempt{e.state, -(tuples(node)<<MaxMarks | tuples(e.columns))})
			}
		}
		if ends[node] > node+1 {
			r.children(node, inner)
		}
		stack, fresh := r.stack, len(r.stack)
		for _, before := range stack[base:inner] {
			row := b.comb[before.state]
			for _, tree := range stack[inner:fresh] {
				next := row[b.exit[tree.state]]
				if !b.live[next] {
					continue
				}
				both := before.tuples | tree.tuples
				if before.tuples != 0 && tree.tuples != 0 {
					both = r.join(before.tuples, tree.tuples, true)
				}
				if at := r.places[next]; at >= fresh && at < len(stack) && stack[at].state == next {
					stack[at].tuples = r.join(stack[at].tuples, both, false)
				} else {
					r.places[next], stack = len(stack), append(stack, attempt{next, both})
				}
			}
		}
		for i, p := range stack[fresh:] { // too few for copy to pay
			stack[base+i] = p
		}
		r.stack = stack[:base+len(stack)-fresh]
	}
}

func (r *Selection) join(left, right tuples, product bool) tuples {
	if len(r.joints) == cap(r.joints) {
		const jointBytes = 24
		r.Spend(jointBytes * cap(r.joints))
		r.joints = append(make([]joint, 0, 2*cap(r.joints)+64), r.joints...)
	}
	r.joints = append(r.joints, joint{left, right, product})
	return tuples(len(r.joints))
}

// factors are sets with columns of their own.
type factors [MaxMarks]tuples

// list yields the product of the first n. Unions nest as deep as the forest is long, and
// so take a stack of their own; products only once a column.
func (r *Selection) list(all factors, n int, yield func(tuple []int32)) {
	if n == 0 {
		yield(r.tuple[:r.columns])
		return
	}
	base := len(r.pending)
	for r.pending = append(r.pending, all[n-1]); len(r.pending) > base; {
		t := r.pending[len(r.pending)-1]
		if r.pending = r.pending[:len(r.pending)-1]; t <= 0 {
			for c := uint16(-t) % (1 << MaxMarks); c != 0; c &= c - 1 {
				r.tuple[bits.TrailingZeros16(c)] = int32(-t >> MaxMarks)
			}
			r.list(all, n-1, yield)
		} else if j := r.joints[t-1]; j.product {
			all[n-1], all[n] = j.left, j.right
			r.list(all, n+1, yield)
		} else {
			r.pending = append(r.pending, j.left, j.right)
		}
	}
}
