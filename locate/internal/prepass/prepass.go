// Package prepass answers the conditions that are not regular, such as a comparison of two attributes.
//
// No automaton can decide those. So a second search goes ahead of the main one over the same input. Its
// matches are the nodes at which such a condition matters, and it has the condition as their field. The
// main search gets the input only up to the first such node that the prepass has not dealt with, and
// finds the answers here. Memory is that for the fields, and for the input between the two searches.
package prepass

import (
	"slices"

	"github.com/pfgrep/pfgrep/constraint"
	"github.com/pfgrep/pfgrep/constraint/xpath"
	"github.com/pfgrep/pfgrep/locate/internal/fields"
	"github.com/pfgrep/pfgrep/locate/internal/pending"
	"github.com/pfgrep/pfgrep/stream"
)

// Answers takes the matches of a prepass, and is the [engine.Conditions] of the main search.
// The prepass has one output for each condition.
type Answers struct {
	conditions []condition
}

type condition struct {
	// position is set for a condition on the position of a node among all nodes at which it matters.
	// That needs no field, but only their count.
	position *xpath.Program
	count    int64
	holdsAt  []node // in document order, from where the main search is
}

// A node is told from others by its start in the stream of batches. The attributes that a DTD adds to one
// tag, and the document node and its first child, have the same start and differ in the rest.
type node struct {
	start int64
	kind  constraint.Kind
	name  string
}

// NewAnswers returns the answers for one input, of which there are none yet.
func NewAnswers(tests []*xpath.Test) *Answers {
	a := &Answers{conditions: make([]condition, len(tests))}
	for i, test := range tests {
		if test.Counts {
			a.conditions[i].position = test.Program()
		}
	}
	return a
}

// Take is the [pending.Consumer] of the prepass.
func (a *Answers) Take(c *pending.Candidate, _ *pending.Piece) error {
	condition := &a.conditions[c.Output]
	condition.count++
	var holds bool
	if condition.position != nil {
		holds = condition.position.Has(condition.count)
	} else {
		holds = string(fields.FirstText(c.Fields)) == "true"
	}
	if holds {
		condition.holdsAt = append(condition.holdsAt, node{start: c.Start, kind: c.Kind, name: c.Name})
	}
	return nil
}

// Holds reports whether a condition holds at a node of the main search.
func (a *Answers) Holds(test int, start int64, kind constraint.Kind, name []byte) bool {
	condition := &a.conditions[test]
	condition.dropBefore(start)
	for _, n := range condition.holdsAt {
		if n.start != start {
			break
		}
		if n.kind == kind && n.name == string(name) {
			return true
		}
	}
	return false
}

// DropBefore frees the answers for the nodes before an offset, which the main search has passed.
func (a *Answers) DropBefore(offset int64) {
	for i := range a.conditions {
		a.conditions[i].dropBefore(offset)
	}
}

func (c *condition) dropBefore(offset int64) {
	for len(c.holdsAt) > 0 && c.holdsAt[0].start < offset {
		c.holdsAt = c.holdsAt[1:]
	}
}

// maxRemembered bounds the memory and the time for telling repeated warnings. Past it, the main search
// gives none, since the user has had plenty.
const maxRemembered = 1 << 10

// SplitWarnings returns the functions by which the two searches warn. They pass each warning on to warn,
// but for those of the main search that the prepass has given already.
func SplitWarnings(warn func(*stream.SyntaxError)) (forPrepass, forMain func(*stream.SyntaxError)) {
	if warn == nil {
		return nil, nil
	}
	var given []string
	forPrepass = func(w *stream.SyntaxError) {
		warn(w)
		if len(given) < maxRemembered {
			given = append(given, w.Message)
		}
	}
	forMain = func(w *stream.SyntaxError) {
		if len(given) < maxRemembered && !slices.Contains(given, w.Message) {
			warn(w)
		}
	}
	return forPrepass, forMain
}
