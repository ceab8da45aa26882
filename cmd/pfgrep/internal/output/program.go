package output

import (
	"context"
	"io"

	"github.com/pfgrep/pfgrep/locate"
	"github.com/pfgrep/pfgrep/locate/format"
	"github.com/pfgrep/pfgrep/locate/mtran"
	"github.com/pfgrep/pfgrep/locate/unql"
)

func (r *Request) hasXMLProgram() bool { return r.MTran != nil || r.UnQL != nil }

func (r *Request) wrapsProgram() bool { return r.hasXMLProgram() && r.Wrap != "" }

// xmlProgram prints the trees that a program in MTran or UnQL makes. The program holds its input.
type xmlProgram struct{ base }

func newXMLProgram(b base) Output { return xmlProgram{b} }

func (p xmlProgram) Search(ctx context.Context, document io.Reader, options locate.Options) (int64, error) {
	options.Limit = 0 // The limit counts the matches of --each, of which the first need not have a result.
	if p.UnQL != nil {
		return p.runUnQL(ctx, document, unql.Options{Options: options, Each: p.Each, Refs: p.Refs})
	}
	out := io.Discard
	if p.PrintsMatches() {
		out = p.checkedPrinter(&options)
	}
	return p.MTran.Run(ctx, out, document, mtran.Options{Options: options, Each: p.Each})
}

func (p xmlProgram) runUnQL(ctx context.Context, document io.Reader, options unql.Options) (int64, error) {
	if !p.PrintsMatches() {
		return p.UnQL.Visit(ctx, document, options, locate.Visitor{})
	}
	if !p.JSONL {
		out := p.checkedPrinter(&options.Options)
		return p.UnQL.Run(ctx, out, document, options)
	}
	asObjects := format.Objects(maxMemory(options.Options), false, func(_ *locate.Match, line []byte) error {
		_, err := p.Printer.Write(line)
		return err
	})
	found, err := p.UnQL.Visit(ctx, document, options, asObjects)
	return found, explainSize(err)
}

// wrappedProgram prints those trees inside one root element.
type wrappedProgram struct{ xmlProgram }

func newWrappedProgram(b base) Output { return wrappedProgram{xmlProgram{b}} }

func (p wrappedProgram) Begin() { p.openRoot() }

func (p wrappedProgram) End() (bool, error) {
	p.closeRoot()
	return false, nil
}
