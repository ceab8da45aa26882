package output

import (
	"context"
	"io"

	"github.com/pfgrep/pfgrep/locate"
)

// The outputs in this file leave all the work to one call of the library.

// count prints nothing. The search prints a summary from the number of matches.
type count struct{ base }

func newCount(b base) Output { return count{b} }

func (c count) Search(ctx context.Context, document io.Reader, options locate.Options) (int64, error) {
	return c.Pattern.Count(ctx, document, options)
}

// tree prints the matches as XML, nested as in the input.
type tree struct{ base }

func newTree(b base) Output { return tree{b} }

func (t tree) Search(ctx context.Context, document io.Reader, options locate.Options) (int64, error) {
	out := t.checkedPrinter(&options)
	return t.Pattern.WriteTree(ctx, out, document, options)
}

// deletion copies the input without the matches.
type deletion struct{ base }

func newDeletion(b base) Output { return deletion{b} }

func (d deletion) Search(ctx context.Context, document io.Reader, options locate.Options) (int64, error) {
	return d.Pattern.Delete(ctx, d.Printer, document, options)
}
