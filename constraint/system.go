package constraint

import (
	"slices"

	"github.com/pfgrep/pfgrep/pfa/bdd"
)

// A Forest is a forest variable.
type Forest int32

// A Context is a variable for a set of places between siblings, by what is above them and to their left.
type Context int32

// A variableNode defines a forest variable or a context. Both kinds are numbered together.
type variableNode struct {
	label     string
	isContext bool

	empty  bool      // a forest variable has the empty forest
	heads  []Formula // on the first node of a forest; for a context, on the sibling before the place
	firsts []Formula // only for a context: on the parent of a place that has no sibling before it

	family Family // zero unless the variable is a digit
	weight int
}

// alternatives lists all formulas that define the variable.
func (v variableNode) alternatives() []Formula { return slices.Concat(v.heads, v.firsts) }

// A System is a set of constraints. Make one with [NewSystem], let one or more lowerings add to it, and
// then call [System.Automaton] once. It belongs to one goroutine until then.
type System struct {
	formulas   []formulaNode      // by Formula
	formulaIDs map[string]Formula // by an encoding of the node
	variables  []variableNode     // by Forest or Context
	names      interned[NameTest]
	tests      interned[Test]

	roots    []Formula // the arguments of Locate
	required []Formula // the arguments of Require
	columns  Columns   // zero unless the system locates tuples
	families Family    // the last one made

	// These serve Satisfiable.
	store    bdd.Store
	diagrams map[Formula]bdd.Node

	// targetsAreAtoms is set in a pointed system, where a target is an atom like any other. Elsewhere a
	// target is true and leaves a mark, so that laws such as f ∨ true = true do not apply.
	targetsAreAtoms bool
}

// NewSystem returns a system in which nothing matches.
func NewSystem() *System {
	return &System{
		formulas:   []formulaNode{False: {id: int32(False)}, True: {id: int32(True)}},
		formulaIDs: map[string]Formula{},
		diagrams:   map[Formula]bdd.Node{},
	}
}

// Locate adds a way to derive the document: its document node satisfies f.
func (s *System) Locate(f Formula) { s.roots = append(s.roots, f) }

// NewForest returns a variable for the empty set. The label describes it to users.
func (s *System) NewForest(label string) Forest {
	s.variables = append(s.variables, variableNode{label: label})
	return Forest(len(s.variables) - 1)
}

// AddEmpty adds the empty forest to y.
func (s *System) AddEmpty(y Forest) { s.variables[y].empty = true }

// Add adds to y the forests whose first node satisfies head.
func (s *System) Add(y Forest, head Formula) {
	s.variables[y].heads = append(s.variables[y].heads, head)
}

// NewContext returns a context for no place. The label describes it to users.
func (s *System) NewContext(label string) Context {
	s.variables = append(s.variables, variableNode{label: label, isContext: true})
	return Context(len(s.variables) - 1)
}

// AddFirst adds to z the places before the content of a node that satisfies parent.
func (s *System) AddFirst(z Context, parent Formula) {
	s.variables[z].firsts = append(s.variables[z].firsts, parent)
}

// AddNext adds to z the places right after a node that satisfies sibling.
func (s *System) AddNext(z Context, sibling Formula) { s.Add(Forest(z), sibling) }

// Target returns a formula that holds for every node, and makes it a match of a pattern.
func (s *System) Target(pattern int) Formula {
	return s.And(append(s.required, s.atom(opTarget, int32(pattern)))...)
}

// Require makes the targets from now on hold only for the nodes that satisfy f.
func (s *System) Require(f Formula) { s.required = append(s.required, f) }

// LocateTuples makes s locate tuples of n nodes instead of single ones. It must have no context, and no
// target but those of [System.Fills].
func (s *System) LocateTuples(n int) { s.columns = 1<<n - 1 }

// Fills returns a formula that holds for every node, and puts it in some columns of a tuple. Every
// derivation must fill each column once. In a conjunction, at most one Content and one Rest may lead to
// columns.
func (s *System) Fills(columns Columns) Formula { return s.atom(opTarget, int32(columns)) }
