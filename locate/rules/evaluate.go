package rules

import (
	"encoding/binary"
	"slices"

	"github.com/pfgrep/pfgrep/constraint"
	"github.com/pfgrep/pfgrep/locate/internal/graph"
)

// An evaluation derives the tuples of a program, for one graph after another.
// Its methods give up by [constraint.Fail].
type evaluation struct {
	program *Program
	graph.Graph
	walker graph.Walker
	paths  pathTable

	relations  map[string]*relation // by predicate, for all but link
	linkTables []*linkTable
	plans      []*plan

	values []datum // by variable of the rule at hand
	tuple  []datum // a buffer that is reused
}

func newEvaluation(p *Program) *evaluation {
	e := &evaluation{program: p, relations: map[string]*relation{}}
	e.Namespaces = p.namespaces
	e.walker = graph.Walker{Graph: &e.Graph, Members: e.Members}
	for _, predicate := range []string{rootPredicate, atomicPredicate} {
		e.relations[predicate] = &relation{width: len(builtIn[predicate])}
	}
	for _, r := range p.rules {
		e.relations[r.head.predicate] = &relation{width: len(r.head.arguments)}
	}
	for _, r := range p.rules {
		if !r.impossible {
			e.addPlans(r)
		}
	}
	return e
}

// evaluate fills the relations for the present graph. Unless shared is set, that must be a tree.
func (e *evaluation) evaluate(shared bool) {
	e.walker.Shared = shared
	if shared {
		e.refuseEndlessPaths()
	}
	e.reset()
	e.relations[rootPredicate].add(e.Budget, nodeDatum(graph.Root))
	for round, grown := 0, true; grown; round++ {
		for _, p := range e.plans {
			if p.isDue(round) {
				e.runPlan(p)
			}
		}
		grown = false
		for _, r := range e.relations {
			r.endRound()
			grown = grown || r.hasDelta()
		}
	}
}

// reset forgets all about the last graph.
func (e *evaluation) reset() {
	e.paths.reset()
	for _, r := range e.relations {
		r.clear()
	}
	for _, t := range e.linkTables {
		t.reset(e.Len())
	}
	for _, p := range e.plans {
		p.solved = nil
	}
}

// refuseEndlessPaths fails if a link has a variable for its path, and the graph has a cycle.
func (e *evaluation) refuseEndlessPaths() {
	if path := e.program.firstPathVariable(); path != nil && e.HasCycle() {
		constraint.Fail(constraint.Errorf(constraint.Unsupported, e.program.source, path.at,
			"not supported: the path variable %s on a graph with a cycle, which has endless paths; "+
				"write a regular path in its place, as in link(X, Y, a.b*)", path.name))
	}
}

// firstPathVariable returns the first variable with a name that is the path of a link, or nil.
func (p *Program) firstPathVariable() *variable {
	for _, r := range p.rules {
		for _, a := range r.body {
			if a.predicate == linkPredicate && r.variables[a.arguments[pathColumn]].name != "" {
				return &r.variables[a.arguments[pathColumn]]
			}
		}
	}
	return nil
}

func (e *evaluation) runPlan(p *plan) {
	e.values = slices.Grow(e.values[:0], len(p.variables))[:len(p.variables)]
	for v, about := range p.variables {
		if about.constant != nil {
			e.values[v] = valueDatum(graph.Intern(&e.Graph, *about.constant))
		}
	}
	e.join(p, 0)
}

// join derives the head of a plan for each way to meet its steps from an index on.
func (e *evaluation) join(p *plan, stepIndex int) {
	e.Budget.Step()
	if stepIndex == len(p.steps) {
		e.derive(p)
		return
	}
	s := &p.steps[stepIndex]
	if s.predicate == atomicPredicate && s.isBound[0] {
		e.joinAtomsOf(e.values[s.arguments[0]], p, stepIndex)
		return
	}

	e.fillBuiltIn(s)
	rows := s.relation
	if s.index != nil {
		cell := func(column int) datum { return e.values[s.arguments[column]] }
		for row := rows.firstRow(e.Budget, s.index, cell); row != noRow; row = s.index.after(row) {
			e.joinRow(rows.row(row), p, stepIndex)
		}
		return
	}
	from, to := 0, rows.size
	if s.deltaOnly {
		from, to = rows.deltaStart, rows.deltaEnd
	}
	for row := from; row < to; row++ {
		e.joinRow(rows.row(row), p, stepIndex)
	}
}

// joinAtomsOf is join for a step atomic(X, V) in which X is bound. It needs no table, as the graph has the rows.
func (e *evaluation) joinAtomsOf(owner datum, p *plan, stepIndex int) {
	if owner.sort() != nodeSort {
		return
	}
	for _, m := range e.Members(owner.node()) {
		if m.IsAtom() {
			e.joinRow([]datum{owner, valueDatum(m.Symbol)}, p, stepIndex)
		}
	}
}

// joinRow goes on with the join if a row agrees with the bound variables of a step and passes its checks.
func (e *evaluation) joinRow(row []datum, p *plan, stepIndex int) {
	s := &p.steps[stepIndex]
	for column, v := range s.arguments {
		if !s.isBound[column] {
			e.values[v] = row[column]
		} else if e.values[v] != row[column] {
			return
		}
	}
	for _, c := range s.checks {
		if !e.holds(c) {
			return
		}
	}
	e.join(p, stepIndex+1)
}

// fillBuiltIn adds the rows of link or atomic that a step needs. Those are listed only on demand.
func (e *evaluation) fillBuiltIn(s *step) {
	switch {
	case s.links != nil && s.isBound[sourceColumn]:
		if source := e.values[s.arguments[sourceColumn]]; source.sort() == nodeSort {
			s.links.fillFrom(source.node(), &e.walker, &e.paths)
		}
	case s.links != nil:
		s.links.fillAll(&e.walker, &e.paths)
	case s.predicate == atomicPredicate && s.relation.size == 0:
		e.listAtoms(s.relation)
	}
}

func (e *evaluation) listAtoms(atoms *relation) {
	for n := range graph.Node(e.Len()) {
		for _, m := range e.Members(n) {
			if m.IsAtom() {
				atoms.add(e.Budget, nodeDatum(n), valueDatum(m.Symbol))
			}
		}
	}
}

// derive adds the head of a plan whose body is met, unless that is known.
func (e *evaluation) derive(p *plan) {
	if p.solver != nil && !e.isSolvable(p) {
		return
	}
	e.tuple = e.tuple[:0]
	for _, v := range p.head.arguments {
		e.tuple = append(e.tuple, e.values[v])
	}
	if !p.target.has(e.Budget, p.unique, e.tuple) {
		p.target.add(e.Budget, e.tuple...)
	}
}

// isSolvable reports whether there are paths for the variables that only the constraints of a plan have.
func (e *evaluation) isSolvable(p *plan) bool {
	given := p.solver.variables[:p.solver.givenCount]
	var key []byte
	for _, v := range given {
		key = binary.LittleEndian.AppendUint32(key, uint32(e.values[v]))
	}
	if solvable, known := p.solved[string(key)]; known {
		return solvable
	}

	words := make([][]string, len(given))
	for i, v := range given {
		word, isPath := e.wordOf([]int{v})
		if !isPath {
			return false
		}
		words[i] = word
	}
	solvable := p.solver.isSolvable(words, e.Budget.Step)
	e.Budget.Spend(solvedBytes)
	if p.solved == nil {
		p.solved = map[string]bool{}
	}
	p.solved[string(key)] = solvable
	return solvable
}

// wordOf returns the labels of a term. It fails if a derived predicate has given a variable something else than a path.
func (e *evaluation) wordOf(term []int) (word []string, ok bool) {
	for _, v := range term {
		if e.values[v].sort() != pathSort {
			return nil, false
		}
		word = e.paths.appendLabels(word, e.values[v].path(), &e.Graph)
	}
	return word, true
}

// holds checks a constraint whose variables are all bound.
func (e *evaluation) holds(c pathConstraint) bool {
	left, leftOK := e.wordOf(c.left)
	right, rightOK := e.wordOf(c.right)
	switch {
	case !leftOK || !rightOK:
		return false
	case c.operator == prefix:
		return len(left) < len(right) && isPrefix(left, right)
	case c.operator == equals:
		return slices.Equal(left, right)
	case c.operator == diverges:
		return !isPrefix(left, right) && !isPrefix(right, left)
	}
	matcher := e.walker.Matcher(c.language)
	state := matcher.Start()
	for _, label := range left {
		state, _ = matcher.Step(state, matcher.Symbol(label))
	}
	return matcher.Final(state)
}

// isPrefix reports whether a list begins with a part, which may be all of it.
func isPrefix[T comparable](part, list []T) bool {
	return len(part) <= len(list) && slices.Equal(part, list[:len(part)])
}
