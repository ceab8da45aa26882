package constraint

import (
	"cmp"
	"slices"

	"github.com/pfgrep/pfgrep/pfa"
)

// A pairState is a forest state, or a class of candidates, while a transition works on it.
//
// As in the paper's Definition 8 it holds pairs of forest variables. It also holds its goals: the tree
// variables that the level above wants to know about, each with what is left of its formula. A variable
// that is decided is put into the goals and leaves the pairs, and so does one that no goal mentions any
// more. That keeps states few, and a state without pairs can skip its forest.
//
// A forest state runs on the document with no node singled out. Its pointed goals never come true: they
// keep what a class beside it will need. A class runs on the document with its candidate singled out, and
// has pointed goals only.
type pairState struct {
	phase  phase
	filled Columns // the columns that the candidates fill; none unless this is a class
	goals  []goal  // sorted by tree variable; none of them is false
	pairs  []pair  // in any order and with repeats, until key sorts them
}

// A goal asks whether the enclosing node is in a tree variable.
type goal struct {
	tree     int32
	decisive bool // the goal is pointed, and its truth makes a match whatever else comes
	code     code // the part of the variable's formula that is still open
}

// A pair says that the forest is in origin if its rest is in current.
type pair struct{ origin, current int32 }

func (s *pairState) isClass() bool { return s.filled != 0 }

// key encodes s as numbers: the phase, the filled columns and the number of goals; for each goal its tree
// variable, doubled and plus one if it is decisive, and its code after the length of that; and the pairs.
func (s *pairState) key() pfa.Key {
	slices.SortFunc(s.pairs, func(a, b pair) int {
		return cmp.Or(cmp.Compare(a.origin, b.origin), cmp.Compare(a.current, b.current))
	})
	key := appendNumbers(make([]byte, 0, keyCapacity), int32(s.phase), int32(s.filled), int32(len(s.goals)))
	for _, g := range s.goals {
		head := 2 * g.tree
		if g.decisive {
			head++
		}
		key = appendNumbers(key, head, int32(len(g.code)))
		key = appendNumbers(key, g.code...)
	}
	for _, p := range slices.Compact(s.pairs) {
		key = appendNumbers(key, p.origin, p.current)
	}
	return pfa.Key(key)
}

// decodeState is the inverse of pairState.key.
func decodeState(key pfa.Key) *pairState {
	numbers := decodeNumbers[word](key)
	s := &pairState{phase: phase(numbers[0]), filled: Columns(numbers[1]), goals: make([]goal, numbers[2])}
	numbers = numbers[3:]
	for i := range s.goals {
		head, length := numbers[0], numbers[1]
		numbers = numbers[2:]
		s.goals[i] = goal{tree: int32(head / 2), decisive: head%2 == 1, code: numbers[:length]}
		numbers = numbers[length:]
	}
	s.pairs = make([]pair, len(numbers)/2)
	for i := range s.pairs {
		s.pairs[i] = pair{int32(numbers[2*i]), int32(numbers[2*i+1])}
	}
	return s
}

// treeKey encodes a tree state, which is the sorted set of the goals that hold. The leading zero keeps it
// apart from the special keys, which begin with 0xff.
func treeKey(holding []int32) pfa.Key { return pfa.Key(appendNumbers([]byte{0}, holding...)) }

// decodeTree is the inverse of treeKey.
func decodeTree(key pfa.Key) []int32 { return decodeNumbers[int32](key[1:]) }

// eachMentioned calls visit for each occurrence of a forest variable in the goals.
func (s *pairState) eachMentioned(visit func(y int32)) {
	for _, g := range s.goals {
		for _, w := range g.code {
			if w.op() == opContent {
				visit(w.id())
			}
		}
	}
}

// assume puts the atoms that known decides into the goals, and drops the goals that turn false.
func (s *pairState) assume(known func(o op, id int32) truth) {
	kept := s.goals[:0]
	for _, g := range s.goals {
		g.code = g.code.assume(known)
		if g.code.truth() != no {
			kept = append(kept, g)
		}
	}
	s.goals = kept
}

// verdict returns the key of a class that needs no more input, and whether s is such a class.
func (s *pairState) verdict() (pfa.Key, bool) {
	switch {
	case !s.isClass():
		return "", false
	case slices.ContainsFunc(s.goals, func(g goal) bool { return g.decisive && g.code.truth() == yes }):
		return pfa.AcceptKey, true
	}
	return pfa.RejectKey, len(s.goals) == 0
}
