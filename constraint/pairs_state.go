package constraint

import (
	"cmp"
	"encoding/binary"
	"slices"

	"github.com/pfgrep/pfgrep/pfa"
)

// A state is a forest state, or a class of candidates, while it is worked on.
//
// As in the paper's Definition 8 it holds pairs of forest variables. It also
// holds its goals: the tree variables that the level above wants to know about,
// each with what is left of its formula. A variable that is decided is put into
// the goals and leaves the pairs, and so does one that no goal mentions any
// more. That keeps states few, and a state without pairs can skip its forest.
//
// A forest state runs on the document with no node singled out. Its pointed
// goals never come true: they keep what a class beside it will need. A class
// runs on the document with its candidate singled out, and has pointed goals only.
type state struct {
	phase  phase
	filled Columns // by the candidates; none unless this is a class
	goals  []goal  // by tree variable
	pairs  []pair
}

type goal struct {
	tree int32
	sure bool // a pointed goal whose truth makes a match, whatever else comes
	code code
}

// A pair says that the forest is in origin if its rest is in current.
type pair struct{ origin, current int32 }

func (s *state) key() pfa.Key {
	slices.SortFunc(s.pairs, func(a, b pair) int {
		return cmp.Or(cmp.Compare(a.origin, b.origin), cmp.Compare(a.current, b.current))
	})
	key := appendNumbers(make([]byte, 0, 64), int32(s.phase), int32(s.filled), int32(len(s.goals)))
	for _, g := range s.goals {
		key = appendNumbers(key, withFlag(g.tree, g.sure), int32(len(g.code)))
		key = appendNumbers(key, g.code...)
	}
	for _, p := range slices.Compact(s.pairs) {
		key = appendNumbers(key, p.origin, p.current)
	}
	return pfa.Key(key)
}

func decodeState(key pfa.Key) *state {
	numbers := decodeNumbers[word](key)
	s := &state{phase: phase(numbers[0]), filled: Columns(numbers[1]), goals: make([]goal, numbers[2])}
	numbers = numbers[3:]
	for i := range s.goals {
		end := 2 + numbers[1]
		s.goals[i] = goal{tree: int32(numbers[0] / 2), sure: numbers[0]%2 == 1, code: numbers[2:end]}
		numbers = numbers[end:]
	}
	s.pairs = make([]pair, len(numbers)/2)
	for i := range s.pairs {
		s.pairs[i] = pair{int32(numbers[2*i]), int32(numbers[2*i+1])}
	}
	return s
}

// treeKey encodes a tree state, the sorted set of the wanted tree variables that hold.
func treeKey(holding []int32) pfa.Key { return pfa.Key(appendNumbers([]byte{0}, holding...)) }

func decodeTree(key pfa.Key) []int32 { return decodeNumbers[int32](key[1:]) }

func withFlag(n int32, flag bool) int32 {
	if flag {
		return 2*n + 1
	}
	return 2 * n
}

func appendNumbers[T ~int32](key []byte, numbers ...T) []byte {
	for _, n := range numbers {
		key = binary.AppendUvarint(key, uint64(n))
	}
	return key
}

func decodeNumbers[T ~int32](key pfa.Key) []T {
	numbers := make([]T, 0, len(key))
	for rest := []byte(key); len(rest) > 0; {
		n, size := binary.Uvarint(rest)
		numbers, rest = append(numbers, T(n)), rest[size:]
	}
	return numbers
}

// assume simplifies the goals, and drops those that turn false.
func (s *state) assume(known func(o op, id int32) truth) {
	kept := s.goals[:0]
	for _, g := range s.goals {
		if g.code = g.code.assume(known); g.code.truth() != no {
			kept = append(kept, g)
		}
	}
	s.goals = kept
}

// verdict returns the key of a class that needs no more input.
func (s *state) verdict() (pfa.Key, bool) {
	switch {
	case s.filled == 0:
		return "", false
	case slices.ContainsFunc(s.goals, func(g goal) bool { return g.sure && g.code.truth() == yes }):
		return pfa.AcceptKey, true
	}
	return pfa.RejectKey, len(s.goals) == 0
}

// A bitset is a set of small numbers.
type bitset []uint64

func newBitset(size int) bitset   { return make(bitset, size/64+1) }
func (b bitset) add(n int32)      { b[n/64] |= 1 << (n % 64) }
func (b bitset) has(n int32) bool { return b[n/64]&(1<<(n%64)) != 0 }
