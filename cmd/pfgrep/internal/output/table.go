package output

import (
	"io"
	"slices"
	"strconv"

	"github.com/pfgrep/pfgrep/locate"
	"github.com/pfgrep/pfgrep/locate/format"
)

const formulaNotice = "a cell that a spreadsheet would run as a formula gets a leading apostrophe; " +
	"--raw-cells turns that off"

// A table turns matches into rows of TSV, CSV or JSON.
type table struct {
	format  format.Table
	leading []column
	notify  func(message string)
	observe func([]locate.Value) // may be nil

	// These are scratch space for one row.
	values []locate.Value
	line   []byte
}

// A column stands before the fields, and is asked for by a flag such as -n.
type column struct {
	value      locate.Value // has one text, whose buffer serves every row
	appendCell func(dst []byte, m *locate.Match) []byte
}

// newTable takes the names of the fields, or nil for one column with the value of each match.
func newTable(b base, fields []string) *table {
	t := &table{format: format.Table{Join: b.Join, RawCells: b.RawCells}, notify: b.Notify, observe: b.OnRecord}
	if b.CSV {
		t.format.Style = format.CSV
	} else if b.JSONL {
		t.format.Style = format.JSONL
	}
	if b.FileNames == NamesAlways {
		t.addText("file", func(*locate.Match) string { return b.Printer.FileName() })
	}
	if b.LineNumber {
		t.addNumber("line", func(m *locate.Match) int64 { return m.Line })
	}
	if b.ByteOffset {
		t.addNumber("offset", func(m *locate.Match) int64 { return m.Start })
	}
	if b.Path {
		t.addText("path", func(m *locate.Match) string { return m.Path })
	}
	if b.Labelled() {
		t.addText("predicate", func(m *locate.Match) string { return m.Label })
	}
	if fields == nil {
		t.add("value", locate.String, func(dst []byte, m *locate.Match) []byte { return append(dst, m.Text...) })
	}
	t.format.Names = append(t.format.Names, fields...)
	return t
}

func (t *table) add(name string, cellType locate.Type, appendCell func([]byte, *locate.Match) []byte) {
	t.format.Names = append(t.format.Names, name)
	t.leading = append(t.leading, column{locate.Value{Type: cellType, Texts: make([][]byte, 1)}, appendCell})
}

func (t *table) addText(name string, text func(*locate.Match) string) {
	t.add(name, locate.String, func(dst []byte, m *locate.Match) []byte { return append(dst, text(m)...) })
}

func (t *table) addNumber(name string, number func(*locate.Match) int64) {
	t.add(name, locate.Number, func(dst []byte, m *locate.Match) []byte {
		return strconv.AppendInt(dst, number(m), 10)
	})
}

// appendHeader appends the names of the columns, after some that the caller puts before each row.
func (t *table) appendHeader(dst []byte, before ...string) []byte {
	header := t.format
	header.Names = slices.Concat(before, header.Names)
	return header.AppendHeader(dst)
}

// row returns the row for a match. It is valid until the next call.
func (t *table) row(m *locate.Match) []byte {
	guardedBefore := t.format.Guarded
	t.line = t.format.AppendRow(t.line[:0], t.valuesOf(m))
	t.noteGuards(guardedBefore)
	return t.line
}

// writeRow prints the row for a match, without a copy of it if it is long.
func (t *table) writeRow(w io.Writer, m *locate.Match) error {
	guardedBefore := t.format.Guarded
	err := t.format.WriteRow(w, t.valuesOf(m))
	t.noteGuards(guardedBefore)
	return err
}

// valuesOf returns the fields of a match, after any leading columns.
func (t *table) valuesOf(m *locate.Match) []locate.Value {
	if t.observe != nil {
		t.observe(m.Fields)
	}
	if t.leading == nil {
		return m.Fields
	}
	t.values = t.values[:0]
	for _, c := range t.leading {
		c.value.Texts[0] = c.appendCell(c.value.Texts[0][:0], m)
		t.values = append(t.values, c.value)
	}
	t.values = append(t.values, m.Fields...)
	return t.values
}

// noteGuards tells the user when the first cell has got an apostrophe.
func (t *table) noteGuards(before int64) {
	if before == 0 && t.format.Guarded > 0 {
		t.notify(formulaNotice)
	}
}
