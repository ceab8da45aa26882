package pfa

import "slices"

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

// An Oracle settles candidates early. Over a complete table it is exact: a verdict is [Undecided] only
// if both fates are possible, taking tests as independent. Over a cache it sees only what follows from
// nodes whose tree state is fixed. It memoises, and belongs to one goroutine.
//
// A run describes each open node as a [Level]. It passes outlooks up from the innermost level with
// [Oracle.Outlook], and contexts down from the outermost with [Oracle.Inner]. Then [Oracle.Verdict]
// can judge a class from its own level alone.
type Oracle struct {
	table *Table

	// These hold the sets that the values of Facts, Outlook and Context stand for.
	facts    setNumbering[fact]
	outlooks setNumbering[Tree]
	contexts setNumbering[prospect]

	// Each of these remembers the results of one method.
	learned  map[[2]int32]Facts // Learn
	informed map[Level]State    // inform
	ends     map[Level][]Tree   // endsFrom
	inner    map[Level]Context  // Inner
	outer    map[Level]Outlook  // Outlook
	verdicts map[Level]Verdict  // Verdict

	spent int // of searchBudget
}

// A fact is the outcome of a test: the test's number, doubled, plus one if it holds.
type fact int32

func newFact(test Test, holds bool) fact {
	if holds {
		return fact(2*test + 1)
	}
	return fact(2 * test)
}

func (f fact) test() Test  { return Test(f / 2) }
func (f fact) holds() bool { return f%2 == 1 }

// A prospect is the verdict on a candidate whose enclosing tree ends in some state. The verdict is in
// the two low bits, so that prospects sort by tree state.
type prospect int32

func newProspect(p Tree, v Verdict) prospect { return prospect(4*p) + prospect(v) }

func (p prospect) tree() Tree       { return Tree(p / 4) }
func (p prospect) verdict() Verdict { return Verdict(p % 4) }

const (
	// searchBudget bounds the transitions that an oracle follows to make use of facts. Past it they are
	// ignored, which can only delay a verdict.
	searchBudget = 1 << 23
	// maxRemembered keeps the maps of an oracle to a few megabytes, at some tens of bytes for an entry.
	maxRemembered = 1 << 16
)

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
	return len(o.learned)+len(o.informed)+len(o.inner)+len(o.outer)+len(o.verdicts) > maxRemembered
}

// Learn returns the known facts together with the outcome of one more test.
func (o *Oracle) Learn(known Facts, test Test, holds bool) Facts {
	f := newFact(test, holds)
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
			if p.isVerdict() || !t.marked(p) {
				continue
			}
			if v := o.Verdict(l, t.Comb(l.State, p)); v != Undecided {
				prospects = append(prospects, newProspect(p, v))
			}
		}
		return Context(o.contexts.number(prospects))
	})
}

// Outlook returns the tree states in which the node of l can still end.
func (o *Oracle) Outlook(l Level) Outlook {
	l.Context = 0
	return memo(o.outer, l, func() Outlook {
		t := o.table
		if t.Complete() {
			return Outlook(o.outlooks.number(slices.DeleteFunc(o.endsAfterChild(l), t.marked)))
		}
		if q := o.inform(l); q&isFixed != 0 {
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
			v |= o.verdictAbove(l.Context, p)
		}
		return v
	})
}

// plainVerdict returns the verdict that a class shows without any analysis.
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

// verdictAbove returns what the levels above, summed up by c, make of a candidate in a tree of state p.
func (o *Oracle) verdictAbove(c Context, p Tree) Verdict {
	if p.isVerdict() {
		return plainVerdict(o.table.states[p].id)
	}
	prospects := o.contexts.set(int32(c))
	i, _ := slices.BinarySearch(prospects, newProspect(p, 0))
	if i < len(prospects) && prospects[i].tree() == p {
		return prospects[i].verdict()
	}
	return Undecided
}

// inform advances the state of l by all that is certain: its facts, and the tree state of its open child.
// It is for a cache, where an outlook has at most one tree state.
func (o *Oracle) inform(l Level) State {
	return memo(o.informed, l, func() State {
		t, q := o.table, l.State
		if l.Child != 0 {
			q = t.Comb(q, o.outlooks.set(int32(l.Child))[0])
		}
		for _, f := range o.facts.set(int32(l.Facts)) {
			if q != Accept && q != Reject {
				q = t.learn(q, f.test(), f.holds())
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

// endsFrom lists the tree states in which a level in state q can end, given some facts about its node.
// The caller must not change the list.
func (o *Oracle) endsFrom(q State, known Facts) []Tree {
	if known == 0 || o.spent > searchBudget {
		return o.table.solution.ends[q.Index()]
	}
	return memo(o.ends, Level{State: q, Facts: known}, func() []Tree {
		return o.searchEnds(q, o.facts.set(int32(known)))
	})
}

// searchEnds takes Exit of every state that can follow q, over the answers that agree with facts.
func (o *Oracle) searchEnds(q State, facts []fact) (ends []Tree) {
	t := o.table
	seen := map[State]bool{}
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
		for _, holds := range [...]bool{true, false} {
			if !slices.Contains(facts, newFact(t.Question(q), !holds)) {
				exit(t.Answer(q, holds))
			}
		}
	}
	for _, last := range t.Reachable(q) {
		o.spent += 1 + len(t.solution.next[t.base(last).Index()])
		exit(last)
	}
	slices.Sort(ends)
	return slices.Compact(ends)
}
