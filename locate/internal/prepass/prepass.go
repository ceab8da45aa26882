// Package prepass answers the conditions that are not regular, such as a comparison of two attributes.
//
// No automaton can decide those. So a second search goes ahead of the main one over the same input. Its
// matches are the nodes at which such a condition matters, and it has the condition as their field. The
// main search gets the input only up to the first such node that the prepass has not dealt with, and
// finds the answers here. Memory is that for the fields. The input and the answers between the two searches
// go to temporary files if they are much.
package prepass

import (
	"errors"
	"slices"

	"github.com/pfgrep/pfgrep/constraint"
	"github.com/pfgrep/pfgrep/constraint/xpath"
	"github.com/pfgrep/pfgrep/locate/internal/fields"
	"github.com/pfgrep/pfgrep/locate/internal/pending"
	"github.com/pfgrep/pfgrep/locate/internal/spool"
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
	holdsAt  nodeQueue
}

// NewAnswers returns the answers for one input, of which there are none yet. Those that wait go to a disk.
func NewAnswers(tests []*xpath.Test, disk *spool.Disk) *Answers {
	a := &Answers{conditions: make([]condition, len(tests))}
	for i, test := range tests {
		a.conditions[i].holdsAt.spool = spool.Spool{Budget: answerBytes / len(tests), Disk: disk}
		if test.Counts {
			a.conditions[i].position = test.Program()
		}
	}
	return a
}

// answerBytes is how much all conditions together keep in memory. It is enough for a hundred thousand answers.
const answerBytes = 1 << 20

// Close removes any temporary files.
func (a *Answers) Close() (err error) {
	for i := range a.conditions {
		err = errors.Join(err, a.conditions[i].holdsAt.spool.Close())
	}
	return err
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
	if !holds {
		return nil
	}
	return condition.holdsAt.push(node{start: c.Start, kind: c.Kind, name: c.Name})
}

// Holds reports whether a condition holds at a node of the main search. If it cannot read its temporary file,
// it gives up by [constraint.Fail], since any answer might be wrong.
func (a *Answers) Holds(test int, start int64, kind constraint.Kind, name []byte) bool {
	holdsAt := &a.conditions[test].holdsAt
	if err := holdsAt.advance(start); err != nil {
		constraint.Fail(err)
	}
	for _, n := range holdsAt.front {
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
func (a *Answers) DropBefore(offset int64) error {
	for i := range a.conditions {
		if err := a.conditions[i].holdsAt.advance(offset); err != nil {
			return err
		}
	}
	return nil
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
