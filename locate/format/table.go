// Package format writes matches as the command does: their fields as rows of CSV, TSV
// or JSON, and whole matches as JSON objects or as indented XML.
package format

import (
	"bytes"
	"regexp"
	"strconv"
	"strings"

	"github.com/pfgrep/pfgrep/locate"
	"github.com/pfgrep/pfgrep/locate/internal/xmlout"
)

// A Style is a way to write rows.
type Style uint8

// The styles.
const (
	TSV   Style = iota // with \t, \n, \r and \\ for those characters
	CSV                // as in RFC 4180
	JSONL              // an object on each line
)

// A Table writes the fields of matches as rows.
type Table struct {
	Style Style
	// Names has one for each field. In JSON, one that ends in [] makes an array, and a
	// field without a name has its number.
	Names []string
	// Join stands between the values of several nodes. Unlike --join, it has no default.
	Join string
	// RawCells keeps a cell that a spreadsheet would run as a formula from getting an
	// apostrophe. Guarded counts the cells that have got one.
	RawCells bool
	Guarded  int64

	joined []byte
}

// AppendHeader appends the names as a row. JSON has no header.
func (t *Table) AppendHeader(dst []byte) []byte {
	if t.Style == JSONL {
		return dst
	}
	var names []locate.Value
	for _, name := range t.Names {
		names = append(names, locate.Value{Texts: [][]byte{[]byte(strings.TrimSuffix(name, "[]"))}})
	}
	return t.AppendRow(dst, names)
}

// AppendRow appends a line with a value for each name.
func (t *Table) AppendRow(dst []byte, row []locate.Value) []byte {
	if t.Style == JSONL {
		return t.appendObject(dst, row)
	}
	for i, v := range row {
		cell := t.join(v)
		if !t.RawCells && isFormula(cell) {
			cell, t.Guarded = append([]byte{'\''}, cell...), t.Guarded+1
		}
		if i > 0 {
			dst = append(dst, "\t,"[t.Style])
		}
		switch {
		case t.Style == TSV:
			dst = AppendCell(dst, cell)
		case flagsOf(cell)&quoted != 0 || len(cell) == 0 && len(row) == 1: // readers skip an empty line
			dst = append(xmlout.AppendEscaped(append(dst, '"'), cell, &quoteEscapes), '"')
		default:
			dst = append(dst, cell...)
		}
	}
	if t.Style == CSV {
		dst = append(dst, '\r')
	}
	return append(dst, '\n')
}

func (t *Table) join(v locate.Value) []byte {
	if len(v.Texts) == 1 {
		return v.Texts[0]
	}
	t.joined = t.joined[:0]
	for i, text := range v.Texts {
		if i > 0 {
			t.joined = append(t.joined, t.Join...)
		}
		t.joined = append(t.joined, text...)
	}
	return t.joined
}

// What a byte does to its cell.
const (
	quoted = 1 << iota
	escaped
)

var (
	flags        = [256]byte{'"': quoted, ',': quoted, '\r': quoted | escaped, '\n': quoted | escaped, '\t': escaped, '\\': escaped}
	cellEscapes  = [256]string{'\t': `\t`, '\n': `\n`, '\r': `\r`, '\\': `\\`}
	quoteEscapes = [256]string{'"': `""`}
	plainNumber  = regexp.MustCompile(`^[-+](\d+[.,]?\d*|\.\d+)([eE][-+]?\d+)?$`)
)

func flagsOf(text []byte) (all byte) {
	for ; len(text) >= 4; text = text[4:] {
		all |= flags[text[0]] | flags[text[1]] | flags[text[2]] | flags[text[3]]
	}
	for _, c := range text {
		all |= flags[c]
	}
	return all
}

// AppendCell appends text as a cell of TSV.
func AppendCell(dst, text []byte) []byte {
	if flagsOf(text)&escaped != 0 {
		return xmlout.AppendEscaped(dst, text, &cellEscapes)
	}
	return append(dst, text...)
}

// isFormula looks past white space, as some spreadsheets do.
func isFormula(cell []byte) bool {
	if len(cell) < 2 || cell[0] > '@' || '0' <= cell[0] && cell[0] <= '9' {
		return false
	}
	cell = bytes.TrimSpace(cell)
	return len(cell) > 1 && strings.IndexByte("=+-@", cell[0]) >= 0 && !plainNumber.Match(cell)
}

func (t *Table) appendObject(dst []byte, row []locate.Value) []byte {
	dst = append(dst, '{')
	for i, v := range row {
		var name string
		var isArray bool
		if i < len(t.Names) {
			name, isArray = strings.CutSuffix(t.Names[i], "[]")
		} else {
			name = strconv.Itoa(i + 1)
		}
		if dst = append(AppendString(appendComma(dst, i), name), ':'); !isArray {
			dst = appendValue(dst, v.Type, t.join(v), len(v.Texts) == 0)
			continue
		}
		dst = append(dst, '[')
		for i, text := range v.Texts {
			dst = appendValue(appendComma(dst, i), v.Type, text, false)
		}
		dst = append(dst, ']')
	}
	return append(dst, "}\n"...)
}

func appendComma(dst []byte, index int) []byte {
	if index > 0 {
		return append(dst, ',')
	}
	return dst
}

func appendValue(dst []byte, t locate.Type, text []byte, missing bool) []byte {
	switch {
	case missing || t == locate.Number && (string(text) == "NaN" || bytes.HasSuffix(text, []byte("Infinity"))):
		return append(dst, "null"...)
	case t == locate.Number || t == locate.Boolean:
		return append(dst, text...)
	}
	return AppendString(dst, text)
}
