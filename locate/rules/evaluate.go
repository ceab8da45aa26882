package rules

import (
	"fmt"
	"slices"

	"github.com/pfgrep/pfgrep/constraint"
	"github.com/pfgrep/pfgrep/locate/internal/graph"
)

// An evaluation is a program at work on one graph after another.
type evaluation struct {
	*Program
	graph.Graph
	walker graph.Walker
	paths  paths

	relations map[string]*relation
	tables    []*linkTable
	plans     []*plan
	bound     []datum
	cells     []datum
}

func newEvaluation(p *Program) *evaluation {
	e := &evaluation{Program: p, relations: map[string]*relation{"root": {width: 1}, "atomic": {width: 2}}}
	e.Namespaces = p.namespaces
	e.walker = graph.Walker{Graph: &e.Graph, Members: e.Members}
	for _, r := range p.rules {
		e.relations[r.head.predicate] = &relation{width: len(r.head.arguments)}
	}
	for _, r := range p.rules {
		if r.impossible {
			continue
		}
		tables, before := make([]*linkTable, len(r.body)), len(e.plans)
		for i, a := range r.body {
			if a.predicate == "link" {
				tables[i] = newLinkTable(r, a.arguments[2])
				e.tables = append(e.tables, tables[i])
			}
		}
		for i, a := range r.body {
			if builtIn[a.predicate] == nil {
				e.plans = append(e.plans, e.newPlan(r, tables, i))
			}
		}
		if len(e.plans) == before {
			e.plans = append(e.plans, e.newPlan(r, tables, -1))
		}
	}
	return e
}

// evaluate fills the relations. Unless the graph has shared nodes, it is a tree.
func (e *evaluation) evaluate(shared bool) {
	if e.walker.Shared = shared; shared {
		e.refuseCycles()
	}
	e.paths = paths{steps: append(e.paths.steps[:0], pathStep{})}
	for _, r := range e.relations {
		r.clear()
	}
	for _, t := range e.tables {
		t.clear()
		t.filled, t.complete = slices.Grow(t.filled[:0], e.Len())[:e.Len()], false
		clear(t.filled)
	}
	e.relations["root"].add(e.Budget, datumOf(nodeSort, graph.Root))
	for _, p := range e.plans {
		p.solved = nil
	}
	for round, grown := 0, true; grown; round++ {
		for _, p := range e.plans {
			if recursive := len(p.steps) > 0 && p.steps[0].onlyNew; !recursive && round == 0 || recursive && p.steps[0].relation.seen < p.steps[0].relation.fresh {
				e.start(p)
			}
		}
		grown = false
		for _, r := range e.relations {
			r.seen, r.fresh, grown = r.fresh, r.size, grown || r.size > r.fresh
		}
	}
}

func (e *evaluation) refuseCycles() {
	for _, r := range e.rules {
		for _, a := range r.body {
			if a.predicate != "link" || r.variables[a.arguments[2]].name == "" {
				continue
			} else if !slices.Contains(graph.Cyclic(e.Len(), e.Members), true) {
				return
			}
			v := r.variables[a.arguments[2]]
			constraint.Fail(constraint.Errorf(constraint.Unsupported, e.source, v.at, "not supported: the path variable %s on a graph with a cycle, "+
				"which has endless paths; write a regular path in its place, as in link(X, Y, a.b*)", v.name))
		}
	}
}

func (e *evaluation) start(p *plan) {
	e.bound = slices.Grow(e.bound[:0], len(p.variables))[:len(p.variables)]
	for v, about := range p.variables {
		if about.constant != nil {
			e.bound[v] = datumOf(valueSort, graph.Intern(&e.Graph, *about.constant))
		}
	}
	e.join(p, 0)
}

func (e *evaluation) join(p *plan, depth int) {
	if e.Budget.Step(); depth == len(p.steps) {
		e.derive(p)
		return
	}
	s := &p.steps[depth]
	switch r := s.relation; {
	case s.predicate == "atomic" && s.known[0]:
		if from := e.bound[s.arguments[0]]; from.sort() == nodeSort {
			for _, m := range e.Members(graph.Node(from.number())) {
				if m.To == graph.Atom {
					e.try(p, depth, []datum{from, datumOf(valueSort, m.Symbol)})
				}
			}
		}
		return
	case s.predicate == "atomic" && r.size == 0:
		e.listAtoms(r)
	case s.table != nil && s.known[0]:
		e.fillFrom(s.table, e.bound[s.arguments[0]])
	case s.table != nil && !s.table.complete:
		for n := range graph.Node(e.Len()) {
			e.fillFrom(s.table, datumOf(nodeSort, n))
		}
		s.table.complete = true
	}
	if r := s.relation; s.index != nil {
		for row := r.first(e.Budget, s.index, func(column int) datum { return e.bound[s.arguments[column]] }); row >= 0; row = s.index.after(row) {
			e.try(p, depth, r.row(row))
		}
	} else {
		from, to := 0, r.size
		if s.onlyNew {
			from, to = r.seen, r.fresh
		}
		for row := from; row < to; row++ {
			e.try(p, depth, r.row(row))
		}
	}
}

func (e *evaluation) listAtoms(r *relation) {
	for n := range graph.Node(e.Len()) {
		for _, m := range e.Members(n) {
			if m.To == graph.Atom {
				r.add(e.Budget, datumOf(nodeSort, n), datumOf(valueSort, m.Symbol))
			}
		}
	}
}

// try goes on with one row for a step.
func (e *evaluation) try(p *plan, depth int, row []datum) {
	s := &p.steps[depth]
	for column, v := range s.arguments {
		if !s.known[column] {
			e.bound[v] = row[column]
		} else if e.bound[v] != row[column] {
			return
		}
	}
	if !slices.ContainsFunc(s.checks, func(c restriction) bool { return !e.holds(c) }) {
		e.join(p, depth+1)
	}
}

func (e *evaluation) derive(p *plan) {
	if p.solver != nil && !e.solvable(p) {
		return
	}
	e.cells = e.cells[:0]
	for _, v := range p.head.arguments {
		e.cells = append(e.cells, e.bound[v])
	}
	if !p.target.has(e.Budget, p.unique, e.cells) {
		p.target.add(e.Budget, e.cells...)
	}
}

// solvable reports whether the variables that only constraints have can be given paths.
func (e *evaluation) solvable(p *plan) bool {
	given := p.solver.variables[:p.solver.given]
	var key []byte
	for _, v := range given {
		key = fmt.Append(key, e.bound[v], ",")
	}
	found, known := p.solved[string(key)]
	if known {
		return found
	}
	words := make([][]string, len(given))
	for i, v := range given {
		var isPath bool
		if words[i], isPath = e.term([]int{v}); !isPath {
			return false
		}
	}
	if found = p.solver.solvable(words, func() { e.Budget.Step() }); p.solved == nil {
		p.solved = map[string]bool{}
	}
	e.Budget.Spend(64)
	p.solved[string(key)] = found
	return found
}
