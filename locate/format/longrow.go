package format

import (
	"bytes"
	"io"
	"iter"
	"unicode"
	"unicode/utf8"

	"github.com/pfgrep/pfgrep/locate"
	"github.com/pfgrep/pfgrep/locate/internal/xmlout"
	"github.com/pfgrep/pfgrep/stream"
)

// longPiece is how much of a long row is made at a time, and the size from which a row is long.
const longPiece = 64 << 10

// WriteRow writes what [Table.AppendRow] appends. A short row takes one call of w. A long one takes several, cut
// between characters, so that it needs no copy in memory.
func (t *Table) WriteRow(w io.Writer, row []locate.Value) error {
	if !t.isLong(row) {
		t.line = t.AppendRow(t.line[:0], row)
		_, err := w.Write(t.line)
		return err
	}
	r := longRow{Table: t, w: w}
	t.line = t.line[:0]
	if t.Style == JSONL {
		r.writeJSON(row)
	} else {
		r.writeCells(row)
	}
	r.flush()
	return r.err
}

func (t *Table) isLong(row []locate.Value) bool {
	size := 0
	for _, field := range row {
		for _, text := range field.Texts {
			size += len(text) + len(t.Join)
		}
	}
	return size > longPiece
}

// A longRow writes one row through the table's line. After an error it writes nothing.
type longRow struct {
	*Table
	w   io.Writer
	err error
}

func (r *longRow) flush() {
	if r.err == nil {
		_, r.err = r.w.Write(r.line)
	}
	r.line = r.line[:0]
}

// parts lists the texts of a field with Join between them, which together are its cell.
func (r *longRow) parts(field locate.Value) iter.Seq[[]byte] {
	return func(yield func([]byte) bool) {
		separator := []byte(r.Join)
		for i, text := range field.Texts {
			if i > 0 && !yield(separator) || !yield(text) {
				return
			}
		}
	}
}

// writeText writes a text piece by piece, as escape appends it.
func (r *longRow) writeText(text []byte, escape func(dst, piece []byte) []byte) {
	for len(text) > 0 {
		size := len(text)
		if size > longPiece {
			size = stream.WholeRunes(text[:longPiece])
		}
		r.line = escape(r.line, text[:size])
		text = text[size:]
		if len(r.line) >= longPiece {
			r.flush()
		}
	}
}

func (r *longRow) writeCells(row []locate.Value) {
	for i, field := range row {
		if i > 0 {
			r.line = append(r.line, r.separator())
		}
		r.writeCell(field)
	}
	r.line = r.appendLineEnd(r.line)
}

func (r *longRow) writeCell(field locate.Value) {
	var needs byte
	for part := range r.parts(field) {
		needs |= needsOf(part)
	}
	isQuoted := r.Style == CSV && needs&needsQuotes != 0
	escapes := &tsvEscapes
	if r.Style == CSV {
		escapes = &csvEscapes // A cell without quotes has nothing that these would change.
	}

	if isQuoted {
		r.line = append(r.line, '"')
	}
	if r.guards(r.standIn(field)) {
		r.line = append(r.line, '\'')
	}
	for part := range r.parts(field) {
		r.writeText(part, func(dst, piece []byte) []byte { return xmlout.AppendEscaped(dst, piece, escapes) })
	}
	if isQuoted {
		r.line = append(r.line, '"')
	}
}

// standIn returns a short text that needs the guard against formulas if the cell of a field does. It is the cell
// with each run of white space cut to its first character, and each run of quotes to two or three. If that is still
// long, it is the beginning with a letter after it, so that the guard does not take it for a harmless number.
func (r *longRow) standIn(field locate.Value) []byte {
	const longestNumber = 1 << 10
	var head []byte
	afterSpace := false
	for part := range r.parts(field) {
		for len(part) > 0 {
			c, size := utf8.DecodeRune(part)
			part = part[size:]
			switch {
			case len(head) > longestNumber && len(bytes.TrimFunc(head, isQuoteOrSpace)) == 0:
				return []byte("=x") // There is no telling what so many quotes and blanks hide.
			case len(head) > longestNumber:
				return append(head, 'x')
			case c == '"' && bytes.HasSuffix(head, []byte(`"""`)):
				head = head[:len(head)-1]
			case !unicode.IsSpace(c) || !afterSpace:
				head = utf8.AppendRune(head, c)
			}
			afterSpace = unicode.IsSpace(c)
		}
	}
	return head
}

func isQuoteOrSpace(r rune) bool { return r == '"' || unicode.IsSpace(r) }

func (r *longRow) writeJSON(row []locate.Value) {
	r.line = append(r.line, '{')
	for i, field := range row {
		var isArray bool
		r.line, isArray = r.appendJSONKey(r.line, i)
		switch {
		case isArray:
			r.line = append(r.line, '[')
			for j := range field.Texts {
				r.line = appendComma(r.line, j)
				r.writeScalar(locate.Value{Type: field.Type, Texts: field.Texts[j : j+1]})
			}
			r.line = append(r.line, ']')
		case len(field.Texts) == 0:
			r.line = append(r.line, "null"...)
		default:
			r.writeScalar(field)
		}
	}
	r.line = append(r.line, "}\n"...)
}

func (r *longRow) writeScalar(field locate.Value) {
	if field.Type == locate.Number || field.Type == locate.Boolean {
		r.line = appendScalar(r.line, field.Type, r.join(field))
		return
	}
	r.line = append(r.line, '"')
	for part := range r.parts(field) {
		r.writeText(part, AppendEscaped)
	}
	r.line = append(r.line, '"')
	if len(r.line) >= longPiece { // An array of empty strings has had no text to flush it.
		r.flush()
	}
}
