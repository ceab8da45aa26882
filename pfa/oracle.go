package pfa

import (
	"slices"
)

// A Verdict is the set of fates that a candidate can still meet.
type Verdict uint8

// The three verdicts.
const (
	Matches Verdict = 1 << iota
	Fails
	Undecided = Matches | Fails
)

// These number an [Oracle]'s summaries. Each zero value says that nothing is known.
type (
	// Facts are the outcomes of tests on an open node that are already certain.
	Facts int32
	// An Outlook is the set of tree states in which an open node can still end.
	Outlook int32
	// A Context tells, for each way in which an open node can end with a
	// candidate inside, what the levels above will make of that candidate.
	Context int32
)

// A Level is one open node of a run.
type Level struct {
	State   State // the forest state of its content so far
	Facts   Facts
	Context Context // zero for the outermost level
	Child   Outlook // of its open child; zero for the innermost level
}

// An Oracle settles candidates early. Over a complete table it is exact: a
// verdict is [Undecided] only if both fates are possible, taking tests as
// independent. Over a cache it sees only what follows from nodes whose tree
// state is fixed. It memoises, and belongs to one goroutine.
type Oracle struct {
	table *Table

	facts    numbering[fact]
	outlooks numbering[Tree]
	contexts numbering[prospect]

	learned  map[[2]int32]Facts
	informed map[Level]State
	ends     map[Level][]Tree
	inner    map[Level]Context
	outer    map[Level]Outlook
	verdicts map[Level]Verdict
	spent    int
}

// A fact is a test's number, doubled, plus one if the test holds. A prospect is
// a tree state's number, times four, plus its verdict.
type (
	fact     int32
	prospect int32
)

// searchBudget bounds the transitions that an oracle follows to make use of
// facts. Past it they are ignored, which can only delay a verdict.
const searchBudget = 1 << 23

// NewOracle returns an oracle for runs on t. A Flush of t invalidates it.
func NewOracle(t *Table) *Oracle {
	return &Oracle{
		table:    t,
		learned:  map[[2]int32]Facts{},
		informed: map[Level]State{},
		ends:     map[Level][]Tree{},
		inner:    map[Level]Context{},
		outer:    map[Level]Outlook{},
		verdicts: map[Level]Verdict{},
	}
}

// Full reports whether the oracle remembers so much that it should be replaced.
func (o *Oracle) Full() bool {
	return len(o.learned)+len(o.informed)+len(o.inner)+len(o.outer)+len(o.verdicts) > 1<<16
}

// Learn adds the outcome of a test to known.
func (o *Oracle) Learn(known Facts, test Test, holds bool) Facts {
	f := fact(2 * test)
	if holds {
		f++
	}
	return memo(o.learned, [2]int32{int32(known), int32(f)}, func() Facts {
		return Facts(o.facts.number(append(slices.Clone(o.facts.set(int32(known))), f)))
	})
}

// Inner returns the context of the open child of l.
func (o *Oracle) Inner(l Level) Context {
	t := o.table
	if !t.Complete() {
		return 0
	}
	l.Child = 0
	return memo(o.inner, l, func() Context {
		var prospects []prospect
		for _, p := range t.solution.next[l.State.Index()] {
			if p <= rejectTree || !t.marked(p) {
				continue
			}
			if v := o.Verdict(l, t.Comb(l.State, p)); v != Undecided {
				prospects = append(prospects, prospect(4*p)+prospect(v))
			}
		}
		return Context(o.contexts.number(prospects))
	})
}

// Outlook returns the outlook of l.
func (o *Oracle) Outlook(l Level) Outlook {
	l.Context = 0
	return memo(o.outer, l, func() Outlook {
		t := o.table
		if t.Complete() {
			return Outlook(o.outlooks.number(slices.DeleteFunc(o.endsAfterChild(l), t.marked)))
		}
		if q := o.inform(l); q&fixed != 0 {
			return Outlook(o.outlooks.number([]Tree{t.Exit(q)}))
		}
		return 0
	})
}

// Verdict returns the possible fates of the candidates of a class on level l.
func (o *Oracle) Verdict(l Level, class State) Verdict {
	l.State = class
	return memo(o.verdicts, l, func() Verdict {
		if !o.table.Complete() {
			return plainVerdict(o.inform(l))
		}
		var v Verdict
		for _, p := range o.endsAfterChild(l) {
			v |= o.prospect(l.Context, p)
		}
		return v
	})
}

func plainVerdict(class State) Verdict {
	switch class {
	case Accept:
		return Matches
	case Reject:
		return Fails
	default:
		return Undecided
	}
}

func (o *Oracle) prospect(c Context, p Tree) Verdict {
	if p <= rejectTree {
		return plainVerdict(o.table.states[p].id)
	}
	prospects := o.contexts.set(int32(c))
	i, _ := slices.BinarySearch(prospects, prospect(4*p))
	if i < len(prospects) && Tree(prospects[i]/4) == p {
		return Verdict(prospects[i] % 4)
	}
	return Undecided
}

// inform advances l's state in a cache by all that is known for sure.
func (o *Oracle) inform(l Level) State {
	return memo(o.informed, l, func() State {
		t, q := o.table, l.State
		if l.Child != 0 {
			q = t.Comb(q, o.outlooks.set(int32(l.Child))[0])
		}
		for _, f := range o.facts.set(int32(l.Facts)) {
			if q != Accept && q != Reject {
				q = t.learn(q, Test(f/2), f%2 == 1)
			}
		}
		return q
	})
}

// endsAfterChild lists, with repeats, the tree states in which l can end.
func (o *Oracle) endsAfterChild(l Level) []Tree {
	if l.Child == 0 {
		return slices.Clone(o.endsFrom(l.State, l.Facts))
	}
	var ends []Tree
	for _, p := range o.outlooks.set(int32(l.Child)) {
		ends = append(ends, o.endsFrom(o.table.Comb(l.State, p), l.Facts)...)
	}
	return ends
}

func (o *Oracle) endsFrom(q State, known Facts) []Tree {
	t := o.table
	if known == 0 || o.spent > searchBudget {
		return t.solution.ends[q.Index()]
	}
	return memo(o.ends, Level{State: q, Facts: known}, func() []Tree {
		var ends []Tree
		facts, seen := o.facts.set(int32(known)), map[State]bool{}
		var exit func(q State)
		exit = func(q State) {
			if seen[q] {
				return
			}
			seen[q] = true
			if q&Asks == 0 {
				ends = append(ends, t.Exit(q))
				return
			}
			no := fact(2 * t.Question(q))
			if !slices.Contains(facts, no) {
				exit(t.Answer(q, true))
			}
			if !slices.Contains(facts, no+1) {
				exit(t.Answer(q, false))
			}
		}
		for _, last := range t.Reachable(q) {
			o.spent += 1 + len(t.solution.next[t.base(last).Index()])
			exit(last)
		}
		slices.Sort(ends)
		return slices.Compact(ends)
	})
}

func memo[K comparable, V any](m map[K]V, key K, compute func() V) V {
	v, ok := m[key]
	if !ok {
		v = compute()
		m[key] = v
	}
	return v
}

// A numbering gives each distinct set a number, and the empty set zero.
type numbering[T ~int32] struct {
	keys register[string]
	sets [][]T
}

func (n *numbering[T]) number(set []T) int32 {
	if len(set) == 0 {
		return 0
	}
	slices.Sort(set)
	set = slices.Compact(set)
	i := n.keys.number(pack(set))
	if i == len(n.sets) {
		n.sets = append(n.sets, slices.Clone(set))
	}
	return int32(i + 1)
}

func (n *numbering[T]) set(number int32) []T {
	if number == 0 {
		return nil
	}
	return n.sets[number-1]
}
