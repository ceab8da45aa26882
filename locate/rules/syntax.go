package rules

import (
	"slices"

	"github.com/pfgrep/pfgrep/constraint/labels"
)

// A rule is "head :- body || constraints". All its arguments and terms are variables, given by their
// index in variables. A constant or a regular path is a variable without a name. An equality of
// two variables is not kept as a constraint: the two are merged into one.
type rule struct {
	head        atom
	body        []atom
	constraints []pathConstraint
	variables   []variable
	impossible  bool // it makes two different constants equal
}

type atom struct {
	predicate string
	arguments []int
	at        int // its offset in the source
}

// These predicates describe the graph.
const (
	rootPredicate   = "root"   // root(node)
	linkPredicate   = "link"   // link(source, target, path), for a path of at least one edge
	atomicPredicate = "atomic" // atomic(node, value)
)

// builtIn has the sorts of their arguments.
var builtIn = map[string][]sort{
	rootPredicate:   {nodeSort},
	linkPredicate:   {nodeSort, nodeSort, pathSort},
	atomicPredicate: {nodeSort, valueSort},
}

func (a atom) isDerived() bool { return builtIn[a.predicate] == nil }

// These are the columns of link.
const (
	sourceColumn = iota
	targetColumn
	pathColumn
)

type variable struct {
	name     string // empty if it stands for a constant or a regular path
	at       int    // the offset of its first use in the source
	sort     sort
	constant *string // its value, if it stands for one

	merged     bool // another variable has taken its place everywhere
	mergedInto int
}

// A sort is the type of a variable or a datum.
type sort uint8

const (
	anySort sort = iota // for a variable that is only an argument of derived predicates
	nodeSort
	valueSort
	pathSort
)

func (s sort) String() string { return [...]string{"", "a node", "a value", "a path"}[s] }

// A pathConstraint relates two terms, or a term and a regular path.
// A term is some variables whose paths are put one after the other.
type pathConstraint struct {
	operator    operator
	left, right []int
	language    *labels.Path // for within, which has no right term
}

type operator uint8

const (
	within   operator = iota // left is in the language
	prefix                   // left is a proper prefix of right
	diverges                 // neither is a prefix of the other
	equals
)

func (c pathConstraint) variables() []int { return slices.Concat(c.left, c.right) }

// concatenates reports whether a term of c has several variables.
func (c pathConstraint) concatenates() bool { return len(c.left) > 1 || len(c.right) > 1 }

// confines reports whether c says that one variable alone is in a language.
func (c pathConstraint) confines(v int) bool {
	return c.operator == within && slices.Equal(c.left, []int{v})
}

func (r *rule) addVariable(v variable) int {
	r.variables = append(r.variables, v)
	return len(r.variables) - 1
}

// binds reports whether a variable is an argument in the body.
func (r *rule) binds(v int) bool {
	return slices.ContainsFunc(r.body, func(a atom) bool { return slices.Contains(a.arguments, v) })
}

// isRoot reports whether the body has root(v).
func (r *rule) isRoot(v int) bool {
	return slices.ContainsFunc(r.body, func(a atom) bool { return a.predicate == rootPredicate && a.arguments[0] == v })
}

// merge puts one variable in the place of another.
func (r *rule) merge(kept, gone int) {
	if kept == gone {
		return
	}
	survivor, other := &r.variables[kept], &r.variables[gone]
	survivor.sort = max(survivor.sort, other.sort)
	if survivor.constant == nil {
		survivor.constant = other.constant
	} else if other.constant != nil && *survivor.constant != *other.constant {
		r.impossible = true
	}
	other.merged = true
	other.mergedInto = kept
	r.eachUse(func(v *int) {
		if *v == gone {
			*v = kept
		}
	})
}

// eachUse visits each place in which r has a variable.
func (r *rule) eachUse(visit func(v *int)) {
	visitAll := func(list []int) {
		for i := range list {
			visit(&list[i])
		}
	}
	visitAll(r.head.arguments)
	for _, a := range r.body {
		visitAll(a.arguments)
	}
	for _, c := range r.constraints {
		visitAll(c.left)
		visitAll(c.right)
	}
}
