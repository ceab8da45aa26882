package pfa

import "slices"

// A solution holds, by state index, the sets that the solver computed.
type solution struct {
	next [][]Tree // r_T: the states in which the next tree can end
	ends [][]Tree // Exit of r_F: the states in which the enclosing tree can end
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
	s := solver{table: newTable(a), unknowns: map[unknownName]*unknown{}, edges: map[[2]*unknown]bool{}}
	t := s.table
	s.demand(endsOf, t.start)
	for len(s.fresh)+len(s.grown) > 0 {
		if s.over(budget) {
			return nil
		}
		if len(s.fresh) > 0 {
			s.define(pop(&s.fresh), budget)
		} else {
			s.propagate(pop(&s.grown), budget)
		}
	}
	if s.over(budget) {
		return nil
	}
	found := &solution{next: make([][]Tree, len(t.states)), ends: make([][]Tree, len(t.states))}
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
	t.solution = found
	return t
}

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

// An unknown is a growing set of tree states. Its first passed items have
// reached all supersets and readers.
type unknown struct {
	unknownName
	items     []Tree
	has       []uint64
	passed    int
	supersets []*unknown
	readers   []*unknown // the ends of states that Comb joins with each item
}

type solver struct {
	table    *Table
	unknowns map[unknownName]*unknown
	edges    map[[2]*unknown]bool
	fresh    []*unknown // demanded, but without their constraints yet
	grown    []*unknown // with items to pass on
}

func (s *solver) over(budget int) bool { return s.table.work > budget || s.table.size() > 4*budget }

func pop(list *[]*unknown) *unknown {
	u := (*list)[len(*list)-1]
	*list = (*list)[:len(*list)-1]
	return u
}

func (s *solver) demand(kind unknownKind, q State) *unknown {
	name := unknownName{kind, q}
	u := s.unknowns[name]
	if u == nil {
		u = &unknown{unknownName: name}
		s.unknowns[name] = u
		s.fresh = append(s.fresh, u)
	}
	return u
}

// define installs the constraints that have u on their left side.
func (s *solver) define(u *unknown, budget int) {
	t, q := s.table, u.state
	switch {
	case u.kind == nextOf:
		symbols := t.auto.Next(t.Key(q))
		if bill := len(symbols) * t.cost(q); t.work+bill > budget {
			t.work += bill // which gives up without doing it
		}
		for _, a := range symbols {
			if s.over(budget) {
				return
			}
			s.include(u, s.demand(endsOf, t.Entry(q, a)))
		}
	case q&Urgent != 0, u.kind == exitsOf && q&Asks != 0:
		s.include(u, s.demand(u.kind, t.Answer(q, false)))
		s.include(u, s.demand(u.kind, t.Answer(q, true)))
	case u.kind == exitsOf, q == Accept, q == Reject:
		s.add(u, t.Exit(q))
	default:
		s.include(u, s.demand(exitsOf, q))
		for _, m := range t.Marks(q) {
			s.include(u, s.demand(endsOf, m.Class))
		}
		next := s.demand(nextOf, t.base(q))
		next.readers = append(next.readers, u)
		for _, p := range next.items[:next.passed] {
			s.read(u, p)
		}
	}
}

func (s *solver) propagate(u *unknown, budget int) {
	for u.passed < len(u.items) && !s.over(budget) {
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
	if t := s.table; ends.state&isClass != 0 && t.marked(p) && (p <= rejectTree || !t.Partial(ends.state)) {
		return // a class follows one candidate, and has it behind already
	}
	s.include(ends, s.demand(endsOf, s.table.Comb(ends.state, p)))
}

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

func (s *solver) add(u *unknown, p Tree) {
	s.table.work++
	word, bit := int(p)/64, uint64(1)<<(p%64)
	for len(u.has) <= word {
		u.has = append(u.has, 0)
	}
	if u.has[word]&bit != 0 {
		return
	}
	u.has[word] |= bit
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
func (t *Table) Classes() int { return len(t.states) - len(t.States()) - 2 }
