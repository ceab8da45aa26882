package xpath

import "github.com/pfgrep/pfgrep/constraint/held"

// A Program is an expression that is evaluated on held nodes. Goroutines may share it.
type Program struct {
	Source string
	Type   Type
	Needs  held.Needs
	// MayDoubt says that the program converts strings to numbers, and so can leave a [Doubt].
	MayDoubt bool

	nodes   function[[]ref] // nil unless Type is Nodes
	text    function[[]byte]
	boolean function[bool]
}

// Has evaluates a condition that asks for nothing but position().
func (p *Program) Has(position int64) bool { return p.boolean(nil, focus{position: position}) }

// String returns the expression as it is written.
func (p *Program) String() string { return p.Source }

// A function gives the value of an expression. A slice that it returns is not to be changed. The evaluator
// may be nil if the expression reads no nodes.
type function[T any] func(*Evaluator, focus) T

// A focus is XPath's context.
type focus struct {
	node           ref
	position, size int64
}

// An Evaluator runs programs on a tree that is still growing. It belongs to one goroutine.
//
// A program that needs the rest of an open node gives no value but that node, and is
// run again once it has ended. So nothing is held beyond the smallest subtree that
// the program does look at.
type Evaluator struct {
	Tree *held.Tree
	// A Hasty evaluator takes the children that an open ancestor has so far for all that it has. It adds to
	// Guesses instead of waiting, and leaves it to the caller to check and to empty that list. A guess of a
	// finished run must be checked until its node ends, as later runs may rest on it without listing it again.
	Hasty   bool
	Guesses []Guess
	// Doubts has the first of each kind from the last run. Like its result, they mean nothing if it must wait.
	Doubts []Doubt
	// TracesSums asks for the doubt behind a NaN even where an index has the sum, which then takes time for
	// each term. The caller clears it once it has had such a doubt.
	TracesSums bool
	// Reserve, if set, is asked before a function makes a long string of about so many bytes. If it returns
	// an error, the run gives up with that by [constraint.Fail].
	Reserve func(bytes int64) error

	context     int32 // the node of this run
	awaited     int32 // the first open node whose rest this run has needed, or Done
	provisional int   // counts waits and guesses, so that a value that rests on one is not taken for final

	cache     []*cacheStack // lasts from run to run
	guessers  []*axisIndex  // the indexes whose guesses this run rests on
	summaries []Summary     // for the program of a [Whole]

	// These are scratch space, which spares a warm evaluator its allocations.
	lists     listPool
	gathering gathering
	texts     [][]byte
}

// A Guess is that an open node gets no more children that pass a test.
type Guess struct {
	Node int32
	Test *held.Test
}

// Done stands in place of a node to wait for.
const Done = -1

// Run evaluates p at a node. It returns the string value of each node of the result, or else the result as one
// string. Those are valid until the next run or change of the tree, and mean nothing unless awaited is [Done].
//
// It gives up by [constraint.Fail] if p takes a bad regular expression from the document.
func (ev *Evaluator) Run(p *Program, node int32) (texts [][]byte, awaited int32) {
	ev.context = node
	ev.awaited = Done
	ev.Doubts = ev.Doubts[:0]
	ev.lists.lent = 0
	texts = ev.texts[:0]
	at := focus{node: refTo(node), position: 1, size: 1}
	if p.Type == Nodes {
		for _, r := range p.nodes(ev, at) {
			texts = append(texts, ev.value(r))
		}
	} else {
		texts = append(texts, p.text(ev, at))
	}
	ev.texts = texts
	if len(ev.guessers) > 0 {
		ev.noteReported()
	}
	return texts, ev.awaited
}

// These are sizes on a 64-bit machine. An entry of a map includes its share of the empty slots.
const (
	refBytes        = 8
	sliceBytes      = 24
	guessBytes      = 16
	mapEntryBytes   = 48
	cacheEntryBytes = 72
)

// Bytes returns roughly the memory that ev holds in caches, hash tables and scratch lists, which is all but its
// tree. The time that it takes does not depend on the document.
func (ev *Evaluator) Bytes() int64 {
	bytes := int64(cap(ev.texts))*sliceBytes + int64(cap(ev.Guesses))*guessBytes
	for _, stack := range ev.cache {
		bytes += stack.bytes + int64(cap(stack.entries))*cacheEntryBytes
	}
	for _, list := range ev.lists.all {
		bytes += int64(cap(*list)) * refBytes
	}
	return bytes
}

// await notes that the value depends on the rest of an open node. The run goes on, but what it computes
// after that is thrown away, and so can be anything.
func (ev *Evaluator) await(node int32) {
	ev.provisional++
	if ev.awaited == Done {
		ev.awaited = node
	}
}

// A listPool lends lists of nodes like a stack. Setting lent back to an earlier value takes back all lists that
// were borrowed since.
type listPool struct {
	all  []*[]ref
	lent int
}

// borrow returns an empty list. It is a pointer so that the pool keeps what the list grows to.
func (p *listPool) borrow() *[]ref {
	if p.lent == len(p.all) {
		p.all = append(p.all, new([]ref))
	}
	list := p.all[p.lent]
	p.lent++
	*list = (*list)[:0]
	return list
}
