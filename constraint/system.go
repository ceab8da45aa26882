// Package constraint holds the form to which every pattern language is lowered,
// and builds its automaton. It follows Neumann and Seidl, "Locating Matches of
// Tree Patterns in Forests", with wider constraints.
//
// A document is one tree: a document node, and below it XPath's data model with
// the attributes of an element as its first children. A [Formula] is a condition
// on a node, and a [Forest] is a variable for a set of forests. The paper's forms are
//
//	y ⊇ ε        s.AddEmpty(y)
//	y ⊇ x y1     s.Add(y, s.And(x, s.Rest(y1)))
//	x ⊇ a⟨y⟩     x := s.And(s.Name(a), s.Content(y))
//
// and any Boolean combination of these parts is a formula too. A node matches
// if some derivation of the document applies [System.Target] to it, outside any
// negation.
//
// A [Context] is a variable that looks the other way, up and to the left. With
// contexts, variables may depend on each other in circles, and take the least
// solution. No circle that goes both ways may pass through a negation.
package constraint

import (
	"encoding/binary"
	"fmt"
	"slices"

	"github.com/pfgrep/pfgrep/constraint/value"
	"github.com/pfgrep/pfgrep/pfa/bdd"
)

// A Formula is a condition on a node, its content and its later siblings. It
// plays the part of the paper's tree variables. Equal formulas of one system
// are the same number.
type Formula int32

// The formulas that hold for no node and for every node.
const (
	False Formula = iota
	True
)

// A Forest is a forest variable.
type Forest int32

// A Context is a variable for a set of places between siblings, by what is above
// them and to their left.
type Context int32

// Columns is a set of the columns of a tuple, one bit each.
type Columns uint32

// MaxColumns is the size of the largest tuple.
const MaxColumns = 24

// A Subject is what a [Test] looks at.
type Subject uint8

// The subjects. All but StringValue are known as soon as a node begins.
const (
	StringValue Subject = iota
	QualifiedName
	LocalName
	Position
	Evaluated // the outcome of a condition that is not regular
)

// A Test is a question about a node that its symbol does not answer.
type Test struct {
	Subject Subject
	Value   value.Test // unless the subject is Position

	// A test of the Position holds if at least Earlier siblings before the node
	// satisfy Counted, which must look at the node and its content alone. It is only valid
	// in a variable that the forest's first node leads to by [System.Rest].
	Counted Formula
	Earlier int64
	Among   Positions // if set, has the counts at which it holds instead, each plus one

	// These tell evaluated conditions apart.
	Number int
	Label  string
}

// Positions is a set of numbers from one. It must be comparable.
type Positions interface {
	Has(position int64) bool
	String() string
}

// HoldsAfter answers a test of the Position, for some earlier siblings.
func (t *Test) HoldsAfter(count int64) bool {
	if t.Among != nil {
		return t.Among.Has(count + 1)
	}
	return count >= t.Earlier
}

// IsOpaque reports whether the meaning of t is hidden from analyses.
func (t *Test) IsOpaque() bool {
	return t.Subject == Evaluated || t.Among != nil || t.Value.Set != nil || t.Value.Op == value.SortsBefore
}

// format writes t as XPath, given the name of its Counted.
func (t Test) format(counted string) string {
	switch {
	case t.Subject == Evaluated:
		return t.Label
	case t.Among != nil:
		return fmt.Sprintf("%v among %s", t.Among, counted)
	case t.Subject == Position:
		return fmt.Sprintf("count(earlier %s) >= %d", counted, t.Earlier)
	}
	return t.Value.Format([...]string{StringValue: ".", QualifiedName: "name()", LocalName: "local-name()"}[t.Subject])
}

type op uint8

const (
	opConst op = iota
	opAnd
	opOr
	opName
	opTest
	opContent
	opTarget
	opRest
	opNot
	opBefore
	opHere
)

// refers reports whether o makes an atom of a variable.
func (o op) refers() bool { return o == opContent || o == opRest || o == opBefore || o == opHere }

type formulaNode struct {
	op    op
	id    int32 // of the atom
	args  []Formula
	marks bool // a target may be reached from here
	rest  bool // it looks at later siblings
}

// A forestNode defines a forest variable or a context.
type forestNode struct {
	label string
	empty bool
	heads []Formula // for a context, on the sibling before

	backward bool
	firsts   []Formula // for a context, on the parent

	family Family // zero unless it is a digit
	weight int
}

func (n forestNode) sides() []Formula { return slices.Concat(n.heads, n.firsts) }

// A System is a set of constraints. Make one with [NewSystem].
type System struct {
	formulas []formulaNode
	known    map[string]Formula
	forests  []forestNode
	names    interned[NameTest]
	tests    interned[Test]
	roots    []Formula
	required []Formula
	columns  Columns // zero unless it locates tuples

	families Family
	store    bdd.Store
	diagrams map[Formula]bdd.Node

	// In a logical system a target is an atom like any other. Elsewhere it is
	// true and leaves a mark, so that laws such as f ∨ true = true do not apply.
	logical bool
}

// NewSystem returns a system in which nothing matches.
func NewSystem() *System {
	return &System{formulas: []formulaNode{False: {id: 0}, True: {id: 1}}, known: map[string]Formula{}, diagrams: map[Formula]bdd.Node{}}
}

// Locate adds a way to derive the document: its document node satisfies f.
func (s *System) Locate(f Formula) { s.roots = append(s.roots, f) }

// NewForest returns a variable for the empty set. The label describes it to users.
func (s *System) NewForest(label string) Forest {
	s.forests = append(s.forests, forestNode{label: label})
	return Forest(len(s.forests) - 1)
}

// AddEmpty adds the empty forest to y.
func (s *System) AddEmpty(y Forest) { s.forests[y].empty = true }

// Add adds to y the forests whose first node satisfies head.
func (s *System) Add(y Forest, head Formula) { s.forests[y].heads = append(s.forests[y].heads, head) }

// NewContext returns a context for no place.
func (s *System) NewContext(label string) Context {
	s.forests = append(s.forests, forestNode{label: label, backward: true})
	return Context(len(s.forests) - 1)
}

// AddFirst adds to z the places before the content of a node that satisfies parent.
func (s *System) AddFirst(z Context, parent Formula) {
	s.forests[z].firsts = append(s.forests[z].firsts, parent)
}

// AddNext adds to z the places right after a node that satisfies sibling.
func (s *System) AddNext(z Context, sibling Formula) { s.Add(Forest(z), sibling) }

// Before returns the formula for the nodes right after a place in z.
func (s *System) Before(z Context) Formula { return s.atom(opBefore, int32(z)) }

// Here returns the formula for the nodes that begin a forest in y. With it, y
// serves as a recursive predicate on nodes.
func (s *System) Here(y Forest) Formula { return s.atom(opHere, int32(y)) }

// Name returns the formula for the nodes that pass t.
func (s *System) Name(t NameTest) Formula { return s.atom(opName, s.names.id(t)) }

// Test returns the formula for the nodes that pass t.
func (s *System) Test(t Test) Formula { return s.atom(opTest, s.tests.id(t)) }

// Content returns the formula for the nodes whose content is in y.
func (s *System) Content(y Forest) Formula { return s.atom(opContent, int32(y)) }

// Rest returns the formula for the nodes whose later siblings form a forest in y.
func (s *System) Rest(y Forest) Formula { return s.atom(opRest, int32(y)) }

// Target returns a formula that holds for every node, and makes it a match.
func (s *System) Target(pattern int) Formula {
	return s.And(append(s.required, s.atom(opTarget, int32(pattern)))...)
}

// Require makes the targets from now on hold only for the nodes that satisfy f.
func (s *System) Require(f Formula) { s.required = append(s.required, f) }

// LocateTuples makes s locate tuples of n nodes instead of single ones. It must
// have no context, and no target but those of [System.Fills].
func (s *System) LocateTuples(n int) { s.columns = 1<<n - 1 }

// Fills returns a formula that holds for every node, and puts it in some columns of
// a tuple. Every derivation must fill each column once. In a conjunction, at most
// one Content and one Rest may lead to columns.
func (s *System) Fills(columns Columns) Formula { return s.atom(opTarget, int32(columns)) }

// LooksRight reports whether f depends on later siblings.
func (s *System) LooksRight(f Formula) bool { return s.formulas[f].rest }

// Not returns the negation of f.
func (s *System) Not(f Formula) Formula {
	switch n := s.formulas[f]; {
	case n.op == opConst:
		return True - f
	case n.op == opNot && !s.formulas[n.args[0]].marks:
		return n.args[0]
	default:
		return s.intern(formulaNode{op: opNot, args: []Formula{f}, rest: n.rest})
	}
}

// And returns the conjunction of its arguments.
func (s *System) And(fs ...Formula) Formula { return s.join(opAnd, True, fs) }

// Or returns the disjunction of its arguments.
func (s *System) Or(fs ...Formula) Formula { return s.join(opOr, False, fs) }

func (s *System) join(o op, neutral Formula, fs []Formula) Formula {
	if len(fs) == 1 {
		return fs[0]
	}
	n := formulaNode{op: o, args: make([]Formula, 0, len(fs))}
	for _, f := range fs {
		arg := s.formulas[f]
		if arg.op == o {
			n.args = append(n.args, arg.args...)
		} else if f != neutral {
			n.args = append(n.args, f)
		}
		n.marks, n.rest = n.marks || arg.marks, n.rest || arg.rest
	}
	slices.Sort(n.args)
	n.args = slices.Compact(n.args)
	decides := func(f Formula) bool {
		if arg := s.formulas[f]; arg.op == opNot {
			_, complement := slices.BinarySearch(n.args, arg.args[0])
			return complement
		}
		return f == True-neutral
	}
	switch {
	case len(n.args) == 0:
		return neutral
	case len(n.args) == 1:
		return n.args[0]
	case (o == opAnd || !n.marks) && slices.ContainsFunc(n.args, decides):
		return True - neutral
	}
	return s.intern(n)
}

func (s *System) atom(o op, id int32) Formula {
	return s.intern(formulaNode{op: o, id: id, rest: o == opRest, marks: o >= opContent && !s.logical})
}

func (s *System) intern(n formulaNode) Formula {
	key := binary.AppendUvarint(append(make([]byte, 0, 64), byte(n.op)), uint64(n.id))
	for _, arg := range n.args {
		key = binary.AppendUvarint(key, uint64(arg))
	}
	f, ok := s.known[string(key)]
	if !ok {
		f = Formula(len(s.formulas))
		if len(s.formulas) == cap(s.formulas) {
			s.formulas = slices.Grow(s.formulas, len(s.formulas)) // append would only add a quarter
		}
		s.formulas = append(s.formulas, n)
		s.known[string(key)] = f
	}
	return f
}

// interned numbers distinct values in order of appearance.
type interned[T comparable] struct {
	all []T
	ids map[T]int32
}

func (in *interned[T]) id(v T) int32 {
	id, ok := in.ids[v]
	if !ok {
		if in.ids == nil {
			in.ids = map[T]int32{}
		}
		id = int32(len(in.all))
		in.all = append(in.all, v)
		in.ids[v] = id
	}
	return id
}
