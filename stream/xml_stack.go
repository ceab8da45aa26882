package stream

import (
	"iter"
	"slices"
	"strings"
)

// An elementStack has the names of the open elements.
//
// They are open[1:depth+1], the outermost first. Below them open[0] is Unnamed, which no end tag matches, so the
// fast loops need no test for an empty stack. Those loops push and pop listed names on their own, after a reserve.
// Each Unlisted among the open elements has its name in unlisted, in the same order.
type elementStack struct {
	names    *Names
	open     []NameID
	depth    int
	unlisted []string
}

// reserve makes room for n more elements, and for the slot that the fast loops write even for an empty tag.
func (s *elementStack) reserve(n int) {
	if need := s.depth + n + 2; len(s.open) < need {
		s.open = slices.Grow(s.open, need-len(s.open))[:need]
	}
}

func (s *elementStack) push(id NameID, name []byte) {
	s.reserve(0)
	s.depth++
	s.open[s.depth] = id
	if id == Unlisted {
		s.unlisted = append(s.unlisted, string(name))
	}
}

func (s *elementStack) pop() {
	if s.open[s.depth] == Unlisted {
		s.unlisted = s.unlisted[:len(s.unlisted)-1]
	}
	s.depth--
}

// pushListed pushes several names, of which none is Unlisted.
func (s *elementStack) pushListed(ids []NameID) {
	s.open = append(s.open[:s.depth+1], ids...)
	s.depth += len(ids)
}

// fillUnknown makes the stack one of depth elements that are Unnamed, as a helper does not know them.
func (s *elementStack) fillUnknown(depth int) {
	s.open = append(s.open[:0], make([]NameID, depth+1)...)
	s.depth = depth
}

// above returns the open elements inside the first depth of them.
func (s *elementStack) above(depth int) []NameID { return s.open[depth+1 : s.depth+1] }

func (s *elementStack) innermost() string {
	if id := s.open[s.depth]; id != Unlisted {
		return s.names.String(id)
	}
	return s.unlisted[len(s.unlisted)-1]
}

// outward yields the names of the open elements from the innermost on, each with the number of those inside it.
func (s *elementStack) outward() iter.Seq2[int, string] {
	return func(yield func(int, string) bool) {
		unlisted := len(s.unlisted)
		for inside := range s.depth {
			id := s.open[s.depth-inside]
			name := s.names.String(id)
			if id == Unlisted {
				unlisted--
				name = s.unlisted[unlisted]
			}
			if !yield(inside, name) {
				return
			}
		}
	}
}

// path returns the open elements in the form /a/b.
func (s *elementStack) path() string {
	steps := make([]string, s.depth+1)
	for inside, name := range s.outward() {
		steps[s.depth-inside] = name
	}
	return strings.Join(steps, "/")
}
