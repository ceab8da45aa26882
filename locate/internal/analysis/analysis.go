// Package analysis finds a document in which one pattern has a match that another lacks.
package analysis

import (
	"errors"
	"slices"

	"github.com/pfgrep/pfgrep/constraint"
	"github.com/pfgrep/pfgrep/constraint/value"
	"github.com/pfgrep/pfgrep/pfa"
)

// The reasons for which there is no answer.
var (
	ErrValues = errors.New("the tests on values leave the answer open")
	ErrSize   = errors.New("the patterns have too many states to be searched through")
)

const maxTableBytes = 128 << 20

// Where the smallest document is not found at once, heading for states with less
// left to do often finds some. The last attempt takes a few seconds.
var attempts = []attempt{{budget: 1 << 15}, {budget: 1 << 17, greedy: true}, {budget: 1 << 21}}

type attempt struct {
	budget int
	greedy bool
}

// Difference returns a small document in which the first automaton has a match that
// the second, if there is one, has not; or "" if there is no such document. Each
// must have one output, and both the same columns. It only returns a document that
// confirm agrees to, and has one root element if it can.
func Difference(confirm func(document string) bool, automata ...*constraint.Automaton) (document string, err error) {
	defer constraint.Catch(&err)
	for _, oneRoot := range []bool{true, false} {
		w := newWorld(automata, oneRoot)
		for _, a := range attempts {
			if document, err = a.search(w, confirm); !errors.Is(err, ErrSize) {
				break
			}
		}
		if document != "" || err != nil {
			break
		}
	}
	return document, err
}

func (a attempt) search(w *world, confirm func(string) bool) (string, error) {
	s := pfa.Search{Size: w.size, Budget: a.budget}
	if a.greedy {
		s.Estimate = w.estimate
	}
	forest, found, err := s.Witness(w)
	switch {
	case !found && (err != nil || w.overworked()):
		return "", ErrSize
	case !found:
		return "", nil
	}
	if document := w.realize(forest); confirm(document) {
		return document, nil
	}
	return "", ErrValues
}

// estimate takes the size of the first side's states for what they have left to do.
func (w *world) estimate(key pfa.Key) int {
	r := w.state(key).runs[0]
	if r.class != 0 {
		return len(w.sides[0].Key(r.class))
	}
	return 2 * len(w.sides[0].Key(r.q))
}

func newWorld(automata []*constraint.Automaton, oneRoot bool) *world {
	w := &world{all: max(automata[0].Columns(), 1), oneRoot: oneRoot, keys: map[state]pfa.Key{}, feasible: map[demand]bool{}}
	for _, a := range automata {
		s := side{Table: pfa.NewCache(a, maxTableBytes), tests: a.Tests(), limits: map[int]int64{}}
		for _, t := range s.tests {
			if t.Subject == constraint.Position {
				if _, ok := s.limits[int(t.Counted)]; !ok {
					s.counters = append(s.counters, int(t.Counted))
				}
				s.limits[int(t.Counted)] = max(s.limits[int(t.Counted)], t.Earlier)
			}
			if !slices.Contains(w.tests, t) {
				w.tests, w.onEmpty = append(w.tests, t), append(w.onEmpty, value.Meets([]value.Literal{{Test: t.Value, Holds: true}})(""))
			}
			s.shared = append(s.shared, slices.Index(w.tests, t))
		}
		w.sides = append(w.sides, s)
	}
	for _, kind := range []constraint.Kind{constraint.Element, constraint.Attribute, constraint.Text, constraint.Comment, constraint.Instruction} {
		_, locals, _ := mentioned(automata, kind)
		w.labels, w.taken = append(w.labels, labelsOf(automata, kind)...), append(w.taken, locals...)
	}
	return w
}
