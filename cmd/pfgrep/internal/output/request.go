package output

import (
	"cmp"

	"github.com/pfgrep/pfgrep/cmd/pfgrep/internal/printer"
	"github.com/pfgrep/pfgrep/locate"
	"github.com/pfgrep/pfgrep/locate/mtran"
	"github.com/pfgrep/pfgrep/locate/rules"
	"github.com/pfgrep/pfgrep/locate/unql"
)

// Options are the values of the flags that choose and shape the output.
type Options struct {
	Summary printer.Summary
	Places
	Records

	Outline bool
	Text    bool
	Pretty  bool
	JSON    bool
	Tree    bool
	Delete  bool
	Wrap    string // the name of the root element, or ""
	Split   int64  // the matches in each file, or zero
}

// Places say what is printed about where a match is.
type Places struct {
	FileNames  FileNames
	LineNumber bool
	ByteOffset bool
	Path       bool
}

// FileNames says when the name of the file is printed before a match.
type FileNames uint8

// The choices, with the flags that make them.
const (
	NamesIfSeveral FileNames = iota
	NamesAlways              // -H
	NamesNever               // -h
)

// Records shape the rows of a table.
type Records struct {
	Fields          []string // the names of the fields, or nil
	CSV, TSV, JSONL bool
	Tally           bool
	Header          bool
	RawCells        bool
	Join            string
}

// WritesRows reports whether the output is a table. JSONL without fields is none: it prints whole matches.
func (r *Records) WritesRows() bool { return r.Fields != nil || r.CSV || r.TSV || r.Tally }

// A Request is all that the outputs of a search share. It does not change once the search has begun.
type Request struct {
	Options

	// One of these four is set, or with Outline none.
	Pattern *locate.Pattern
	MTran   *mtran.Program
	UnQL    *unql.Program
	Rules   *rules.Program

	Each *locate.Pattern // selects the inputs of a program; nil for whole documents
	Refs []string        // the attributes that a program takes for edges
}

// PrintsMatches reports whether matches are printed, and not only counted. A formula without a free variable is
// true or false, and has nothing to print.
func (r *Request) PrintsMatches() bool {
	isSentence := r.Pattern != nil && r.Pattern.Arity() == 0
	return r.Summary == printer.NoSummary && !isSentence
}

// Labelled reports whether results have several names, from datalog predicates or from the relations of rules.
func (r *Request) Labelled() bool {
	return r.Pattern != nil && len(r.Pattern.Labels()) > 1 || r.Rules != nil && len(r.Rules.Relations()) > 1
}

// Want returns the parts of a match that the flags ask for.
func (o *Options) Want() locate.Want {
	want := locate.Content
	switch {
	case o.JSON:
		want = locate.All &^ locate.Source
	case o.Fields != nil:
		want = 0
	case o.Wrap != "":
		want = locate.Standalone
	case o.Text || o.WritesRows():
		want = locate.Text
	}
	if o.LineNumber {
		want |= locate.Position
	}
	if o.Path {
		want |= locate.Path
	}
	return want
}

// maxMemory returns how many bytes an output may hold.
func maxMemory(options locate.Options) int64 {
	return cmp.Or(options.MaxMemory, locate.DefaultMaxMemory)
}
