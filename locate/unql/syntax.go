package unql

import "github.com/pfgrep/pfgrep/constraint/labels"

// An expression stands for a node. It is a variable, a union, or a pointer to one of the other types below.
type expression any

type (
	// A variable is the index of a slot, which holds its node while the query runs.
	variable int
	// A constant is an atom. Its index is that of its text among the constants of the program.
	constant struct {
		index    int
		isNumber bool // it is written as a number, and so is compared as one
	}
	// An arithmetic is E + E, or the same with -, * or /.
	arithmetic struct {
		operator    string
		left, right expression
	}
	// A singleton is {label: content}.
	singleton struct{ label, content expression }
	// A union has the members of all its parts. It is written with U, or with commas in braces.
	union []expression
	// A choice is if C then E else E.
	choice struct {
		condition       condition
		then, otherwise expression
	}
	// A query is select E where ….
	query struct {
		template expression
		where    []wherePart
		// dependsOn lists the variables that the template uses, if that has a query of its own. Such a
		// template is costly, so it is evaluated only once for equal values. Otherwise dependsOn is nil.
		dependsOn []variable
	}
	// A call is f(E). Its function and the closure of that are known once the whole let has been read.
	call struct {
		name     string
		at       int // its offset in the source
		argument expression
		function *function
		closure  variable
	}
	// A let defines functions that may call each other.
	let struct {
		closure   variable // a slot for the number of the closure, which saves all slots for the functions
		functions []*function
		body      expression
	}
)

// db is the variable for the input.
const db variable = 0

// A function is applied to each member of its argument, by the first clause that fits.
type function struct {
	name    string
	at      int // its offset in the source
	clauses []*clause
}

// A clause has either an entry for an edge, or a pattern for an atom.
type clause struct {
	edge *entry
	atom *pattern
	body expression
}

// A wherePart is a binding or a condition.
type wherePart any

// A binding is P in E.
type binding struct {
	pattern *pattern
	source  expression
}

// A pattern asks for an atom. Or else it may bind a variable, and may ask for some edges.
// It has both only where [planJoins] has merged two patterns.
type pattern struct {
	atom    *constant
	binds   *capture
	entries []*entry
}

// A capture is one occurrence of a variable in a pattern.
type capture struct {
	slot   variable
	equals []variable // those that are bound before it, and must have the same value
}

// An entry is the "path: P" or "L: P" in the braces of a pattern.
type entry struct {
	path    *labels.Path // nil if there is a label
	label   *capture
	content *pattern
	keys    []joinKey
}

// isStep reports whether the entry leads along exactly one edge.
func (e *entry) isStep() bool { return e.path == nil || e.path.IsStep() }

// A joinKey says that a capture in an entry must equal a variable that is bound
// before that entry. The entry's matches can then be looked up by that variable's value.
type joinKey struct {
	known   variable
	down    []*entry // the entries that lead from the entry's target to the capture
	isLabel bool     // the capture binds the label of the last edge, and not its target
}

// A condition is a *comparison or one of the other types below.
type condition any

type (
	comparison struct {
		operator    string // =, !=, <, <=, > or >=
		left, right expression
	}
	predicate struct {
		name     string // a key of predicates
		argument expression
	}
	negation    struct{ condition }
	conjunction []condition
	disjunction []condition
)
