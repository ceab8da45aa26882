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
	clauses    int
	depth      int // the most variables in one scope
	namespaces *held.Scope
}

// Compile uses the Namespaces, Variables and limits of the syntax. Its error is a [*locate.PatternError].
func Compile(source string, syntax locate.Syntax) (_ *Program, err error) {
	defer constraint.Catch(&err)
	formulas := mso.Embed(reshape.Query(source, syntax))
	p := parser{Cursor: formulas.Cursor, Program: &Program{source: source, formulas: formulas}, variables: syntax.Variables}
	if p.body = p.list(nil); !p.Done() || p.body == nil {
		p.Expected(anExpression)
	}
	p.namespaces = reshape.Scope(syntax)
	formulas.Compile()
	return p.Program, nil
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
	e := &evaluation{Program: p, labeller: mso.Labeller{Formulas: p.formulas}, answers: make([]answers, p.clauses), bound: make([]int32, p.depth)}
	out := &output{evaluation: e, Writer: xmlout.Writer{Out: w}}
	h := reshape.Holder{Each: o.Each, Options: o.Options, Verbatim: true}
	err = h.Run(ctx, r, func(t *held.Pages, b *reshape.Budget) {
		e.prepare(t, b)
		e.emit(p.body, out)
		out.EndLine()
		out.Flush()
	})
	return out.Results, err
}
