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
	"github.com/pfgrep/pfgrep/constraint/lex"
	"github.com/pfgrep/pfgrep/locate"
	"github.com/pfgrep/pfgrep/locate/internal/graph"
	"github.com/pfgrep/pfgrep/locate/internal/reshape"
	"github.com/pfgrep/pfgrep/locate/internal/xmlout"
)

// A Program is a compiled query. It is safe for concurrent use.
type Program struct {
	source     string
	body       expression
	slots      int
	constants  []string
	namespaces *held.Scope
}

// Compile uses the Namespaces, Variables and limits of the syntax. Its error is a [*locate.PatternError].
func Compile(source string, syntax locate.Syntax) (_ *Program, err error) {
	defer constraint.Catch(&err)
	p := &parser{
		Cursor:  &lex.Cursor{Source: source, Comment: '%', Limits: reshape.Query(source, syntax).Limits},
		Program: &Program{source: source, namespaces: reshape.Scope(syntax)}, variables: syntax.Variables, named: map[string]bool{},
	}
	p.program()
	return p.Program, nil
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
	out := xmlout.Writer{Out: w}
	return p.visit(ctx, r, o, out.Flush, func(g *graph.Graph) locate.Visitor {
		return locate.Visitor{
			Event: func(e *locate.Event) error {
				switch {
				case e.Kind == locate.TextNode:
					out.Text(e.Text)
				case e.Ends:
					out.End()
				default:
					out.Start(e.Name, g.Scope(e.Name))
					for _, a := range e.Attrs {
						out.Attribute(a.Name, []byte(a.Value), g.Scope(a.Name))
					}
				}
				return nil
			},
			Leave: func(*locate.Match) error {
				out.EndLine()
				return nil
			},
		}
	})
}

// Visit is [Program.Run] with a visitor, which gets each member as a document of its own.
func (p *Program) Visit(ctx context.Context, r io.Reader, o Options, v locate.Visitor) (results int64, err error) {
	return p.visit(ctx, r, o, func() {}, func(*graph.Graph) locate.Visitor { return v })
}

func (p *Program) visit(ctx context.Context, r io.Reader, o Options, flush func(), visitor func(*graph.Graph) locate.Visitor) (int64, error) {
	e := newEvaluation(p)
	out := &unfolder{Visitor: visitor(&e.Graph), graph: &e.Graph}
	h := reshape.Holder{Each: o.Each, Options: o.Options}
	err := h.Run(ctx, r, func(t *held.Pages, b *reshape.Budget) {
		e.Load(t, b, o.Refs)
		out.unfold(reduce(e, e.evaluate()))
		flush()
	})
	return out.results, err
}
