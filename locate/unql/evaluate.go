package unql

import (
	"encoding/binary"
	"math"
	"slices"
	"strconv"

	"github.com/pfgrep/pfgrep/constraint"
	"github.com/pfgrep/pfgrep/locate/internal/graph"
	"github.com/pfgrep/pfgrep/locate/internal/reshape"
)

type (
	node   = graph.Node
	member = graph.Member
)

// included is the symbol of a member that stands for all members of its target.
const included graph.Symbol = -1

// An evaluation adds the nodes of a result to the graph of its input.
//
// A call only makes a node for its result, whose members are worked out when they are asked for.
// So recursion needs no stack, and on a cycle it comes back to a node that it has made.
type evaluation struct {
	*Program
	graph.Graph
	walker graph.Walker

	slots     []node // for a let, the slot has an index in closures
	stack     []member
	atoms     []node // by symbol, or zero
	constants []node
	closures  [][]node
	results   map[application]node
	owed      map[node]application // for the results without members yet
	states    []state              // by node
	indexes   map[source]*index
	forcing   int
}

type application struct {
	function          *function
	closure, argument node
}

type state uint8

const (
	plain state = iota
	owed
	underWay
	including // some of its members are included
)

func newEvaluation(p *Program) *evaluation {
	e := &evaluation{Program: p}
	e.Namespaces = p.namespaces
	e.walker = graph.Walker{Graph: &e.Graph, Members: e.members, Shared: true}
	return e
}

func (e *evaluation) evaluate() node {
	e.slots, e.stack, e.atoms, e.closures, e.states = make([]node, e.Program.slots), e.stack[:0], e.atoms[:0], e.closures[:0], e.states[:0]
	e.results, e.owed, e.indexes, e.constants = map[application]node{}, map[node]application{}, map[source]*index{}, e.constants[:0]
	for _, text := range e.Program.constants {
		e.constants = append(e.constants, e.atom(graph.Intern(&e.Graph, text)))
	}
	return e.node(e.body)
}

func (e *evaluation) atom(s graph.Symbol) node {
	for int(s) >= len(e.atoms) {
		e.atoms = append(reshape.Grow(e.atoms, 1), 0)
	}
	if e.atoms[s] == 0 {
		e.atoms[s] = e.Add(member{Symbol: s, To: graph.Atom})
	}
	return e.atoms[s]
}

func (e *evaluation) state(n node) *state {
	for int(n) >= len(e.states) {
		e.states = append(reshape.Grow(e.states, 1), plain)
	}
	return &e.states[n]
}

func (e *evaluation) node(x expression) node {
	switch x := x.(type) {
	case variable:
		return e.slots[x]
	case *constant:
		return e.constants[x.index]
	case *arithmetic:
		number := e.number(x)
		if math.IsNaN(number) || math.IsInf(number, 0) {
			return e.Add()
		}
		if number != math.Trunc(number) { // fifteen digits leave out the noise of binary fractions
			number, _ = strconv.ParseFloat(strconv.FormatFloat(number, 'g', 15, 64), 64)
		}
		return e.atom(graph.Intern(&e.Graph, strconv.FormatFloat(number+0, 'f', -1, 64)))
	case *call:
		return e.apply(application{x.function, e.slots[x.closure], e.node(x.argument)})
	}
	from := len(e.stack)
	e.push(x)
	return e.pop(e.Add(), from)
}

// pop gives a node the members on the stack from an index on.
func (e *evaluation) pop(n node, from int) node {
	e.Set(n, e.stack[from:])
	if *e.state(n) = plain; slices.ContainsFunc(e.stack[from:], func(m member) bool { return m.Symbol == included }) {
		*e.state(n) = including
	}
	e.Budget.Spend(-8 * (len(e.stack) - from))
	e.stack = e.stack[:from]
	return n
}

func (e *evaluation) add(m member) {
	e.Budget.Spend(8)
	e.stack = append(reshape.Grow(e.stack, 1), m)
}

// push puts the members of an expression on the stack.
func (e *evaluation) push(x expression) {
	switch x := x.(type) {
	case union:
		for _, part := range x {
			e.push(part)
		}
	case *singleton:
		if label, ok := e.value(e.node(x.label)); ok {
			e.add(member{Symbol: label, To: e.node(x.content)})
		}
	case *choice:
		if e.holds(x.condition) {
			e.push(x.then)
		} else {
			e.push(x.otherwise)
		}
	case *query:
		var done map[string]bool
		if x.dependsOn != nil {
			done = map[string]bool{}
		}
		e.where(x, 0, done)
	case *let:
		e.Budget.Spend(32 + 4*len(e.slots))
		e.slots[x.closure] = node(len(e.closures))
		e.closures = append(e.closures, slices.Clone(e.slots))
		e.push(x.body)
	default:
		e.add(member{Symbol: included, To: e.node(x)})
	}
}

// isNew reports whether the template has not had the values of its variables yet.
func (e *evaluation) isNew(q *query, done map[string]bool) bool {
	var key []byte
	for _, v := range q.dependsOn {
		n := e.slots[v]
		if members := e.Members(n); len(members) == 1 && members[0].To == graph.Atom {
			n = e.atom(members[0].Symbol)
		}
		key = binary.AppendUvarint(key, uint64(n))
	}
	before := len(done)
	done[string(key)] = true
	e.Budget.Spend(48 * (len(done) - before))
	return len(done) > before
}

func (e *evaluation) where(q *query, i int, done map[string]bool) {
	if e.Budget.Step(); i == len(q.where) {
		if done == nil || e.isNew(q, done) {
			e.push(q.template)
		}
	} else if b, binds := q.where[i].(binding); binds {
		e.match(b.pattern, e.node(b.source), func() { e.where(q, i+1, done) })
	} else if e.holds(q.where[i]) {
		e.where(q, i+1, done)
	}
}

func (e *evaluation) apply(a application) node {
	n, known := e.results[a]
	if !known {
		e.Budget.Spend(96)
		n = e.Add()
		e.results[a], e.owed[n], *e.state(n) = n, a, owed
	}
	return n
}

// force works out the members of a result, as far as its own clauses give them.
func (e *evaluation) force(n node) {
	if s := *e.state(n); s == plain || s == including {
		return
	}
	a := e.owed[n]
	if *e.state(n) == underWay {
		constraint.Fail(constraint.Errorf(constraint.Unsupported, e.source, a.function.at, "this is not structural recursion: %s looks into its own result", a.function.name))
	}
	e.forcing++
	e.Budget.Nest(e.forcing)
	outer, from := e.slots, len(e.stack)
	e.slots, *e.state(n) = slices.Clone(e.closures[a.closure]), underWay
	for _, m := range e.members(a.argument) {
		for _, c := range a.function.clauses {
			if e.tryClause(c, m) {
				break
			}
		}
	}
	e.pop(n, from)
	delete(e.owed, n)
	e.slots, e.forcing = outer, e.forcing-1
}

func (e *evaluation) tryClause(c *clause, m member) (matched bool) {
	body := func() {
		matched = true
		e.push(c.body)
	}
	if m.To == graph.Atom && c.atom != nil {
		e.match(c.atom, e.atom(m.Symbol), body)
	} else if m.To != graph.Atom && c.edge != nil && e.admits(c.edge, m) {
		e.matchEdge(c.edge, m, body)
	}
	return matched
}

// members returns those of a node, with none that is included.
func (e *evaluation) members(n node) []member {
	if *e.state(n) == plain {
		return e.Members(n)
	} else if e.force(n); *e.state(n) == plain {
		return e.Members(n)
	}
	var all []member
	seen := map[node]bool{n: true}
	for pending := [][]member{e.Members(n)}; len(pending) > 0; {
		rest := &pending[len(pending)-1]
		if len(*rest) == 0 {
			pending = pending[:len(pending)-1]
			continue
		}
		m := (*rest)[0]
		if *rest = (*rest)[1:]; m.Symbol != included {
			all = append(all, m)
		} else if !seen[m.To] {
			e.force(m.To)
			seen[m.To], pending = true, append(pending, e.Members(m.To))
		}
	}
	e.Set(n, all)
	*e.state(n) = plain
	return e.Members(n)
}
