package mso

import (
	"slices"

	"github.com/pfgrep/pfgrep/constraint"
	"github.com/pfgrep/pfgrep/pfa"
)

// A reading turns a bottom-up automaton into constraints, from the top down.
//
// A forest variable stands for the forests that lead from some state into a set of
// states, and a formula for the trees that end in a set of tree states. Asking for
// sets keeps each level from working out more than the levels above want to know.
type reading struct {
	*compiler
	automaton *pfa.BottomUp
	fills     func(constraint.Columns) constraint.Formula

	entries []entry
	plain   []bool // the states of the trees without a marked node
	goals   map[string]*goal
	trees   map[string]constraint.Formula
	pending []func()
}

// An entry is the automaton's Entry for one class of nodes that fill some columns.
type entry struct {
	class   class
	columns constraint.Columns
	state   int
}

// A goal is a set of forest states to end in. It has a variable for each block of
// states that lead there by the same forests.
type goal struct {
	ends      []bool
	blocks    []int32 // by state, and last for one that leads nowhere
	variables map[int32]constraint.Forest
	contents  map[int32]constraint.Formula
}

// Sets can multiply. Past this many goals, further ones are for single tree states.
const maxGoals = 64

// readBack returns the formula for the nodes whose content b accepts, with the
// nodes that are marked with columns as targets.
func readBack(c *compiler, b *pfa.BottomUp, columns []variable, fills func(constraint.Columns) constraint.Formula) constraint.Formula {
	r := &reading{compiler: c, automaton: b, fills: fills, goals: map[string]*goal{}, trees: map[string]constraint.Formula{}}
	r.listEntries(columns)
	r.findPlain()
	document := r.content(0, r.goal(members(b.States(), b.Final)))
	for i := 0; i < len(r.pending); i++ {
		r.pending[i]()
	}
	return document
}

func members(n int, has func(int) bool) []bool {
	set := make([]bool, n)
	for i := range set {
		set[i] = has(i)
	}
	return set
}

func (r *reading) listEntries(columns []variable) {
	marked := map[constraint.Columns]bool{}
	for _, a := range append([]pfa.Letter{nil}, r.automaton.Letters()...) {
		var filled constraint.Columns
		var marks []variable
		for i, v := range columns {
			if slices.Contains(a, r.track(v)) {
				filled, marks = filled|1<<i, append(marks, v)
			}
		}
		if marked[filled] {
			continue
		}
		marked[filled] = true
		for i, class := range r.classes {
			r.entries = append(r.entries, entry{class, filled, r.automaton.Entry(r.letter(i, marks))})
		}
	}
}

// afterPlain lists the states that trees without a marked node lead to from some.
func (r *reading) afterPlain(states ...int) []int {
	b := r.automaton
	seen := members(b.States(), func(q int) bool { return slices.Contains(states, q) })
	for i := 0; i < len(states); i++ {
		r.Spend(1 + b.Trees()/16)
		for p, plain := range r.plain {
			if next := b.Comb(states[i], p); plain && !seen[next] {
				states, seen[next] = append(states, next), true
			}
		}
	}
	return states
}

func (r *reading) findPlain() {
	var unmarked []int
	for _, e := range r.entries[:len(r.classes)] {
		unmarked = append(unmarked, e.state)
	}
	r.plain = make([]bool, r.automaton.Trees())
	for grown := true; grown; {
		grown = false
		for _, q := range r.afterPlain(unmarked...) {
			if p := r.automaton.Exit(q); !r.plain[p] {
				r.plain[p], grown = true, true
			}
		}
	}
}

func keyOf(set []bool, flag bool) string {
	key := make([]byte, len(set)/8+1)
	for i, has := range append(slices.Clip(set), flag) {
		if has {
			key[i/8] |= 1 << (i % 8)
		}
	}
	return string(key)
}

func (r *reading) goal(ends []bool) *goal {
	b, key := r.automaton, keyOf(ends, false)
	if r.Spend(len(ends) / 4); r.goals[key] != nil {
		return r.goals[key]
	}
	g := &goal{ends, make([]int32, b.States()+1), map[int32]constraint.Forest{}, map[int32]constraint.Formula{}}
	for q, end := range ends {
		if end {
			g.blocks[q] = 1
		}
	}
	for count, before := 1, 0; count != before; {
		r.Spend(b.States() * (b.Trees() + 16) / 4)
		before, count = count, pfa.Refine(g.blocks, func(q int, row []int32) []int32 {
			for p := range b.Trees() {
				if q < b.States() {
					row = append(row, g.blocks[b.Comb(q, p)])
				} else {
					row = append(row, g.blocks[q])
				}
			}
			return row
		})
	}
	r.goals[key] = g
	return g
}

func (g *goal) isOutOfReach(q int) bool { return g.blocks[q] == g.blocks[len(g.ends)] }

// content returns the formula for the nodes whose content leads from q to a goal.
func (r *reading) content(q int, g *goal) constraint.Formula {
	f, ok := g.contents[g.blocks[q]]
	switch {
	case ok || g.isOutOfReach(q):
	case g.ends[q] && !slices.ContainsFunc(r.afterPlain(q), func(q int) bool { return !g.ends[q] }):
		f = constraint.True
	default:
		f = r.system.Content(r.variable(q, g))
	}
	g.contents[g.blocks[q]] = f
	return f
}

func (r *reading) variable(q int, g *goal) constraint.Forest {
	y, ok := g.variables[g.blocks[q]]
	if !ok {
		y = r.system.NewForest("")
		if g.variables[g.blocks[q]] = y; g.ends[q] {
			r.system.AddEmpty(y)
		}
		r.pending = append(r.pending, func() { r.define(q, g) })
	}
	return y
}

func (r *reading) define(q int, g *goal) {
	b, s := r.automaton, r.system
	successors := []int{q}
	for p := range b.Trees() {
		successors = append(successors, b.Comb(q, p))
	}
	done := map[int32]bool{}
	for _, next := range successors {
		if !done[g.blocks[next]] && !g.isOutOfReach(next) {
			done[g.blocks[next]] = true
			r.Spend(400 + b.Trees())
			trees := members(b.Trees(), func(p int) bool { return g.blocks[b.Comb(q, p)] == g.blocks[next] })
			s.Add(r.variable(q, g), s.And(r.tree(trees, next == q), s.Rest(r.variable(next, g))))
		}
	}
}

// goalsFor returns goals whose union is to end in one of some tree states.
func (r *reading) goalsFor(trees []bool) (goals []*goal) {
	b := r.automaton
	ending := func(wanted func(p int) bool) *goal {
		return r.goal(members(b.States(), func(q int) bool { return b.Exit(q) >= 0 && wanted(b.Exit(q)) }))
	}
	if len(r.goals) < maxGoals || slices.Equal(trees, r.plain) {
		return []*goal{ending(func(p int) bool { return trees[p] })}
	}
	for p, wanted := range trees {
		if wanted {
			goals = append(goals, ending(func(other int) bool { return other == p }))
		}
	}
	return goals
}

// tree returns the formula for the nodes that end in one of some tree states and,
// if unseen is set, for those that the automaton does not see.
func (r *reading) tree(trees []bool, unseen bool) constraint.Formula {
	key := keyOf(trees, unseen)
	if f, ok := r.trees[key]; ok {
		return f
	}
	s, conditions := r.system, map[class]constraint.Formula{}
	for _, g := range r.goalsFor(trees) {
		r.Spend(4 * len(r.entries))
		for _, e := range r.entries {
			f := constraint.False
			if r.names[e.class.name].Kind == constraint.Element {
				f = r.content(e.state, g)
			} else if g.ends[e.state] {
				f = constraint.True
			}
			if e.columns != 0 && f != constraint.False {
				f = s.And(f, r.fills(e.columns))
			}
			conditions[e.class] = s.Or(conditions[e.class], f)
		}
	}
	ways := []constraint.Formula{r.guard(func(c class) bool { return conditions[c] == constraint.True }, unseen)}
	done := map[constraint.Formula]bool{constraint.False: true, constraint.True: true}
	for _, c := range r.classes {
		if f := conditions[c]; !done[f] {
			done[f] = true
			r.Spend(16 * len(r.classes))
			ways = append(ways, s.And(f, r.guard(func(c class) bool { return conditions[c] == f }, false)))
		}
	}
	r.trees[key] = s.Or(ways...)
	return r.trees[key]
}
