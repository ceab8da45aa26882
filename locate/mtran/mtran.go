// Package mtran runs the templates of Inaba and Hosoya, "XML Transformation Language Based on
// Monadic Second-order Logic":
//
//	ul[ {gather x :: x in <a> :: li[x]} ]
//
// A program holds its input in memory, or one match of a pattern at a time. Each formula is
// evaluated once for all values of the variables around it, in time linear in the input plus
// its answers.
package mtran

import (
	"context"
	"io"

	"github.com/pfgrep/pfgrep/constraint"
	"github.com/pfgrep/pfgrep/constraint/held"
	"github.com/pfgrep/pfgrep/constraint/mso"
	"github.com/pfgrep/pfgrep/locate"
	"github.com/pfgrep/pfgrep/locate/internal/reshape"
	"github.com/pfgrep/pfgrep/locate/internal/xmlout"
)

// A Program is a compiled template. It is safe for concurrent use.
type Program struct {
	source     string
	formulas   *mso.Formulas
	body       []expression
	clauses    int // how many there are in all
	maxScope   int // the most variables that are bound at once
	namespaces *held.Scope
}

// Compile parses a template. It uses the Namespaces, Variables and limits
// of the syntax. Its error is a [*locate.PatternError].
func Compile(source string, syntax locate.Syntax) (_ *Program, err error) {
	defer constraint.Catch(&err)
	formulas := mso.Embed(reshape.Query(source, syntax))
	p := &parser{Cursor: formulas.Cursor, formulas: formulas, constants: syntax.Variables}
	body := p.program()
	formulas.Compile()
	return &Program{
		source:     source,
		formulas:   formulas,
		body:       body,
		clauses:    p.clauses,
		maxScope:   p.maxScope,
		namespaces: reshape.Scope(syntax),
	}, nil
}

// Options shape one run.
type Options struct {
	// Options say how to read the input, and which matches of Each to take. MaxMemory also bounds the program.
	locate.Options
	// Each, if set, makes the program run once for each match, with that as its whole input.
	Each *locate.Pattern
}

// Run writes the result as XML, with a line for each element or run of text on its top level,
// and returns their number. Its errors are those of [locate.Pattern.Run].
func (p *Program) Run(ctx context.Context, w io.Writer, r io.Reader, o Options) (results int64, err error) {
	solver := newSolver(p)
	e := &evaluation{answers: solver.answers, bound: make([]int32, p.maxScope)}
	out := &output{writer: xmlout.Writer{Out: w}, source: p.source, namespaces: p.namespaces}
	holder := reshape.Holder{Each: o.Each, Options: o.Options, Verbatim: true}
	err = holder.Run(ctx, r, func(tree *held.Pages, budget *reshape.Budget) {
		e.forest = solver.solve(p.body, tree, budget)
		e.budget = budget
		out.tree = tree
		e.emit(p.body, out)
		out.endLine()
		out.writer.Flush()
	})
	return out.writer.Results, err
}
