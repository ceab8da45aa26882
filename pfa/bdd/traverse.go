package bdd

import "slices"

// Substitution returns a function that replaces, all at once, each variable of a diagram by the
// Boolean function that replace gives for it. The function remembers its results between calls, so
// it only takes diagrams that s holds now.
func (s *Store) Substitution(replace func(Var) Node) func(Node) Node {
	var results []Node // by node; made on demand, since many diagrams are leaves
	var substitute func(Node) Node
	substitute = func(n Node) Node {
		if n.IsLeaf() {
			return n
		}
		if results == nil {
			results = make([]Node, len(s.branches))
		}
		if results[n] != 0 {
			return results[n]
		}
		b := s.branches[n]
		// A constant leaves one branch unused, which then need not be visited.
		switch condition := replace(b.variable); condition {
		case True:
			results[n] = substitute(b.high)
		case False:
			results[n] = substitute(b.low)
		default:
			results[n] = s.If(condition, substitute(b.high), substitute(b.low))
		}
		return results[n]
	}
	return substitute
}

// Pairwise returns a function that combines a diagram of a with a diagram of b, leaf by leaf,
// into a diagram of s. The three stores need not differ. Each pair of leaves that can occur
// together is passed to combine once.
func (s *Store) Pairwise(a, b *Store, combine func(x, y int) int) func(x, y Node) Node {
	results := map[[2]Node]Node{}
	var apply func(x, y Node) Node
	apply = func(x, y Node) Node {
		result, ok := results[[2]Node{x, y}]
		if ok {
			return result
		}
		if len(results) > maxSteps {
			giveUp()
		}
		if v := min(a.Top(x), b.Top(y)); v == NoVar {
			result = Leaf(combine(x.Value(), y.Value()))
		} else {
			xLow, xHigh := a.Split(x, v)
			yLow, yHigh := b.Split(y, v)
			result = s.Branch(v, apply(xLow, yLow), apply(xHigh, yHigh))
		}
		results[[2]Node{x, y}] = result
		return result
	}
	return apply
}

// Fold returns a function that computes a result for a diagram from the bottom up. It calls leaf
// once for each leaf, and join once for each inner node, with the results for the node's branches.
func Fold[T any](s *Store, leaf func(value int) T, join func(v Var, low, high T) T) func(Node) T {
	results := map[Node]T{}
	var fold func(Node) T
	fold = func(n Node) T {
		result, ok := results[n]
		if ok {
			return result
		}
		if n.IsLeaf() {
			result = leaf(n.Value())
		} else {
			b := s.branches[n]
			result = join(b.variable, fold(b.low), fold(b.high))
		}
		results[n] = result
		return result
	}
	return fold
}

// Support lists in order the variables on which at least one of roots depends.
func (s *Store) Support(roots ...Node) []Var {
	order := s.postorder(roots)
	vars := make([]Var, len(order))
	for i, n := range order {
		vars[i] = s.branches[n].variable
	}
	slices.Sort(vars)
	return slices.Compact(vars)
}

// postorder lists the inner nodes of roots, each after its branches, and records their positions
// in s.numbers. The list and the positions last until the next call.
func (s *Store) postorder(roots []Node) []Node {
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

// visit is the recursive step of postorder.
func (s *Store) visit(n Node) {
	if n.IsLeaf() || s.numbers[n] != 0 {
		return
	}
	s.visit(s.branches[n].low)
	s.visit(s.branches[n].high)
	s.order = append(s.order, n)
	s.numbers[n] = Node(len(s.order))
}
