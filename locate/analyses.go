package locate

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/pfgrep/pfgrep/constraint"
	"github.com/pfgrep/pfgrep/constraint/xpath"
	"github.com/pfgrep/pfgrep/locate/internal/analysis"
)

// ErrUnknown is wrapped by the error of an analysis that could not settle its
// question: for tests on values that depend on each other, or for its budget.
var ErrUnknown = errors.New("unknown")

// Example returns a small document in which p has a match, or "" if no document has
// one. It has run p on that document. Several patterns count as their union.
func (p *Pattern) Example() (string, error) {
	one, err := p.asOne()
	if err != nil {
		return "", err
	}
	return difference(one)
}

// A Relation tells how the matches of one pattern stand to those of another, in all documents.
type Relation string

// The relations. Subset and Superset are strict.
const (
	Equal        Relation = "equal"
	Subset       Relation = "subset"
	Superset     Relation = "superset"
	Incomparable Relation = "incomparable"
	Unknown      Relation = "unknown"
)

// A Comparison is the result of [Compare].
type Comparison struct {
	Relation Relation
	// OnlyFirst is a small document in which the first pattern has a match that the
	// second lacks, and OnlySecond the reverse; each is "" if none was found.
	OnlyFirst, OnlySecond string
}

// Compare compares two patterns, which may be in different languages. It has run
// both on each document that it returns. With [ErrUnknown], the relation is
// [Unknown] and one difference may still be there.
func Compare(first, second *Pattern) (c Comparison, err error) {
	if len(first.columns) != len(second.columns) {
		return c, fmt.Errorf("cannot compare matches of %d and of %d nodes", max(first.Arity(), 1), max(second.Arity(), 1))
	}
	a, errA := first.asOne()
	b, errB := second.asOne()
	if err := cmp.Or(errA, errB); err != nil {
		return Comparison{Relation: Unknown}, err
	}
	c.OnlyFirst, errA = difference(a, b)
	c.OnlySecond, errB = difference(b, a)
	if err := cmp.Or(errA, errB); err != nil {
		c.Relation = Unknown
		return c, err
	}
	switch {
	case c.OnlyFirst == "" && c.OnlySecond == "":
		c.Relation = Equal
	case c.OnlyFirst == "":
		c.Relation = Subset
	case c.OnlySecond == "":
		c.Relation = Superset
	default:
		c.Relation = Incomparable
	}
	return c, nil
}

// asOne compiles p again with a single output, for a few short runs.
func (p *Pattern) asOne() (*Pattern, error) {
	if p.IsValue() {
		return nil, errIsValue
	}
	if !p.hasOpaqueTests() {
		return p.compileAsOne(p.syntax)
	}
	// A position or a count may have been evaluated only because that makes a search faster.
	syntax := p.syntax
	syntax.unrolling = xpath.UnrollMost
	unrolled, err := p.compileAsOne(syntax)
	if err != nil || unrolled.hasOpaqueTests() {
		return nil, fmt.Errorf("%w: analyses do not look into sets, or conditions that are not regular", ErrUnknown)
	}
	return unrolled, nil
}

func (p *Pattern) hasOpaqueTests() bool {
	return slices.ContainsFunc(p.automaton.Tests(), func(t constraint.Test) bool { return t.IsOpaque() })
}

func (p *Pattern) compileAsOne(syntax Syntax) (*Pattern, error) {
	l, err := syntax.lower(true, p.sources...)
	if err != nil {
		return nil, err
	}
	t := p.tuning
	t.solverBudget = 0
	return l.build(t)
}

// difference returns a small document in which the first pattern has a match that no other has, or "".
func difference(patterns ...*Pattern) (string, error) {
	var automata []*constraint.Automaton
	for _, p := range patterns {
		automata = append(automata, p.automaton)
	}
	confirm := func(document string) bool { return showsDifference(document, patterns) }
	document, err := analysis.Difference(confirm, automata...)
	if err != nil {
		return document, fmt.Errorf("%w: %w", ErrUnknown, err)
	}
	return document, nil
}

// showsDifference runs the patterns on a document that an analysis proposes. It reports whether that is
// well-formed, and the first has a match there that no other has.
func showsDifference(document string, patterns []*Pattern) bool {
	ctx := context.Background()
	// Strict reading allows only one root, and the document may be a forest.
	wrapped := strings.NewReader("<all>" + document + "</all>")
	if _, err := patterns[0].Count(ctx, wrapped, Options{Strict: true}); err != nil {
		return false
	}
	onlyFirst := map[string]bool{}
	for i, p := range patterns {
		for m, err := range p.Matches(ctx, strings.NewReader(document), Options{}) {
			if err != nil {
				return false
			}
			if i == 0 {
				onlyFirst[m.identity()] = true
			} else {
				delete(onlyFirst, m.identity())
			}
		}
	}
	return len(onlyFirst) > 0
}

// identity returns a key that differs for the different nodes or tuples of one document.
func (m *Match) identity() string {
	starts := []int64{m.Start}
	for _, part := range m.Tuple {
		starts = append(starts, part.Start)
	}
	return fmt.Sprint(m.Kind, starts)
}
