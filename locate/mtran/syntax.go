package mtran

import (
	"github.com/pfgrep/pfgrep/constraint"
	"github.com/pfgrep/pfgrep/constraint/mso"
)

// An expression is a variable, a *literal, a *gather or a *visit.
type expression any

// A variable is an index in the scope, which lists the variables of the
// gathers and visits around it, the outermost first. Or it is one of the two below.
type variable int

const (
	root       variable = -1 // the first node on the top level that formulas can see
	wholeInput variable = -2 // all nodes on the top level, for a visit without "from"
)

// A literal makes a new element, attribute or text.
type literal struct {
	kind    constraint.Kind
	name    string       // of an element or an attribute
	content []expression // of an element or an attribute
	text    []byte
	at      int // its offset in the source
}

// A clause is a formula, with the template for each node that meets it. The formula's Columns
// are the variables that it uses. The last of them is the one that the clause binds.
type clause struct {
	*mso.Formula
	number int // among all clauses of the program
	body   []expression
}

func (c *clause) ownVariable() int      { return c.Columns[len(c.Columns)-1] }
func (c *clause) outerVariables() []int { return c.Columns[:len(c.Columns)-1] }

// A gather gives the template of its clause for each node that meets the formula, in document order.
type gather struct{ *clause }

// A visit copies a node, and replaces each node in it that meets a formula by the first such clause's template.
type visit struct {
	from    variable
	clauses []*clause
}
