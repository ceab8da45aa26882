// Package output has the things that the command can do with a document: print its matches as lines, JSON or
// rows, count them, delete them, and so on. Each is an [Output], in a file of its own, and has a row in the
// table kinds.
//
// An output calls the library and prints what that finds. It knows nothing of flags, files or goroutines. It
// streams, unless its comment says what it holds.
//
// To add an output:
//
//  1. Write a type that embeds base and has the method Search. rows.go is a short example.
//  2. Add a field for its flag to [Options], and a row to kinds: below "count" if -c, -l and -q are to override it.
//  3. In package flags, add the flag to table.go. In conflicts.go, say which flags it excludes, and add it to
//     notForPrograms and singleNodeFlags if those apply.
//  4. Add a case to TestEachKindOfOutput, and record the flag with go test ./cmd/pfgrep -run API -record.
package output

import (
	"context"
	"io"
	"slices"

	"github.com/pfgrep/pfgrep/cmd/pfgrep/internal/printer"
	"github.com/pfgrep/pfgrep/locate"
)

// An Output searches documents and prints the results.
//
// The first output of a search gets Begin, some calls of Search, and then End unless the search has failed.
// If its kind does not span inputs, each worker has another output of that kind, which only gets Search.
type Output interface {
	// Begin prints what stands before the first document, such as a header.
	Begin()
	// Search reads a document, and returns the number of matches, also with an error. The options are set from
	// the flags, and an output changes its copy as it needs.
	Search(ctx context.Context, document io.Reader, options locate.Options) (found int64, err error)
	// End prints what stands after the last document. It reports whether it has found something that no call
	// of Search has counted.
	End() (found bool, err error)
}

// A Kind is a row in the table of outputs.
type Kind struct {
	Name string
	// SpansInputs says that one output must see all documents, which so cannot be searched side by side.
	SpansInputs bool
	// CopiesInput says that the output is a changed copy of one file. Name is then the flag that asks for it.
	CopiesInput bool

	applies func(*Request) bool
	create  func(base) Output
}

// kinds has all outputs, and the first that applies is taken. Package flags has already refused what makes no
// sense together, so the order only settles what is left: -c counts, say, whatever the form of a match would be.
var kinds = []Kind{
	{Name: "outline", applies: func(r *Request) bool { return r.Outline }, create: newOutline, SpansInputs: true},

	{Name: "rules", applies: func(r *Request) bool { return r.Rules != nil }, create: newRelations},
	{Name: "wrapped program", applies: (*Request).wrapsProgram, create: newWrappedProgram, SpansInputs: true},
	{Name: "program", applies: (*Request).hasXMLProgram, create: newXMLProgram},

	{Name: "value", applies: func(r *Request) bool { return r.Pattern.IsValue() }, create: newValue},
	{Name: "count", applies: func(r *Request) bool { return !r.PrintsMatches() }, create: newCount},
	{Name: "tree", applies: func(r *Request) bool { return r.Tree }, create: newTree},
	{
		Name: "delete", applies: func(r *Request) bool { return r.Delete }, create: newDeletion,
		SpansInputs: true, CopiesInput: true,
	},
	{Name: "tally", applies: func(r *Request) bool { return r.Tally }, create: newTally, SpansInputs: true},
	{Name: "objects", applies: func(r *Request) bool { return r.JSONL && r.Fields == nil }, create: newObjects},
	{Name: "rows", applies: func(r *Request) bool { return r.WritesRows() }, create: newRows},
	{Name: "wrap", applies: func(r *Request) bool { return r.Wrap != "" }, create: newWrapped, SpansInputs: true},
	{Name: "json", applies: func(r *Request) bool { return r.JSON }, create: newJSONLines},
	{Name: "lines", applies: func(*Request) bool { return true }, create: newLines},
}

// Kind returns the kind of output that r asks for.
func (r *Request) Kind() Kind {
	return kinds[slices.IndexFunc(kinds, func(k Kind) bool { return k.applies(r) })]
}

// A Destination is where an output puts its results.
type Destination struct {
	Printer *printer.Printer
	// Notify says something on standard error after the output so far, but only once in the whole search.
	Notify func(message string)
	// EndPart completes the current file of --split. The next write begins another.
	EndPart func() error
	// OnRecord, if set, is shown the fields of each row, or the value of each document as one field.
	OnRecord func([]locate.Value)
}

// New returns an output of the kind that r asks for.
func (r *Request) New(d Destination) Output { return r.Kind().create(base{r, d}) }

// base is embedded in each output. It has what all of them work with, and a Begin and an End that print nothing.
type base struct {
	*Request
	Destination
}

func (base) Begin() {}

func (base) End() (bool, error) { return false, nil }
