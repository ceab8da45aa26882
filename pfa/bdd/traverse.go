package bdd

import (
	"encoding/binary"
	"slices"
)

// Substitution returns a function that puts, all at once, a Boolean function in
// place of each variable of a diagram that s holds now.
func (s *Store) Substitution(replace func(Var) Node) func(Node) Node {
	var results []Node
	var substitute func(Node) Node
	substitute = func(n Node) Node {
		if n.IsLeaf() {
			return n
		}
		if results == nil {
			results = make([]Node, len(s.branches))
		}
		if results[n] == 0 {
			b := s.branches[n]
			switch condition := replace(b.variable); condition {
			case True:
				results[n] = substitute(b.high)
			case False:
				results[n] = substitute(b.low)
			default:
				results[n] = s.If(condition, substitute(b.high), substitute(b.low))
			}
		}
		return results[n]
	}
	return substitute
}

// Pairwise returns a function that combines a diagram of a and one of b, leaf by
// leaf, into one of s. The stores need not differ.
func (s *Store) Pairwise(a, b *Store, combine func(x, y int) int) func(x, y Node) Node {
	results := map[[2]Node]Node{}
	var apply func(x, y Node) Node
	apply = func(x, y Node) Node {
		result, ok := results[[2]Node{x, y}]
		if ok {
			return result
		}
		if len(results) > 4*maxNodes {
			panic(ErrFull)
		}
		if v := min(a.Top(x), b.Top(y)); v == NoVar {
			result = Leaf(combine(x.Value(), y.Value()))
		} else {
			x0, x1 := a.Split(x, v)
			y0, y1 := b.Split(y, v)
			result = s.Branch(v, apply(x0, y0), apply(x1, y1))
		}
		results[[2]Node{x, y}] = result
		return result
	}
	return apply
}

// Fold returns a function that computes a result for each node of a diagram from
// those of its branches, once.
func Fold[T any](s *Store, leaf func(value int) T, join func(v Var, low, high T) T) func(Node) T {
	results := map[Node]T{}
	var fold func(Node) T
	fold = func(n Node) T {
		result, ok := results[n]
		switch {
		case ok:
			return result
		case n.IsLeaf():
			result = leaf(n.Value())
		default:
			b := s.branches[n]
			result = join(b.variable, fold(b.low), fold(b.high))
		}
		results[n] = result
		return result
	}
	return fold
}

// number numbers the nodes below roots from one, branches first, and lists them.
// Both last until the next call.
func (s *Store) number(roots []Node) []Node {
	for _, n := range s.order {
		s.numbers[n] = 0
	}
	s.order = s.order[:0]
	if missing := len(s.branches) - len(s.numbers); missing > 0 {
		s.numbers = append(s.numbers, make([]Node, missing)...)
	}
	for _, n := range roots {
		s.visit(n)
	}
	return s.order
}

func (s *Store) visit(n Node) {
	if !n.IsLeaf() && s.numbers[n] == 0 {
		s.visit(s.branches[n].low)
		s.visit(s.branches[n].high)
		s.order = append(s.order, n)
		s.numbers[n] = Node(len(s.order))
	}
}

// Support lists in order the variables that some of roots depend on.
func (s *Store) Support(roots ...Node) []Var {
	order := s.number(roots)
	vars := make([]Var, len(order))
	for i, n := range order {
		vars[i] = s.branches[n].variable
	}
	slices.Sort(vars)
	return slices.Compact(vars)
}

// Encode appends an encoding of roots that depends on their functions alone.
func (s *Store) Encode(data []byte, roots []Node) []byte {
	order := s.number(roots)
	refer := func(n Node) {
		if !n.IsLeaf() {
			n = s.numbers[n]
		}
		data = binary.AppendVarint(data, int64(n))
	}
	data = binary.AppendVarint(data, int64(len(order)))
	for _, n := range order {
		data = binary.AppendVarint(data, int64(s.branches[n].variable))
		refer(s.branches[n].low)
		refer(s.branches[n].high)
	}
	for _, n := range roots {
		refer(n)
	}
	return data
}

// Decode reads all of data, which Encode made on any store.
func (s *Store) Decode(data []byte) (roots []Node) {
	read := func() Node {
		n, size := binary.Varint(data)
		data = data[size:]
		return Node(n)
	}
	nodes := make([]Node, read())
	resolve := func() Node {
		n := read()
		if n.IsLeaf() {
			return n
		}
		return nodes[n-1]
	}
	for i := range nodes {
		nodes[i] = s.Branch(Var(read()), resolve(), resolve())
	}
	for len(data) > 0 {
		roots = append(roots, resolve())
	}
	return roots
}
