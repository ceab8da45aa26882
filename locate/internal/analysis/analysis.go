// Package analysis finds a document in which one pattern has a match that another lacks.
//
// It searches the product of the two automata for a smallest forest that it accepts, chooses names and
// strings for that forest, and has the caller confirm the document by running the patterns on it. So
// a document that it returns is real, and "none" is a proof. The search may take time exponential in the
// patterns, and ends with an error at a fixed budget.
package analysis

import (
	"errors"

	"github.com/pfgrep/pfgrep/constraint"
	"github.com/pfgrep/pfgrep/pfa"
)

// These are the reasons for which there may be no answer.
var (
	ErrValues = errors.New("the tests on values leave the answer open")
	ErrSize   = errors.New("the patterns have too many states to be searched through")
)

// An attempt is one search through the product.
type attempt struct {
	budget int  // the transitions that it may follow
	greedy bool // it prefers states that have less left to do, so its document may not be the smallest
}

// attempts are made in order, until one stays in its budget. Where the smallest document is not
// found at once, a greedy search often finds some. The last attempt takes a few seconds.
var attempts = []attempt{{budget: 1 << 15}, {budget: 1 << 17, greedy: true}, {budget: 1 << 21}}

// Difference returns a small document in which the first automaton has a match that the second, if there
// is one, has not. It returns "" if there is no such document. Each automaton must have one output, and
// both the same columns. The document is one that confirm agrees to, and has one root element if it can.
func Difference(confirm func(document string) bool, automata ...*constraint.Automaton) (document string, err error) {
	defer constraint.Catch(&err)
	document, err = search(newProduct(automata, true), confirm)
	if document != "" || err != nil {
		return document, err
	}
	return search(newProduct(automata, false), confirm)
}

// search returns a confirmed document that p accepts, or "" if p accepts none.
func search(p *product, confirm func(document string) bool) (string, error) {
	for _, a := range attempts {
		s := pfa.Search{Size: p.size, Budget: a.budget}
		if a.greedy {
			s.Estimate = p.estimate
		}
		forest, found, err := s.Witness(p)
		if found {
			if document := p.realize(forest); confirm(document) {
				return document, nil
			}
			return "", ErrValues
		}
		if err == nil && !p.overworked() {
			return "", nil
		}
	}
	return "", ErrSize
}

// size is the cost of a symbol in the search. A choice adds no node to the document.
func (p *product) size(symbol pfa.Symbol) int {
	if p.isLabel(symbol) {
		return 1
	}
	return 0
}

// estimate takes the size of the first side's state for how much it has left to do. Before
// the match is chosen, that is doubled, so that the search prefers states which have one.
func (p *product) estimate(key pfa.Key) int {
	first := p.state(key).runs[0]
	if first.class != 0 {
		return len(p.sides[0].Key(first.class))
	}
	return 2 * len(p.sides[0].Key(first.state))
}
