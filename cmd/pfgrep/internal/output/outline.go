package output

import (
	"context"
	"io"

	"github.com/pfgrep/pfgrep/locate"
)

// outline holds the distinct paths of all documents, and prints them at the end.
type outline struct {
	base
	paths locate.Outline
}

func newOutline(b base) Output { return &outline{base: b} }

func (o *outline) Search(ctx context.Context, document io.Reader, options locate.Options) (int64, error) {
	return 0, o.paths.Add(ctx, document, options)
}

func (o *outline) End() (bool, error) {
	text := o.paths.String()
	_, err := io.WriteString(o.Printer, text)
	return text != "", err
}
