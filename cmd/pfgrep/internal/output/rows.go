package output

import (
	"context"
	"io"

	"github.com/pfgrep/pfgrep/locate"
)

// rows prints a row of a table for each match.
type rows struct {
	base
	table *table
}

func newRows(b base) Output { return &rows{b, newTable(b, b.Fields)} }

func (r *rows) Begin() {
	if r.Header {
		r.Printer.Buffer = r.table.appendHeader(r.Printer.Buffer)
	}
}

func (r *rows) Search(ctx context.Context, document io.Reader, options locate.Options) (found int64, err error) {
	options.Pieces = false // A cell is quoted as a whole.
	err = r.Pattern.Run(ctx, document, options, func(m *locate.Match) error {
		found++
		return r.table.writeRow(r.Printer, m)
	})
	return found, err
}
