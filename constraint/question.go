package constraint

import (
	"fmt"

	"github.com/pfgrep/pfgrep/constraint/value"
)

// A Subject is what a [Test] looks at.
type Subject uint8

// The subjects. All but StringValue are known as soon as a node begins.
const (
	StringValue Subject = iota
	QualifiedName
	LocalName
	Position
	Evaluated // the outcome of a condition that is not regular
)

// A Test is a question about a node that its symbol does not answer.
type Test struct {
	Subject Subject
	Value   value.Test // unless the subject is Position

	// A test of the Position holds if at least Earlier siblings before the node satisfy Counted, which
	// must look at the node and its content alone. It is only valid in a variable that the forest's
	// first node leads to by [System.Rest].
	Counted Formula
	Earlier int64
	// Among, if set, takes the place of Earlier: the test holds if it has that count plus one.
	Among Positions

	// Number and Label tell evaluated conditions apart.
	Number int
	Label  string
}

// Positions is a set of numbers from one. Its values must be comparable.
type Positions interface {
	Has(position int64) bool
	String() string
}

// HoldsAfter answers a test of the Position, given the count of earlier siblings.
func (t *Test) HoldsAfter(count int64) bool {
	if t.Among != nil {
		return t.Among.Has(count + 1)
	}
	return count >= t.Earlier
}

// IsOpaque reports whether the meaning of t is hidden from analyses.
func (t *Test) IsOpaque() bool {
	return t.Subject == Evaluated || t.Among != nil || t.Value.Set != nil || t.Value.Op == value.SortsBefore
}

// subjectNames has the XPath for the subjects that are strings.
var subjectNames = [...]string{StringValue: ".", QualifiedName: "name()", LocalName: "local-name()"}

// format writes t as XPath, given the name of its Counted.
func (t Test) format(counted string) string {
	switch {
	case t.Subject == Evaluated:
		return t.Label
	case t.Among != nil:
		return fmt.Sprintf("%v among %s", t.Among, counted)
	case t.Subject == Position:
		return fmt.Sprintf("count(earlier %s) >= %d", counted, t.Earlier)
	}
	return t.Value.Format(subjectNames[t.Subject])
}
