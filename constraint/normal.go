package constraint

import (
	"errors"
	"fmt"
	"slices"
)

// Normalising may add this many rules, and operands, to a few for each formula.
// Boolean conditions on later siblings can need exponentially many.
const (
	extraRules = 1 << 11
	extraCode  = 1 << 16
	// Tuples have no other construction to fall back on.
	tupleCode = 1 << 22
)

var errTwoWay = errors.New("the system looks backward")

func tooLarge(what string, limit int) *Error {
	return &Error{Code: TooLarge, Message: fmt.Sprintf("the pattern is too large: it needs more than %d %s", limit, what)}
}

// A normal system has only the paper's constraints on forest variables. A tree
// variable is a formula over the node and its content, and no longer looks right.
type normal struct {
	trees   []treeVar
	forests []forestVar
	names   []NameTest
	tests   []Test // Counted holds the number of a tree variable
	columns Columns
	root    int32 // the tree variable of the document node
}

type treeVar struct {
	code    code
	holes   Columns // that its trees hold
	counted bool    // some test counts its trees
}

type forestVar struct {
	label string
	holes Columns
	empty bool   // y ⊇ ε
	rules []rule // y ⊇ x y1
}

type rule struct{ tree, rest int32 }

// An obligation says that the rest of a forest is in a variable (an even
// number, twice the variable's) or is not (one more).
type obligation int32

// A term is one way to satisfy a formula: a part for the node and its content,
// and sorted obligations for its later siblings.
type term struct {
	node Formula
	rest []obligation
}

// A normalizer makes a forest variable of each set of obligations that it reaches.
type normalizer struct {
	normal
	system *System
	holes  []Columns

	treeIDs   map[Formula]int32
	forestIDs map[string]int32
	sets      [][]obligation
	terms     map[Formula][]term
	termCount int
	codeSize  int

	maxRules, maxCode int
}

func normalize(s *System) (_ *normal, err error) {
	defer Catch(&err)
	if slices.ContainsFunc(s.formulas, func(n formulaNode) bool { return n.op == opBefore || n.op == opHere }) {
		return nil, errTwoWay
	}
	n := &normalizer{treeIDs: map[Formula]int32{}, forestIDs: map[string]int32{}, terms: map[Formula][]term{}}
	n.system, n.holes = point(s)
	s, n.columns = n.system, s.columns
	if n.maxRules, n.maxCode = extraRules+4*len(s.formulas), extraCode+16*len(s.formulas); s.columns != 0 {
		n.maxCode = tupleCode
	}

	var ways []Formula
	for _, t := range n.split(s.roots[0]) {
		if n.allowEmpty(t.rest) {
			ways = append(ways, t.node)
		}
	}
	n.root = n.tree(s.Or(ways...))
	n.names, n.tests = s.names.all, slices.Clone(s.tests.all)
	for i, test := range n.tests {
		if test.Subject == Position {
			x := n.tree(test.Counted)
			n.tests[i].Counted, n.trees[x].counted = Formula(x), true
		}
	}
	for y := 0; y < len(n.sets); y++ {
		for _, t := range n.fulfil(n.sets[y]) {
			r := rule{n.tree(t.node), n.forest(t.rest)}
			n.forests[y].rules = append(n.forests[y].rules, r)
		}
	}
	return &n.normal, nil
}

func (n *normalizer) allowEmpty(set []obligation) bool {
	return !slices.ContainsFunc(set, func(o obligation) bool { return n.system.forests[o/2].empty == (o%2 == 1) })
}

// fulfil lists the ways in which a forest that is not empty meets all of set.
func (n *normalizer) fulfil(set []obligation) []term {
	terms := []term{{node: True}}
	for _, o := range set {
		head := n.system.forests[o/2].heads[0]
		if o%2 == 1 {
			head = n.system.Not(head)
		}
		terms = n.product(terms, n.split(head))
	}
	return terms
}

func (n *normalizer) forest(set []obligation) int32 {
	key := string(appendNumbers(nil, set...))
	y, ok := n.forestIDs[key]
	if ok {
		return y
	}
	v := forestVar{empty: n.allowEmpty(set)}
	for _, o := range set {
		v.holes |= n.holes[o/2]
		if v.label == "" {
			v.label = n.system.forests[o/2].label
		}
	}
	y = int32(len(n.forests))
	n.forestIDs[key] = y
	n.forests, n.sets = append(n.forests, v), append(n.sets, set)
	return y
}

func (n *normalizer) tree(f Formula) int32 {
	x, ok := n.treeIDs[f]
	if ok {
		return x
	}
	v := treeVar{code: n.emit(nil, f, false)}
	for _, w := range v.code {
		v.holes |= n.holesOf(w)
	}
	x = int32(len(n.trees))
	n.treeIDs[f] = x
	n.trees = append(n.trees, v)
	return x
}

// holesOf returns the columns that w fills, if it is a hole or a pointed variable.
func (n *normal) holesOf(w word) Columns {
	switch w.op() {
	case opTarget:
		return n.columns.filledBy(w.id())
	case opContent:
		return n.forests[w.id()].holes
	default:
		return 0
	}
}

// emit appends f, or its negation, in negation normal form.
func (n *normalizer) emit(c code, f Formula, negate bool) code {
	if n.codeSize++; n.codeSize > n.maxCode {
		panic(tooLarge("operands", n.maxCode))
	}
	switch node := n.system.formulas[f]; node.op {
	case opConst:
		return append(c, constant((f == True) != negate))
	case opNot:
		return n.emit(c, node.args[0], !negate)
	case opAnd, opOr:
		o := node.op
		if negate {
			o = opAnd + opOr - o
		}
		c = append(c, newWord(o, int32(len(node.args)), false))
		for _, arg := range node.args {
			c = n.emit(c, arg, negate)
		}
		return c
	case opContent:
		return append(c, newWord(opContent, n.forest([]obligation{obligation(2 * node.id)}), negate))
	default:
		return append(c, newWord(node.op, node.id, negate))
	}
}

// split writes f as a disjunction of terms, no two with the same obligations.
func (n *normalizer) split(f Formula) []term {
	terms, ok := n.terms[f]
	if !ok {
		terms = n.splitAnew(f)
		n.terms[f] = terms
	}
	return terms
}

func (n *normalizer) splitAnew(f Formula) []term {
	s := n.system
	node := s.formulas[f]
	switch {
	case f == False:
		return nil
	case !node.rest:
		return []term{{node: f}}
	case node.op == opRest:
		return []term{{True, []obligation{obligation(2 * node.id)}}}
	case node.op == opNot:
		return n.splitNegation(s.formulas[node.args[0]])
	case node.op == opAnd:
		terms := []term{{node: True}}
		for _, arg := range node.args {
			terms = n.product(terms, n.split(arg))
		}
		return terms
	}
	var terms []term
	for _, arg := range node.args {
		terms = append(terms, n.split(arg)...)
	}
	return n.merge(terms)
}

func (n *normalizer) splitNegation(node formulaNode) []term {
	s := n.system
	if node.op == opRest {
		return []term{{True, []obligation{obligation(2*node.id + 1)}}}
	}
	var local, negated []Formula
	for _, arg := range node.args {
		if node.op == opAnd && !s.LooksRight(arg) {
			local = append(local, arg)
		} else {
			negated = append(negated, s.Not(arg))
		}
	}
	if node.op == opOr {
		return n.split(s.And(negated...))
	}
	// Later siblings owe something only if the node itself does not settle it.
	// Saying so keeps the terms exclusive, and the sets of obligations few.
	guard := s.And(local...)
	return n.split(s.Or(s.Not(guard), s.And(guard, s.Or(negated...))))
}

func (n *normalizer) product(left, right []term) []term {
	var terms []term
	for _, l := range left {
		for _, r := range right {
			if n.termCount++; n.termCount > n.maxRules {
				panic(tooLarge("rules", n.maxRules))
			}
			rest := slices.Concat(l.rest, r.rest)
			slices.Sort(rest)
			rest = slices.Compact(rest)
			if node := n.system.And(l.node, r.node); !contradict(rest) && !n.system.absurd(node) {
				terms = append(terms, term{node, rest})
			}
		}
	}
	return n.merge(terms)
}

func contradict(set []obligation) bool {
	for i := 1; i < len(set); i++ {
		if set[i]/2 == set[i-1]/2 {
			return true
		}
	}
	return false
}

func (n *normalizer) merge(terms []term) []term {
	slices.SortStableFunc(terms, func(a, b term) int { return slices.Compare(a.rest, b.rest) })
	var merged []term
	var nodes []Formula
	for i, t := range terms {
		nodes = append(nodes, t.node)
		if i+1 == len(terms) || !slices.Equal(t.rest, terms[i+1].rest) {
			merged, nodes = append(merged, term{n.system.Or(nodes...), t.rest}), nodes[:0]
		}
	}
	return merged
}

// absurd reports whether one operand of a conjunction plainly denies the others.
func (s *System) absurd(f Formula) bool {
	node := s.formulas[f]
	if node.op != opAnd {
		return f == False
	}
	given := func(g Formula) bool { return slices.Contains(node.args, g) }
	denied := func(g Formula) bool { return given(s.Not(g)) }
	for _, arg := range node.args {
		inner := s.formulas[arg]
		if inner.op == opOr && all(inner.args, denied) {
			return true
		}
		if inner.op != opNot {
			continue
		}
		inner = s.formulas[inner.args[0]]
		if inner.op == opAnd && all(inner.args, given) || inner.op == opOr && slices.ContainsFunc(inner.args, given) {
			return true
		}
	}
	return false
}

func all[T any](items []T, holds func(T) bool) bool {
	return !slices.ContainsFunc(items, func(item T) bool { return !holds(item) })
}
