package unql

import "github.com/pfgrep/pfgrep/constraint/labels"

// An expression stands for a node. It is one of the types down to let.
type expression any

type (
	// A variable is the index of a slot.
	variable int
	// A constant is an index in the program's.
	constant struct {
		index    int
		isNumber bool
	}
	arithmetic struct {
		operator    string
		left, right expression
	}
	singleton struct{ label, content expression }
	union     []expression
	choice    struct {
		condition       condition
		then, otherwise expression
	}
	query struct {
		template expression
		where    []any // each a binding or a condition
		// dependsOn is nil unless the template has a query too, and so is worth doing once for equal values.
		dependsOn []variable
	}
	call struct {
		name     string
		at       int
		argument expression
		// These are known once the whole let is read.
		closure  variable
		function *function
	}
	let struct {
		closure   variable
		functions []*function
		body      expression
	}
)

const db variable = 0

type function struct {
	name    string
	at      int
	clauses []*clause
}

// A clause has an entry for an edge, or else a pattern for an atom.
type clause struct {
	edge *entry
	atom *pattern
	body expression
}

type binding struct {
	pattern *pattern
	source  expression
}

// A pattern asks for an atom, or else may bind a variable and ask for some edges.
type pattern struct {
	binds   *capture
	atom    *constant
	entries []*entry
}

// A capture is an occurrence of a variable, which must equal some that are bound before it.
type capture struct {
	slot   variable
	equals []variable
}

// An entry has a path, or a variable for one label.
type entry struct {
	path    *labels.Path
	label   *capture
	content *pattern
	keys    []key
}

// A key is a way to find the matches of an entry by the value of a variable from before it.
type key struct {
	known variable
	down  []*entry // from that entry's target to the capture
	label bool
}

// A condition is one of these types.
type condition any

type (
	comparison struct {
		operator    string
		left, right expression
	}
	predicate struct {
		name     string
		argument expression
	}
	negation    struct{ condition }
	conjunction []condition
	disjunction []condition
)
