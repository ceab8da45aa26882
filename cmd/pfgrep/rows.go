package main

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/pfgrep/pfgrep/locate"
	"github.com/pfgrep/pfgrep/locate/format"
)

func (c *config) writesRows() bool { return c.fields != nil || c.csv || c.tsv || c.tally }

// A column comes before the fields.
type column struct {
	locate.Value
	fill func(dst []byte, m *locate.Match) []byte
}

// rows prints a row for each match, or for --tally one for each distinct row.
type rows struct {
	*printer
	searcher *searcher
	table    format.Table
	leading  []column
	values   []locate.Value
	line     []byte

	counts map[string]*int64
	room   int64
}

// newRows takes the names of the fields, or nil for the value of each match.
func newRows(s *searcher, fields []string) *rows {
	r := &rows{printer: s.out, searcher: s, table: format.Table{Join: s.join, RawCells: s.rawCells}, counts: map[string]*int64{}, room: s.maxMemory()}
	if s.csv {
		r.table.Style = format.CSV
	} else if s.jsonl {
		r.table.Style = format.JSONL
	}
	add := func(wanted bool, name string, t locate.Type, fill func([]byte, *locate.Match) []byte) {
		if wanted {
			r.table.Names, r.leading = append(r.table.Names, name), append(r.leading, column{locate.Value{Type: t, Texts: make([][]byte, 1)}, fill})
		}
	}
	add(s.filename != nil && *s.filename, "file", locate.String, func(dst []byte, _ *locate.Match) []byte { return append(dst, r.file...) })
	add(s.lineNumber, "line", locate.Number, func(dst []byte, m *locate.Match) []byte { return strconv.AppendInt(dst, m.Line, 10) })
	add(s.byteOffset, "offset", locate.Number, func(dst []byte, m *locate.Match) []byte { return strconv.AppendInt(dst, m.Start, 10) })
	add(s.path, "path", locate.String, func(dst []byte, m *locate.Match) []byte { return append(dst, m.Path...) })
	add(s.labelled, "predicate", locate.String, func(dst []byte, m *locate.Match) []byte { return append(dst, m.Label...) })
	add(fields == nil, "value", locate.String, func(dst []byte, m *locate.Match) []byte { return append(dst, m.Text...) })
	r.table.Names = append(r.table.Names, fields...)
	if header := r.table; s.header && s.printsMatches() {
		if s.tally {
			header.Names = append([]string{"count"}, header.Names...)
		}
		r.buffer = header.AppendHeader(r.buffer)
	}
	return r
}

func (r *rows) match(m *locate.Match) error {
	r.found++
	row := m.Fields
	if r.leading != nil {
		r.values = r.values[:0]
		for _, c := range r.leading {
			c.Texts[0] = c.fill(c.Texts[0][:0], m)
			r.values = append(r.values, c.Value)
		}
		r.values = append(r.values, m.Fields...)
		row = r.values
	}
	guarded := r.table.Guarded
	if r.line = r.table.AppendRow(r.line[:0], row); guarded == 0 && r.table.Guarded > 0 {
		r.searcher.tell(tellOfFormulas)
	}
	if !r.tally {
		_, err := r.Write(r.line)
		return err
	}
	if count := r.counts[string(r.line)]; count != nil {
		*count++
		return nil
	}
	const entryBytes = 64
	if r.room -= int64(len(r.line)) + entryBytes; r.room < 0 {
		r.err = fmt.Errorf("more than %d distinct values do not fit in memory; --max-memory raises the limit", len(r.counts))
	}
	r.counts[string(r.line)] = new(int64(1))
	return r.err
}

func tellOfFormulas(s *searcher) {
	if !s.toldOfFormulas {
		complain("pfgrep: a cell that a spreadsheet would run as a formula gets a leading apostrophe; --raw-cells turns that off")
	}
	s.toldOfFormulas = true
}

// end prints the tally, with values of the same count in order.
func (r *rows) end() error {
	type entry struct {
		line  string
		count int64
	}
	entries := make([]entry, 0, len(r.counts))
	for line, count := range r.counts {
		entries = append(entries, entry{line, *count})
	}
	slices.SortFunc(entries, func(a, b entry) int { return cmp.Or(cmp.Compare(b.count, a.count), strings.Compare(a.line, b.line)) })
	for _, e := range entries {
		switch count := strconv.FormatInt(e.count, 10); r.table.Style {
		case format.JSONL:
			e.line = `{"count":` + count + "," + e.line[1:]
		case format.CSV:
			e.line = count + "," + e.line
		default:
			e.line = count + "\t" + e.line
		}
		if _, err := r.Write([]byte(e.line)); err != nil {
			return err
		}
	}
	return nil
}
