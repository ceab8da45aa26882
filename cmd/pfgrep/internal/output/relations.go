package output

import (
	"context"
	"io"

	"github.com/pfgrep/pfgrep/locate"
	"github.com/pfgrep/pfgrep/locate/rules"
)

// relations prints a row for each tuple that path rules derive. The program holds its input.
type relations struct {
	base
	names  []string // of each relation
	tables []*table // for each relation
	row    locate.Match
}

func newRelations(b base) Output {
	r := &relations{base: b}
	for _, relation := range b.Rules.Relations() {
		// A relation without columns must not be given as nil, which asks for the value of a match.
		columns := append([]string{}, relation.Columns...)
		r.names = append(r.names, relation.Name)
		r.tables = append(r.tables, newTable(b, columns))
	}
	return r
}

func (r *relations) Begin() {
	if r.Header && r.PrintsMatches() {
		for _, t := range r.tables {
			r.Printer.Buffer = t.appendHeader(r.Printer.Buffer)
		}
	}
}

func (r *relations) Search(ctx context.Context, document io.Reader, options locate.Options) (int64, error) {
	options.Limit = 0 // The limit counts the matches of --each, of which the first need not have a result.
	var handle func(relation int, tuple []string) error
	if r.PrintsMatches() {
		handle = r.print
	}
	return r.Rules.Run(ctx, document, rules.Options{Options: options, Each: r.Each, Refs: r.Refs}, handle)
}

func (r *relations) print(relation int, tuple []string) error {
	r.row.Label = r.names[relation]
	r.row.Fields = r.row.Fields[:0]
	for _, cell := range tuple {
		r.row.Fields = append(r.row.Fields, locate.Value{Type: locate.String, Texts: [][]byte{[]byte(cell)}})
	}
	_, err := r.Printer.Write(r.tables[relation].row(&r.row))
	return err
}
