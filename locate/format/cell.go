package format

import (
	"bytes"
	"regexp"
	"strings"

	"github.com/pfgrep/pfgrep/locate/internal/xmlout"
)

// These bits say what a cell needs because of a byte in it.
const (
	needsQuotes  = 1 << iota // in CSV
	needsEscapes             // in TSV
)

var (
	needsOfByte = [256]byte{
		'"': needsQuotes, ',': needsQuotes,
		'\t': needsEscapes, '\\': needsEscapes,
		'\r': needsQuotes | needsEscapes, '\n': needsQuotes | needsEscapes,
	}
	tsvEscapes = [256]string{'\t': `\t`, '\n': `\n`, '\r': `\r`, '\\': `\\`}
	csvEscapes = [256]string{'"': `""`}
)

// needsOf returns the needs of all bytes in a cell. Most cells have none, so it
// does not stop early, and takes four bytes for each branch.
func needsOf(cell []byte) (needs byte) {
	for ; len(cell) >= 4; cell = cell[4:] {
		needs |= needsOfByte[cell[0]] | needsOfByte[cell[1]] | needsOfByte[cell[2]] | needsOfByte[cell[3]]
	}
	for _, c := range cell {
		needs |= needsOfByte[c]
	}
	return needs
}

// AppendCell appends text as a cell of TSV.
func AppendCell(dst, text []byte) []byte {
	if needsOf(text)&needsEscapes != 0 {
		return xmlout.AppendEscaped(dst, text, &tsvEscapes)
	}
	return append(dst, text...)
}

// appendQuoted appends text as a cell of CSV in quotes.
func appendQuoted(dst, text []byte) []byte {
	dst = append(dst, '"')
	dst = xmlout.AppendEscaped(dst, text, &csvEscapes)
	return append(dst, '"')
}

// formulaSigns are what a formula begins with.
const formulaSigns = "=+-@"

// signedNumber matches the cells that begin like a formula but are harmless.
var signedNumber = regexp.MustCompile(`^[-+](\d+[.,]?\d*|\.\d+)([eE][-+]?\d+)?$`)

// beginsHarmlessly is a quick test for the usual cells, which begin with a letter or a digit and are no formulas.
func beginsHarmlessly(cell []byte) bool {
	return len(cell) == 0 || cell[0] > '@' || '0' <= cell[0] && cell[0] <= '9'
}

// isFormula reports whether a spreadsheet might run a cell. It looks past white space, as some of them do.
func isFormula(cell []byte) bool {
	if beginsHarmlessly(cell) {
		return false
	}
	cell = bytes.TrimSpace(cell)
	return len(cell) > 1 && strings.IndexByte(formulaSigns, cell[0]) >= 0 && !signedNumber.Match(cell)
}

// hidesFormula reports whether a cell of TSV might be a formula once a spreadsheet has taken its quotes away.
// A quote that is not closed takes the next cells in, so even a sign on its own or nothing at all may begin one.
func hidesFormula(cell []byte) bool {
	if len(cell) == 0 || cell[0] > '"' {
		return false
	}
	cell = bytes.TrimSpace(cell)
	if !bytes.HasPrefix(cell, []byte(`"`)) {
		return false
	}
	isClosed := bytes.Count(cell, []byte(`"`))%2 == 0
	inside := bytes.TrimFunc(cell, isQuoteOrSpace)
	if isClosed {
		return isFormula(inside)
	}
	return len(inside) == 0 || strings.IndexByte(formulaSigns, inside[0]) >= 0
}
