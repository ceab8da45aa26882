package pfa

import "slices"

// A solution holds, by state index, the sorted sets that the solver computed. In the paper, r_F[q] has
// the forest states that a level can still pass through after q, and r_T[q] is next.
type solution struct {
	next [][]Tree // the states in which the next tree can end
	ends [][]Tree // the states in which the enclosing tree can end: Exit of r_F
}

// Solve computes the states of a that some forest reaches, and all transitions
// between them. It returns nil if that takes more than budget units of work; a
// unit is roughly ten nanoseconds, and the table takes at most a few bytes for each.
//
// It solves the constraints of the paper's section 6 locally, so that only
// unknowns that the start state depends on are ever created, and passes on
// differences alone. In place of r_F[q] it keeps that set's image under Exit,
// which is all that r_T needs and is far smaller.
func Solve(a Automaton, budget int) *Table {
	s := solver{
		table:    newTable(a),
		budget:   budget,
		unknowns: map[unknownName]*unknown{},
		edges:    map[[2]*unknown]bool{},
	}
	s.demand(endsOf, s.table.start)
	for !s.overBudget() {
		switch {
		case len(s.undefined) > 0:
			s.define(pop(&s.undefined))
		case len(s.grown) > 0:
			s.propagate(pop(&s.grown))
		default:
			s.table.solution = s.solution()
			return s.table
		}
	}
	return nil
}

// bytesPerUnit is how large a table may grow for each unit of the solver's budget.
const bytesPerUnit = 4

type unknownKind uint8

const (
	nextOf  unknownKind = iota // r_T[q]
	endsOf                     // Exit of r_F[q]
	exitsOf                    // Exit of q alone, over all answers to its questions
)

type unknownName struct {
	kind  unknownKind
	state State
}

// An unknown is a growing set of tree states. Its items are in order of arrival, and items[:passed]
// have reached all supersets and readers. So a new superset or reader is given only those at once, and
// gets the others when the unknown is next propagated.
type unknown struct {
	unknownName
	items     []Tree
	members   []uint64 // the items as a bit set
	passed    int
	supersets []*unknown
	readers   []*unknown // the endsOf of the states that Comb joins with each item
}

// A solver finds the least sets that meet these constraints, for the states that it reaches:
//
//	nextOf q   ⊇  endsOf Entry(q, a)   for each symbol a that can follow q
//	endsOf q   ⊇  endsOf Comb(q, p)    for each p in nextOf q
//	endsOf q   ⊇  endsOf c             for the class c of each mark of q
//	endsOf q   ⊇  exitsOf q
//	exitsOf q  ∋  Exit(q)
//
// A state with a question takes instead the sets of the states after both answers. Evaluating the
// constraints fills the table as a side effect.
type solver struct {
	table     *Table
	budget    int
	unknowns  map[unknownName]*unknown
	edges     map[[2]*unknown]bool // the pairs of superset and subset that are linked already
	undefined []*unknown           // demanded, but without their constraints yet
	grown     []*unknown           // with items to pass on
}

// overBudget reports whether the solver must give up. Work and size only grow, so once it is true it
// stays true, and the steps below can simply stop where they are.
func (s *solver) overBudget() bool {
	return s.table.work > s.budget || s.table.size() > bytesPerUnit*s.budget
}

// solution collects the sets of a solver that has finished.
func (s *solver) solution() *solution {
	states := len(s.table.states)
	found := &solution{next: make([][]Tree, states), ends: make([][]Tree, states)}
	for name, u := range s.unknowns {
		slices.Sort(u.items)
		switch name.kind {
		case nextOf:
			found.next[name.state.Index()] = u.items
		case endsOf:
			found.ends[name.state.Index()] = u.items
		case exitsOf:
		}
	}
	return found
}

func pop(list *[]*unknown) *unknown {
	u := (*list)[len(*list)-1]
	*list = (*list)[:len(*list)-1]
	return u
}

// demand returns an unknown, and creates it if it is new.
func (s *solver) demand(kind unknownKind, q State) *unknown {
	name := unknownName{kind, q}
	u := s.unknowns[name]
	if u == nil {
		u = &unknown{unknownName: name}
		s.unknowns[name] = u
		s.undefined = append(s.undefined, u)
	}
	return u
}

// define installs the constraints that have u on their left side.
func (s *solver) define(u *unknown) {
	t, q := s.table, u.state
	switch {
	case u.kind == nextOf:
		s.defineNext(u)
	case q&Urgent != 0, u.kind == exitsOf && q&Asks != 0:
		s.include(u, s.demand(u.kind, t.Answer(q, false)))
		s.include(u, s.demand(u.kind, t.Answer(q, true)))
	case u.kind == exitsOf, q == Accept, q == Reject:
		s.add(u, t.Exit(q))
	default:
		s.defineEnds(u)
	}
}

func (s *solver) defineNext(next *unknown) {
	t, q := s.table, next.state
	symbols := t.automaton.Next(t.Key(q))
	// If these transitions alone would pass the budget, giving up now saves computing them.
	if cost := len(symbols) * t.cost(q); t.work+cost > s.budget {
		t.work += cost
		return
	}
	for _, a := range symbols {
		if s.overBudget() {
			return
		}
		s.include(next, s.demand(endsOf, t.Entry(q, a)))
	}
}

func (s *solver) defineEnds(ends *unknown) {
	t, q := s.table, ends.state
	s.include(ends, s.demand(exitsOf, q))
	for _, mark := range t.Marks(q) {
		s.include(ends, s.demand(endsOf, mark.Class))
	}
	next := s.demand(nextOf, t.base(q))
	next.readers = append(next.readers, ends)
	for _, p := range next.items[:next.passed] {
		s.read(ends, p)
	}
}

// propagate passes the new items of u to its supersets and readers.
func (s *solver) propagate(u *unknown) {
	for u.passed < len(u.items) && !s.overBudget() {
		p := u.items[u.passed]
		for _, superset := range u.supersets {
			s.add(superset, p)
		}
		for _, reader := range u.readers {
			s.read(reader, p)
		}
		u.passed++
	}
}

// read lets the ends of a state include those of its successor on p.
func (s *solver) read(ends *unknown, p Tree) {
	t, q := s.table, ends.state
	// A class has its candidate behind it, and so meets no other. Only the part of a tuple meets more parts.
	if q&isClass != 0 && t.marked(p) && (p.isVerdict() || !t.Partial(q)) {
		return
	}
	s.include(ends, s.demand(endsOf, t.Comb(q, p)))
}

// include makes superset have all items of subset, from now on.
func (s *solver) include(superset, subset *unknown) {
	edge := [2]*unknown{superset, subset}
	if superset == subset || s.edges[edge] {
		return
	}
	s.edges[edge] = true
	subset.supersets = append(subset.supersets, superset)
	for _, p := range subset.items[:subset.passed] {
		s.add(superset, p)
	}
}

// add puts p into u, and queues u if p is the first item that it has to pass on.
func (s *solver) add(u *unknown, p Tree) {
	s.table.work++
	word, bit := int(p)/64, uint64(1)<<(p%64)
	for len(u.members) <= word {
		u.members = append(u.members, 0)
	}
	if u.members[word]&bit != 0 {
		return
	}
	u.members[word] |= bit
	if u.passed == len(u.items) {
		s.grown = append(s.grown, u)
	}
	u.items = append(u.items, p)
}

// NextTrees returns r_T[q] of a complete table: the states in which a tree
// without a candidate can end when it follows q.
func (t *Table) NextTrees(q State) []Tree {
	return slices.DeleteFunc(slices.Clone(t.solution.next[t.base(q).Index()]), t.marked)
}

// Reachable returns r_F[q] of a complete table: the states that q's level can
// still pass through, q first.
func (t *Table) Reachable(q State) []State {
	reached, seen := []State{q}, map[State]bool{q: true}
	for i := 0; i < len(reached); i++ {
		for _, p := range t.NextTrees(reached[i]) {
			if next := t.PeekComb(reached[i], p); !seen[next] {
				seen[next] = true
				reached = append(reached, next)
			}
		}
	}
	return reached
}
