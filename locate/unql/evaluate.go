package unql

import (
	"encoding/binary"
	"slices"

	"github.com/pfgrep/pfgrep/locate/internal/graph"
	"github.com/pfgrep/pfgrep/locate/internal/reshape"
)

type (
	node   = graph.Node
	member = graph.Member
)

// included is the symbol of a member that stands for all members of its target. It is the paper's
// ε-edge, and lets a union be built without looking into its parts.
const included graph.Symbol = -1

// These are the bytes that the budget is charged. Those for entries in maps are estimates.
const (
	memberBytes      = 8
	slotBytes        = 4
	closureBytes     = 32  // without its slots
	applicationBytes = 96  // in two maps
	instanceBytes    = 48  // for the values with which a template has been evaluated
	indexBytes       = 96  // without its members
	groupedBytes     = 64  // for a member in a group of an index
	reducedNodeBytes = 160 // for a node of a result in all the tables of reduce, without its members
)

// An evaluation adds the nodes of a query's value to the graph of its input, for one input after another.
// Its methods give up by [constraint.Fail].
type evaluation struct {
	program *Program
	graph.Graph
	walker graph.Walker

	slots     []node   // by variable; the slot of a let has an index in closures
	stack     []member // the members of the nodes that are being built
	atoms     []node   // by symbol: the node with only that atom, or zero if there is none yet
	constants []node
	indexes   map[entryAt]*index

	// These serve the calls of functions; see recursion.go.
	closures [][]node // the slots as they were at each let
	results  map[application]node
	thunks   map[node]application // the results that have no members yet
	states   []nodeState          // by node
	forcing  int                  // how many thunks are being forced
}

func newEvaluation(p *Program) *evaluation {
	e := &evaluation{program: p}
	e.Namespaces = p.namespaces
	e.walker = graph.Walker{Graph: &e.Graph, Members: e.members, Shared: true}
	return e
}

// evaluate returns the value of the program on the graph that has just been loaded.
func (e *evaluation) evaluate() node {
	e.slots = make([]node, e.program.slotCount)
	e.slots[db] = graph.Root
	e.stack = e.stack[:0]
	e.atoms = e.atoms[:0]
	e.indexes = map[entryAt]*index{}
	e.closures = e.closures[:0]
	e.results = map[application]node{}
	e.thunks = map[node]application{}
	e.states = e.states[:0]

	e.constants = e.constants[:0]
	for _, text := range e.program.constants {
		e.constants = append(e.constants, e.atom(graph.Intern(&e.Graph, text)))
	}
	return e.node(e.program.body)
}

// atom returns the node whose only member is an atom. It is the same node for the same symbol.
func (e *evaluation) atom(s graph.Symbol) node {
	for int(s) >= len(e.atoms) {
		e.atoms = append(reshape.Grow(e.atoms, 1), 0)
	}
	if e.atoms[s] == 0 {
		e.atoms[s] = e.Add(member{Symbol: s, To: graph.Atom})
	}
	return e.atoms[s]
}

// node returns the value of an expression.
func (e *evaluation) node(x expression) node {
	switch x := x.(type) {
	case variable:
		return e.slots[x]
	case *constant:
		return e.constants[x.index]
	case *arithmetic:
		return e.numberNode(e.number(x))
	case *call:
		argument := e.node(x.argument)
		return e.apply(application{function: x.function, closure: e.slots[x.closure], argument: argument})
	}
	base := len(e.stack)
	e.pushMembers(x)
	made := e.Add()
	e.popInto(made, base)
	return made
}

func (e *evaluation) push(m member) {
	e.Budget.Spend(memberBytes)
	e.stack = append(reshape.Grow(e.stack, 1), m)
}

// popInto moves the members on the stack from an index on to a node.
func (e *evaluation) popInto(n node, base int) {
	members := e.stack[base:]
	e.Set(n, members)
	state := complete
	if slices.ContainsFunc(members, func(m member) bool { return m.Symbol == included }) {
		state = including
	}
	*e.state(n) = state
	e.Budget.Spend(-memberBytes * len(members))
	e.stack = e.stack[:base]
}

// pushMembers puts the members of an expression's value on the stack.
func (e *evaluation) pushMembers(x expression) {
	switch x := x.(type) {
	case union:
		for _, part := range x {
			e.pushMembers(part)
		}
	case *singleton:
		if label, ok := e.value(e.node(x.label)); ok {
			e.push(member{Symbol: label, To: e.node(x.content)})
		}
	case *choice:
		if e.holds(x.condition) {
			e.pushMembers(x.then)
		} else {
			e.pushMembers(x.otherwise)
		}
	case *query:
		var instances map[string]bool
		if x.dependsOn != nil {
			instances = map[string]bool{}
		}
		e.pushSelected(x, x.where, instances)
	case *let:
		e.Budget.Spend(closureBytes + slotBytes*len(e.slots))
		e.slots[x.closure] = node(len(e.closures))
		e.closures = append(e.closures, slices.Clone(e.slots))
		e.pushMembers(x.body)
	default:
		e.push(member{Symbol: included, To: e.node(x)})
	}
}

// pushSelected pushes the members of a query's template for each way to meet the rest of its where.
// If instances is not nil, it has the values for which the template has been evaluated before.
func (e *evaluation) pushSelected(q *query, rest []wherePart, instances map[string]bool) {
	e.Budget.Step()
	if len(rest) == 0 {
		if instances == nil || e.addInstance(instances, q.dependsOn) {
			e.pushMembers(q.template)
		}
		return
	}
	if b, isBinding := rest[0].(binding); isBinding {
		e.match(b.pattern, e.node(b.source), func() { e.pushSelected(q, rest[1:], instances) })
	} else if e.holds(rest[0]) {
		e.pushSelected(q, rest[1:], instances)
	}
}

// addInstance adds the values of some variables to a set, and reports
// whether they are new there. Nodes with the same one atom count as the same.
func (e *evaluation) addInstance(instances map[string]bool, variables []variable) bool {
	var key []byte
	for _, v := range variables {
		n := e.slots[v]
		if members := e.Members(n); len(members) == 1 && members[0].IsAtom() {
			n = e.atom(members[0].Symbol)
		}
		key = binary.AppendUvarint(key, uint64(n))
	}
	if instances[string(key)] {
		return false
	}
	e.Budget.Spend(instanceBytes)
	instances[string(key)] = true
	return true
}
