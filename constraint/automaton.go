package constraint

import "github.com/pfgrep/pfgrep/pfa"

// An Automaton is the deterministic automaton of a system, as a [pfa.Locator].
// It starts inside the document node, and is safe for concurrent use.
//
// A run feeds it each node as a tree, but only the kinds that the current state
// [Sees]. Each of its outputs is the Counted of some [Test], and signals that
// the tree just ended adds one to that count.
//
// A transition whose state would be too large panics; [Catch] makes that an error.
type Automaton struct {
	*alphabet
	construction

	tests   []Test
	names   []NameTest
	columns Columns
}

// A construction is a way to make states of a system. Two are needed: pairs of
// variables stay polynomial however ambiguous a grammar is, but only go forward;
// two-way summaries go anywhere and negate for free.
//
// The exported methods are the Automaton's own. It wraps the others, to turn symbols into labels and to
// deal with attributesEnd, which a construction only meets as the tree state in comb.
type construction interface {
	Start() pfa.Key
	entry(q pfa.Key, label nodeLabel) pfa.Key
	exit(q pfa.Key) pfa.Key
	comb(q, p pfa.Key) pfa.Key
	Lift(q, p, marked pfa.Key) pfa.Key
	Answer(q pfa.Key, test pfa.Test, holds bool) pfa.Key
	outputs(p pfa.Key) []int
	inspect(q pfa.Key) pfa.Info
	sees(q pfa.Key) Kind
	Effort() int

	// String lists the constraints from which the automaton is built.
	String() string
	// Waits describes the conditions that can still be open after the start tag
	// of a candidate, and so make it wait.
	Waits() []string
	TestName(test pfa.Test) string
	stateName(q pfa.Key) string
	treeName(p pfa.Key) string
}

// attributesEnd is both the forest state and the tree state of the leaf that ends the attributes.
const attributesEnd pfa.Key = "\xffattributes"

// Sees returns the kinds of node that a run must feed in state q. If it is
// empty, the rest of the enclosing node does not matter.
func Sees(q pfa.State) Kind { return Kind(q.Traits()) }

// Automaton returns the automaton that locates the matches of s. Afterwards s must not be used.
func (s *System) Automaton() (_ *Automaton, err error) {
	defer Catch(&err)
	a := &Automaton{columns: s.columns}
	normal, err := normalize(s)
	switch {
	case err == nil:
		a.construction = newPairs(normal)
		a.tests, a.names = normal.tests, normal.names
	case s.columns != 0:
		return nil, err // the two-way construction has no tuples
	default:
		a.construction = newTwoWay(s)
		a.tests, a.names = s.tests.all, s.names.all
	}
	a.alphabet, err = newAlphabet(a.names)
	return a, err
}

// Tests returns the automaton's questions, by number.
func (a *Automaton) Tests() []Test { return a.tests }

// Names returns the tests that its symbols stand for.
func (a *Automaton) Names() []NameTest { return a.names }

// Columns returns all columns if the automaton locates tuples, and else none. In
// the first case, the Pattern of a [pfa.Mark] is the set of columns that the node fills.
func (a *Automaton) Columns() Columns { return a.columns }

// Next implements [pfa.Automaton].
func (a *Automaton) Next(q pfa.Key) []pfa.Symbol {
	if q == attributesEnd {
		return nil
	}
	var next []pfa.Symbol
	kinds := a.sees(q)
	for symbol, label := range a.labels {
		if label.kind&kinds != 0 || kinds == Attribute && pfa.Symbol(symbol) == EndOfAttributes {
			next = append(next, pfa.Symbol(symbol))
		}
	}
	return next
}

// Entry implements [pfa.Automaton].
func (a *Automaton) Entry(q pfa.Key, symbol pfa.Symbol) pfa.Key {
	if symbol == EndOfAttributes {
		return attributesEnd
	}
	return a.entry(q, a.labels[symbol])
}

// Exit implements [pfa.Automaton].
func (a *Automaton) Exit(q pfa.Key) pfa.Key {
	if q == attributesEnd {
		return q
	}
	return a.exit(q)
}

// Comb implements [pfa.Automaton].
func (a *Automaton) Comb(q, p pfa.Key) pfa.Key { return a.comb(q, p) }

// Outputs implements [pfa.Locator].
func (a *Automaton) Outputs(p pfa.Key) []int {
	if p == attributesEnd {
		return nil
	}
	return a.outputs(p)
}

// Inspect implements [pfa.Automaton].
func (a *Automaton) Inspect(q pfa.Key) pfa.Info {
	if q == attributesEnd {
		return pfa.Info{Fixed: true}
	}
	return a.inspect(q)
}

// StateName implements [pfa.Namer].
func (a *Automaton) StateName(q pfa.Key) string {
	if q == attributesEnd {
		return a.SymbolName(EndOfAttributes)
	}
	return a.stateName(q)
}

// TreeName implements [pfa.Namer].
func (a *Automaton) TreeName(p pfa.Key) string {
	if p == attributesEnd {
		return a.SymbolName(EndOfAttributes)
	}
	return a.treeName(p)
}

// noteTest records that a state has a test left, and whether Exit needs its answer. The question of the
// state becomes its first urgent test, or else its first needed one.
func noteTest(info *pfa.Info, test pfa.Test, subject Subject, needed bool) {
	urgent := subject != StringValue
	if !urgent {
		info.Tests = append(info.Tests, test)
	}
	if urgent && !info.Urgent || needed && !info.Asks {
		info.Asks = true
		info.Urgent = urgent
		info.Question = test
	}
}
