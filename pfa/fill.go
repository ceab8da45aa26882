package pfa

import "slices"

// This file is the slow path of a Table: it asks the automaton for transitions, and numbers new states.

// charge accounts for a transition out of q. A complete table has every transition that a run can ask
// for, and may be shared between goroutines, so filling one would be a bug in the caller.
func (t *Table) charge(q State) {
	if t.solution != nil {
		panic("pfa: the run left the states that the solver found")
	}
	t.work += t.cost(q)
}

// workPerKeyByte makes large states cost more: a transition decodes, rebuilds and hashes the whole key.
const workPerKeyByte = 4

// cost estimates the work of a transition out of q.
func (t *Table) cost(q State) int { return t.automaton.Effort() + workPerKeyByte*len(t.Key(q)) }

func (t *Table) fillEntry(q State, a Symbol) State {
	t.charge(q)
	next := t.state(t.automaton.Entry(t.Key(q), a))
	t.entry[q.Index()*t.symbols+int(a)] = next
	return next
}

func (t *Table) fillComb(q State, p Tree) State {
	t.charge(q)
	key, tree := t.Key(q), t.trees[p]
	var next State
	switch {
	case tree.base != NoTree:
		base := t.Comb(t.base(q), tree.base)
		next = t.class(base, t.locator.Lift(key, t.treeKey(tree.base), tree.key))
	case q&isClass != 0:
		next = t.class(t.Comb(t.base(q), p), t.automaton.Comb(key, tree.key))
	default:
		next = t.state(t.automaton.Comb(key, tree.key))
	}
	t.comb[q.Index()*t.width+int(p)] = next
	return next
}

func (t *Table) fillExit(q State) Tree {
	t.charge(q)
	name := treeName{NoTree, t.automaton.Exit(t.Key(q))}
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

// learn returns the state after q is told the outcome of a test, which need not be its question.
func (t *Table) learn(q State, test Test, holds bool) State {
	t.charge(q)
	key := t.locator.Answer(t.Key(q), test, holds)
	if q&isClass != 0 {
		return t.class(t.learn(t.base(q), test, holds), key)
	}
	return t.state(key)
}

// state returns the forest state with a key. If that is new, it is added with the classes of its marks.
func (t *Table) state(key Key) State {
	name := stateName{Missing, key}
	if q, ok := t.stateIDs[name]; ok {
		return q
	}
	info := t.automaton.Inspect(key)
	q := t.addState(name, 0, info)
	for _, m := range info.Marks {
		mark := Mark{m.Pattern, t.class(q, m.Class)}
		record := &t.states[q.Index()] // only here, since adding the class may have moved the records
		record.marks = append(record.marks, mark)
	}
	return q
}

// class returns the class with a key beside the forest state base, and adds it if it is new.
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
	info := t.automaton.Inspect(key)
	if base&Asks != 0 {
		// The base must be answered before its Exit, and the class has to move in step with it.
		info.Asks = true
		info.Question = t.Question(base)
	}
	return t.addState(name, isClass, info)
}

// addState numbers a new state, and gives it rows without transitions.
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
	flag(isFixed, info.Fixed)
	q := State(len(t.states))<<flagBits | flags | State(info.Traits)
	info.Marks = nil
	t.states = append(t.states, stateRecord{
		stateName: name, id: q, info: info, answers: [2]State{Missing, Missing}, exit: NoTree,
	})
	t.stateIDs[name] = q
	t.keyBytes += len(name.key) + 4*len(info.Tests)
	t.entry = appendMissing(t.entry, t.symbols)
	t.comb = append(t.comb, Accept, Reject) // a tree with a verdict passes it up from any state
	t.comb = appendMissing(t.comb, t.width-numVerdicts)
	t.exit = append(t.exit, NoTree)
	return q
}

// tree returns the tree state with a name, and adds it if it is new.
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
	t.comb = wide
	t.width *= 2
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
	const (
		stateBytes  = 4
		recordBytes = 256 // a record and its entry in a map, with the room that both keep for growing
	)
	return t.keyBytes + stateBytes*(len(t.entry)+len(t.comb)) + recordBytes*(len(t.states)+len(t.trees))
}
