package constraint

import (
	"math/rand/v2"
	"slices"

	"github.com/pfgrep/pfgrep/pfa"
)

// This file has documents in memory, and two ways to find their matches: by the definition of a system,
// and by running its automaton.

// A testNode is a node of a document. Its value is given, and not made of its descendants.
type testNode struct {
	id          int
	kind        Kind
	name, value string

	parent, previous, next *testNode
	children               []*testNode
}

func (n *testNode) add(child *testNode) {
	child.parent = n
	if len(n.children) > 0 {
		child.previous = n.children[len(n.children)-1]
		child.previous.next = child
	}
	n.children = append(n.children, child)
}

func (n *testNode) first() *testNode {
	if len(n.children) == 0 {
		return nil
	}
	return n.children[0]
}

func (n *testNode) passes(test Test) bool {
	matcher, _ := test.Value.NewMatcher()
	return matcher.Whole([]byte(n.value))
}

// randomDocument returns a small document, and the number of nodes below its document node.
func randomDocument(random *rand.Rand) (document *testNode, size int) {
	add := func(parent *testNode, kind Kind) *testNode {
		size++
		n := &testNode{id: size, kind: kind, value: []string{"x", "y"}[random.IntN(2)]}
		if kind != Text {
			n.name = []string{"a", "b", "c"}[random.IntN(3)]
		}
		parent.add(n)
		return n
	}
	var addElement func(parent *testNode, depth int)
	addElement = func(parent *testNode, depth int) {
		element := add(parent, Element)
		if random.IntN(3) == 0 {
			add(element, Attribute)
		}
		for range random.IntN(depth + 2) {
			if depth == 0 || random.IntN(3) == 0 {
				add(element, Text)
			} else {
				addElement(element, depth-1)
			}
		}
	}
	document = &testNode{kind: Document}
	for range 1 + random.IntN(2) {
		addElement(document, 2)
	}
	return document, size
}

// A derivation evaluates a system by its definition. The system must have no circle at one place, and no
// target in a context.
type derivation struct {
	*System
	matches []int
}

// derive lists in order the ids of the nodes to which some derivation applies a target.
func derive(s *System, document *testNode) []int {
	d := derivation{System: s, matches: []int{}}
	d.mark(s.roots, document)
	return sortedSet(d.matches)
}

func (d *derivation) anyHolds(formulas []Formula, n *testNode) bool {
	return slices.ContainsFunc(formulas, func(f Formula) bool { return d.holds(f, n) })
}

// contains reports whether the forest that begins with first is in y.
func (d *derivation) contains(y int32, first *testNode) bool {
	if first == nil {
		return d.variables[y].empty
	}
	return d.anyHolds(d.variables[y].heads, first)
}

func (d *derivation) holds(f Formula, n *testNode) bool {
	switch node := d.formulas[f]; node.op {
	case opAnd:
		return all(node.args, func(arg Formula) bool { return d.holds(arg, n) })
	case opOr:
		return d.anyHolds(node.args, n)
	case opNot:
		return !d.holds(node.args[0], n)
	case opName:
		return d.names.all[node.id].passes(nodeLabel{n.kind, Name{Local: n.name}})
	case opTest:
		return n.passes(d.tests.all[node.id])
	case opContent:
		return d.contains(node.id, n.first())
	case opRest:
		return d.contains(node.id, n.next)
	case opBefore:
		if n.previous != nil {
			return d.anyHolds(d.variables[node.id].heads, n.previous)
		}
		return n.parent != nil && d.anyHolds(d.variables[node.id].firsts, n.parent)
	default:
		return f != False
	}
}

// mark follows those of some formulas that hold at n down to their targets.
func (d *derivation) mark(formulas []Formula, n *testNode) {
	for _, f := range formulas {
		if n == nil || !d.holds(f, n) {
			continue
		}
		switch node := d.formulas[f]; node.op {
		case opAnd, opOr:
			d.mark(node.args, n)
		case opContent:
			d.mark(d.variables[node.id].heads, n.first())
		case opRest:
			d.mark(d.variables[node.id].heads, n.next)
		case opTarget:
			d.matches = append(d.matches, n.id)
		default:
		}
	}
}

// A run drives an automaton over documents, as simply as its contract allows. It locates single nodes, and
// answers only tests of the string value.
type run struct {
	automaton *Automaton
	table     *pfa.Table
	matches   []int
	questions int // that have been answered
}

// A candidate is a node with its class on some level.
type candidate struct {
	id    int
	class pfa.State
}

func newRun(a *Automaton) *run { return &run{automaton: a, table: pfa.NewCache(a, ample)} }

// locate lists in order the ids of the matches.
func (r *run) locate(document *testNode) []int {
	r.matches = []int{}
	start := r.table.Start()
	_, candidates := r.content(start, document)
	r.settle(r.lift(start, document, candidates))
	return sortedSet(r.matches)
}

// content reads the children of n from the state q. It returns the last state, and the open candidates.
func (r *run) content(q pfa.State, n *testNode) (pfa.State, []candidate) {
	var candidates []candidate
	for _, mark := range r.table.Marks(q) {
		candidates = append(candidates, candidate{n.id, mark.Class})
	}
	candidates = r.settle(candidates)
	pass := func(p pfa.Tree, lifted []candidate) {
		for i, c := range candidates {
			candidates[i].class = r.table.Comb(c.class, p)
		}
		candidates = r.settle(append(candidates, lifted...))
		q = r.table.Comb(q, p)
	}
	for _, child := range n.children {
		if child.kind != Attribute && Sees(q) == Attribute {
			pass(r.table.Exit(r.table.Entry(q, EndOfAttributes)), nil)
		}
		if Sees(q)&child.kind != 0 {
			symbol := r.automaton.Symbol(child.kind, Name{Local: child.name})
			last, inside := r.content(r.table.Entry(q, symbol), child)
			pass(r.exit(last, child), r.lift(q, child, inside))
		}
	}
	return q, candidates
}

// exit answers the questions of a state or a class at the end of n, and returns the tree state.
func (r *run) exit(q pfa.State, n *testNode) pfa.Tree {
	for q&pfa.Asks != 0 {
		r.questions++
		q = r.table.Answer(q, n.passes(r.automaton.Tests()[r.table.Question(q)]))
	}
	return r.table.Exit(q)
}

// lift moves the candidates inside n up to the level on which n follows q.
func (r *run) lift(q pfa.State, n *testNode, inside []candidate) []candidate {
	for i, c := range inside {
		inside[i].class = r.table.Comb(q, r.exit(c.class, n))
	}
	return inside
}

// settle records the accepted candidates, and returns those without a verdict.
func (r *run) settle(candidates []candidate) (open []candidate) {
	for _, c := range candidates {
		if c.class == pfa.Accept {
			r.matches = append(r.matches, c.id)
		} else if c.class != pfa.Reject {
			open = append(open, c)
		}
	}
	return open
}
