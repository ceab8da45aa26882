package mso

import (
	"fmt"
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

	exits    []exit
	plain    []bool // the forest states that occur without any marked node
	contents map[string]constraint.Formula
	trees    map[string]constraint.Formula
	pending  []func()
}

// An exit is the automaton's Exit for one class of nodes that fill some columns.
type exit struct {
	class   int
	columns constraint.Columns
	trees   []int // by forest state
}

// Sets can multiply. Past this many, further ones are made of single tree states.
const maxSets = 64

// readBack returns the formula for the nodes whose content b accepts, with the
// nodes that are marked with columns as targets.
func readBack(c *compiler, b *pfa.BottomUp, columns []variable, fills func(constraint.Columns) constraint.Formula) constraint.Formula {
	r := &reading{compiler: c, automaton: b, fills: fills, contents: map[string]constraint.Formula{}, trees: map[string]constraint.Formula{}}
	r.listExits(columns)
	r.findPlain()
	document := r.content(members(b.States(), b.Final))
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

func (r *reading) listExits(columns []variable) {
	marked := map[constraint.Columns]bool{}
	for _, a := range append([]pfa.Letter{nil}, r.Letters(r.automaton)...) {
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
		for class := range r.classes {
			e, letter := exit{class, filled, make([]int, r.automaton.States())}, r.letter(class, marks)
			for q := range e.trees {
				e.trees[q] = r.automaton.Exit(q, letter)
			}
			r.Spend(len(e.trees))
			r.exits = append(r.exits, e)
		}
	}
}

func (r *reading) findPlain() {
	b := r.automaton
	r.plain = members(b.States(), func(q int) bool { return q == 0 })
	trees := make([]bool, b.Trees())
	for grown := true; grown; {
		r.Spend(b.States() * (b.Trees() + len(r.classes)) / 16)
		grown = false
		for q := range r.plain {
			if !r.plain[q] {
				continue
			}
			for _, e := range r.exits[:len(r.classes)] {
				grown, trees[e.trees[q]] = grown || !trees[e.trees[q]], true
			}
			for p, occurs := range trees {
				if next := b.Comb(q, p); occurs && !r.plain[next] {
					r.plain[next], grown = true, true
				}
			}
		}
	}
}

// content returns the formula for the nodes whose content ends in one of some states.
func (r *reading) content(ends []bool) constraint.Formula {
	r.Spend(len(ends))
	switch {
	case !slices.Contains(ends, true):
		return constraint.False
	case slices.Equal(ends, r.plain):
		return constraint.True
	}
	key := fmt.Sprint(ends)
	if _, ok := r.contents[key]; !ok {
		r.contents[key] = r.system.Content(r.forests(ends))
	}
	return r.contents[key]
}

// forests makes a variable for each block of states that lead into ends by the same
// forests, and returns that of the start state.
func (r *reading) forests(ends []bool) constraint.Forest {
	b, s := r.automaton, r.system
	blocks := make([]int32, b.States()+1) // the last is for a state that leads nowhere
	for q, end := range ends {
		if end {
			blocks[q] = 1
		}
	}
	successor := func(q, p int) int {
		if q == b.States() {
			return q
		}
		return b.Comb(q, p)
	}
	for count, before := 1, 0; count != before; {
		r.Spend(b.States() * (b.Trees() + 16) / 4)
		before, count = count, pfa.Refine(blocks, func(q int, row []int32) []int32 {
			for p := range b.Trees() {
				row = append(row, blocks[successor(q, p)])
			}
			return row
		})
	}
	variables := map[int32]constraint.Forest{}
	var variable func(q int) constraint.Forest
	variable = func(q int) constraint.Forest {
		y, ok := variables[blocks[q]]
		if !ok {
			y = s.NewForest("")
			if variables[blocks[q]] = y; ends[q] {
				s.AddEmpty(y)
			}
			r.pending = append(r.pending, func() { r.define(q, blocks, variable) })
		}
		return y
	}
	return variable(0)
}

func (r *reading) define(q int, blocks []int32, variable func(int) constraint.Forest) {
	b, s := r.automaton, r.system
	successors := []int{q}
	for p := range b.Trees() {
		successors = append(successors, b.Comb(q, p))
	}
	done := map[int32]bool{blocks[b.States()]: true}
	for _, next := range successors {
		if !done[blocks[next]] {
			done[blocks[next]] = true
			r.Spend(400 + b.Trees())
			trees := members(b.Trees(), func(p int) bool { return blocks[b.Comb(q, p)] == blocks[next] })
			s.Add(variable(q), s.And(r.tree(trees, next == q), s.Rest(variable(next))))
		}
	}
}

// tree returns the formula for the nodes that end in one of some tree states and,
// if unseen is set, for those that the automaton does not see.
func (r *reading) tree(trees []bool, unseen bool) constraint.Formula {
	key := fmt.Sprint(trees, unseen)
	if f, ok := r.trees[key]; ok {
		return f
	}
	s := r.system
	conditions := map[class]constraint.Formula{}
	for _, e := range r.exits {
		f := r.contentFor(e, trees)
		if e.columns != 0 && f != constraint.False {
			f = s.And(f, r.fills(e.columns))
		}
		conditions[r.classes[e.class]] = s.Or(conditions[r.classes[e.class]], f)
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

// contentFor returns the condition on the content of a node for which e gives one of trees.
func (r *reading) contentFor(e exit, trees []bool) constraint.Formula {
	if r.names[r.classes[e.class].name].Kind != constraint.Element {
		if trees[e.trees[0]] {
			return constraint.True
		}
		return constraint.False
	}
	ends := members(len(e.trees), func(q int) bool { return trees[e.trees[q]] })
	if _, known := r.contents[fmt.Sprint(ends)]; known || len(r.contents) < maxSets || slices.Equal(ends, r.plain) {
		return r.content(ends)
	}
	var ways []constraint.Formula
	for p, wanted := range trees {
		if wanted {
			ways = append(ways, r.content(members(len(e.trees), func(q int) bool { return e.trees[q] == p })))
		}
	}
	return r.system.Or(ways...)
}
