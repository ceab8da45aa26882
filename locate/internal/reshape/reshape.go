// Package reshape has what the languages that make new data from a document share. These are
// the packages mtran, rules and unql.
//
// Their programs may look at any node at any time, so a [Holder] first reads the input, or each record of it,
// into memory. That takes time and memory linear in the size of the record. A [Budget] counts the tree and all
// that a program derives from it, so that a run ends with an error and does not exhaust the machine.
package reshape

import (
	"maps"
	"slices"

	"github.com/pfgrep/pfgrep/constraint"
	"github.com/pfgrep/pfgrep/constraint/held"
	"github.com/pfgrep/pfgrep/locate"
)

// Limits returns the limits that a syntax puts on the source of a program.
func Limits(syntax locate.Syntax) constraint.Limits {
	return constraint.Limits{MaxSize: syntax.MaxSize, MaxNesting: syntax.MaxNesting}
}

// Query returns the source of a program and its syntax in the form that the parsers of patterns take.
func Query(source string, syntax locate.Syntax) *constraint.Query {
	return &constraint.Query{
		Source:     source,
		Namespaces: syntax.Namespaces,
		Variables:  syntax.Variables,
		Limits:     Limits(syntax),
	}
}

// Scope returns the namespaces of a syntax, in an order that is the same for every run.
func Scope(syntax locate.Syntax) *held.Scope {
	var scope *held.Scope
	for _, prefix := range slices.Sorted(maps.Keys(syntax.Namespaces)) {
		scope = &held.Scope{Prefix: prefix, URI: syntax.Namespaces[prefix], Outer: scope}
	}
	return scope
}

// Grow returns items with room for some more. It doubles the room. As append enlarges
// a large slice by only a quarter, it would allocate five times the final size in all.
func Grow[T any](items []T, more int) []T {
	if len(items)+more <= cap(items) {
		return items
	}
	const headStart = 16 // saves a short slice its first few doublings
	return append(make([]T, 0, 2*len(items)+more+headStart), items...)
}

// Zeroed returns a slice of length zero values, in the memory of items if that is large enough.
func Zeroed[T any](items []T, length int) []T {
	items = slices.Grow(items[:0], length)[:length]
	clear(items)
	return items
}
