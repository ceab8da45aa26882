// Package unql runs the query language of Buneman, Fernandez and Suciu, "UnQL: A Query Language
// and Algebra for Semistructured Data Based on Structural Recursion":
//
//	select {title: T} where {library._*.book: {title: T, price: P}} in db, P < 10
//
// A program holds its input in memory, or one match of a pattern at a time. Joins go by hash, and
// a function is applied to each node once, so queries end on cycles too.
package unql

import (
	"context"
	"io"

	"github.com/pfgrep/pfgrep/constraint"
	"github.com/pfgrep/pfgrep/constraint/held"
	"github.com/pfgrep/pfgrep/locate"
	"github.com/pfgrep/pfgrep/locate/internal/reshape"
	"github.com/pfgrep/pfgrep/locate/internal/xmlout"
)

// A Program is a compiled query. It is safe for concurrent use.
type Program struct {
	source     string
	body       expression
	slotCount  int
	constants  []string
	namespaces *held.Scope
}

// Compile parses a query. It uses the Namespaces, Variables and limits
// of the syntax. Its error is a [*locate.PatternError].
func Compile(source string, syntax locate.Syntax) (_ *Program, err error) {
	defer constraint.Catch(&err)
	p := newParser(source, syntax)
	body := p.program()
	return &Program{
		source:     source,
		body:       body,
		slotCount:  p.slotCount,
		constants:  p.constants,
		namespaces: reshape.Scope(syntax),
	}, nil
}

// Options shape one run.
type Options struct {
	// Options say how to read the input, and which matches of Each to take. MaxMemory also bounds the program.
	locate.Options
	// Each, if set, makes the program run once for each match, with that as its whole input.
	Each *locate.Pattern
	// Refs names the attributes that become edges to the elements whose id they have.
	Refs []string
}

// Run writes each member of the result as a line of XML, and returns their number. Its errors
// are those of [locate.Pattern.Run].
func (p *Program) Run(ctx context.Context, w io.Writer, r io.Reader, o Options) (results int64, err error) {
	e := newEvaluation(p)
	out := &xmlout.Writer{Out: w}
	return run(ctx, r, o, e, xmlVisitor(out, e.Scope), out.Flush)
}

// Visit is [Program.Run] with a visitor, which gets each member as a document of its own.
func (p *Program) Visit(ctx context.Context, r io.Reader, o Options, v locate.Visitor) (results int64, err error) {
	return run(ctx, r, o, newEvaluation(p), v, func() {})
}

// run takes each record through the four stages: it is loaded as a graph, the query adds its value to that
// graph, the value is reduced to a set, and that is unfolded into trees for the visitor. Then flush is called.
func run(ctx context.Context, r io.Reader, o Options, e *evaluation, v locate.Visitor, flush func()) (int64, error) {
	out := &unfolder{visitor: v, graph: &e.Graph}
	holder := reshape.Holder{Each: o.Each, Options: o.Options}
	err := holder.Run(ctx, r, func(tree *held.Pages, budget *reshape.Budget) {
		e.Load(tree, budget, o.Refs)
		value := e.evaluate()
		out.unfold(reduce(value, e.members, budget))
		flush()
	})
	return out.count, err
}

// xmlVisitor returns a visitor that writes what an [unfolder] sends. It declares prefixes as scopeOf binds them.
func xmlVisitor(out *xmlout.Writer, scopeOf func(name string) *held.Scope) locate.Visitor {
	return locate.Visitor{
		Event: func(e *locate.Event) error {
			switch {
			case e.Kind == locate.TextNode:
				out.Text(e.Text)
			case e.Ends:
				out.End()
			default:
				out.Start(e.Name, scopeOf(e.Name))
				for _, a := range e.Attrs {
					out.Attribute(a.Name, []byte(a.Value), scopeOf(a.Name))
				}
			}
			return nil
		},
		Leave: func(*locate.Match) error {
			out.EndLine()
			return nil
		},
	}
}
