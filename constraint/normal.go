package constraint

import (
	"errors"
	"slices"
)

// Boolean conditions on later siblings can need exponentially many rules. So normalising is allowed a
// few rules and operands for each formula, which any system of linear growth stays within, and a fixed
// number more for small systems. Past that, the two-way construction takes over.
const (
	rulesPerFormula    = 4
	operandsPerFormula = 16
	extraRules         = 1 << 11
	extraOperands      = 1 << 16
	// tupleOperands is far higher, because tuples have no other construction to fall back on.
	tupleOperands = 1 << 22
)

var errTwoWay = errors.New("the system looks backward")

// A normalForm is a pointed system that has only the paper's constraints on forest variables. A tree
// variable is a formula over the node and its content, and does not look right.
type normalForm struct {
	trees   []treeVar
	forests []forestVar
	names   []NameTest
	tests   []Test // here Counted holds the number of a tree variable
	columns Columns
	root    int32 // the tree variable of the document node
}

type treeVar struct {
	code    code
	holes   Columns // the columns that its trees fill; none for a plain variable
	counted bool    // some test counts its trees
}

type forestVar struct {
	label string
	holes Columns // the columns that its forests fill; none for a plain variable
	empty bool    // y ⊇ ε
	rules []rule  // y ⊇ x y1
}

// A rule derives the forests that have a tree in one variable, and then a rest in another.
type rule struct{ tree, rest int32 }

// holesOf returns the columns that w fills, if it is a hole or a pointed variable.
func (n *normalForm) holesOf(w word) Columns {
	switch w.op() {
	case opTarget:
		return n.columns.filledBy(w.id())
	case opContent:
		return n.forests[w.id()].holes
	default:
		return 0
	}
}

// An obligation says that a forest is in a variable, or that it is not. It is twice the variable's number,
// plus one for not, so that in a sorted set an obligation stands next to its negation.
type obligation int32

func mustBeIn(y int32) obligation    { return obligation(2 * y) }
func mustNotBeIn(y int32) obligation { return obligation(2*y + 1) }

func (o obligation) variable() int32 { return int32(o / 2) }
func (o obligation) negated() bool   { return o%2 == 1 }

// A term is one way to satisfy a formula: a part for the node and its content, and a sorted set of
// obligations for its later siblings.
type term struct {
	node Formula
	rest []obligation
}

// A normalizer builds a normal form. It splits formulas into terms, and makes a tree variable of the node
// of each term and a forest variable of each set of obligations that it reaches.
type normalizer struct {
	normalForm
	system *System   // the pointed system
	holes  []Columns // by variable of system

	treeIDs     map[Formula]int32
	forestIDs   map[string]int32   // by an encoding of the obligations
	obligations [][]obligation     // by forest variable
	terms       map[Formula][]term // the results of split

	rules, maxRules       int // counts every term that a product tries
	operands, maxOperands int // counts every formula that is emitted
}

// normalize returns the normal form of s, and leaves s as it is. It fails if s looks backward, or if the
// result would be too large.
func normalize(s *System) (_ *normalForm, err error) {
	defer Catch(&err)
	looksBackward := func(node formulaNode) bool { return node.op == opBefore || node.op == opHere }
	if slices.ContainsFunc(s.formulas, looksBackward) {
		return nil, errTwoWay
	}
	n := newNormalizer(point(s))
	n.addRoot()
	n.addTests()
	// Adding the rules of one variable can make further variables.
	for y := 0; y < len(n.forests); y++ {
		for _, t := range n.fulfil(n.obligations[y]) {
			r := rule{n.tree(t.node), n.forest(t.rest)}
			n.forests[y].rules = append(n.forests[y].rules, r)
		}
	}
	return &n.normalForm, nil
}

func newNormalizer(pointed *System, holes []Columns) *normalizer {
	n := &normalizer{
		normalForm:  normalForm{names: pointed.names.all, columns: pointed.columns},
		system:      pointed,
		holes:       holes,
		treeIDs:     map[Formula]int32{},
		forestIDs:   map[string]int32{},
		terms:       map[Formula][]term{},
		maxRules:    extraRules + rulesPerFormula*len(pointed.formulas),
		maxOperands: extraOperands + operandsPerFormula*len(pointed.formulas),
	}
	if pointed.columns != 0 {
		n.maxOperands = tupleOperands
	}
	return n
}

// addRoot makes the tree variable of the document node, which has no later siblings.
func (n *normalizer) addRoot() {
	var ways []Formula
	for _, t := range n.split(n.system.roots[0]) {
		if n.emptyFulfils(t.rest) {
			ways = append(ways, t.node)
		}
	}
	n.root = n.tree(n.system.Or(ways...))
}

// addTests copies the system's tests, with a tree variable for each formula that they count.
func (n *normalizer) addTests() {
	n.tests = slices.Clone(n.system.tests.all)
	for i, test := range n.tests {
		if test.Subject == Position {
			x := n.tree(test.Counted)
			n.tests[i].Counted = Formula(x)
			n.trees[x].counted = true
		}
	}
}

// emptyFulfils reports whether the empty forest meets all obligations.
func (n *normalizer) emptyFulfils(obligations []obligation) bool {
	return all(obligations, func(o obligation) bool { return n.system.variables[o.variable()].empty != o.negated() })
}

// fulfil lists the ways in which a forest that is not empty meets all obligations.
func (n *normalizer) fulfil(obligations []obligation) []term {
	terms := []term{{node: True}}
	for _, o := range obligations {
		head := n.system.variables[o.variable()].heads[0]
		if o.negated() {
			head = n.system.Not(head)
		}
		terms = n.product(terms, n.split(head))
	}
	return terms
}

// forest returns the variable for the forests that meet all obligations. A new one has no rules yet.
func (n *normalizer) forest(obligations []obligation) int32 {
	key := string(appendNumbers(nil, obligations...))
	if y, ok := n.forestIDs[key]; ok {
		return y
	}
	variable := forestVar{empty: n.emptyFulfils(obligations)}
	for _, o := range obligations {
		variable.holes |= n.holes[o.variable()]
		if variable.label == "" {
			variable.label = n.system.variables[o.variable()].label
		}
	}
	y := int32(len(n.forests))
	n.forestIDs[key] = y
	n.forests = append(n.forests, variable)
	n.obligations = append(n.obligations, obligations)
	return y
}

// tree returns the tree variable for a formula that does not look right.
func (n *normalizer) tree(f Formula) int32 {
	if x, ok := n.treeIDs[f]; ok {
		return x
	}
	variable := treeVar{code: n.emit(nil, f, false)}
	for _, w := range variable.code {
		variable.holes |= n.holesOf(w)
	}
	x := int32(len(n.trees))
	n.treeIDs[f] = x
	n.trees = append(n.trees, variable)
	return x
}

// emit appends f, or its negation, in negation normal form.
func (n *normalizer) emit(c code, f Formula, negate bool) code {
	n.operands++
	if n.operands > n.maxOperands {
		Fail(tooLarge("operands", n.maxOperands))
	}
	switch node := n.system.formulas[f]; node.op {
	case opConst:
		return append(c, constant((f == True) != negate))
	case opNot:
		return n.emit(c, node.args[0], !negate)
	case opAnd, opOr:
		operator := opOr
		if (node.op == opAnd) != negate {
			operator = opAnd
		}
		c = append(c, newWord(operator, int32(len(node.args)), false))
		for _, arg := range node.args {
			c = n.emit(c, arg, negate)
		}
		return c
	case opContent:
		y := n.forest([]obligation{mustBeIn(node.id)})
		return append(c, newWord(opContent, y, negate))
	default:
		return append(c, newWord(node.op, node.id, negate))
	}
}

// split writes f as a disjunction of terms, no two with the same obligations.
func (n *normalizer) split(f Formula) []term {
	terms, ok := n.terms[f]
	if !ok {
		terms = n.splitUncached(f)
		n.terms[f] = terms
	}
	return terms
}

func (n *normalizer) splitUncached(f Formula) []term {
	node := n.system.formulas[f]
	switch {
	case f == False:
		return nil
	case !node.looksRight:
		return []term{{node: f}}
	case node.op == opRest:
		return []term{{True, []obligation{mustBeIn(node.id)}}}
	case node.op == opNot:
		return n.splitNegation(n.system.formulas[node.args[0]])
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

// splitNegation splits the negation of a formula that looks right, by De Morgan's laws.
func (n *normalizer) splitNegation(node formulaNode) []term {
	s := n.system
	if node.op == opRest {
		return []term{{True, []obligation{mustNotBeIn(node.id)}}}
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
	// Later siblings get an obligation only if the node itself does not make the conjunction false.
	// Saying so keeps the terms exclusive, and the sets of obligations few.
	guard := s.And(local...)
	return n.split(s.Or(s.Not(guard), s.And(guard, s.Or(negated...))))
}

// product returns the terms for the conjunction of two disjunctions.
func (n *normalizer) product(lefts, rights []term) []term {
	var terms []term
	for _, left := range lefts {
		for _, right := range rights {
			n.rules++
			if n.rules > n.maxRules {
				Fail(tooLarge("rules", n.maxRules))
			}
			both := term{n.system.And(left.node, right.node), union(left.rest, right.rest)}
			if !contradictory(both.rest) && !n.system.plainlyFalse(both.node) {
				terms = append(terms, both)
			}
		}
	}
	return n.merge(terms)
}

// contradictory reports whether a sorted set has an obligation and its negation.
func contradictory(obligations []obligation) bool {
	for i := 1; i < len(obligations); i++ {
		if obligations[i].variable() == obligations[i-1].variable() {
			return true
		}
	}
	return false
}

// merge joins the terms that have the same obligations into one.
func (n *normalizer) merge(terms []term) []term {
	slices.SortStableFunc(terms, func(a, b term) int { return slices.Compare(a.rest, b.rest) })
	var merged []term
	var nodes []Formula
	for i, t := range terms {
		nodes = append(nodes, t.node)
		if i+1 == len(terms) || !slices.Equal(t.rest, terms[i+1].rest) {
			merged = append(merged, term{n.system.Or(nodes...), t.rest})
			nodes = nodes[:0]
		}
	}
	return merged
}

// plainlyFalse reports whether f is False, or a conjunction in which one operand denies the others. It
// looks only one level down, and so is cheap but not complete.
func (s *System) plainlyFalse(f Formula) bool {
	node := s.formulas[f]
	if node.op != opAnd {
		return f == False
	}
	given := func(g Formula) bool { return slices.Contains(node.args, g) }
	denied := func(g Formula) bool { return given(s.Not(g)) }
	for _, arg := range node.args {
		operand := s.formulas[arg]
		if operand.op == opOr && all(operand.args, denied) {
			return true
		}
		if operand.op != opNot {
			continue
		}
		negated := s.formulas[operand.args[0]]
		if negated.op == opAnd && all(negated.args, given) {
			return true
		}
		if negated.op == opOr && slices.ContainsFunc(negated.args, given) {
			return true
		}
	}
	return false
}
