package pfa

import "slices"

// A State is a forest state or a class in one [Table]. Flags ride in its low
// bits, so that a run finds all special cases with one test.
type State uint32

// Flags of a [State]; they mirror the fields of [Info].
const (
	Urgent State = 1 << (traitBits + iota)
	Asks
	HasTests
	HasMarks
	fixed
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

const (
	acceptTree Tree = iota
	rejectTree
	// NoTree stands for a tree state that [Table.PeekExit] cannot give.
	NoTree Tree = -1
)

// A Mark makes the node whose content is being read a candidate for a pattern.
type Mark struct {
	Pattern int
	Class   State
}

// A class is only meaningful beside the forest state of its level, and a tree
// state that holds a candidate beside the plain one: both record that base.
type (
	stateName struct {
		base State // Missing unless this is a class
		key  Key
	}
	treeName struct {
		base Tree // NoTree unless the tree holds a candidate
		key  Key
	}
)

type stateRecord struct {
	stateName
	id      State
	info    Info
	answers [2]State
	marks   []Mark
	exit    Tree
}

type treeRecord struct {
	treeName
	outputs []int
}

// A Table holds the transitions of an automaton as flat arrays. A table from
// [Solve] never changes and may be shared; one from [NewCache] grows with use
// and belongs to one goroutine.
type Table struct {
	auto    Automaton
	locator Locator // auto, if it is one
	start   State

	entry   []State // a row per state, a column per symbol
	comb    []State // a row per state, a column per tree state
	exit    []Tree
	symbols int
	width   int // of a row of comb

	states   []stateRecord
	trees    []treeRecord
	stateIDs map[stateName]State
	treeIDs  map[treeName]Tree

	keyBytes int
	work     int       // a measure of the time spent on transitions
	limit    int       // the size at which a cache is full
	solution *solution // set once the table is complete
}

func newTable(a Automaton) *Table {
	t := &Table{
		auto:     a,
		symbols:  a.Symbols(),
		width:    8,
		stateIDs: map[stateName]State{},
		treeIDs:  map[treeName]Tree{},
	}
	t.locator, _ = a.(Locator)
	for i, key := range []Key{AcceptKey, RejectKey} {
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
func (t *Table) marked(p Tree) bool { return p <= rejectTree || t.trees[p].base != NoTree }

// charge accounts for a transition out of q.
func (t *Table) charge(q State) {
	if t.solution != nil {
		panic("pfa: the run left the states that the solver found")
	}
	t.work += t.cost(q)
}

func (t *Table) cost(q State) int { return t.auto.Effort() + 4*len(t.Key(q)) }

func (t *Table) fillEntry(q State, a Symbol) State {
	t.charge(q)
	next := t.state(t.auto.Entry(t.Key(q), a))
	t.entry[q.Index()*t.symbols+int(a)] = next
	return next
}

func (t *Table) fillComb(q State, p Tree) State {
	t.charge(q)
	var next State
	switch key, tree := t.Key(q), t.trees[p]; {
	case tree.base != NoTree:
		next = t.class(t.Comb(t.base(q), tree.base), t.locator.Lift(key, t.treeKey(tree.base), tree.key))
	case q&isClass != 0:
		next = t.class(t.Comb(t.base(q), p), t.auto.Comb(key, tree.key))
	default:
		next = t.state(t.auto.Comb(key, tree.key))
	}
	t.comb[q.Index()*t.width+int(p)] = next
	return next
}

func (t *Table) fillExit(q State) Tree {
	t.charge(q)
	name := treeName{NoTree, t.auto.Exit(t.Key(q))}
	if q&isClass != 0 {
		name.base = t.Exit(t.base(q))
	}
	p := t.tree(name)
	t.states[q.Index()].exit = p
	if len(t.Outputs(p)) == 0 {
		t.exit[q.Index()] = p
	}
	return p
}

// learn gives q the outcome of any test.
func (t *Table) learn(q State, test Test, holds bool) State {
	t.charge(q)
	key := t.locator.Answer(t.Key(q), test, holds)
	if q&isClass != 0 {
		return t.class(t.learn(t.base(q), test, holds), key)
	}
	return t.state(key)
}

func (t *Table) state(key Key) State {
	name := stateName{Missing, key}
	if q, ok := t.stateIDs[name]; ok {
		return q
	}
	info := t.auto.Inspect(key)
	q := t.addState(name, 0, info)
	for _, m := range info.Marks {
		mark := Mark{m.Pattern, t.class(q, m.Class)}
		record := &t.states[q.Index()]
		record.marks = append(record.marks, mark)
	}
	return q
}

func (t *Table) class(base State, key Key) State {
	switch key {
	case AcceptKey:
		return Accept
	case RejectKey:
		return Reject
	}
	name := stateName{base, key}
	if c, ok := t.stateIDs[name]; ok {
		return c
	}
	info := t.auto.Inspect(key)
	if base&Asks != 0 {
		info.Asks, info.Question = true, t.Question(base)
	}
	return t.addState(name, isClass, info)
}

func (t *Table) addState(name stateName, flags State, info Info) State {
	flag := func(f State, set bool) {
		if set {
			flags |= f
		}
	}
	flag(Urgent, info.Urgent)
	flag(Asks, info.Asks)
	flag(HasTests, len(info.Tests) > 0)
	flag(HasMarks, len(info.Marks) > 0)
	flag(fixed, info.Fixed)
	q := State(len(t.states))<<flagBits | flags | State(info.Traits)
	info.Marks = nil
	t.states = append(t.states, stateRecord{
		stateName: name, id: q, info: info, answers: [2]State{Missing, Missing}, exit: NoTree,
	})
	t.stateIDs[name] = q
	t.keyBytes += len(name.key) + 4*len(info.Tests)
	t.entry = appendMissing(t.entry, t.symbols)
	t.comb = appendMissing(append(t.comb, Accept, Reject), t.width-2) // on acceptTree and rejectTree
	t.exit = append(t.exit, NoTree)
	return q
}

func (t *Table) tree(name treeName) Tree {
	switch name.key {
	case AcceptKey:
		return acceptTree
	case RejectKey:
		return rejectTree
	}
	if p, ok := t.treeIDs[name]; ok {
		return p
	}
	record := treeRecord{treeName: name}
	if t.locator != nil && name.base == NoTree {
		record.outputs = t.locator.Outputs(name.key)
	}
	p := Tree(len(t.trees))
	t.trees = append(t.trees, record)
	t.treeIDs[name] = p
	t.keyBytes += len(name.key)
	if int(p) == t.width {
		t.widen()
	}
	return p
}

// widen doubles the rows of comb.
func (t *Table) widen() {
	wide := make([]State, 0, 2*len(t.comb))
	for row := range slices.Chunk(t.comb, t.width) {
		wide = appendMissing(append(wide, row...), t.width)
	}
	t.comb, t.width = wide, 2*t.width
}

func appendMissing(row []State, n int) []State {
	row = slices.Grow(row, n)
	for range n {
		row = append(row, Missing)
	}
	return row
}

// size estimates the bytes that the table takes.
func (t *Table) size() int {
	const perRecord = 256
	return t.keyBytes + 4*(len(t.entry)+len(t.comb)) + perRecord*(len(t.states)+len(t.trees))
}
