// Package labels compiles regular paths, such as country._*.(name|@id), to automata.
//
// A [Matcher] follows a path over a sequence of labels, in constant time for each label once it has met
// the states. It builds them on demand and never forgets one. Parsing can take time and memory quadratic
// in the length of the path, which is therefore limited.
//
// The construction is Glushkov's: each label or _ as written is a position, and a state is the set of the
// positions at which the labels so far can have ended. The sequence is read as a forest of leaves, one for
// each label, so that a [pfa.Table] can hold the states.
package labels

import (
	"slices"

	"github.com/pfgrep/pfgrep/pfa"
)

// A Path is a regular set of sequences of labels. It is immutable.
type Path struct {
	// Labels lists the labels that the path names.
	Labels []string
	// Unquoted has the offset in the source of each label that is written without quotes.
	Unquoted map[string]int

	positions []position // startPosition, and then one for each label or _ as written
}

// startPosition stands before the first label.
const startPosition = 0

// A position is a place in a path at which one label is read.
type position struct {
	symbol  pfa.Symbol // the label that it takes, or anyLabel
	follows []int32    // the positions that can come next, with repeats
	final   bool       // the path can end here
}

// anyLabel is the symbol of the labels that a path does not name. A position with it is a _ and takes all.
const anyLabel pfa.Symbol = 0

// Symbol returns the symbol of a label: one more than its index in Labels, or zero if it is not there.
func (p *Path) Symbol(label string) pfa.Symbol { return pfa.Symbol(slices.Index(p.Labels, label) + 1) }

// IsStep reports whether p is just one label, or _.
func (p *Path) IsStep() bool {
	return len(p.positions) == 2 && !p.positions[startPosition].final && len(p.positions[1].follows) == 0
}
