package mtran

import (
	"github.com/pfgrep/pfgrep/locate/internal/reshape"
	"github.com/pfgrep/pfgrep/pfa"
)

// An evaluation fills in templates, once the answers to their formulas are known.
// A node is its index in the tree.
type evaluation struct {
	answers []answers // by clause
	forest  pfa.Forest
	budget  *reshape.Budget

	bound   []int32 // the node of each variable in scope
	nesting int     // how many templates of visits are being filled in
}

// A sink takes a result node by node as it is made, so that no result is held.
// Each node that it begins is followed by its content, and then by a call of end.
type sink interface {
	// beginCopy begins the copy of a node of the input, unless it returns false.
	beginCopy(node int32) bool
	beginLiteral(*literal)
	end()
	// endLine keeps text on the top level from being joined with the text after it.
	endLine()
}

// emit gives a sink the result of a list of expressions.
func (e *evaluation) emit(list []expression, to sink) {
	for _, x := range list {
		switch x := x.(type) {
		case variable:
			e.copyVariable(x, to)
		case *literal:
			to.beginLiteral(x)
			e.emit(x.content, to)
			to.end()
		case *gather:
			e.gather(x.clause, to)
		case *visit:
			e.copyVariable(x.from, &visitor{sink: to, evaluation: e, clauses: x.clauses})
		}
	}
}

func (e *evaluation) gather(c *clause, to sink) {
	own := c.ownVariable()
	isOutermost := own == 0
	hidden := e.bound[own]
	found := &e.answers[c.number]
	tuples := found.find(c.outerVariables(), e.bound)
	for last := found.width - 1; last < len(tuples); last += found.width {
		e.budget.Step()
		e.bound[own] = tuples[last]
		e.emit(c.body, to)
		if isOutermost {
			to.endLine()
		}
	}
	e.bound[own] = hidden
}

func (e *evaluation) copyVariable(v variable, to sink) {
	if v != root && v != wholeInput {
		e.copyNode(e.bound[v], to)
		return
	}
	ends := e.forest.Ends
	for node := int32(1); node < ends[0]; node = ends[node] {
		if v == wholeInput {
			e.copyNode(node, to)
		} else if e.forest.Letters[node] >= 0 { // comments and blank text have no letter
			e.copyNode(node, to)
			return
		}
	}
}

func (e *evaluation) copyNode(node int32, to sink) {
	if !to.beginCopy(node) {
		return
	}
	ends := e.forest.Ends
	for child := node + 1; child < ends[node]; child = ends[child] {
		e.copyNode(child, to)
	}
	to.end()
}

// A visitor is the paper's function vis, as a filter in front of another sink. It replaces each copied
// node that meets a formula by the result of the template, and that result passes through the visitor again.
type visitor struct {
	sink
	evaluation *evaluation
	clauses    []*clause
	// replacing has the nodes whose template is being filled in. They are not replaced again,
	// which is why a visit ends. All other nodes are the paper's set V.
	replacing map[int32]bool
}

func (v *visitor) beginCopy(node int32) bool {
	for _, c := range v.clauses {
		if v.tryClause(c, node) {
			return false
		}
	}
	return v.sink.beginCopy(node)
}

// tryClause replaces a node if it meets the formula of a clause, and reports whether it did. The visitor may be
// called from inside a template, whose variable then has the same index as the clause's and must be kept.
func (v *visitor) tryClause(c *clause, node int32) bool {
	e := v.evaluation
	own := c.ownVariable()
	hidden := e.bound[own]
	e.bound[own] = node
	applies := len(e.answers[c.number].find(c.Columns, e.bound)) > 0 && !v.replacing[node]
	if applies {
		if v.replacing == nil {
			v.replacing = map[int32]bool{}
		}
		v.replacing[node] = true
		e.nesting++
		e.budget.Nest(e.nesting)
		e.emit(c.body, v)
		e.nesting--
		delete(v.replacing, node)
	}
	e.bound[own] = hidden
	return applies
}
