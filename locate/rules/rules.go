// Package rules runs the language of Hacid, Toumani and Elmagarmid, "Constraint-Based Approach
// to Semistructured Data": datalog with constraints on the paths between nodes.
//
//	names(V) :- root(R), link(R, X, P), atomic(X, V) || P in library._*.title.
//	?- names.
//
// A program holds its input in memory, or one match of a pattern at a time. It is evaluated
// semi-naively, with joins by hash.
package rules

import (
	"context"
	"io"
	"slices"

	"github.com/pfgrep/pfgrep/constraint"
	"github.com/pfgrep/pfgrep/constraint/held"
	"github.com/pfgrep/pfgrep/constraint/lex"
	"github.com/pfgrep/pfgrep/locate"
	"github.com/pfgrep/pfgrep/locate/internal/reshape"
)

// A Program is a compiled set of rules. It is safe for concurrent use.
type Program struct {
	source     string
	rules      []*rule // those that the queries need
	queries    []Relation
	namespaces *held.Scope
}

// A Relation is one that a program asks for.
type Relation struct {
	Name string
	// Columns has the names of the variables in the head of its first rule.
	Columns []string
}

// Compile uses the Namespaces, Variables and limits of the syntax. Its error is a [*locate.PatternError].
func Compile(source string, syntax locate.Syntax) (_ *Program, err error) {
	defer constraint.Catch(&err)
	p := &parser{Cursor: &lex.Cursor{Source: source, Comment: '%', Limits: reshape.Query(source, syntax).Limits}, variables: syntax.Variables}
	program := p.program()
	program.namespaces = reshape.Scope(syntax)
	return program, nil
}

// Relations lists those that are asked for, in order.
func (p *Program) Relations() []Relation { return slices.Clone(p.queries) }

// Options shape one run.
type Options struct {
	// Options say how to read the input, and which matches of Each to take. MaxMemory also bounds the program.
	locate.Options
	// Each, if set, makes the program run once for each match, with that as its whole input.
	Each *locate.Pattern
	// Refs names the attributes that become edges to the elements whose id they have.
	Refs []string
}

// Run calls h, unless that is nil, for each tuple, which is lent, with the index of its relation. A node is given as
// an XPath, and a path with dots. It returns the number of tuples. Its errors are those of
// [locate.Pattern.Run], with a [*locate.PatternError] for a path variable on a cyclic graph.
func (p *Program) Run(ctx context.Context, r io.Reader, o Options, h func(relation int, tuple []string) error) (tuples int64, err error) {
	e, holder := newEvaluation(p), reshape.Holder{Each: o.Each, Options: o.Options}
	var cells []string
	err = holder.Run(ctx, r, func(t *held.Pages, b *reshape.Budget) {
		e.Load(t, b, o.Refs)
		e.evaluate(len(o.Refs) > 0)
		names := &namer{evaluation: e, tree: t}
		for i, q := range p.queries {
			for r, row := e.relations[q.Name], 0; row < r.size; row++ {
				if tuples++; h == nil {
					continue
				}
				cells = cells[:0]
				for _, v := range r.row(row) {
					cells = append(cells, names.name(v))
				}
				if err := h(i, cells); err != nil {
					constraint.Fail(err)
				}
			}
		}
	})
	return tuples, err
}
