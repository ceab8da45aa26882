package format

import (
	"bytes"
	"strconv"
	"strings"

	"github.com/pfgrep/pfgrep/locate"
)

// A Style is a way to write rows.
type Style uint8

// These are the styles of a [Table].
const (
	TSV   Style = iota // with \t, \n, \r and \\ for those characters
	CSV                // as in RFC 4180
	JSONL              // an object on each line
)

// A Table writes the fields of matches as rows. It belongs to one goroutine.
type Table struct {
	Style Style
	// Names has a name for each field. In JSON, a name that ends in [] makes an array, and a
	// field without a name has its number.
	Names []string
	// Join stands between the values of several nodes. Unlike --join, it has no default.
	Join string
	// RawCells keeps a cell that a spreadsheet would run as a formula from getting an apostrophe.
	RawCells bool
	// Guarded counts the cells that have got such an apostrophe.
	Guarded int64

	joined, line []byte // buffers that are reused
}

// AppendHeader appends the names as a row. JSON has no header.
func (t *Table) AppendHeader(dst []byte) []byte {
	if t.Style == JSONL {
		return dst
	}
	var names []locate.Value
	for _, name := range t.Names {
		cell := []byte(strings.TrimSuffix(name, "[]"))
		names = append(names, locate.Value{Texts: [][]byte{cell}})
	}
	return t.AppendRow(dst, names)
}

// AppendRow appends a line with a value for each name.
func (t *Table) AppendRow(dst []byte, row []locate.Value) []byte {
	if t.Style == JSONL {
		return t.appendJSONRow(dst, row)
	}
	for i, field := range row {
		cell := t.join(field)
		if !beginsHarmlessly(cell) && t.guards(cell) {
			cell = append([]byte{'\''}, cell...)
		}
		if i > 0 {
			dst = append(dst, t.separator())
		}
		wouldBeEmptyLine := len(cell) == 0 && len(row) == 1 // which readers of CSV skip
		switch {
		case t.Style == TSV:
			dst = AppendCell(dst, cell)
		case needsOf(cell)&needsQuotes != 0 || wouldBeEmptyLine:
			dst = appendQuoted(dst, cell)
		default:
			dst = append(dst, cell...)
		}
	}
	return t.appendLineEnd(dst)
}

// guards reports whether a cell gets an apostrophe, and counts it if so.
func (t *Table) guards(cell []byte) bool {
	guarded := !t.RawCells && (isFormula(cell) || t.Style == TSV && hidesFormula(cell))
	if guarded {
		t.Guarded++
	}
	return guarded
}

func (t *Table) separator() byte {
	if t.Style == CSV {
		return ','
	}
	return '\t'
}

func (t *Table) appendLineEnd(dst []byte) []byte {
	if t.Style == CSV {
		dst = append(dst, '\r')
	}
	return append(dst, '\n')
}

// join returns the texts of a field as one. The result is valid until the next call.
func (t *Table) join(field locate.Value) []byte {
	if len(field.Texts) == 1 {
		return field.Texts[0]
	}
	t.joined = t.joined[:0]
	for i, text := range field.Texts {
		if i > 0 {
			t.joined = append(t.joined, t.Join...)
		}
		t.joined = append(t.joined, text...)
	}
	return t.joined
}

func (t *Table) appendJSONRow(dst []byte, row []locate.Value) []byte {
	dst = append(dst, '{')
	for i, field := range row {
		var isArray bool
		dst, isArray = t.appendJSONKey(dst, i)
		switch {
		case isArray:
			dst = append(dst, '[')
			for j, text := range field.Texts {
				dst = appendComma(dst, j)
				dst = appendScalar(dst, field.Type, text)
			}
			dst = append(dst, ']')
		case len(field.Texts) == 0:
			dst = append(dst, "null"...)
		default:
			dst = appendScalar(dst, field.Type, t.join(field))
		}
	}
	return append(dst, "}\n"...)
}

// appendJSONKey appends all that comes before the value of a column, and reports whether that is an array.
func (t *Table) appendJSONKey(dst []byte, column int) (_ []byte, isArray bool) {
	var key string
	if column < len(t.Names) {
		key, isArray = strings.CutSuffix(t.Names[column], "[]")
	} else {
		key = strconv.Itoa(column + 1)
	}
	dst = appendComma(dst, column)
	dst = AppendString(dst, key)
	return append(dst, ':'), isArray
}

// appendScalar appends one text of a field as JSON. A number that JSON cannot express becomes null.
func appendScalar(dst []byte, fieldType locate.Type, text []byte) []byte {
	switch {
	case fieldType == locate.Number && (string(text) == "NaN" || bytes.HasSuffix(text, []byte("Infinity"))):
		return append(dst, "null"...)
	case fieldType == locate.Number || fieldType == locate.Boolean:
		return append(dst, text...)
	}
	return AppendString(dst, text)
}
