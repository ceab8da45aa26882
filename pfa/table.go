package pfa

// A State is a forest state or a class in one [Table]. Flags ride in its low bits, so that a run finds
// all special cases with one test:
//
//	bits 12 to 31   the index of the state's rows in the table
//	bits 6 to 11    the flags below
//	bits 0 to 5     the automaton's own traits
type State uint32

// Flags of a [State]; they mirror the fields of [Info].
const (
	Urgent State = 1 << (traitBits + iota)
	Asks
	HasTests
	HasMarks
	isFixed
	isClass
)

const (
	traitBits = 6
	flagBits  = 12

	// Accept is the class of the candidates that are known to match.
	Accept = 0<<flagBits | isClass
	// Reject is the class of those that are known not to.
	Reject = 1<<flagBits | isClass
	// Missing stands for a transition not yet computed. It has every flag set.
	Missing = ^State(0)
)

// Traits returns the bits that the automaton gave in [Info].
func (q State) Traits() uint8 { return uint8(q) & (1<<traitBits - 1) }

// Index numbers the states of a table densely.
func (q State) Index() int { return int(q >> flagBits) }

// A Tree is a tree state in one [Table].
type Tree int32

// numVerdicts is the number of classes, and of tree states, whose verdict is known. They have the
// first indexes in every table: zero for accepting, and one for rejecting.
const numVerdicts = 2

const (
	acceptTree Tree = iota
	rejectTree
	// NoTree stands for a tree state that [Table.PeekExit] cannot give.
	NoTree Tree = -1
)

// isVerdict reports whether p is acceptTree or rejectTree.
func (p Tree) isVerdict() bool { return p <= rejectTree }

// A Mark makes the node whose content is being read a candidate for a pattern.
type Mark struct {
	Pattern int
	Class   State
}

// A stateName identifies a forest state or a class. A class is only meaningful beside the forest state
// of its level, its base, so the same key with another base is another class.
type stateName struct {
	base State // Missing unless this is a class
	key  Key
}

// A treeName identifies a tree state. A marked one, whose tree holds a candidate, has for its base the
// state of the same tree without the candidate.
type treeName struct {
	base Tree // NoTree unless the tree state is marked
	key  Key
}

// A stateRecord has all about a forest state or a class that the hot loops do not need.
type stateRecord struct {
	stateName
	id      State
	info    Info     // without its Marks
	answers [2]State // after a no and after a yes to the question; Missing until computed
	marks   []Mark
	exit    Tree // NoTree until computed
}

type treeRecord struct {
	treeName
	outputs []int
}

// A Table holds the transitions of an automaton as flat arrays. A table from [Solve] never changes and
// may be shared; one from [NewCache] grows with use and belongs to one goroutine.
//
// Every state has its rows from the moment that it gets a number, and every tree state its column. An
// entry is written once, and stays valid until [Table.Flush]. The hot loops of a run read the arrays
// through the Peek methods, which must stay small enough to be inlined.
type Table struct {
	automaton Automaton
	locator   Locator // the automaton, if it is a Locator
	start     State

	entry   []State // a row for each state, a column for each symbol
	comb    []State // a row for each state, a column for each tree state
	exit    []Tree  // by state; NoTree also if the tree state has outputs, so that PeekExit hides it
	symbols int     // the length of a row of entry
	width   int     // the length of a row of comb, which is more than the number of tree states

	states   []stateRecord
	trees    []treeRecord
	stateIDs map[stateName]State
	treeIDs  map[treeName]Tree

	keyBytes int       // the memory that the records point to
	work     int       // the time spent on transitions, in the units of Solve
	limit    int       // the size at which a cache is full
	solution *solution // set once the table is complete
}

// initialWidth is small, because each state pays for a whole row and doubling the rows is cheap.
const initialWidth = 8

func newTable(a Automaton) *Table {
	t := &Table{
		automaton: a,
		symbols:   a.Symbols(),
		width:     initialWidth,
		stateIDs:  map[stateName]State{},
		treeIDs:   map[treeName]Tree{},
	}
	t.locator, _ = a.(Locator)
	for i, key := range [numVerdicts]Key{AcceptKey, RejectKey} {
		t.addState(stateName{Missing, key}, isClass, Info{})
		t.trees = append(t.trees, treeRecord{treeName: treeName{NoTree, key}})
		t.states[i].exit = Tree(i)
	}
	t.start = t.state(a.Start())
	return t
}

// Start returns the state in which a run begins.
func (t *Table) Start() State { return t.start }

// PeekEntry is Entry for a hot loop: it gives [Missing] rather than compute.
func (t *Table) PeekEntry(q State, a Symbol) State { return t.entry[q.Index()*t.symbols+int(a)] }

// PeekComb is Comb for a hot loop: it gives [Missing] rather than compute.
func (t *Table) PeekComb(q State, p Tree) State { return t.comb[q.Index()*t.width+int(p)] }

// PeekExit is Exit for a hot loop. It gives [NoTree] if the result is not yet
// computed, needs an answer, or has outputs.
func (t *Table) PeekExit(q State) Tree { return t.exit[q.Index()] }

// Entry returns the state for the content of a node with symbol a.
func (t *Table) Entry(q State, a Symbol) State {
	if next := t.PeekEntry(q, a); next != Missing {
		return next
	}
	return t.fillEntry(q, a)
}

// Comb returns the state after a tree that began in q and ended in p. If p
// holds a candidate, q is a forest state or a partial class, and the result is the lifted class.
func (t *Table) Comb(q State, p Tree) State {
	if next := t.PeekComb(q, p); next != Missing {
		return next
	}
	return t.fillComb(q, p)
}

// Exit returns the tree state of a node whose content ends in q, which must
// have no question left.
func (t *Table) Exit(q State) Tree {
	if p := t.states[q.Index()].exit; p != NoTree {
		return p
	}
	return t.fillExit(q)
}

// Question returns what a state with the flag [Asks] wants to know.
func (t *Table) Question(q State) Test { return t.states[q.Index()].info.Question }

// Answer returns the state after the answer to q's question.
func (t *Table) Answer(q State, holds bool) State {
	i := 0
	if holds {
		i = 1
	}
	if next := t.states[q.Index()].answers[i]; next != Missing {
		return next
	}
	next := t.learn(q, t.Question(q), holds)
	t.states[q.Index()].answers[i] = next
	return next
}

// Tests lists what q, its successors or the classes beside them may ask.
func (t *Table) Tests(q State) []Test { return t.states[q.Index()].info.Tests }

// Marks lists the patterns that the node whose content is in q may match.
func (t *Table) Marks(q State) []Mark { return t.states[q.Index()].marks }

// Outputs lists the signals of a tree state.
func (t *Table) Outputs(p Tree) []int { return t.trees[p].outputs }

// Partial reports whether a class holds parts of tuples.
func (t *Table) Partial(class State) bool { return t.states[class.Index()].info.Partial }

// Final reports whether a run that ends in q accepts.
func (t *Table) Final(q State) bool { return t.states[q.Index()].info.Final }

// Key returns the automaton's name for q.
func (t *Table) Key(q State) Key { return t.states[q.Index()].key }

// treeKey returns the automaton's name for p.
func (t *Table) treeKey(p Tree) Key { return t.trees[p].key }

// base returns the forest state beside which the class q moves, or q itself.
func (t *Table) base(q State) State {
	if base := t.states[q.Index()].base; base != Missing {
		return base
	}
	return q
}

// marked reports whether p is the state of a tree that holds a candidate.
func (t *Table) marked(p Tree) bool { return p.isVerdict() || t.trees[p].base != NoTree }

// States lists the forest states in the table, without classes.
func (t *Table) States() []State {
	var states []State
	for _, record := range t.states {
		if record.id&isClass == 0 {
			states = append(states, record.id)
		}
	}
	return states
}

// Trees lists the states of the trees without a candidate in the table.
func (t *Table) Trees() []Tree {
	var trees []Tree
	for p := range Tree(len(t.trees)) {
		if !t.marked(p) {
			trees = append(trees, p)
		}
	}
	return trees
}

// Classes returns the number of classes of undecided candidates in the table.
func (t *Table) Classes() int { return len(t.states) - len(t.States()) - numVerdicts }
