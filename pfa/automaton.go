// Package pfa implements pushdown forest automata over abstract symbols, after
// Neumann and Seidl, "Locating Matches of Tree Patterns in Forests".
//
// An automaton walks a forest depth first. At a node it pushes its forest state
// and goes down by Entry; past the last child, Exit turns the forest state into
// a tree state, and Comb joins that with the pushed state.
//
// An [Automaton] gives these three as functions. [Solve] finds the states that
// can occur and returns a complete, immutable [Table] of them. Where they are
// too many, [NewCache] fills the same kind of table on demand. Either way one
// transition costs one array access once it is known.
//
// A [Locator] also follows candidates, nodes that may turn out to match, and an
// [Oracle] tells when their fate no longer depends on the rest of the input.
//
// An [Algebra] combines automata in the form [BottomUp], and a [Search] finds a
// smallest forest that one accepts.
package pfa

// A Symbol is a letter of an automaton's alphabet, counted from zero.
type Symbol int32

// A Key is an automaton's own encoding of a state. Equal keys are one state.
type Key string

// An Automaton is a deterministic pushdown forest automaton. Its methods are
// pure and may be called from several goroutines.
//
// The paper's Exit also takes the node's symbol. An automaton that needs it
// keeps it in the forest state, which lets all other symbols share states.
type Automaton interface {
	// Symbols returns the size of the alphabet.
	Symbols() int
	// Start returns the forest state in which a run begins.
	Start() Key
	// Next lists the symbols that the next tree can have in state q.
	Next(q Key) []Symbol
	Entry(q Key, a Symbol) Key
	Exit(q Key) Key
	Comb(q, p Key) Key
	// Inspect describes the forest state q.
	Inspect(q Key) Info
	// Effort estimates the work of a transition between small states, in the units of [Solve].
	Effort() int
}

// A Locator is an automaton that finds nodes, and that may ask questions about
// them which their symbol does not answer.
//
// Candidates with the same prospects form a class. A class is a key of its own
// that moves beside the forest state of its level: Comb, Exit, Answer and
// Inspect apply to classes too, and give [AcceptKey] or [RejectKey] once the
// verdict is plain.
type Locator interface {
	Automaton
	// Lift moves a class up a level. A tree has ended after forest state q, in
	// tree state p, and marked is what Exit made of the class inside it. If q is a
	// partial class, the result is for the tuples made of a part from each.
	Lift(q, p, marked Key) Key
	// Answer gives q the outcome of a test on the node whose content q is in.
	// It returns q itself if q has no use for it.
	Answer(q Key, test Test, holds bool) Key
	// Outputs lists the signals that a run gets when a tree ends in state p.
	Outputs(p Key) []int
}

// The keys of the two classes, and tree states, whose verdict is known.
const (
	AcceptKey Key = "\xffaccept"
	RejectKey Key = "\xffreject"
)

// A Test names a question about a node.
type Test int32

// Info is what a table records about a forest state or a class.
type Info struct {
	Final   bool  // a run that ends here accepts
	Traits  uint8 // up to six bits for the caller, see [State.Traits]
	Fixed   bool  // Exit will give the same tree state whatever follows
	Partial bool  // a class of parts of tuples, which Lift can join with other parts

	// If Asks is set, Question must be answered before Exit; if Urgent is set
	// too, before anything else.
	Asks, Urgent bool
	Question     Test
	// Tests lists what this state, or a later one or a class on its level, may ask.
	Tests []Test
	// Marks lists the patterns that the node itself may match.
	Marks []MarkKey
}

// A MarkKey makes the node whose content is being read a candidate.
type MarkKey struct {
	Pattern int
	Class   Key
}
