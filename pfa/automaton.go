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
	// Entry returns the forest state for the content of a node with symbol a that follows q.
	Entry(q Key, a Symbol) Key
	// Exit returns the tree state of a node whose content ends in q.
	Exit(q Key) Key
	// Comb returns the forest state after a tree that follows q and ends in the tree state p.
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
	// Final says that a run which ends in this state accepts.
	Final bool
	// Traits are up to six bits for the caller, who gets them back from [State.Traits].
	Traits uint8
	// Fixed says that Exit will give the same tree state whatever follows.
	Fixed bool
	// Partial marks a class of parts of tuples, which Lift can join with other parts.
	Partial bool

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

// allSymbols lists the symbols of an alphabet of the given size.
func allSymbols(size int) []Symbol {
	all := make([]Symbol, size)
	for a := range all {
		all[a] = Symbol(a)
	}
	return all
}
