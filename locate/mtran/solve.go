package mtran

import (
	"slices"

	"github.com/pfgrep/pfgrep/constraint/held"
	"github.com/pfgrep/pfgrep/constraint/mso"
	"github.com/pfgrep/pfgrep/locate/internal/reshape"
	"github.com/pfgrep/pfgrep/pfa"
)

// These are the bytes that the budget is charged.
const (
	// nodeBytes is for a node's end and letter in the forest, its allowed columns, and its count in a sort.
	nodeBytes = 4 + 4 + 2 + 4
	// cellBytes is for a node in a tuple: in a slice that may be half empty, and again in a sort.
	cellBytes = 3 * 4
	// bucketBytes is for an entry in the index of one clause's answers.
	bucketBytes = 4
)

// A solver finds the answers to all formulas of a program, for one tree after another.
type solver struct {
	answers []answers // by clause; stale inside a clause that has no answers

	labeller  mso.Labeller
	selection pfa.Selection
	forest    pfa.Forest
	nodes     int
	budget    *reshape.Budget

	allowed []uint16 // by node: a bit for each column of the formula at hand in which the node may stand
	buffers sortBuffers
}

func newSolver(p *Program) *solver {
	return &solver{answers: make([]answers, p.clauses), labeller: mso.Labeller{Formulas: p.formulas}}
}

// solve fills in the answers for a tree, and returns that tree as the formulas see it.
func (s *solver) solve(body []expression, tree *held.Pages, budget *reshape.Budget) pfa.Forest {
	s.nodes = int(tree.Len())
	s.budget = budget
	s.selection.Spend = budget.Spend
	budget.Spend(s.nodes * (nodeBytes + len(s.answers)*bucketBytes/bucketSize))
	s.forest = s.labeller.Label(tree)
	s.solveList(body, nil)
	return s.forest
}

// solveList answers the formulas in a list of expressions. It takes the clauses
// around the list, which are the binders of the variables in scope.
func (s *solver) solveList(list []expression, binders []*clause) {
	for _, x := range list {
		switch x := x.(type) {
		case *literal:
			s.solveList(x.content, binders)
		case *gather:
			s.solveClause(x.clause, binders, nil)
		case *visit:
			for i, c := range x.clauses {
				s.solveClause(c, binders, x.clauses[:i])
			}
		}
	}
}

// solveClause answers the formula of a clause, and then those in its template.
// In a visit, the earlier clauses are those that take precedence.
func (s *solver) solveClause(c *clause, binders, earlier []*clause) {
	s.restrict(c, binders, earlier)
	found := &s.answers[c.number]
	found.width = len(c.Columns)
	found.tuples = found.tuples[:0]
	s.selection.Select(c.Selector, s.forest, s.allowed, func(tuple []int32) {
		s.budget.Step()
		s.budget.Spend(cellBytes * len(tuple))
		found.tuples = append(reshape.Grow(found.tuples, len(tuple)), tuple...)
	})
	found.sort(s.nodes, &s.buffers)
	if len(found.tuples) > 0 {
		s.solveList(c.body, append(slices.Clip(binders), c))
	}
}

// restrict sets s.allowed for a clause. An outer variable may only take the nodes that its binder has
// found, or a formula such as "y follows x" would have too many answers. The clause's own variable
// may take any node but those that an earlier clause takes whatever the outer variables are.
func (s *solver) restrict(c *clause, binders, earlier []*clause) {
	ownColumn := len(c.Columns) - 1
	s.allowed = reshape.Zeroed(s.allowed, s.nodes)
	for node := range s.allowed {
		s.allowed[node] = 1 << ownColumn
	}
	for _, rival := range earlier {
		if taken := &s.answers[rival.number]; taken.width == 1 {
			for _, node := range taken.tuples {
				s.allowed[node] = 0
			}
		}
	}
	for column, outer := range c.outerVariables() {
		found := &s.answers[binders[outer].number]
		for last := found.width - 1; last < len(found.tuples); last += found.width {
			s.allowed[found.tuples[last]] |= 1 << column
		}
	}
}
