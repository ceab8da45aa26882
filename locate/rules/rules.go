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

// A Relation describes a predicate whose tuples a program asks for.
type Relation struct {
	Name string
	// Columns has the names of the variables in the head of its first rule.
	Columns []string
}

// Compile parses and checks a set of rules. It uses the Namespaces, Variables
// and limits of the syntax. Its error is a [*locate.PatternError].
func Compile(source string, syntax locate.Syntax) (_ *Program, err error) {
	defer constraint.Catch(&err)
	p := newParser(source, syntax)
	rules, queries := p.program()
	relations := p.check(rules, queries)
	return &Program{
		source:     source,
		rules:      neededRules(rules, relations),
		queries:    relations,
		namespaces: reshape.Scope(syntax),
	}, nil
}

// Relations lists the relations that the program asks for, in order.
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

// Run calls h for each tuple, with the index of its relation, and returns the number of tuples. The tuple is
// lent, and h may be nil. A node is given as an XPath, and a path with dots. The errors of Run are those
// of [locate.Pattern.Run], with a [*locate.PatternError] for a path variable on a cyclic graph.
func (p *Program) Run(
	ctx context.Context, r io.Reader, o Options, h func(relation int, tuple []string) error,
) (tuples int64, err error) {
	e := newEvaluation(p)
	holder := reshape.Holder{Each: o.Each, Options: o.Options}
	var cells []string
	err = holder.Run(ctx, r, func(tree *held.Pages, budget *reshape.Budget) {
		e.Load(tree, budget, o.Refs)
		e.evaluate(len(o.Refs) > 0)
		names := &namer{graph: &e.Graph, paths: &e.paths, tree: tree}
		for i, query := range p.queries {
			derived := e.relations[query.Name]
			if h == nil {
				tuples += int64(derived.size)
				continue
			}
			for row := range derived.size {
				tuples++
				cells = names.appendNames(cells[:0], derived.row(row))
				if err := h(i, cells); err != nil {
					constraint.Fail(err)
				}
			}
		}
	})
	return tuples, err
}
